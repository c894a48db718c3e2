//! Advice and reviews for real tables of Avalon, The Resistance and Secret Hitler.
//!
//! A [`TableLog`] is what everybody at a table saw. A [`Model`] says how people in each role
//! propose, vote, play and claim, and so by Bayes' rule how likely each deal of the roles is.
//!
//! ```
//! use subrosa_advice::{Adviser, Model, Player, TableLog};
//!
//! let log = TableLog::parse(
//!     "avalon:players=5
//!      names Ann, Bob, Cy, Dee, Eve
//!      Cy proposes Cy, Eve
//!      approve Ann, Cy, Eve
//!      fails 1
//!      Dee proposes Dee, Ann, Eve",
//! )?;
//! let beliefs = Model::built_in().beliefs(&log)?;
//! assert!(beliefs.evil()[log.seat("Eve")?] > beliefs.evil()[log.seat("Bob")?]);
//!
//! let bob = Player::new(log.seat("Bob")?, "servant");
//! let advice = Adviser::new(Model::built_in()).advise_player(&log, &bob)?;
//! assert_eq!(advice.moves()[0].label, "reject");
//! # Ok::<(), subrosa_advice::AdviceError>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Read logs, or keep one during a game | [`TableLog`], [`LiveLog`] |
//! | Judge who is evil, and choose a move | [`Model::beliefs`], [`Adviser`] |
//! | Look back on a game | [`Review`] |
//! | Learn a group's habits | [`Fitting`] |
//! | Seat a model in an arena | [`Humanlike`], [`Adviser`] |

mod advice;
mod adviser;
mod agents;
mod avalon;
mod beliefs;
mod error;
mod fit;
mod log;
mod model;
mod opinions;
mod player;
mod reading;
mod review;
mod search;
mod secret_hitler;

pub use advice::{Advice, Candidate};
pub use adviser::Adviser;
pub use agents::Humanlike;
pub use beliefs::{Beliefs, Clue};
pub use error::{AdviceError, Fault, Place};
pub use fit::{CalibrationBin, Fitted, Fitting, Score};
pub use log::{LiveLog, TableLog};
pub use model::Model;
pub use player::Player;
pub use review::{Lie, Moment, Review};

/// The most seats at a table.
const MOST_SEATS: usize = 10;
