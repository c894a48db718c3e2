//! Agents that each know one game.
//!
//! | Agent | Plays |
//! |---|---|
//! | [`Selfish`], [`Inference`] | Secret Hitler |
//! | [`Jigglypuff`], [`LogicBot`], [`CfrBot`] | The Resistance and Avalon |
//! | [`Mechanism`], [`Imitator`] | The Resistance |
//!
//! Those that play any game are in `subrosa-core` and `subrosa-search`.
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

mod cfr_bot;
mod choices;
mod inference;
mod jigglypuff;
mod logic_bot;
mod mechanism;
mod selfish;

pub use cfr_bot::{CfrBot, CfrBotError, CfrBotTraining};
pub use inference::Inference;
pub use jigglypuff::{Candidates, Jigglypuff};
pub use logic_bot::LogicBot;
pub use mechanism::{Imitator, Mechanism, MechanismError};
pub use selfish::Selfish;
