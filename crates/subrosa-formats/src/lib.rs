//! Gambit's `.efg` and `.nfg` files, the LP in CPLEX's format, and solution files.
//!
//! ```
//! use subrosa_core::{Rational, compile};
//! use subrosa_formats::{Exporter, Reader};
//!
//! let game = Reader::new().parse(r#"NFG 1 R "Pennies" { "Even" "Odd" } { 2 2 } 1 -1 -1 1 -1 1 1 -1"#)?;
//! assert_eq!(compile(&game)?.constant_sum(), Some(&Rational::ZERO));
//!
//! let mut tree = Vec::new();
//! Exporter::new().title(game.title()).efg(&game, &mut tree)?;
//! assert!(tree.starts_with(br#"EFG 2 R "Pennies" { "Even" "Odd" }"#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod file_game;
mod read;
mod solution;
mod write;

pub use file_game::{FileAction, FileGame, FileState};
pub use read::{Location, Problem, ReadError, Reader, Warning};
pub use solution::*;
pub use write::{ExportError, Exporter};
