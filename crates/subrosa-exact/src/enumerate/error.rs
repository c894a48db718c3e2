//! Why equilibria are not listed.

use subrosa_core::{EvaluateError, Interrupted, LimitExceeded, NormalFormTooLarge};

/// The most coefficients in the program for a correlated equilibrium.
pub(super) const MOST_COEFFICIENTS: u64 = 2_000_000;

/// Why an [`Enumerator`](crate::Enumerator) refused a game, or stopped before the end of its list.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EnumerationError {
    /// The game has this many players, and extreme equilibria are listed for two.
    #[error(
        "extreme equilibria are listed for two players, and the game has {0}; pure and correlated \
         equilibria take any number"
    )]
    NotTwoPlayers(usize),
    /// The reduced normal form has too many cells.
    #[error(transparent)]
    NormalFormTooLarge(#[from] NormalFormTooLarge),
    /// Too many strategies are left once the dominated ones are removed.
    #[error("without its dominated strategies {0}")]
    TooManyStrategies(NormalFormTooLarge),
    /// The program for a correlated equilibrium would have too many coefficients.
    #[error(
        "without its dominated strategies the game has {cells} cells and {strategies} strategies, \
         and a correlated equilibrium is sought only while their product is at most {MOST_COEFFICIENTS}"
    )]
    #[non_exhaustive]
    TooManyCoefficients {
        /// The cells of the reduced normal form that are left.
        cells: u64,
        /// All the players' strategies that are left.
        strategies: u64,
    },
    /// The work would pass the limit on memory or on digits.
    #[error(transparent)]
    TooLarge(#[from] LimitExceeded),
    /// The work was stopped.
    #[error("stopped before the end: {0}")]
    Interrupted(#[from] Interrupted),
    /// An answer failed the exact check and is withheld. This is a bug in Subrosa.
    #[error("an equilibrium failed the exact check; this is a bug in Subrosa")]
    CheckFailed,
}

subrosa_core::debug_as_display!(EnumerationError);

impl EnumerationError {
    /// The error of a check on the search's own strategies, which ought to fit the game.
    pub(super) fn of_check(error: EvaluateError) -> Self {
        match error {
            EvaluateError::Interrupted(interrupted) => interrupted.into(),
            _ => Self::CheckFailed,
        }
    }
}
