//! Solvers side by side on one game.

mod comparison;
mod contest;

pub use comparison::{Comparison, Measurement, Skipped, Trial};
pub use contest::Compare;

use crate::{Solvable, SolverError};

/// Runs every method that takes `game`, as `subrosa compare` does. [`Compare`] has the settings.
///
/// Each variant of CFR runs for up to two seconds.
///
/// ```no_run
/// println!("{}", subrosa::compare(&subrosa::games::Leduc)?);
/// # Ok::<(), subrosa::SolverError>(())
/// ```
///
/// # Errors
///
/// If the game does not compile.
pub fn compare<G: Solvable>(game: &G) -> Result<Comparison, SolverError> {
    Compare::new().run(game)
}
