//! Listing the equilibria of a game that is loaded by name.

use super::AnyGame;
use crate::enumerating::Kind;
use crate::{Correlated, Enumerate, Equilibria, SolverError};

impl AnyGame {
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
}
