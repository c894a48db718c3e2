//! Why a search has no answer.

use subrosa_core::{FlawKind, Interrupted, LimitExceeded};

/// Why a search has no answer.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SearchError {
    /// A setting is out of range.
    #[error("{setting} must be {expected}")]
    #[non_exhaustive]
    BadSetting {
        /// The setting.
        setting: &'static str,
        /// What would do.
        expected: &'static str,
    },
    /// It is not the turn of the seat whose view this is.
    #[error("it is not the turn of seat index {0}")]
    NotToMove(usize),
    /// The game, the prior or the rollout policy broke its contract.
    #[error("{kind}, in a search from information set {infoset:?}")]
    #[non_exhaustive]
    Flawed {
        /// What went wrong.
        kind: FlawKind,
        /// The label of the information set at which the search began.
        infoset: String,
    },
    /// A play was longer than the limit.
    #[error(transparent)]
    TooDeep(#[from] LimitExceeded),
    /// The search was stopped before its first iteration.
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

subrosa_core::debug_as_display!(SearchError);
