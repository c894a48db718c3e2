//! What DeepRole refuses.

use std::io;
use std::path::{Path, PathBuf};

use subrosa_core::Interrupted;

/// What DeepRole refuses. A refused file is left as it is.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DeepRoleError {
    /// The game is not the one that it plays, and differs in this way.
    #[error(
        "DeepRole plays five-player Avalon with no optional roles and a vote on every proposal, and this game has {0}"
    )]
    Unsupported(String),
    /// A setting or an argument is out of range.
    #[error("{0} must be {1}")]
    OutOfRange(&'static str, &'static str),
    /// The file or folder at this path could not be read or written.
    #[error("{}: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
    /// The file at this path is not whole, or not of its format, for this reason.
    #[error("{}: damaged, or not a DeepRole file: {}", .0.display(), .1)]
    Damaged(PathBuf, String),
    /// The file at this path is sound, and does not fit, for this reason.
    #[error("{}: {}", .0.display(), .1)]
    Mismatched(PathBuf, String),
    /// Another run is writing the file at this path.
    #[error("{}: another run is writing the file", .0.display())]
    InUse(PathBuf),
    /// The training framework or another rank failed, for this reason.
    #[error("training failed: {0}")]
    Training(String),
    /// Training was stopped. All its finished samples and stages are saved.
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

impl DeepRoleError {
    pub(crate) fn io(path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Self::Io(path.to_owned(), error)
    }

    pub(crate) fn require(holds: bool, name: &'static str, expected: &'static str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::OutOfRange(name, expected)) }
    }
}
