//! Games and solutions as files.
//!
//! A [`Reader`] takes Gambit's `.efg` (extensive form) and `.nfg` (normal form) files, and matrices
//! as CSV. An [`Exporter`] writes any game in Gambit's formats, or as a linear program. A
//! [`Solution`] is saved as JSON.
//!
//! ```
//! use subrosa_core::{Rational, compile};
//! use subrosa_formats::{Exporter, Reader};
//!
//! let file = r#"NFG 1 R "Pennies" { "Even" "Odd" } { 2 2 } 1 -1 -1 1 -1 1 1 -1"#;
//! let game = Reader::new().parse(file)?;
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
#[doc(hidden)]
pub use read::text;
pub use read::{Location, Problem, ReadError, Reader, Warning};
pub use solution::*;
pub use write::{ExportError, ExportFormat, ExportWarning, Exporter};
