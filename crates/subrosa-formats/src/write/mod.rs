//! Writing games in the subset of each format that both Gambit and OpenSpiel read.

mod efg;
mod forgetful;
mod lp;
mod nfg;
mod warning;
pub(crate) mod words;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use subrosa_core::{
    Control, Game, GameError, Interrupted, Limits, NormalFormTooLarge, PureProfiles, compile_with,
    replace_file,
};

pub use warning::ExportWarning;

/// Writes any [`Game`] to a file that other programs read.
///
/// ```
/// use subrosa_formats::{ExportFormat, Exporter};
///
/// let game = subrosa_games::Kuhn::default();
/// let mut file = Vec::new();
/// let warnings = Exporter::new().title("Kuhn poker").write(&game, ExportFormat::Efg, &mut file)?;
/// assert!(file.starts_with(b"EFG 2 R \"Kuhn poker\"") && warnings.is_empty());
/// # Ok::<(), subrosa_formats::ExportError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Exporter {
    title: String,
    limits: Limits,
    max_cells: u64,
    control: Control,
}

/// What an [`Exporter`] can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExportFormat {
    /// Gambit's `.efg`, which holds the whole tree.
    Efg,
    /// Gambit's `.nfg`, which holds the reduced normal form: the payoffs for each way to pick a
    /// complete plan for every player.
    Nfg,
    /// CPLEX's `.lp`, which holds the sequence-form linear program of a two-player constant-sum
    /// game. Its optimum is the first player's value.
    Lp,
}

impl ExportFormat {
    /// The format with this extension, which has no dot and may be in any case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        [Self::Efg, Self::Nfg, Self::Lp]
            .into_iter()
            .find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }

    /// `efg`, `nfg` or `lp`.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Efg => "efg",
            Self::Nfg => "nfg",
            Self::Lp => "lp",
        }
    }
}

/// Why a game was not written, or not in full.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The writer failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The game could not be walked or compiled, or the work was stopped.
    #[error(transparent)]
    Game(#[from] GameError),
    /// The normal form has too many cells.
    #[error("{0}; an .efg file can hold the game")]
    NormalFormTooLarge(#[from] NormalFormTooLarge),
    /// The game has no LP.
    #[error("only a two-player constant-sum game has a linear program")]
    NoLinearProgram,
    /// This path's extension names no format.
    #[error("{}: the name must end in .efg, .nfg or .lp", .0.display())]
    UnknownExtension(PathBuf),
}

subrosa_core::debug_as_display!(ExportError);

impl From<Interrupted> for ExportError {
    fn from(interrupted: Interrupted) -> Self {
        Self::Game(interrupted.into())
    }
}

impl Default for Exporter {
    fn default() -> Self {
        Self {
            title: String::new(),
            limits: Limits::new(),
            max_cells: PureProfiles::DEFAULT_MAX_CELLS,
            control: Control::new(),
        }
    }
}

impl Exporter {
    /// An exporter with no title and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the title in the file's header.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..self
        }
    }

    /// Sets the limits on the game.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets the most cells in an `.nfg`, which is a million by default.
    pub fn max_cells(self, max_cells: u64) -> Self {
        Self { max_cells, ..self }
    }

    /// Reports progress to `control`, and stops when it says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Writes `game` to `path` in the format that its extension names, and returns what other
    /// programs may not read as it is meant.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("leduc.lp");
    /// for warning in subrosa_formats::Exporter::new().save(&subrosa_games::Leduc, path)? {
    ///     eprintln!("warning: {warning}");
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the extension names no format, and as [`Self::write`]. An earlier file is then left as it
    /// was.
    pub fn save<G: Game>(
        &self,
        game: &G,
        path: impl AsRef<Path>,
    ) -> Result<Vec<ExportWarning>, ExportError> {
        save(path.as_ref(), &|format, out| {
            self.write_dyn(game, format, out)
        })
    }

    /// Writes `game` to `out`, which should be buffered, and returns what other programs may not
    /// read as it is meant, with at most one warning of each kind.
    ///
    /// # Errors
    ///
    /// If `out` fails, or the game is flawed, past the limits or has no such form, or the work is
    /// stopped.
    pub fn write<G: Game>(
        &self,
        game: &G,
        format: ExportFormat,
        mut out: impl Write,
    ) -> Result<Vec<ExportWarning>, ExportError> {
        self.write_dyn(game, format, &mut out)
    }

    fn write_dyn<G: Game>(&self, game: &G, format: ExportFormat, out: &mut dyn Write) -> Written {
        match format {
            ExportFormat::Efg => efg::write(self, game, out),
            ExportFormat::Nfg => nfg::write(self, game, out),
            ExportFormat::Lp => self.write_lp(game, out),
        }
    }

    fn write_lp<G: Game>(&self, game: &G, out: &mut dyn Write) -> Written {
        if game.num_players() != 2 {
            return Err(ExportError::NoLinearProgram);
        }
        let compiled = compile_with(game, self.limits, self.control.clone())?;
        lp::write(&compiled, out)
    }

    /// Writes the whole tree as an `.efg`, without the warnings.
    ///
    /// # Errors
    ///
    /// As [`Self::write`].
    pub fn efg<G: Game>(&self, game: &G, mut out: impl Write) -> Result<(), ExportError> {
        efg::write(self, game, &mut out).map(drop)
    }

    /// Writes the reduced normal form as an `.nfg`, without the warnings.
    ///
    /// # Errors
    ///
    /// As [`Self::write`].
    pub fn nfg<G: Game>(&self, game: &G, mut out: impl Write) -> Result<(), ExportError> {
        nfg::write(self, game, &mut out).map(drop)
    }

    /// Writes the sequence-form linear program as an `.lp`, without the warnings.
    ///
    /// # Errors
    ///
    /// As [`Self::write`].
    pub fn lp<G: Game>(&self, game: &G, mut out: impl Write) -> Result<(), ExportError> {
        self.write_lp(game, &mut out).map(drop)
    }
}

type Written = Result<Vec<ExportWarning>, ExportError>;

fn save(path: &Path, write: &dyn Fn(ExportFormat, &mut dyn Write) -> Written) -> Written {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let format = ExportFormat::from_extension(&extension)
        .ok_or_else(|| ExportError::UnknownExtension(path.to_owned()))?;
    let mut warnings = Vec::new();
    replace_file(path, |out| write(format, out).map(|found| warnings = found))?;
    Ok(warnings)
}
