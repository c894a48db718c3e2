//! One call that solves any game, with the method chosen to suit it or named.

mod choice;
mod direct;
mod engine;
mod error;
mod method;
mod refined;
mod response;
mod solvable;
mod solver;
mod subject;
mod task;

pub use error::SolverError;
pub use method::Method;
pub use solvable::{OneThread, Solvable};
pub use solver::Solver;

use method::Family;
pub(crate) use subject::{CompiledGame, Learner, Subject};
use task::Found;
pub(crate) use task::{Profile, Task};

use subrosa_formats::Solution;

/// Solves `game` by the method that suits it, as `subrosa solve` does. [`Solver`] has the settings.
///
/// With two players the answer is an exact equilibrium. With more it comes from the logit path, or
/// in a large game from CFR, and [`Solution::is_equilibrium`] says whether it is near one.
///
/// ```
/// use subrosa::{Rational, games::Kuhn};
///
/// let game = Kuhn::default();
/// let solution = subrosa::solve(&game)?;
/// assert_eq!(solution.exact_values().unwrap()[0], Rational::new(-1, 18));
/// assert!(solution.verify_on(&game)?.passed());
/// println!("{solution}");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the game breaks the contract of [`Game`](crate::Game), lacks perfect recall, or is past the default limits.
pub fn solve<G: Solvable>(game: &G) -> Result<Solution, SolverError> {
    Solver::new().solve(game)
}
