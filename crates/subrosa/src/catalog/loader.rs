//! The bounds within which games and agents are loaded.

use std::path::PathBuf;

use subrosa_core::spec::SpecError;
use subrosa_core::{Control, Limits};
use subrosa_formats::{ReadError, Reader};
use subrosa_games::SetupError;

use super::{AnyGame, Kind, built_in};

/// Loads games and arenas by name.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    pub(super) limits: Limits,
    pub(super) control: Control,
    strict: bool,
}

/// Why a name or path gives no game.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The name, a key or a value is wrong.
    #[error(transparent)]
    Spec(#[from] SpecError),
    /// The settings describe no game.
    #[error(transparent)]
    Setup(#[from] SetupError),
    /// A file is not a game.
    #[error("{}: {error}", .path.display())]
    #[non_exhaustive]
    File {
        /// Its path.
        path: PathBuf,
        /// What is wrong with it.
        error: ReadError,
    },
}

subrosa_core::debug_as_display!(LoadError);

impl Loader {
    /// A loader with the default limits, which accepts rounded odds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the limits on files, on plays, and on the games that agents solve or list.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Refuses a file whose odds do not sum to exactly 1.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Reports the work of making agents to `control`, and stops when it says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Loads `name[:key=value,...]`, or the file at a path.
    pub fn game(&self, game: &str) -> Result<AnyGame, LoadError> {
        if !AnyGame::is_path(game) {
            return built_in::build(&game.parse()?).map(AnyGame);
        }
        match Reader::new()
            .limits(self.limits)
            .strict(self.strict)
            .open(game)
        {
            Ok(file) => Ok(AnyGame(Kind::File(file))),
            Err(error) => Err(LoadError::File {
                path: game.into(),
                error,
            }),
        }
    }
}
