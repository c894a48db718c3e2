//! Agents that each know one game.
//!
//! | Agent | Plays |
//! |---|---|
//! | [`Selfish`] | Secret Hitler |
//! | [`Jigglypuff`], [`LogicBot`] | The Resistance and Avalon |
//! | [`Mechanism`], [`Imitator`] | The Resistance |
//!
//! The two that play any game are in `subrosa-core`.
//!
//! ```
//! use subrosa_agents::Selfish;
//! use subrosa_core::{Play, Roles};
//! use subrosa_games::SecretHitler;
//!
//! let game = SecretHitler::new(7)?;
//! let mut play = Play::new(&game, 1);
//! while play.next_seat()?.is_some() {
//!     play.ask(&mut Selfish)?;
//! }
//! assert!(!game.winners(play.state()).is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod choices;
mod jigglypuff;
mod logic_bot;
mod mechanism;
mod selfish;

pub use jigglypuff::{Candidates, Jigglypuff};
pub use logic_bot::LogicBot;
pub use mechanism::{Imitator, Mechanism, MechanismError};
pub use selfish::Selfish;
