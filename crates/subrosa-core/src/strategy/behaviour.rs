//! Behaviour strategies and realization plans.
//!
//! A behaviour strategy gives each information set a distribution over its actions. Its
//! realization plan gives each sequence the product of the probabilities along it. Expected
//! payoffs are linear in each player's plan.

use super::evaluate::uninterrupted;
use super::scorer::plan;
use crate::{
    Limit, LimitExceeded, Limits, Rational, Scalar, SequenceForm, StrategyError, Treeplex,
};

const DIGITS_PER_BYTE: f64 = 2.4;

/// One player's behaviour strategy: a full distribution at every information set.
///
/// To write or read one by the game's own keys and actions, see
/// [`Compiled::strategy`](crate::Compiled::strategy) and [`Compiled::policy`](crate::Compiled::policy).
///
/// With feature `serde` it serializes as a compact list of probabilities, which is checked against
/// the game whenever it is evaluated. A solution file is the form for people and for keeping.
///
/// ```
/// use subrosa_core::{Rational, Strategy, compile};
///
/// let form = compile(&subrosa_games::Kuhn::default())?;
/// // At every set, the second action is twice as likely as the first.
/// let strategy = Strategy::from_weights(&form, 0, |_, action| Rational::from(1 + action))?;
/// assert_eq!(strategy.at(&form, 0), [Rational::new(1, 3), Rational::new(2, 3)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[doc(alias = "policy")]
pub struct Strategy<T> {
    player: usize,
    /// Hash of the treeplex's shape, to catch a strategy used with another game.
    #[cfg_attr(feature = "serde", serde(with = "hexadecimal"))]
    shape: u64,
    /// The probability of each sequence's last action; 1 for the empty sequence.
    probabilities: Vec<T>,
    /// Whether the probabilities are known to be distributions. Deserialized ones are not.
    #[cfg_attr(feature = "serde", serde(skip))]
    is_normalised: bool,
}

impl<T: PartialEq> PartialEq for Strategy<T> {
    fn eq(&self, other: &Self) -> bool {
        self.player == other.player
            && self.shape == other.shape
            && self.probabilities == other.probabilities
    }
}

/// A hash as text, since many readers of JSON round a 64-bit number.
#[cfg(feature = "serde")]
mod hexadecimal {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(super) fn serialize<S: Serializer>(hash: &u64, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{hash:016x}"))
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u64, D::Error> {
        u64::from_str_radix(&String::deserialize(deserializer)?, 16).map_err(D::Error::custom)
    }
}

impl<T: Scalar> Strategy<T> {
    /// The strategy that picks uniformly at every information set.
    ///
    /// # Errors
    ///
    /// If the game has no such player.
    pub fn uniform(form: &SequenceForm, player: usize) -> Result<Self, StrategyError> {
        Self::from_weights(form, player, |_, _| T::one())
    }

    /// Calls `weight(infoset, action)` with every pair of indexes, and scales each set's weights
    /// to sum to 1.
    ///
    /// # Errors
    ///
    /// If the game has no such player, or a set's weights are all zero, negative or not finite.
    pub fn from_weights(
        form: &SequenceForm,
        player: usize,
        mut weight: impl FnMut(usize, usize) -> T,
    ) -> Result<Self, StrategyError> {
        let treeplex = treeplex_of(form, player)?;
        let mut probabilities = Vec::with_capacity(treeplex.num_sequences());
        probabilities.push(T::one());
        for (infoset, (_, sequences)) in treeplex.infosets().enumerate() {
            probabilities.extend((0..sequences.len()).map(|action| weight(infoset, action)));
            let bad = |problem| StrategyError::bad_weights(form, player, infoset, problem);
            if !normalise(&mut probabilities[sequences]).map_err(bad)? {
                return Err(bad("are all zero"));
            }
        }
        Ok(Self {
            player,
            shape: treeplex.shape,
            probabilities,
            is_normalised: true,
        })
    }

