//! The rules of Subrosa's games, written against the public [`Game`](subrosa_core::Game) trait
//! alone.
//!
//! ```
//! use subrosa_core::compile;
//! use subrosa_games::resistance::{Resistance, Table};
//!
//! let game = Resistance::new(Table::official(5)?.first_missions(3)?);
//! assert_eq!(compile(&game)?.summary().nodes, 162);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod battleship;
mod digest;
pub mod goofspiel;
pub mod kuhn;
mod labels;
pub mod leduc;
pub mod liars_dice;
pub mod mediated;
#[doc(hidden)]
pub mod named;
pub mod resistance;
mod seats;
pub mod secret_hitler;
mod setup;
mod standard;
pub mod voting;

pub use battleship::Battleship;
pub use goofspiel::Goofspiel;
pub use kuhn::Kuhn;
pub use leduc::{CustomLeduc, Leduc};
pub use liars_dice::{CustomLiarsDice, LiarsDice};
pub use mediated::MediatedAvalon;
pub use resistance::Resistance;
pub use seats::Seats;
pub use secret_hitler::SecretHitler;
pub use setup::SetupError;
pub use voting::VotingGame;
