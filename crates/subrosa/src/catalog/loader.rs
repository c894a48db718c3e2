//! The bounds within which games and agents are loaded.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use subrosa_core::spec::SpecError;
use subrosa_core::{Control, GameError, Limits};
use subrosa_formats::{ReadError, Reader};
use subrosa_games::SetupError;

use super::{AnyGame, Kind, STANDARD_INPUT, built_in};

/// Loads games and arenas by name.
///
/// ```
/// use subrosa::Limits;
/// use subrosa::catalog::Loader;
///
/// let loader = Loader::new().limits(Limits::new().nodes(1_000_000));
/// assert!(loader.game("resistance:players=6")?.as_resistance().is_some());
/// # Ok::<(), subrosa::catalog::LoadError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    pub(super) limits: Limits,
    pub(super) control: Control,
    reader: Reader,
    standard_input: Option<Contents>,
}

/// The bytes of a file.
#[derive(Clone)]
struct Contents(Arc<[u8]>);

impl fmt::Debug for Contents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.0.len())
    }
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
    /// The game's symmetry cannot be taken out.
    #[error(transparent)]
    Symmetry(#[from] GameError),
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
    /// A loader with the default limits, which accepts rounded probabilities.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the limits on files, on plays, and on the games that agents solve or list.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Refuses a file whose probabilities do not sum to exactly 1.
    pub fn strict(self, strict: bool) -> Self {
        let reader = self.reader.strict(strict);
        Self { reader, ..self }
    }

    /// Repairs a file's rounded probabilities as release 0.1.0 did, for the solutions and
    /// checkpoints that it stored. See [`Reader::legacy_rounding`].
    pub fn legacy_rounding(self, legacy_rounding: bool) -> Self {
        let reader = self.reader.legacy_rounding(legacy_rounding);
        Self { reader, ..self }
    }

    /// Makes a file's payoffs constant-sum, as [`Reader::constant_sum`] does. Built-in games stay
    /// as they are.
    pub fn constant_sum(self, constant_sum: bool) -> Self {
        let reader = self.reader.constant_sum(constant_sum);
        Self { reader, ..self }
    }

    /// Sets the contents of the game named `-`. The loader itself never reads standard input, which
    /// could be read only once.
    ///
    /// ```
    /// let matrix = "Pennies\n1,-1\n-1,1";
    /// let loader = subrosa::catalog::Loader::new().standard_input(matrix.as_bytes());
    /// assert_eq!(loader.game("-")?.title(), Some("Pennies"));
    /// # Ok::<(), subrosa::catalog::LoadError>(())
    /// ```
    #[doc(hidden)]
    pub fn standard_input(mut self, contents: impl Into<Arc<[u8]>>) -> Self {
        self.standard_input = Some(Contents(contents.into()));
        self
    }

    /// Reports the work of making agents to `control`, and stops when it says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Loads `name[:key=value,...]`, or the file at a path. Names, keys and words may be in any
    /// case, with underscores or spaces for hyphens.
    ///
    /// # Errors
    ///
    /// If the name or its settings describe no game, or the file cannot be read as one.
    pub fn game(&self, game: &str) -> Result<AnyGame, LoadError> {
        if !AnyGame::is_path(game) {
            return built_in::build(&game.parse()?).map(AnyGame);
        }
        let reader = self.reader.limits(self.limits);
        let file = match &self.standard_input {
            Some(Contents(bytes)) if game == STANDARD_INPUT => reader.parse(bytes),
            _ => reader.open(game),
        };
        match file {
            Ok(file) => Ok(AnyGame(Kind::File(file))),
            Err(error) => Err(LoadError::File {
                path: game.into(),
                error,
            }),
        }
    }
}
