//! Behaviour strategies and realization plans.
//!
//! A behaviour strategy gives each information set a distribution over its actions. Its
//! realization plan gives each sequence the product of the probabilities along it. Expected
//! payoffs are linear in each player's plan.

use crate::{Limit, LimitExceeded, Limits, Rational, Scalar, SequenceForm, Treeplex};

/// One player's behaviour strategy: a full distribution at every information set.
///
/// To write or read one by the game's own keys and actions, see
/// [`Compiled::strategy`](crate::Compiled::strategy) and [`Compiled::policy`](crate::Compiled::policy).
#[derive(Clone, Debug, PartialEq)]
pub struct Strategy<T> {
    player: usize,
    /// That of the treeplex that it was made for.
    shape: u64,
    /// The probability of each sequence's last action; 1 for the empty sequence.
    probabilities: Vec<T>,
}

/// Why numbers are not a strategy, or a strategy does not belong where it was used.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StrategyError {
    /// The game has no player with this index.
    #[error("the game has no player index {0}")]
    UnknownPlayer(usize),
    /// The strategy or plan of the player with this index was made for another game.
    #[error("the strategy of player index {0} was made for another game")]
    WrongGame(usize),
    /// A profile does not hold one strategy for each player, in order.
    #[error("a profile needs one strategy for each of the game's {0} players, in order")]
    WrongProfile(usize),
    /// The weights at an information set are not a distribution.
    #[error("the weights of player index {player} at information set index {infoset} {problem}")]
    #[non_exhaustive]
    BadWeights {
        /// The player's index.
        player: usize,
        /// The information set's index.
        infoset: usize,
        /// What is wrong with them.
        problem: &'static str,
    },
    /// A mixture of this player's pure strategies has a negative weight, or no weight at all.
    #[error("the mixture of player index {0} has a negative weight, or none")]
    BadMixture(usize),
    /// A guarantee was asked of a game that does not have two players and a constant sum.
    #[error("only a two-player constant-sum game has guarantees")]
    NoGuarantee,
}

crate::debug_as_display!(StrategyError);

impl<T: Scalar> Strategy<T> {
    /// The strategy that picks evenly everywhere.
    pub fn uniform(form: &SequenceForm, player: usize) -> Result<Self, StrategyError> {
        Self::from_weights(form, player, |_, _| T::one())
    }

    /// Calls `weight(infoset, action)` with every pair of indexes, and scales each set's weights
    /// to sum to 1. They must not be negative, nor all zero.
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
            let bad = |problem| StrategyError::BadWeights {
                player,
                infoset,
                problem,
            };
            if !normalise(&mut probabilities[sequences]).map_err(bad)? {
                return Err(bad("are all zero"));
            }
        }
        Ok(Self {
            player,
            shape: treeplex.shape,
            probabilities,
        })
    }

    /// The strategy with this realization plan, one weight for each sequence.
    ///
    /// Only the ratios within each information set are read, so a multiple or a sum of plans
    /// serves as well. Where a set's weights are all zero, the player's own moves never lead to
    /// it, and the strategy picks evenly.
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
            if !normalise(weights).map_err(|problem| StrategyError::BadWeights {
                player,
                infoset,
                problem,
            })? {
                weights.fill(T::from_rational(&Rational::new(1, weights.len() as i64)));
            }
        }
        Ok(Self {
            player,
            shape: treeplex.shape,
            probabilities: plan,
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
    pub fn realization_plan(&self, form: &SequenceForm) -> Result<Vec<T>, StrategyError> {
        self.check_fits(form)?;
        let mut plan = vec![T::zero(); self.probabilities.len()];
        plan[0] = T::one();
        for (parent, sequences) in form.treeplex(self.player).infosets() {
            let reach = plan[parent].clone();
            if !reach.is_zero() {
                for (weight, probability) in plan[sequences.clone()]
                    .iter_mut()
                    .zip(&self.probabilities[sequences])
                {
                    *weight = reach.clone() * probability;
                }
            }
        }
        Ok(plan)
    }

    /// The same strategy in floating point.
    pub fn to_f64(&self) -> Strategy<f64> {
        Strategy {
            player: self.player,
            shape: self.shape,
            probabilities: self.probabilities.iter().map(T::to_f64).collect(),
        }
    }

    /// The pure strategy that plays the given sequence at each information set.
    pub(crate) fn pure(treeplex: &Treeplex, player: usize, choices: &[u32]) -> Self {
        let mut probabilities = vec![T::zero(); treeplex.num_sequences()];
        for &sequence in choices.iter().chain(&[0]) {
            probabilities[sequence as usize] = T::one();
        }
        Self {
            player,
            shape: treeplex.shape,
            probabilities,
        }
    }

    pub(crate) fn check_fits(&self, form: &SequenceForm) -> Result<(), StrategyError> {
        let treeplex = treeplex_of(form, self.player)?;
        let fits =
            (treeplex.shape, treeplex.num_sequences()) == (self.shape, self.probabilities.len());
        if fits {
            Ok(())
        } else {
            Err(StrategyError::WrongGame(self.player))
        }
    }
}

impl Strategy<Rational> {
    /// Refuses a strategy whose products along a sequence would be longer than the limit on
    /// digits, as on a very deep game, before an exact evaluation spends the time.
    pub fn check_digits(&self, form: &SequenceForm, limits: Limits) -> Result<(), LimitExceeded> {
        if self.check_fits(form).is_err() {
            // The evaluation refuses it at once.
            return Ok(());
        }
        let mut digits = vec![None; self.probabilities.len()];
        digits[0] = Some(0.0);
        for (parent, sequences) in form.treeplex(self.player).infosets() {
            let Some(before) = digits[parent] else {
                continue;
            };
            for sequence in sequences.filter(|&sequence| !self.probabilities[sequence].is_zero()) {
                let probability = &self.probabilities[sequence];
                let small = probability
                    .to_i64_pair()
                    .map(|(n, d)| (n as f64 * d as f64).log10());
                let total = before + small.unwrap_or(probability.heap_bytes() as f64 * 2.4);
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
    pub fn to_exact(&self, form: &SequenceForm) -> Result<Strategy<Rational>, StrategyError> {
        const GRID: i64 = 1 << 52;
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
            if missing.abs() > i128::from(GRID >> 20) {
                return Err(StrategyError::BadWeights {
                    player: self.player,
                    infoset,
                    problem: "do not sum to 1",
                });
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
        })
    }
}

fn treeplex_of(form: &SequenceForm, player: usize) -> Result<&Treeplex, StrategyError> {
    form.treeplexes
        .get(player)
        .ok_or(StrategyError::UnknownPlayer(player))
}

/// Scales `weights` to sum to 1, and returns false if they are all zero.
fn normalise<T: Scalar>(weights: &mut [T]) -> Result<bool, &'static str> {
    let mut total = T::zero();
    for weight in weights.iter().filter(|weight| !weight.is_zero()) {
        if *weight < T::zero() {
            return Err("include a negative one");
        }
        total += weight;
    }
    if total.is_zero() {
        return Ok(false);
    }
    // Only an infinity or a NaN differs from itself by something other than zero.
    if !(total.clone() - &total).is_zero() {
        return Err("are not finite");
    }
    if total != T::one() {
        weights
            .iter_mut()
            .for_each(|weight| *weight = weight.clone() / &total);
    }
    Ok(true)
}
