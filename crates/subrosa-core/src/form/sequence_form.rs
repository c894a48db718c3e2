//! The compiled form on which the full-width solvers work.

use std::sync::OnceLock;

use crate::{Fingerprint, PayoffTable, Rational, Summary, Treeplex};

/// Sums of this many payoffs, over any number of iterations, stay finite.
const LARGEST_FLOAT_PAYOFF: f64 = 1e150;

/// A game with perfect recall as one [`Treeplex`] for each player and a [`PayoffTable`].
///
/// It knows nothing of the game's types. [`compile`](crate::compile) makes one, inside a
/// [`Compiled`](crate::Compiled) that links it back to them.
#[derive(Clone, Debug)]
pub struct SequenceForm {
    pub(crate) summary: Summary,
    pub(crate) treeplexes: Vec<Treeplex>,
    pub(crate) payoffs: PayoffTable,
    pub(crate) fingerprint: OnceLock<Fingerprint>,
}

/// A game's payoffs cannot be held in floating point.
#[derive(Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error(
    "the payoffs are above 1e150 or all below 1e-150, past floating point; scale them or use an exact solver"
)]
#[non_exhaustive]
pub struct FloatRangeError;

crate::debug_as_display!(FloatRangeError);

impl FloatRangeError {
    /// Refuses a payoff whose sums could overflow.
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

    /// A digest of the structure and payoffs. Names and labels do not enter it.
    pub fn fingerprint(&self) -> Fingerprint {
        *self.fingerprint.get_or_init(|| Fingerprint::of_form(self))
    }

    /// For floating-point solvers: refuses payoffs that would overflow, or all vanish.
    pub fn check_float_range(&self) -> Result<(), FloatRangeError> {
        let coefficients = self.payoffs.coefficients::<f64>();
        let largest = coefficients
            .iter()
            .fold(0.0, |largest, size| size.abs().max(largest));
        FloatRangeError::check(
            largest.max(self.constant_sum().map_or(0.0, Rational::to_f64).abs()),
        )?;
        if coefficients.is_empty() || largest * LARGEST_FLOAT_PAYOFF >= 1.0 {
            Ok(())
        } else {
            Err(FloatRangeError)
        }
    }
}
