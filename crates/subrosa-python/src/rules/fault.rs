//! What went wrong in one of a Python game's methods.

use pyo3::prelude::*;
use subrosa::{History, LimitExceeded};

use crate::errors::{self, GameError};

pub(super) enum Fault {
    /// The method with this name raised.
    Raised(&'static str, PyErr),
    /// A method returned what it must not, as this sentence says.
    Returned(String),
    /// A method offered more moves than the game may have nodes.
    TooLarge(LimitExceeded),
    /// The walk was stopped from outside the game, as by Ctrl-C.
    Stopped(PyErr),
}

impl Fault {
    /// For `map_err`: blames an exception on `method`.
    pub(super) fn by(method: &'static str) -> impl Fn(PyErr) -> Self {
        move |error| Self::Raised(method, error)
    }

    /// The exception for this fault, at the state that `history` leads to.
    pub(super) fn to_exception(&self, py: Python<'_>, history: &History) -> PyErr {
        let at_place = |what: &str| GameError::new_err(format!("{what}\n  after: {history}"));
        match self {
            Self::Raised(method, cause) => {
                let error = at_place(&format!("{method}() raised {cause}"));
                error.set_cause(py, Some(cause.clone_ref(py)));
                error
            }
            Self::Returned(sentence) => at_place(sentence),
            Self::TooLarge(excess) => errors::of_excess(*excess),
            Self::Stopped(reason) => reason.clone_ref(py),
        }
    }
}
