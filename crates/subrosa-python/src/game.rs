//! A game that the solvers take, by name or from a file.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use subrosa::catalog::{AnyGame, GameVisitor, Loader};
use subrosa::formats::{FileGame, Reader, Warning};
use subrosa::{Control, Limits, Node, Walk};

use crate::errors::{self, GameError};
use crate::solution::Solution;
use crate::work::Work;

/// An information set's label and name, and its actions' labels.
type Infoset = (String, Option<String>, Vec<String>);

#[pyclass(frozen, module = "subrosa._native")]
pub(crate) struct Game(Arc<AnyGame>);

impl Game {
    fn new(game: impl Into<AnyGame>) -> Self {
        Self(Arc::new(game.into()))
    }

    /// A game from Python, with its sum made exact if `constant_sum` is asked for.
    pub(crate) fn recorded(game: FileGame, constant_sum: bool) -> PyResult<Self> {
        if !constant_sum {
            return Ok(Self::new(game));
        }
        match game.into_constant_sum() {
            Ok(game) => Ok(Self::new(game)),
            Err(error) => Err(GameError::new_err(error.to_string())),
        }
    }

    pub(crate) fn shared(&self) -> Arc<AnyGame> {
        Arc::clone(&self.0)
    }
}

#[pymethods]
impl Game {
    #[getter]
    fn players(&self) -> Vec<String> {
        self.0.visit(PlayerNames)
    }

    /// Any other game is a stored tree.
    #[getter]
    fn is_built_in(&self) -> bool {
        self.0.title().is_none()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        let with_advice = |warning: &Warning| match warning {
            Warning::NearlyConstantSum { .. } => {
                format!("{warning}; constant_sum=True makes it so")
            }
            _ => warning.to_string(),
        };
        self.0.warnings().iter().map(with_advice).collect()
    }

    /// Each player's information sets. A built-in game is walked within `solution`'s limits.
    fn infosets(&self, py: Python<'_>, solution: &Solution) -> PyResult<Vec<Vec<Infoset>>> {
        let game = self.shared();
        let limits = if self.is_built_in() {
            solution.shared().limits()
        } else {
            no_limits()
        };
        let (work, _) = Work::new("walking", PyDict::new(py))?;
        work.run(move |_, control| {
            game.visit(ListInfosets { limits, control })
                .map_err(errors::of_game)
        })
    }
}

/// For a stored tree, which met its limits when it was made.
pub(crate) fn no_limits() -> Limits {
    Limits::new()
        .nodes(u64::MAX)
        .depth(u64::MAX)
        .memory(u64::MAX)
        .digits(u64::MAX)
}

/// Loads a built-in game, or the file that `name` is the path of.
#[pyfunction]
pub(crate) fn load(name: String, keywords: Bound<'_, PyDict>) -> PyResult<Game> {
    let (work, repairs) = reading(keywords)?;
    let loader = Loader::new()
        .strict(repairs.strict)
        .legacy_rounding(repairs.legacy_rounding)
        .constant_sum(repairs.constant_sum);
    work.run(move |limits, _| {
        let game = loader.limits(limits).game(&name);
        game.map(Game::new).map_err(errors::of_load)
    })
}

/// Reads a game's file, whatever its name.
#[pyfunction]
pub(crate) fn read(path: PathBuf, keywords: Bound<'_, PyDict>) -> PyResult<Game> {
    let (work, repairs) = reading(keywords)?;
    let reader = Reader::new()
        .strict(repairs.strict)
        .legacy_rounding(repairs.legacy_rounding)
        .constant_sum(repairs.constant_sum);
    work.run(move |limits, _| match reader.limits(limits).open(&path) {
        Ok(game) => Ok(Game::new(game)),
        Err(error) => Err(errors::of_game_file(&path, error)),
    })
}

/// The keywords that say what a reader may repair.
struct Repairs {
    strict: bool,
    legacy_rounding: bool,
    constant_sum: bool,
}

fn reading(keywords: Bound<'_, PyDict>) -> PyResult<(Work<'_>, Repairs)> {
    let (work, mut options) = Work::new("reading", keywords)?;
    let repairs = Repairs {
        strict: options.flag("strict")?.unwrap_or(false),
        legacy_rounding: options.flag("legacy_rounding")?.unwrap_or(false),
        constant_sum: options.flag("constant_sum")?.unwrap_or(false),
    };
    options.finish()?;
    Ok((work, repairs))
}

struct PlayerNames;

impl GameVisitor for PlayerNames {
    type Output = Vec<String>;

    fn visit<G: subrosa::Game>(self, game: &G) -> Vec<String> {
        (0..game.num_players())
            .map(|player| game.player_name(player))
            .collect()
    }
}

struct ListInfosets {
    limits: Limits,
    control: Control,
}

impl GameVisitor for ListInfosets {
    type Output = Result<Vec<Vec<Infoset>>, subrosa::GameError>;

    fn visit<G: subrosa::Game>(self, game: &G) -> Self::Output {
        let mut walk = Walk::new(game, self.limits, self.control);
        let mut sets = vec![Vec::new(); game.num_players()];
        while let Some(node) = walk.advance()? {
            if let Node::Decision {
                player, infoset, ..
            } = node
                && infoset == sets[player].len()
            {
                let key = game.infoset(walk.state());
                let actions = walk.actions().iter();
                sets[player].push((
                    game.infoset_label(&key),
                    game.infoset_name(player, &key),
                    actions.map(|&action| game.action_label(action)).collect(),
                ));
            }
        }
        Ok(sets)
    }
}
