//! Long work: its limits, how it is watched and stopped, and how it is saved.

pub mod checkpoint;
mod control;
mod driver;
mod files;
mod limits;
mod meter;
mod pace;

pub use control::{Control, Interrupted, Progress};
pub use driver::{Driver, Iterative, Run, RunError, Step, Stop};
pub use files::*;
pub use limits::{Limit, LimitExceeded, Limits};
#[doc(hidden)]
pub use meter::Meter;
