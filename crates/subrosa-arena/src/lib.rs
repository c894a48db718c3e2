//! Matches between agents, their records, and win rates and mean payoffs with honest intervals.
//!
//! ```
//! use subrosa_arena::Arena;
//! use subrosa_core::{Maker, RandomAgent};
//! use subrosa_games::SecretHitler;
//!
//! let agents = [("random", Maker::cloning(RandomAgent))];
//! let statistics = Arena::of("secret-hitler", SecretHitler::new(5)?, agents)?.run(1_000)?;
//! println!("{statistics}");
//! assert!(statistics.agents["random"].roles["liberal"].win_rate() < 0.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arena;
mod audit;
mod error;
mod experiment;
mod journal;
mod labels;
mod number;
mod person;
mod record;
mod replay;
mod report;
mod saved;
mod spelling;
mod statistics;
mod table;

pub use arena::Arena;
#[doc(hidden)]
pub use audit::{Audit, Fault};
pub use error::ArenaError;
pub use experiment::Experiment;
pub use labels::find_label;
pub use person::Person;
pub use record::{Record, RecordReader, SeatRecord};
pub use replay::{ReplayError, Replayed, check_record, replay};
pub use report::Report;
#[doc(hidden)]
pub use saved::SavedGames;
#[doc(hidden)]
pub use spelling::usual_spelling;
pub use statistics::{AgentPayoffs, AgentStatistics, Mean, Rate, Statistics};
