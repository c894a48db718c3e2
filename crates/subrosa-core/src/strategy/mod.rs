//! Strategies, and how well they do.

mod behaviour;
mod evaluate;
mod visited;

pub use behaviour::{Strategy, StrategyError};
pub use evaluate::{BestResponse, Evaluation};
pub use visited::Visited;
