//! Solving, comparing, enumerating and verifying, for a game that is loaded by name.

use subrosa_core::{Control, Game, GameError, Limits, compile_parallel};
use subrosa_formats::{Solution, SolutionError, Verification};

use super::{AnyGame, SyncVisitor};
use crate::enumerating::Kind;
use crate::solving::Subject;
use crate::{Compare, Comparison, Correlated, Enumerate, Equilibria, Solver, SolverError};

/// Why a solution could not be checked.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// The game could not be compiled.
    #[error(transparent)]
    Game(#[from] GameError),
    /// The solution does not fit the game.
    #[error(transparent)]
    Solution(#[from] SolutionError),
}

subrosa_core::debug_as_display!(VerifyError);

impl AnyGame {
    /// Solves the game, as `subrosa solve` does.
    ///
    /// ```
    /// use subrosa::{Rational, Solver, catalog::AnyGame};
    ///
    /// let solution = AnyGame::load("resistance:rounds=3")?.solve(&Solver::new())?;
    /// assert_eq!(solution.exact_values().unwrap()[1], Rational::new(3, 5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`].
    pub fn solve(&self, solver: &Solver) -> Result<Solution, SolverError> {
        self.with_subject(|game| solver.solve_subject(game))
    }

    /// Finds `player`'s best response to the others' strategies in `opponents`.
    ///
    /// # Errors
    ///
    /// As for [`Solver::best_response`].
    pub fn best_response(
        &self,
        solver: &Solver,
        player: usize,
        opponents: &Solution,
    ) -> Result<Solution, SolverError> {
        self.with_subject(|game| solver.respond(game, player, opponents))
    }

    /// Runs solvers side by side, as `subrosa compare` does.
    ///
    /// # Errors
    ///
    /// As for [`Compare::run`].
    pub fn compare(&self, compare: Compare<'_>) -> Result<Comparison, SolverError> {
        self.with_subject(|game| compare.run_on(game))
    }

    /// Lists the game's extreme equilibria, as `subrosa equilibria` does.
    ///
    /// # Errors
    ///
    /// As for [`Enumerate::extreme`].
    pub fn equilibria(&self, enumerate: Enumerate<'_>) -> Result<Equilibria, SolverError> {
        self.with_subject(|game| enumerate.list(game, Kind::Extreme))
    }

    /// Lists its pure equilibria, as `subrosa equilibria --pure` does.
    ///
    /// ```
    /// use subrosa::{Enumerate, catalog::AnyGame};
    ///
    /// let pure = AnyGame::load("kuhn")?.pure_equilibria(Enumerate::new())?;
    /// assert!(pure.is_complete() && pure.list().is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Enumerate::pure`].
    pub fn pure_equilibria(&self, enumerate: Enumerate<'_>) -> Result<Equilibria, SolverError> {
        self.with_subject(|game| enumerate.list(game, Kind::Pure))
    }

    /// Finds its best correlated equilibrium, as `subrosa equilibria --correlated` does.
    ///
    /// # Errors
    ///
    /// As for [`Enumerate::correlated`].
    pub fn correlated(&self, enumerate: Enumerate<'_>) -> Result<Correlated, SolverError> {
        self.with_subject(|game| enumerate.correlated_on(game))
    }

    /// Compiles the game and checks `solution` by exact best response, as `subrosa verify` does.
    /// `limits` are those of the compile, and the check has the [solution's own](Solution::limits).
    ///
    /// ```
    /// use subrosa::{Control, Limits, Solver, catalog::AnyGame};
    ///
    /// let game = AnyGame::load("kuhn")?;
    /// let solution = game.solve(&Solver::new())?;
    /// let found = game.verify(&solution, Limits::new(), Control::new())?;
    /// assert!(found.passed() && found.equilibrium, "{found}");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the game does not compile, or the solution does not hold strategies for it.
    pub fn verify(
        &self,
        solution: &Solution,
        limits: Limits,
        control: Control,
    ) -> Result<Verification, VerifyError> {
        self.visit_sync(Verify {
            solution,
            limits,
            control,
        })
    }

    pub(super) fn with_subject<T>(&self, work: impl FnOnce(&dyn Subject) -> T) -> T {
        self.visit_sync(WithSubject(work))
    }
}

struct WithSubject<F>(F);

impl<T, F: FnOnce(&dyn Subject) -> T> SyncVisitor for WithSubject<F> {
    type Output = T;

    fn visit<G: Game<Action: Send, Infoset: Send> + Sync>(self, game: &G) -> T {
        self.0(game)
    }
}

struct Verify<'s> {
    solution: &'s Solution,
    limits: Limits,
    control: Control,
}

impl SyncVisitor for Verify<'_> {
    type Output = Result<Verification, VerifyError>;

    fn visit<G: Game<Action: Send, Infoset: Send> + Sync>(self, game: &G) -> Self::Output {
        let compiled = compile_parallel(game, self.limits, self.control.clone())?;
        match self.solution.verify_with(game, &compiled, &self.control) {
            Err(SolutionError::Game(error)) => Err(error.into()),
            other => Ok(other?),
        }
    }
}
