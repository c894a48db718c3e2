//! Values, best responses and NashConv.
//!
//! With the others' realization plans fixed, a player's payoff is linear in their own plan. One
//! bottom-up pass over their treeplex, taking the best action at each information set, maximises
//! it. No solver shares this code, which is why it can check them.

use crate::{Scalar, SequenceForm, Strategy, StrategyError};

/// How a profile of strategies performs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evaluation<T> {
    /// Each player's expected payoff.
    pub values: Vec<T>,
    /// What each player would get by a best response to the others.
    pub best_responses: Vec<T>,
    /// The sum of every player's gain from a best response. It is 0 exactly at a Nash equilibrium.
    pub nash_conv: T,
}

/// A player's best reply to the others' strategies.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BestResponse<T> {
    /// Its expected payoff.
    pub value: T,
    /// A pure strategy that attains it. Ties go to the first action.
    pub strategy: Strategy<T>,
}

impl SequenceForm {
    /// Each player's expected payoff under `profile`, which holds one strategy for each in order.
    pub fn values<T: Scalar>(&self, profile: &[Strategy<T>]) -> Result<Vec<T>, StrategyError> {
        let plans = self.plans(profile)?;
        Ok((0..plans.len())
            .map(|player| dot(&self.gradient(player, &plans), &plans[player]))
            .collect())
    }

    /// The best response of `player` to the others' strategies in `profile`.
    pub fn best_response<T: Scalar>(
        &self,
        player: usize,
        profile: &[Strategy<T>],
    ) -> Result<BestResponse<T>, StrategyError> {
        let plans = self.plans(profile)?;
        if player >= plans.len() {
            return Err(StrategyError::UnknownPlayer(player));
        }
        let (value, choices) = self.maximise(player, self.gradient(player, &plans));
        Ok(BestResponse {
            value,
            strategy: Strategy::pure(self.treeplex(player), player, &choices),
        })
    }

    /// Values, best-response values and NashConv of `profile`.
    pub fn evaluate<T: Scalar>(
        &self,
        profile: &[Strategy<T>],
    ) -> Result<Evaluation<T>, StrategyError> {
        let plans = self.plans(profile)?;
        let mut evaluation = Evaluation {
            values: Vec::new(),
            best_responses: Vec::new(),
            nash_conv: T::zero(),
        };
        for (player, plan) in plans.iter().enumerate() {
            let gradient = self.gradient(player, &plans);
            let value = dot(&gradient, plan);
            let (best, _) = self.maximise(player, gradient);
            // Rounding can put a float's best response just below its value.
            if best > value {
                evaluation.nash_conv += &(best.clone() - &value);
            }
            evaluation.values.push(value);
            evaluation.best_responses.push(best);
        }
        Ok(evaluation)
    }

    /// In a two-player constant-sum game, the least that `strategy` earns against any opponent.
    /// The strategy is optimal if and only if this is the game's value for its player.
    pub fn guarantee<T: Scalar>(&self, strategy: &Strategy<T>) -> Result<T, StrategyError> {
        let sum = self
            .constant_sum()
            .filter(|_| self.num_players() == 2)
            .ok_or(StrategyError::NoGuarantee)?;
        let plan = strategy.realization_plan(self)?;
        let opponent = 1 - strategy.player();
        let mut plans = [Vec::new(), Vec::new()];
        plans[strategy.player()] = plan;
        Ok(T::from_rational(sum) - &self.maximise(opponent, self.gradient(opponent, &plans)).0)
    }

    pub(crate) fn plans<T: Scalar>(
        &self,
        profile: &[Strategy<T>],
    ) -> Result<Vec<Vec<T>>, StrategyError> {
        if !profile
            .iter()
            .map(Strategy::player)
            .eq(0..self.num_players())
        {
            return Err(StrategyError::WrongProfile(self.num_players()));
        }
        profile
            .iter()
            .map(|strategy| strategy.realization_plan(self))
            .collect()
    }

    /// What each of `player`'s sequences earns at the leaves where it is their last.
    fn gradient<T: Scalar>(&self, player: usize, plans: &[Vec<T>]) -> Vec<T> {
        let coefficients = self.payoffs.coefficients::<T>();
        let mut gradient = vec![T::zero(); self.treeplex(player).num_sequences()];
        gradient[0] = T::from_rational(self.payoffs.offset(player));
        'entries: for entry in self.payoffs.entries() {
            let mut term = coefficients[entry.coefficient(player)].clone();
            for (other, plan) in plans
                .iter()
                .enumerate()
                .filter(|&(other, _)| other != player)
            {
                let weight = &plan[entry.sequence(other)];
                if weight.is_zero() {
                    continue 'entries;
                }
                term *= weight;
            }
            gradient[entry.sequence(player)] += &term;
        }
        gradient
    }

    /// The maximum of a linear function over `player`'s plans, and the sequence chosen at each set.
    fn maximise<T: Scalar>(&self, player: usize, mut gradient: Vec<T>) -> (T, Vec<u32>) {
        let mut choices = Vec::with_capacity(self.treeplex(player).num_infosets());
        for (parent, sequences) in self.treeplex(player).infosets().rev() {
            let first = sequences.start;
            let best = sequences.fold(first, |best, next| {
                if gradient[next] > gradient[best] {
                    next
                } else {
                    best
                }
            });
            let value = gradient[best].clone();
            gradient[parent] += &value;
            choices.push(best as u32);
        }
        (gradient.swap_remove(0), choices)
    }
}

fn dot<T: Scalar>(gradient: &[T], plan: &[T]) -> T {
    let terms = gradient
        .iter()
        .zip(plan)
        .filter(|(_, weight)| !weight.is_zero());
    terms.fold(T::zero(), |total, (payoff, weight)| {
        total + &(payoff.clone() * weight)
    })
}
