//! Why a solution file cannot be used.

use std::io;

use subrosa_core::{EvaluateError, FloatRangeError, GameError, LimitExceeded, StrategyError};

/// Why a solution file cannot be read, or does not fit a game.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum SolutionError {
    /// It could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It has more bytes than this, which is a quarter of the memory limit.
    #[error("the file is larger than the limit of {0} bytes, a quarter of the memory limit")]
    FileTooLarge(u64),
    /// It is not JSON of the right shape. The text says where.
    #[error("not a solution file: {0}")]
    Malformed(String),
    /// It has this version, which a later release wrote.
    #[error("the solution has format version {0}, and this release reads version {current}", current = super::json::VERSION)]
    UnknownVersion(u64),
    /// It has no `strategy` field.
    #[error(
        "the solution holds no strategy; `solve --out` writes one, and `solve --json` does not"
    )]
    NoStrategy,
    /// Its fingerprint is not the game's.
    #[error(
        "the solution is for another game: its fingerprint is {stored:.12}, and this game's is {actual:.12}"
    )]
    #[non_exhaustive]
    WrongGame {
        /// The file's fingerprint.
        stored: String,
        /// The game's.
        actual: String,
    },
    /// An information set is missing, unknown or repeated, or has no distribution over its actions.
    #[error("{place} {problem}")]
    #[non_exhaustive]
    BadInfoset {
        /// The player's index.
        player: usize,
        /// The set's label.
        infoset: String,
        /// The set as people know it: its label, its name and its player's name.
        place: String,
        /// What is wrong.
        problem: String,
    },
    /// The game could not be compiled, or the work was stopped.
    #[error(transparent)]
    Game(#[from] GameError),
    /// The strategies do not fit the game.
    #[error(transparent)]
    Strategy(#[from] StrategyError),
    /// The solution is in floats, and the game's payoffs do not fit them.
    #[error(transparent)]
    FloatRange(#[from] FloatRangeError),
    /// An exact evaluation would be past a limit.
    #[error(transparent)]
    TooLarge(#[from] LimitExceeded),
}

subrosa_core::debug_as_display!(SolutionError);

impl From<EvaluateError> for SolutionError {
    fn from(error: EvaluateError) -> Self {
        match error {
            EvaluateError::Strategy(error) => error.into(),
            EvaluateError::Interrupted(interrupted) => Self::Game(interrupted.into()),
            other => Self::Malformed(other.to_string()),
        }
    }
}
