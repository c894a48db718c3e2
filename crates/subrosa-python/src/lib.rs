//! The native half of the Python package `subrosa`, which is in the folder `python`.
//!
//! It turns Python's values into the arguments of the `subrosa` crate, runs the call on other
//! threads, and turns the result or the error back. The documented interface is the Python half.

#![cfg(feature = "extension")]

mod calls;
mod errors;
mod game;
mod matrices;
mod numbers;
mod options;
mod progress;
mod rules;
mod solution;
mod tree;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::calls::{best_response, compare, correlated, equilibria, explore, solve, verify};
    #[pymodule_export]
    use crate::game::{Game, load, read};
    #[pymodule_export]
    use crate::matrices::{check_cells, from_matrices};
    #[pymodule_export]
    use crate::rules::record;
    #[pymodule_export]
    use crate::solution::{Solution, save_text};
    #[pymodule_export]
    use crate::tree::{flatten, unflatten};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
