//! The compiled form on which the full-width solvers work.

use std::sync::OnceLock;

use super::compile::Descriptions;
use crate::text::{describe_infoset, plain};
use crate::{Fingerprint, PayoffTable, Rational, Summary, Treeplex};

/// Sums of this many payoffs, over any number of iterations, stay finite.
const LARGEST_FLOAT_PAYOFF: f64 = 1e150;

/// The share of the payoffs' range up to which NashConv counts as zero, when no target is given.
const USUAL_PRECISION: f64 = 1e-6;

/// A game with perfect recall as one [`Treeplex`] for each player and a [`PayoffTable`].
///
/// It knows nothing of the game's types. [`compile`](crate::compile) makes one, inside a
/// [`Compiled`](crate::Compiled) that links it back to them.
///
/// ```
/// use subrosa_core::{Rational, Strategy, compile};
///
/// let form = compile(&subrosa_games::Kuhn::default())?.into_form();
/// assert_eq!(form.constant_sum(), Some(&Rational::ZERO));
/// let uniform = [Strategy::uniform(&form, 0)?, Strategy::uniform(&form, 1)?];
/// assert_eq!(form.values::<Rational>(&uniform)?[0], Rational::new(1, 8));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct SequenceForm {
    pub(crate) summary: Summary,
    pub(crate) treeplexes: Vec<Treeplex>,
    pub(crate) payoffs: PayoffTable,
    pub(super) payoff_range: f64,
    /// A large game has none.
    pub(super) descriptions: Option<Descriptions>,
    pub(crate) fingerprint: OnceLock<Fingerprint>,
}

/// A game's payoffs cannot be held in floating point.
#[derive(Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error(
    "the payoffs are above 1e150 or all below 1e-150, past floating point; scale them, or with two players use an exact solver"
)]
#[non_exhaustive]
pub struct FloatRangeError;

crate::debug_as_display!(FloatRangeError);

impl FloatRangeError {
    /// Refuses a payoff whose sums could overflow.
    ///
    /// # Errors
    ///
    /// If its size is above 1e150, or it is not a number.
    #[inline]
    pub fn check(payoff: f64) -> Result<(), Self> {
        if payoff.abs() <= LARGEST_FLOAT_PAYOFF {
            Ok(())
        } else {
            Err(Self)
        }
    }
}

impl SequenceForm {
    /// A game of the same players and constant sum, with other information sets and payoffs.
    pub(crate) fn derived(
        &self,
        treeplexes: Vec<Treeplex>,
        payoffs: PayoffTable,
        fingerprint: Fingerprint,
    ) -> Self {
        Self {
            summary: Summary {
                infosets: treeplexes.iter().map(Treeplex::num_infosets).collect(),
                sequences: treeplexes.iter().map(Treeplex::num_sequences).collect(),
                ..self.summary.clone()
            },
            treeplexes,
            payoffs,
            payoff_range: self.payoff_range,
            descriptions: None,
            fingerprint: fingerprint.into(),
        }
    }

    /// The number of players.
    #[inline]
    pub fn num_players(&self) -> usize {
        self.treeplexes.len()
    }

    /// The game's size, class and player names.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The total of the payoffs, if every leaf has the same.
    pub fn constant_sum(&self) -> Option<&Rational> {
        self.summary.constant_sum.as_ref()
    }

    /// The information sets and sequences of `player`.
    ///
    /// # Panics
    ///
    /// If the game has no such player.
    #[inline]
    pub fn treeplex(&self, player: usize) -> &Treeplex {
        &self.treeplexes[player]
    }

    /// The chance-weighted payoffs.
    #[inline]
    pub fn payoffs(&self) -> &PayoffTable {
        &self.payoffs
    }

    /// The greatest difference between two payoffs of one player, as a float.
    pub fn payoff_range(&self) -> f64 {
        self.payoff_range
    }

    /// The NashConv up to which floating-point strategies count as an equilibrium when no target
    /// is given: a millionth of the [payoffs' range](Self::payoff_range).
    pub fn equilibrium_tolerance(&self) -> f64 {
        USUAL_PRECISION * self.payoff_range
    }

    /// An information set as an error message names it.
    pub(crate) fn describe_infoset(&self, player: usize, infoset: usize) -> String {
        let player_name = &self.summary.players[player];
        let known = self.descriptions.as_ref();
        match known.and_then(|all| all[player].get(infoset)) {
            Some((label, name)) => describe_infoset(player_name, label, name.as_deref()),
            None => format!("information set index {infoset} of {}", plain(player_name)),
        }
    }

    /// A digest of the structure and payoffs. Names and labels do not enter it.
    pub fn fingerprint(&self) -> Fingerprint {
        *self.fingerprint.get_or_init(|| Fingerprint::of_form(self))
    }

    /// For floating-point solvers: refuses payoffs that would overflow, or all vanish.
    ///
    /// # Errors
    ///
    /// If a chance-weighted payoff is above 1e150 in size, or all are below 1e-150.
    pub fn check_float_range(&self) -> Result<(), FloatRangeError> {
        let coefficients = self.payoffs.coefficients::<f64>();
        let sizes = coefficients.iter().map(|coefficient| coefficient.abs());
        let largest = sizes.fold(0.0, f64::max);
        let sum = self.constant_sum().map_or(0.0, Rational::to_f64);
        FloatRangeError::check(largest.max(sum.abs()))?;
        if coefficients.is_empty() || largest * LARGEST_FLOAT_PAYOFF >= 1.0 {
            Ok(())
        } else {
            Err(FloatRangeError)
        }
    }
}