    /// The strategy with this realization plan, one weight for each sequence.
    ///
    /// Only the ratios within each information set are read, so a multiple or a sum of plans
    /// serves as well. Where a set's weights are all zero, the player's own moves never lead to
    /// it, and the strategy picks uniformly.
    ///
    /// # Errors
    ///
    /// If the game has no such player, the plan has another length, or a weight is negative or not
    /// finite.
    pub fn from_realization_plan(
        form: &SequenceForm,
        player: usize,
        mut plan: Vec<T>,
    ) -> Result<Self, StrategyError> {
        let treeplex = treeplex_of(form, player)?;
        if plan.len() != treeplex.num_sequences() {
            return Err(StrategyError::WrongGame(player));
        }
        plan[0] = T::one();
        for (infoset, (_, sequences)) in treeplex.infosets().enumerate() {
            let weights = &mut plan[sequences];
            let bad = |problem| StrategyError::bad_weights(form, player, infoset, problem);
            if !normalise(weights).map_err(bad)? {
                weights.fill(T::from_rational(&Rational::new(1, weights.len() as i64)));
            }
        }
        Ok(Self {
            player,
            shape: treeplex.shape,
            probabilities: plan,
            is_normalised: true,
        })
    }

    /// The index of the player whose strategy this is.
    pub fn player(&self) -> usize {
        self.player
    }

    /// The probabilities of the actions at one information set.
    ///
    /// # Panics
    ///
    /// If the player has no set with that index, or `form` is another game's.
    pub fn at(&self, form: &SequenceForm, infoset: usize) -> &[T] {
        &self.probabilities[form.treeplex(self.player).sequences(infoset)]
    }

    /// For each sequence, the probability that the player makes all its moves.
    ///
    /// # Errors
    ///
    /// If the strategy was made for another game.
    pub fn realization_plan(&self, form: &SequenceForm) -> Result<Vec<T>, StrategyError> {
        self.check_fits(form)?;
        Ok(uninterrupted(|meter| plan(form, self, meter)))
    }

    /// The same strategy in floating point.
    pub fn to_f64(&self) -> Strategy<f64> {
        Strategy {
            player: self.player,
            shape: self.shape,
            probabilities: self.probabilities.iter().map(T::to_f64).collect(),
            is_normalised: self.is_normalised,
        }
    }

    /// The pure strategy that plays the given sequence at each information set.
    pub(crate) fn pure(treeplex: &Treeplex, player: usize, choices: &[u32]) -> Self {
        let mut probabilities = vec![T::zero(); treeplex.num_sequences()];
        for &sequence in choices.iter().chain(&[0]) {
            probabilities[sequence as usize] = T::one();
        }
        Self::from_probabilities(treeplex, player, probabilities)
    }

    /// Always plays `choice` at the information set that has these sequences.
    pub(crate) fn make_pure(&mut self, sequences: std::ops::Range<usize>, choice: usize) {
        self.probabilities[sequences].fill(T::zero());
        self.probabilities[choice] = T::one();
    }

    /// The probability of each sequence's last action.
    pub(crate) fn by_sequence(&self) -> &[T] {
        &self.probabilities
    }

    /// From the probability of each sequence's last action. Those of a set must sum to 1.
    pub(crate) fn from_probabilities(
        treeplex: &Treeplex,
        player: usize,
        probabilities: Vec<T>,
    ) -> Self {
        Self {
            player,
            shape: treeplex.shape,
            probabilities,
            is_normalised: true,
        }
    }

