//! Checking a stored solution against a game that is loaded by name.

use subrosa_core::{Control, Game, GameError, Limits, compile_with};
use subrosa_formats::{Solution, SolutionError, Verification};

use super::{AnyGame, GameVisitor};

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
    /// Compiles the game and checks `solution` by exact best response, as `subrosa verify` does.
    ///
    /// ```no_run
    /// use subrosa::{Control, Limits, catalog::AnyGame, formats::Solution};
    ///
    /// let solution = Solution::open("solution.json")?;
    /// let found = AnyGame::load(solution.game())?.verify(&solution, Limits::new(), Control::new())?;
    /// assert!(found.passed(), "{:?}", found.failures);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn verify(
        &self,
        solution: &Solution,
        limits: Limits,
        control: Control,
    ) -> Result<Verification, VerifyError> {
        self.visit(Verify {
            solution,
            limits,
            control,
        })
    }
}

struct Verify<'s> {
    solution: &'s Solution,
    limits: Limits,
    control: Control,
}

impl GameVisitor for Verify<'_> {
    type Output = Result<Verification, VerifyError>;

    fn visit<G: Game>(self, game: &G) -> Self::Output {
        Ok(self
            .solution
            .verify(game, &compile_with(game, self.limits, self.control)?)?)
    }
}
