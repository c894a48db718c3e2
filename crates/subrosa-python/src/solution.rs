//! A solution's facts and strategies, and its files.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use subrosa::catalog::AnyGame;
use subrosa::{Stop, replace_file};

use crate::errors;
use crate::numbers::{Fraction, fractions};
use crate::work::Work;

/// An information set's label and name, and the index, label and probability of each played action.
type Entry<'py> = (
    String,
    Option<String>,
    Vec<(Option<usize>, String, Bound<'py, PyAny>)>,
);

#[pyclass(frozen, eq, module = "subrosa._native")]
pub(crate) struct Solution(Arc<subrosa::Solution>);

/// The time that a solution took is no part of it.
impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        let untimed = |solution: &subrosa::Solution| {
            solution.clone().with_times(Duration::ZERO, Duration::ZERO)
        };
        self.0.infosets() == other.0.infosets() && untimed(&self.0) == untimed(&other.0)
    }
}

impl Solution {
    pub(crate) fn new(solution: subrosa::Solution) -> Self {
        Self(Arc::new(solution))
    }

    pub(crate) fn shared(&self) -> Arc<subrosa::Solution> {
        Arc::clone(&self.0)
    }
}

#[pymethods]
impl Solution {
    #[classattr]
    const MAX_SHOWN_INFOSETS: usize = subrosa::Solution::MAX_SHOWN_INFOSETS;

    #[staticmethod]
    fn open(path: PathBuf, keywords: Bound<'_, PyDict>) -> PyResult<Self> {
        let (work, options) = Work::new("reading", keywords)?;
        options.finish()?;
        work.run(move |limits, _| {
            let solution = subrosa::Solution::open_with(&path, limits);
            solution
                .map(Self::new)
                .map_err(|error| errors::of_solution_file(&path, error))
        })
    }

    #[staticmethod]
    fn parse(py: Python<'_>, json: &[u8]) -> PyResult<Self> {
        let solution = py.detach(|| subrosa::Solution::parse(json));
        solution.map(Self::new).map_err(errors::of_solution)
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let mut json = Vec::new();
        py.detach(|| self.0.write(&mut json))?;
        Ok(json)
    }

    /// Writes JSON, or a table if the name ends in `.csv`.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let extension = path.extension().unwrap_or_default();
        let saved = py.detach(|| {
            if extension.eq_ignore_ascii_case("csv") {
                self.0.save_csv(&path)
            } else {
                self.0.save(&path)
            }
        });
        saved.map_err(|error| errors::of_file(&path, &error))
    }

    /// The file that it names as its game, if that is no built-in one.
    #[getter]
    fn game_file(&self) -> Option<&str> {
        Some(self.0.game()).filter(|game| AnyGame::is_path(game))
    }

    #[getter]
    fn players(&self) -> &[String] {
        self.0.players()
    }

    #[getter]
    fn values(&self) -> Option<Vec<f64>> {
        self.0.values()
    }

    #[getter]
    fn exact_values(&self) -> Option<Vec<Fraction>> {
        self.0.exact_values().map(fractions)
    }

    #[getter]
    fn exact_values_against(&self) -> Option<Vec<Fraction>> {
        self.0.exact_values_against().map(fractions)
    }

    #[getter]
    fn nash_conv(&self) -> Option<f64> {
        self.0.nash_conv()
    }

    #[getter]
    fn is_equilibrium(&self) -> Option<bool> {
        self.0.is_equilibrium()
    }

    #[getter]
    fn solver(&self) -> &str {
        self.0.solver()
    }

    #[getter]
    fn iterations(&self) -> Option<u64> {
        self.0.iterations()
    }

    #[getter]
    fn stop(&self) -> Option<&'static str> {
        self.0.stop().map(Stop::name)
    }

    /// The number of information sets that it lists.
    #[getter]
    fn num_listed(&self) -> usize {
        self.0.infosets().len()
    }

    fn entries<'py>(&self, py: Python<'py>, player: usize) -> PyResult<Vec<Entry<'py>>> {
        let mut entries = Vec::new();
        for set in self.0.infosets() {
            if set.player() != player {
                continue;
            }
            py.check_signals()?;
            let mut actions = Vec::new();
            for action in set.actions() {
                let probability = match action.exact_probability() {
                    Some(exact) => Fraction(exact.clone()).into_bound_py_any(py)?,
                    None => action.probability().into_bound_py_any(py)?,
                };
                actions.push((action.index(), action.label().to_owned(), probability));
            }
            let name = set.name().map(str::to_owned);
            entries.push((set.label().to_owned(), name, actions));
        }
        Ok(entries)
    }

    fn summary(&self) -> PyResult<String> {
        errors::without_panic(|| Ok(self.0.verdict().to_string()))
    }

    fn table(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| errors::without_panic(|| Ok(self.0.table().to_string())))
    }

    /// The table's headings, and the cells of its first `most` rows.
    fn rows(&self, py: Python<'_>, most: usize) -> PyResult<Vec<Vec<String>>> {
        let mut rows = py.detach(|| errors::without_panic(|| Ok(self.0.rows())))?;
        rows.truncate(most.saturating_add(1));
        Ok(rows)
    }
}

/// Writes `text` to `path`, which is replaced whole or not at all.
#[pyfunction]
pub(crate) fn save_text(py: Python<'_>, path: PathBuf, text: &str) -> PyResult<()> {
    let saved = py.detach(|| replace_file(&path, |out| out.write_all(text.as_bytes())));
    saved.map_err(|error| errors::of_file(&path, &error))
}
