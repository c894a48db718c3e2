//! A game in play: what each seat knows, the agents that move, and the referee between them.

mod agent;
mod exploitability;
mod failure;
mod referee;
mod view;

pub use agent::{Agent, Maker, RandomAgent, StrategyAgent};
pub use exploitability::{AgentEvaluation, Exploitability, ExploitabilityError};
pub use failure::{ActError, AgentFailure};
pub use referee::Play;
pub use view::View;
