//! Subrosa solves and plays games of hidden information.
//!
//! ```
//! use subrosa::games::resistance::{Resistance, Table};
//!
//! let solution = subrosa::solve(&Resistance::new(Table::official(5)?))?;
//! println!("{solution}");
//! assert_eq!(solution.values().unwrap(), [0.3, 0.7]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! This crate is one dependency for the whole workspace. Its root has the [`Game`] trait and the
//! calls that take any game. Each other crate is a module behind the feature of the same name.
//!
// In the manual the guide's links lead to other pages. These definitions come first, and so win.
//! [solvers]: Method
//! [files]: formats
//! [matches]: arena
//! [built-in]: games
//! [searching]: search
//!
#![doc = include_str!("../guide.md")]

#[cfg(feature = "advice")]
pub use subrosa_advice as advice;
#[cfg(feature = "agents")]
pub use subrosa_agents as agents;
#[cfg(feature = "arena")]
pub use subrosa_arena as arena;
#[cfg(feature = "cfr")]
pub use subrosa_cfr as cfr;
#[cfg(feature = "cluster")]
pub use subrosa_cluster as cluster;
pub use subrosa_core::*;
#[cfg(feature = "deeprole")]
pub use subrosa_deeprole as deeprole;
#[cfg(feature = "exact")]
pub use subrosa_exact as exact;
#[cfg(feature = "explore")]
pub use subrosa_explore as explore;
#[cfg(feature = "formats")]
pub use subrosa_formats as formats;
#[cfg(feature = "games")]
pub use subrosa_games as games;
#[cfg(feature = "logit")]
pub use subrosa_logit as logit;
#[cfg(feature = "search")]
pub use subrosa_search as search;

#[cfg(feature = "catalog")]
pub mod catalog;
#[cfg(feature = "solve")]
mod comparing;
#[cfg(feature = "solve")]
mod enumerating;
#[cfg(all(feature = "solve", feature = "explore"))]
mod exploring;
#[cfg(feature = "solve")]
mod solving;

#[cfg(feature = "solve")]
pub use comparing::{Compare, Comparison, Measurement, Skipped, Trial, compare};
#[cfg(feature = "solve")]
pub use enumerating::{Correlated, Cutoff, Enumerate, Equilibria, ListedEquilibrium, equilibria};
#[cfg(all(feature = "solve", feature = "explore"))]
pub use exploring::{PageError, explore};
#[cfg(feature = "solve")]
pub use solving::{Method, OneThread, Solvable, Solver, SolverError, solve};
#[cfg(feature = "formats")]
pub use subrosa_formats::{Refinement, Solution};

/// Runs the examples of the page "Which equilibrium?" as tests.
#[cfg(doctest)]
#[doc = include_str!("../which-equilibrium.md")]
struct WhichEquilibrium;
