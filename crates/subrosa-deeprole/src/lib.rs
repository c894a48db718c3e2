//! DeepRole (Serrino, Kleiman-Weiner, Parkes and Tenenbaum, 2019), for five-player Avalon.
//!
//! The whole table shares one [`Belief`] about the roles. From it, a [`Solver`] runs CFR+
//! (counterfactual regret minimisation with regrets kept from going negative) over one proposal,
//! its vote and its mission, for every [`Viewpoint`] at once. Where the next proposal begins, an
//! [`Evaluator`] gives good's chance of winning under each [`Assignment`]. [`Networks`] is the
//! evaluator that was trained backwards from the end of the game.
//!
//! ```
//! use subrosa_deeprole::{Belief, Networks, Situation, Solver, Stage};
//!
//! // Two missions each, and the last proposal, with nothing known of anyone.
//! let situation = Situation::new(Stage::new(2, 2, 4)?, 0, Belief::uniform())?;
//! let solution = Solver::default().solve(&situation, &mut Networks::built_in());
//! assert!(solution.wins() < 0.1);
//! # Ok::<(), subrosa_deeprole::DeepRoleError>(())
//! ```
//!
//! [`DeepRole`] is the agent. Feature `train` adds `Training`, which makes new networks.

mod agent;
mod belief;
mod conduct;
mod error;
mod estimate;
mod lanes;
mod matrix;
mod network;
mod reading;
mod recipe;
mod roles;
mod situation;
mod solution;
mod solver;
#[cfg(feature = "train")]
mod train;
mod weights;

pub use agent::{DeepRole, check_game};
pub use belief::Belief;
pub use conduct::SimpleDeviation;
pub use error::DeepRoleError;
pub use network::Networks;
pub use recipe::{Fit, Recipe};
pub use roles::{Assignment, Viewpoint};
pub use situation::{Situation, Stage};
pub use solution::{Proposal, Solution};
pub use solver::{Evaluator, Settings, Solver};
#[cfg(feature = "train")]
pub use train::{Trained, Training};
