//! Strategies, and how well they do.

mod behaviour;
mod error;
mod evaluate;
mod fixed;
mod scaled;
mod scorer;
mod visited;

pub use behaviour::Strategy;
pub use error::StrategyError;
pub use evaluate::{BestResponse, EvaluateError, Evaluation};
pub use fixed::Fixed;
pub use visited::Visited;
