//! Why a solver fails.

use subrosa_core::{FloatRangeError, GameError, Interrupted, StrategyError};

/// Why a CFR solver could not be set up, or could not go on.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CfrError {
    /// The payoffs do not fit floating point.
    #[error(transparent)]
    FloatRange(#[from] FloatRangeError),
    /// A sampled play met a flaw in the game, or was longer than the limit.
    #[error(transparent)]
    Game(#[from] GameError),
    /// A setting is outside its range.
    #[error("{setting} must be {expected}, not {given}")]
    #[non_exhaustive]
    BadSetting {
        /// The setting's name.
        setting: &'static str,
        /// What would do.
        expected: &'static str,
        /// Its value.
        given: f64,
    },
    /// The padded tables would have more than 2³² cells.
    #[error("the game has too many sequences for full-width CFR; use Monte Carlo CFR")]
    TooLarge,
    /// A sampled pass visits more than this many nodes, which is 2,000,000, or a hundredth of a
    /// higher limit on nodes. A solver that is measured on a compiled game has no such limit.
    #[error(
        "one sampled pass has more nodes than the limit of {0}; outcome sampling's passes stay \
         short"
    )]
    PassTooLong(u64),
    /// The operating system would not start the threads, for this reason.
    #[error("cannot start threads: {0}")]
    Threads(String),
    /// The profile to start from, or the held part of a strategy, is not of this game.
    #[error(transparent)]
    Strategy(#[from] StrategyError),
    /// The set-up was stopped. A run that is stopped is no error.
    #[error("stopped before the first iteration: {0}")]
    Interrupted(#[from] Interrupted),
}

subrosa_core::debug_as_display!(CfrError);
