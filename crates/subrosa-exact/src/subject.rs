//! The game on which a solver works, which is the user's or its quotient by its symmetries.

use subrosa_core::{Control, Fold, Meter, Rational, SequenceForm};

use crate::budget::Budget;
use crate::equilibrium::{completed, limit_strategies};
use crate::linear::{Exact, Fractions};
use crate::trembles::{Orders, Trembles};
use crate::{Equilibrium, SolveError};

/// The user's game with its least weights, and their fold if there is one.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'f> {
    whole: &'f SequenceForm,
    trembles: &'f Trembles<Rational>,
    folded: Option<(&'f Fold, &'f Trembles<Rational>)>,
}

impl<'f> Subject<'f> {
    /// The user's game as it is.
    pub(crate) fn whole(whole: &'f SequenceForm, trembles: &'f Trembles<Rational>) -> Self {
        Self {
            whole,
            trembles,
            folded: None,
        }
    }

    /// Runs `solver` on the quotient, if it `may_fold` and that pays, or else on the whole game.
    pub(crate) fn solve(
        self,
        may_fold: bool,
        control: &Control,
        mut solver: impl FnMut(Subject<'_>) -> Result<Equilibrium, SolveError>,
    ) -> Result<Equilibrium, SolveError> {
        let meter = Meter::new(control);
        if may_fold
            && let Some(fold) = &Fold::new(self.whole, &meter)?
            && let Some(trembles) = &self.trembles.folded(self.whole, fold, &meter)?
        {
            let folded = Some((fold, trembles));
            match solver(Subject { folded, ..self }) {
                // Classes are found by hashing, so they only propose, as floats do.
                Err(SolveError::CheckFailed) => {}
                outcome => return outcome,
            }
        }
        solver(self)
    }

    pub(crate) fn is_folded(self) -> bool {
        self.folded.is_some()
    }

    /// The game to solve.
    pub(crate) fn form(self) -> &'f SequenceForm {
        self.folded.map_or(self.whole, |(fold, _)| fold.form())
    }

    /// The least weights in [that game](Self::form).
    pub(crate) fn trembles(self) -> &'f Trembles<Rational> {
        self.folded.map_or(self.trembles, |(_, trembles)| trembles)
    }

    /// Checks realization plans of [that game](Self::form), given by order, on the user's own.
    pub(crate) fn check(
        self,
        plans: [Vec<Fractions>; 2],
        pivots: u64,
        control: &Control,
    ) -> Result<Equilibrium, SolveError> {
        let fold = self.folded.map(|(fold, _)| fold);
        if self.trembles.is_none() {
            let plans = plans.map(|mut orders| orders.swap_remove(0).numerators);
            return Equilibrium::lifted(self.whole, fold, plans, pivots, control);
        }
        let meter = Meter::new(control);
        let is_best = self.trembles.check(self.whole, fold, &plans, &meter)?;
        let mut strategies = limit_strategies(self.whole, fold, &plans, &meter)?;
        drop(plans);
        if !self.trembles.is_everywhere {
            for (strategy, is_best) in strategies.iter_mut().zip(is_best) {
                *strategy = completed(self.whole, strategy, &is_best, &meter)?;
            }
        }
        Equilibrium::of_strategies(self.whole, strategies, pivots, control)
    }

    /// As [`check`](Self::check), for plans that exact pivots have found.
    pub(crate) fn check_pivoted<F: Exact>(
        self,
        plans: &[Orders<F>; 2],
        budget: &Budget<'_>,
    ) -> Result<Equilibrium, SolveError> {
        let mut exact = [Vec::new(), Vec::new()];
        for (orders, exact) in plans.iter().zip(&mut exact) {
            for order in orders {
                exact.push(F::to_rationals(order, &budget.meter)?.into());
            }
        }
        self.check(exact, budget.pivots, budget.control)
    }
}
