//! A game from one or two lists of rows.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use subrosa::exact::Bimatrix;
use subrosa::exact::nalgebra::DMatrix;
use subrosa::formats::FileGame;
use subrosa::{Limit, Limits, Rational};

use crate::errors::{self, GameError};
use crate::game::Game;
use crate::numbers::Number;
use crate::options::Options;
use crate::work::Work;

type Rows<'py> = Vec<Vec<Bound<'py, PyAny>>>;

/// Roughly the memory of a cell, in Python's lists and the copies that are made of them.
const CELL_BYTES: f64 = 200.0;

/// Refuses a matrix of so many `cells`, if it is past the limits.
#[pyfunction]
pub(crate) fn check_cells(cells: f64, keywords: Bound<'_, PyDict>) -> PyResult<()> {
    let limits = Options::new(keywords).limits(Limits::new())?;
    limits
        .check(Limit::Nodes, cells as u64)
        .and_then(|()| limits.check(Limit::Memory, (cells * CELL_BYTES) as u64))
        .map_err(errors::of_excess)
}

#[pyfunction]
pub(crate) fn from_matrices<'py>(
    a: Rows<'py>,
    b: Option<Rows<'py>>,
    keywords: Bound<'py, PyDict>,
) -> PyResult<Game> {
    let py = keywords.py();
    let (work, mut options) = Work::new("recording", keywords)?;
    let constant_sum = options.flag("constant_sum")?.unwrap_or(false);
    options.finish()?;
    let a = matrix(py, "a", &a)?;
    let b = b.map(|b| matrix(py, "b", &b)).transpose()?;
    work.run(move |limits, control| {
        let game = match b {
            Some(b) => Bimatrix::new(&a, &b),
            None => Bimatrix::zero_sum(&a),
        };
        let game = game.map_err(|error| GameError::new_err(error.to_string()))?;
        let tree = FileGame::record(&game, limits, control).map_err(errors::of_game)?;
        Game::recorded(tree, constant_sum)
    })
}

/// The exact numbers in the argument called `name`.
fn matrix(py: Python<'_>, name: &str, rows: &Rows<'_>) -> PyResult<DMatrix<Rational>> {
    let width = rows.first().map_or(0, Vec::len);
    let mut payoffs = Vec::new();
    for (row, cells) in rows.iter().enumerate() {
        py.check_signals()?;
        if cells.len() != width {
            let length = cells.len();
            return Err(GameError::new_err(format!(
                "the rows differ in length: {name}[0] has {width}, and {name}[{row}] has {length}"
            )));
        }
        for (column, cell) in cells.iter().enumerate() {
            let refusal =
                |problem| GameError::new_err(format!("{name}[{row}][{column}] {problem}"));
            payoffs.push(Number::of(cell).map_err(refusal)?.into_payoff());
        }
    }
    Ok(DMatrix::from_row_iterator(rows.len(), width, payoffs))
}
