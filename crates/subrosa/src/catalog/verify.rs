//! Solving, comparing, exploring and verifying a game that is loaded by name.

use subrosa_core::{Control, Game, GameError, Limits, compile_parallel};
use subrosa_formats::{Solution, SolutionError, Verification};

use super::{AnyGame, SyncVisitor};
use crate::solving::Subject;
use crate::{Compare, Comparison, Solver, SolverError};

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

    /// The page for `solution`, or without one for the game as [`solve`](crate::solve) solves it,
    /// as `subrosa explore` writes it. For `resistance` that is a guide for the table. Without a
    /// solution it shows the equilibrium that [earns most from uniform play](Solver::against_uniform),
    /// unless finding that takes over a minute, and says which it shows. For `avalon-mediated` it
    /// shows what the mediator does with a set of reports.
    ///
    /// `name` is the title of a game that has none of its own.
    ///
    /// # Errors
    ///
    /// If the game cannot be compiled or solved, or the solution is not for it.
    #[cfg(feature = "explore")]
    pub fn explore(
        &self,
        name: &str,
        solution: Option<&Solution>,
        limits: Limits,
        control: Control,
    ) -> Result<subrosa_explore::Page, crate::PageError> {
        use crate::exploring::{Shown, tree_page};

        const PATIENCE: std::time::Duration = std::time::Duration::from_secs(60);

        if let Some(game) = self.as_resistance() {
            let compiled = (game, compile_parallel(game, limits, control.clone())?);
            let shown = match solution {
                Some(solution) => Shown::stored(&compiled, solution)?,
                None => Shown::punishing(&compiled, PATIENCE, &control)?,
            };
            let page = subrosa_explore::Page::resistance(
                game,
                &compiled.1,
                &shown.profile,
                shown.is_exact,
            )?;
            return Ok(page.subtitle(format!("{name} · {}", shown.source)));
        }
        if let super::Kind::Mediated(game) = &self.0 {
            let compiled = (game, compile_parallel(game, limits, control.clone())?);
            let shown = Shown::new(&compiled, solution, &control)?;
            let page =
                subrosa_explore::Page::mediator(game, &compiled.1, &shown.profile, shown.is_exact)?;
            return Ok(page.subtitle(format!("{name} · {}", shown.source)));
        }
        let page = self.with_subject(|game| tree_page(game, solution, limits, &control))?;
        let title = self.title().filter(|title| !title.trim().is_empty());
        Ok(page.title(title.unwrap_or(name)))
    }

    /// Compiles the game and checks `solution` by exact best response, as `subrosa verify` does.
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
