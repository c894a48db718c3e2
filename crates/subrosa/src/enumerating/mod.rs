//! All the equilibria of a small game, and its best correlated one.

mod correlated;
mod list;
mod search;

pub use correlated::Correlated;
pub(crate) use list::Kind;
pub use list::{Cutoff, Equilibria, ListedEquilibrium};
pub use search::Enumerate;

use crate::{Solvable, SolverError};

/// Lists the extreme equilibria of a two-player game, as `subrosa equilibria` does. [`Enumerate`]
/// has the settings, pure equilibria for any number of players, and correlated equilibria.
///
/// ```
/// use subrosa::exact::{Bimatrix, nalgebra::{self, dmatrix}};
///
/// let game = Bimatrix::new(&dmatrix![3, 0; 0, 2], &dmatrix![2, 0; 0, 3])?;
/// let all = subrosa::equilibria(&game)?;
/// assert!(all.is_complete());
/// assert_eq!(all.list().len(), 3);
/// println!("{all}");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the game does not compile, does not have two players, or has too large a normal form.
pub fn equilibria<G: Solvable>(game: &G) -> Result<Equilibria, SolverError> {
    Enumerate::new().extreme(game)
}
