//! Listing the equilibria of a game that is loaded by name.

use super::AnyGame;
use crate::{Correlated, Enumerate, Equilibria, SolverError};

impl AnyGame {
    /// Lists the game's equilibria, as `subrosa equilibria` does.
    ///
    /// ```
    /// use subrosa::{Enumerate, catalog::AnyGame};
    ///
    /// let pure = AnyGame::load("kuhn")?.equilibria(Enumerate::new().pure(true))?;
    /// assert!(pure.is_complete() && pure.list().is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Enumerate::run`].
    pub fn equilibria(&self, enumerate: Enumerate<'_>) -> Result<Equilibria, SolverError> {
        self.with_subject(|game| enumerate.run_on(game))
    }

    /// Finds its best correlated equilibrium, as `subrosa equilibria --correlated` does.
    ///
    /// # Errors
    ///
    /// As for [`Enumerate::correlated`].
    pub fn correlated(&self, enumerate: Enumerate<'_>) -> Result<Correlated, SolverError> {
        self.with_subject(|game| enumerate.correlated_on(game))
    }
}
