//! Strategies, and how well they do.

mod behaviour;
mod evaluate;
mod fixed;
mod meter;
mod visited;

pub use behaviour::{Strategy, StrategyError};
pub use evaluate::{BestResponse, EvaluateError, Evaluation};
pub use fixed::Fixed;
#[doc(hidden)]
pub use meter::Meter;
pub use visited::Visited;
