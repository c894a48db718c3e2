//! Subrosa solves and plays games of hidden information.
//!
//! This crate is one dependency for the whole workspace. Its root is `subrosa-core`: the [`Game`]
//! trait, [`compile`], strategies and the [`Driver`]. Each other crate is a module behind the
//! feature of the same name, and all are on by default.
//!
//! ```
//! use subrosa::games::resistance::{Resistance, SPIES, Table};
//! use subrosa::{Rational, compile, exact::Lp};
//!
//! let game = Resistance::new(Table::official(5)?);
//! let equilibrium = Lp::new().solve(&compile(&game)?.into_form())?;
//! assert_eq!(equilibrium.values()[SPIES], Rational::new(7, 10));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Feature | Gives |
//! |---|---|
//! | `agents` | The agents that know one game |
//! | `arena` | Matches, records and statistics |
//! | `catalog` | Games and agents by name, as the command line takes them |
//! | `cfr` | Full-width and Monte Carlo CFR |
//! | `cluster` | Jobs spread over threads, shards and ranks |
//! | `deeprole` | DeepRole for Avalon, with its weights |
//! | `exact` | The exact LP, Lemke's algorithm and the normal form |
//! | `explore` | The page to click through a solved game, and the plots |
//! | `formats` | Game files and solution files |
//! | `games` | The built-in games |
//! | `search` | Information-set Monte Carlo tree search |
//! | `lp-float` | The floating-point LP (on by default) |
//! | `gmp`, `highs` | Other back ends, which need a C toolchain (off by default) |
//! | `train` | Training DeepRole, which compiles `candle` (off by default) |
//! | `mpi` | Runs under `mpirun`, which needs an MPI library and libclang (off by default) |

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
#[cfg(feature = "search")]
pub use subrosa_search as search;

#[cfg(feature = "catalog")]
pub mod catalog;
