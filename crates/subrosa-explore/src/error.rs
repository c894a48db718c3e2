//! Why a page or a plot was not made or not saved.

use std::io;
use std::path::{Path, PathBuf};

use subrosa_core::{StrategyError, replace_file};

/// Why a page or a plot was not made or not saved.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum ExploreError {
    /// The strategies are not one for each player of the compiled game.
    #[error(transparent)]
    Strategy(#[from] StrategyError),
    /// The game has a decision that the compiled game lacks.
    #[error("the compiled game was made from another game")]
    WrongGame,
    /// The plotting library failed, for this reason.
    #[error("cannot draw the plot: {0}")]
    Drawing(String),
    /// The file could not be written.
    #[error("{}: {error}", path.display())]
    #[non_exhaustive]
    File {
        /// Its path.
        path: PathBuf,
        /// The cause.
        error: io::Error,
    },
}

subrosa_core::debug_as_display!(ExploreError);

/// Replaces the file at `path` with `text`, whole or not at all.
pub(crate) fn save(path: &Path, text: &str) -> Result<(), ExploreError> {
    replace_file(path, |out| out.write_all(text.as_bytes())).map_err(|error| ExploreError::File {
        path: path.to_owned(),
        error,
    })
}
