//! What DeepRole refuses.

use std::io;
use std::path::{Path, PathBuf};

use subrosa_core::Interrupted;

/// What DeepRole refuses. A refused file is left as it is.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum DeepRoleError {
    /// The game is not the one that DeepRole plays, and differs in this way.
    #[error(
        "DeepRole plays five-player Avalon with no optional roles and a vote on every proposal, \
         and this game has {0}"
    )]
    Unsupported(String),
    /// A setting or an argument is out of range.
    #[error("{setting} must be {expected}")]
    #[non_exhaustive]
    BadSetting {
        /// The setting.
        setting: &'static str,
        /// What would do.
        expected: &'static str,
    },
    /// A file or folder could not be read or written.
    #[error("{}: {error}", .path.display())]
    #[non_exhaustive]
    Io {
        /// Its path.
        path: PathBuf,
        /// The system's error.
        error: io::Error,
    },
    /// A file is not whole, or not of its format.
    #[error("{}: damaged, or not a DeepRole file: {reason}", .path.display())]
    #[non_exhaustive]
    Damaged {
        /// Its path.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// A file is sound, and does not fit.
    #[error("{}: {reason}", .path.display())]
    #[non_exhaustive]
    Mismatched {
        /// Its path.
        path: PathBuf,
        /// How it differs.
        reason: String,
    },
    /// Another run is solving the same shard, and holds the file at this path.
    #[error("{}: another run is writing the file", .0.display())]
    InUse(PathBuf),
    /// Training failed, here or on another rank, for this reason.
    #[error("training failed: {0}")]
    Training(String),
    /// Training was stopped. All its finished samples and stages are saved.
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

subrosa_core::debug_as_display!(DeepRoleError);

impl DeepRoleError {
    pub(crate) fn io(path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Self::Io {
            path: path.to_owned(),
            error,
        }
    }

    pub(crate) fn damaged(path: &Path, reason: impl Into<String>) -> Self {
        Self::Damaged {
            path: path.to_owned(),
            reason: reason.into(),
        }
    }

    pub(crate) fn mismatched(path: &Path, reason: impl Into<String>) -> Self {
        Self::Mismatched {
            path: path.to_owned(),
            reason: reason.into(),
        }
    }

    pub(crate) fn require(
        holds: bool,
        setting: &'static str,
        expected: &'static str,
    ) -> Result<(), Self> {
        if holds {
            Ok(())
        } else {
            Err(Self::BadSetting { setting, expected })
        }
    }
}
