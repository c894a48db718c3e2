//! Writing games in the subset of each format that both Gambit and OpenSpiel read.

mod efg;
mod forgetful;
mod lp;
mod nfg;
mod words;

use std::io::{self, Write};

use subrosa_core::{
    Control, Game, GameError, Interrupted, Limits, NormalFormTooLarge, PureProfiles,
};

/// Writes any [`Game`] to a file format. Give it a buffered writer.
#[derive(Clone, Debug)]
#[must_use]
pub struct Exporter {
    title: String,
    limits: Limits,
    max_cells: u64,
    control: Control,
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

    /// Writes the whole tree as an `.efg`.
    pub fn efg<G: Game>(&self, game: &G, mut out: impl Write) -> Result<(), ExportError> {
        efg::write(self, game, &mut out)
    }

    /// Writes the reduced normal form as an `.nfg`.
    pub fn nfg<G: Game>(&self, game: &G, mut out: impl Write) -> Result<(), ExportError> {
        nfg::write(self, game, &mut out)
    }

    /// Writes the sequence-form LP in CPLEX's `.lp` format, with integer coefficients. Its optimum
    /// is the first player's value.
    pub fn lp<G: Game>(&self, game: &G, mut out: impl Write) -> Result<(), ExportError> {
        if game.num_players() != 2 {
            return Err(ExportError::NoLinearProgram);
        }
        let form = subrosa_core::compile_with(game, self.limits, self.control.clone())?;
        lp::write(&form, &mut out)
    }
}
