//! Games: the trait, the abilities beyond it, and games made from other games.

mod abilities;
pub mod adapters;
pub mod conformance;
mod error;
mod forward;
mod history;
mod rules;
pub mod spec;
mod symmetry;

pub use abilities::{Drawable, Observed, Roles};
pub use error::{Flaw, FlawKind, GameError};
pub use history::{History, Move};
pub use rules::{Game, Turn, moves};
pub use symmetry::{Permutation, Symmetric};
