//! Why an arena cannot run, or its records cannot be read.

use std::io;

use subrosa_cluster::{ClusterError, Shard};
use subrosa_core::spec::UnknownName;
use subrosa_core::{GameError, Interrupted};

use crate::Experiment;
use crate::record::VERSION;

/// Why an arena cannot run, or its records cannot be read. A refused file is left as it is.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum ArenaError {
    /// A file could not be read or written.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The experiment cannot be played, for this reason.
    #[error("{0}")]
    Setup(String),
    /// An agent is fixed to a side that the game does not have.
    #[error(transparent)]
    UnknownSide(#[from] UnknownName),
    /// A game met a flaw or an illegal move, or an agent failed. Every finished game is kept.
    #[error("game {number}: {error}")]
    #[non_exhaustive]
    Game {
        /// Its number.
        number: u64,
        /// What it met.
        error: GameError,
    },
    /// The run was stopped. Every finished game is in its file.
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
    /// A line of a file is not a record.
    #[error("line {line}: {reason}")]
    #[non_exhaustive]
    Malformed {
        /// The line, from 1.
        line: u64,
        /// What is wrong with it.
        reason: String,
    },
    /// The file has this version, which a later release wrote.
    #[error("the records have format version {0}, and this release reads version {VERSION}")]
    UnknownVersion(u64),
    /// The file holds this other experiment.
    #[error("the file holds another experiment ({0})")]
    OtherExperiment(Box<Experiment>),
    /// The file holds this other shard of the experiment.
    #[error("the file holds shard {0}; give each shard a file of its own")]
    OtherShard(Shard),
    /// Another rank failed.
    #[error(transparent)]
    Cluster(#[from] ClusterError),
    /// Another run is writing the file.
    #[error("another run is writing the file")]
    InUse,
}

subrosa_core::debug_as_display!(ArenaError);

impl ArenaError {
    /// For an error from a file that only one run may write.
    pub(crate) fn of_file(error: io::Error) -> Self {
        // The system's own "busy" has a code, and another meaning.
        if error.kind() == io::ErrorKind::ResourceBusy && error.raw_os_error().is_none() {
            Self::InUse
        } else {
            Self::Io(error)
        }
    }

    pub(crate) fn malformed(line: u64, reason: impl Into<String>) -> Self {
        Self::Malformed {
            line,
            reason: reason.into(),
        }
    }
}
