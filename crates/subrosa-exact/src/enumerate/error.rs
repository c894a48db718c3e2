//! Why equilibria are not listed.

use subrosa_core::{EvaluateError, Interrupted, LimitExceeded, NormalFormTooLarge};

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
