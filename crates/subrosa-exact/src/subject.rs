//! The game on which a solver works, which is the user's or its quotient by its symmetries.

use subrosa_core::{Control, Fold, Meter, Rational, SequenceForm};

use crate::{Equilibrium, SolveError};

/// The user's game, and its fold if there is one.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'f> {
    whole: &'f SequenceForm,
    fold: Option<&'f Fold>,
}

impl<'f> Subject<'f> {
    /// The user's game as it is.
    pub(crate) fn whole(whole: &'f SequenceForm) -> Self {
        Self { whole, fold: None }
    }

    /// Runs `solver` on the quotient of `whole`, if it `may_fold` and that pays, or else on `whole`.
    pub(crate) fn solve(
        whole: &SequenceForm,
        may_fold: bool,
        control: &Control,
        mut solver: impl FnMut(Subject<'_>) -> Result<Equilibrium, SolveError>,
    ) -> Result<Equilibrium, SolveError> {
        if may_fold && let Some(fold) = &Fold::new(whole, &Meter::new(control))? {
            let fold = Some(fold);
            match solver(Subject { whole, fold }) {
                // Classes are found by hashing, so they only propose, as floats do.
                Err(SolveError::CheckFailed) => {}
                outcome => return outcome,
            }
        }
        solver(Subject::whole(whole))
    }

    pub(crate) fn is_folded(self) -> bool {
        self.fold.is_some()
    }

    /// The game to solve.
    pub(crate) fn form(self) -> &'f SequenceForm {
        self.fold.map_or(self.whole, Fold::form)
    }

    /// Checks realization plans of [that game](Self::form) on the user's own.
    pub(crate) fn check(
        self,
        plans: [Vec<Rational>; 2],
        pivots: u64,
        control: &Control,
    ) -> Result<Equilibrium, SolveError> {
        Equilibrium::lifted(self.whole, self.fold, plans, pivots, control)
    }
}
