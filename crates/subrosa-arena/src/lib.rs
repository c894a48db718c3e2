//! Matches between agents, their records, and win rates with honest intervals.
//!
//! ```
//! use subrosa_arena::{Arena, Experiment};
//! use subrosa_core::{Maker, RandomAgent};
//! use subrosa_games::SecretHitler;
//!
//! let experiment = Experiment::new("secret-hitler", ["random"]).seed(7);
//! let makers = [("random", Maker::cloning(RandomAgent))];
//! let arena = Arena::new(experiment).table("secret-hitler", SecretHitler::new(5)?, makers)?;
//! let statistics = arena.run(1_000)?;
//! assert!(statistics.agents["random"].roles["liberal"].win_rate() < 0.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arena;
mod error;
mod experiment;
mod journal;
mod person;
mod record;
mod replay;
mod report;
mod statistics;
mod table;

pub use arena::Arena;
pub use error::ArenaError;
pub use experiment::Experiment;
pub use person::Person;
pub use record::{Record, RecordReader, SeatRecord};
pub use replay::{ReplayError, find_label, replay};
pub use report::Report;
pub use statistics::{AgentStatistics, Rate, Statistics};