    pub(crate) fn check_fits(&self, form: &SequenceForm) -> Result<(), StrategyError> {
        let treeplex = treeplex_of(form, self.player)?;
        if treeplex.shape != self.shape || treeplex.num_sequences() != self.probabilities.len() {
            return Err(StrategyError::WrongGame(self.player));
        }
        if self.is_normalised {
            return Ok(());
        }
        for (infoset, (_, sequences)) in treeplex.infosets().enumerate() {
            check_distribution(&self.probabilities[sequences]).map_err(|problem| {
                StrategyError::bad_weights(form, self.player, infoset, problem)
            })?;
        }
        Ok(())
    }
}

impl Strategy<Rational> {
    /// Refuses a strategy whose products along a sequence would be longer than the limit on
    /// digits, as on a very deep game, before an exact evaluation spends the time.
    ///
    /// # Errors
    ///
    /// If a product would be past that limit.
    pub fn check_digits(&self, form: &SequenceForm, limits: Limits) -> Result<(), LimitExceeded> {
        if self.check_fits(form).is_err() {
            // The evaluation refuses it at once.
            return Ok(());
        }
        // For each sequence that is played, about how many digits its realization weight has.
        let mut digits = vec![None; self.probabilities.len()];
        digits[0] = Some(0.0);
        for (parent, sequences) in form.treeplex(self.player).infosets() {
            let Some(before) = digits[parent] else {
                continue;
            };
            for sequence in sequences.filter(|&sequence| !self.probabilities[sequence].is_zero()) {
                let probability = &self.probabilities[sequence];
                let total = before
                    + match probability.to_i64_pair() {
                        Some((top, bottom)) => libm::log10(top as f64 * bottom as f64),
                        None => probability.heap_bytes() as f64 * DIGITS_PER_BYTE,
                    };
                limits.check(Limit::Digits, total as u64)?;
                digits[sequence] = Some(total);
            }
        }
        Ok(())
    }
}

impl Strategy<f64> {
    /// An exact strategy close to this one, whose exact evaluation bounds the game's value.
    ///
    /// Each probability is rounded to a multiple of 2⁻⁵², and the largest of each information set
    /// takes up the difference from 1.
    ///
    /// # Errors
    ///
    /// If the strategy was made for another game.
    pub fn to_exact(&self, form: &SequenceForm) -> Result<Strategy<Rational>, StrategyError> {
        const GRID: i64 = 1 << 52;
        // A total that is off by more than about a millionth is no rounding error.
        const MOST_MISSING: i64 = GRID >> 20;
        self.check_fits(form)?;
        let mut steps: Vec<i64> = self
            .probabilities
            .iter()
            .map(|p| (p * GRID as f64).round() as i64)
            .collect();
        for (infoset, (_, sequences)) in form.treeplex(self.player).infosets().enumerate() {
            let steps = &mut steps[sequences];
            let missing =
                i128::from(GRID) - steps.iter().map(|&step| i128::from(step)).sum::<i128>();
            if missing.abs() > i128::from(MOST_MISSING) {
                return Err(StrategyError::bad_weights(
                    form,
                    self.player,
                    infoset,
                    "do not sum to 1",
                ));
            }
            if let Some(largest) = steps.iter_mut().max() {
                *largest += missing as i64;
            }
        }
        let probabilities = steps
            .into_iter()
            .map(|step| Rational::new(step, GRID).reduced())
            .collect();
        Ok(Strategy {
            player: self.player,
            shape: self.shape,
            probabilities,
            is_normalised: true,
        })
    }
}

fn treeplex_of(form: &SequenceForm, player: usize) -> Result<&Treeplex, StrategyError> {
    form.treeplexes
        .get(player)
        .ok_or(StrategyError::UnknownPlayer(player))
}

/// Refuses probabilities that do not sum to 1: exactly, or for floats to within rounding.
fn check_distribution<T: Scalar>(probabilities: &[T]) -> Result<(), &'static str> {
    let total = total_weight(probabilities)?;
    let is_one = match total.as_exact() {
        Some(total) => *total == Rational::ONE,
        None => (total.to_f64() - 1.0).abs() <= 1e-9,
    };
    if is_one {
        Ok(())
    } else {
        Err("do not sum to 1")
    }
}

/// The sum of weights that must be finite and not negative.
fn total_weight<T: Scalar>(weights: &[T]) -> Result<T, &'static str> {
    let mut total = T::zero();
    for weight in weights.iter().filter(|weight| !weight.is_zero()) {
        if *weight < T::zero() {
            return Err("include a negative one");
        }
        total += weight;
    }
    if total.as_exact().is_none() && !total.to_f64().is_finite() {
        return Err("are not finite");
    }
    Ok(total)
}

/// Scales `weights` to sum to 1, and returns false if they are all zero.
fn normalise<T: Scalar>(weights: &mut [T]) -> Result<bool, &'static str> {
    let total = total_weight(weights)?;
    if total.is_zero() {
        return Ok(false);
    }
    if total != T::one() {
        for weight in weights {
            *weight = weight.clone() / &total;
        }
    }
    Ok(true)
}
