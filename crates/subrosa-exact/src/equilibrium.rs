//! An answer that has passed the exact check.

use subrosa_core::{Rational, SequenceForm, Strategy, StrategyError};

use crate::SolveError;

/// An exact Nash equilibrium of a two-player game.
///
/// One exists only after the core's exact best responses, which share no code with the solvers,
/// have shown that neither player gains by deviating.
///
/// Every information set has a full distribution. At a set that a player's own moves never lead
/// to, the player takes the first action that is a best response to the other's strategy.
#[derive(Clone, Debug, PartialEq)]
pub struct Equilibrium {
    strategies: Vec<Strategy<Rational>>,
    values: Vec<Rational>,
    pivots: u64,
}

impl Equilibrium {
    /// Completes two realization plans into strategies, and checks those.
    pub(crate) fn checked(
        form: &SequenceForm,
        plans: [Vec<Rational>; 2],
        pivots: u64,
    ) -> Result<Self, SolveError> {
        let strategies = complete(form, plans).map_err(|_| SolveError::CheckFailed)?;
        match form.evaluate(&strategies) {
            Ok(evaluation) if evaluation.nash_conv.is_zero() => Ok(Self {
                strategies,
                values: evaluation.values,
                pivots,
            }),
            _ => Err(SolveError::CheckFailed),
        }
    }

    /// Each player's expected payoff.
    pub fn values(&self) -> &[Rational] {
        &self.values
    }

    /// Each player's strategy.
    pub fn strategies(&self) -> &[Strategy<Rational>] {
        &self.strategies
    }

    /// Each player's strategy, by value.
    pub fn into_strategies(self) -> Vec<Strategy<Rational>> {
        self.strategies
    }

    /// The pivots that the solver made, in floats and in exact numbers together.
    pub fn pivots(&self) -> u64 {
        self.pivots
    }
}

fn complete(
    form: &SequenceForm,
    plans: [Vec<Rational>; 2],
) -> Result<Vec<Strategy<Rational>>, StrategyError> {
    let strategy = |(player, plan): (usize, Vec<Rational>)| {
        Strategy::from_realization_plan(form, player, plan)
    };
    let even_off_path = plans
        .iter()
        .cloned()
        .enumerate()
        .map(strategy)
        .collect::<Result<Vec<_>, _>>()?;
    let fill = |(player, mut plan): (usize, Vec<Rational>)| {
        let response = form.best_response(player, &even_off_path)?.strategy;
        for (infoset, (_, sequences)) in form.treeplex(player).infosets().enumerate() {
            if plan[sequences.clone()].iter().all(Rational::is_zero) {
                plan[sequences].clone_from_slice(response.at(form, infoset));
            }
        }
        strategy((player, plan))
    };
    plans.into_iter().enumerate().map(fill).collect()
}
