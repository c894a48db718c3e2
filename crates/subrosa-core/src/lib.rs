//! The game trait, the sequence form, strategies and best responses.
//!
//! Implement [`Game`], test it with [`conformance`], and [`compile`] it for the solvers.
//!
//! ```
//! use subrosa_core::{Game, Rational, Strategy, Turn, compile, conformance};
//!
//! /// Each player shows a coin without seeing the other's. The first wins if they match.
//! struct Pennies;
//!
//! impl Game for Pennies {
//!     type State = [Option<bool>; 2];
//!     type Action = bool;
//!     type Infoset = ();
//!
//!     fn num_players(&self) -> usize {
//!         2
//!     }
//!     fn root(&self) -> Self::State {
//!         [None, None]
//!     }
//!     fn turn(&self, coins: &Self::State) -> Turn {
//!         coins.iter().position(Option::is_none).map_or(Turn::Terminal, Turn::Player)
//!     }
//!     fn actions(&self, _: &Self::State, actions: &mut Vec<bool>) {
//!         actions.extend([true, false]);
//!     }
//!     fn apply(&self, coins: &mut Self::State, heads: bool) {
//!         coins[usize::from(coins[0].is_some())] = Some(heads);
//!     }
//!     fn infoset(&self, _: &Self::State) {}
//!     fn payoff(&self, coins: &Self::State, player: usize) -> Rational {
//!         if (coins[0] == coins[1]) == (player == 0) { 1 } else { -1 }.into()
//!     }
//! }
//!
//! conformance::assert_conforms(&Pennies);
//! let form = compile(&Pennies)?;
//! let biased = form.strategy(0, |_, heads| Rational::from(if heads { 2 } else { 1 }))?;
//! let even = Strategy::uniform(&form, 1)?;
//! assert_eq!(form.evaluate(&[biased, even])?.nash_conv, Rational::new(1, 3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod abilities;
pub mod adapters;
mod agent;
pub mod checkpoint;
mod compile;
pub mod conformance;
mod control;
mod driver;
mod error;
mod evaluate;
mod fingerprint;
mod form;
mod forward;
mod game;
mod history;
mod limits;
mod normal_form;
mod payoffs;
mod play;
mod pure_plans;
mod random;
mod rational;
mod scalar;
pub mod spec;
mod store;
mod strategy;
mod summary;
mod treeplex;
mod view;
mod visited;
mod walk;
mod weighted;

pub use num_bigint::BigInt;
pub use num_rational::BigRational;

pub use abilities::{Drawable, Observed, Roles};
pub use agent::{Agent, Maker, RandomAgent, StrategyAgent};
pub use compile::{Compiled, compile, compile_with};
pub use control::{Control, Interrupted, Progress};
pub use driver::{Driver, Iterative, Run, RunError, Step, Stop};
pub use error::{Flaw, FlawKind, GameError};
pub use evaluate::{BestResponse, Evaluation};
pub use fingerprint::Fingerprint;
pub use form::{FloatRangeError, SequenceForm};
pub use game::{Game, Turn, moves};
pub use history::{History, Move};
pub use limits::{Limit, LimitExceeded, Limits};
pub use normal_form::{NormalFormTooLarge, PureProfiles};
pub use payoffs::{PayoffEntry, PayoffTable};
pub use play::Play;
pub use pure_plans::PurePlans;
pub use random::Random;
pub use rational::{ParseRationalError, Rational};
pub use scalar::Scalar;
pub use store::replace_file;
pub use strategy::{Strategy, StrategyError};
pub use summary::Summary;
pub use treeplex::Treeplex;
pub use view::View;
pub use visited::Visited;
pub use walk::{Node, Walk};
pub use weighted::Weighted;
