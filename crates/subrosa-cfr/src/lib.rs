//! Counterfactual regret minimisation (CFR).
//!
//! An action's *regret* is how much more it would have earned, over the iterations so far, than
//! what was played. CFR plays each action in proportion to its positive regret.
//!
//! [`Cfr`] runs the full-width variants on a compiled game, and [`Mccfr`] samples a game of any
//! size. Both run under the shared [`Driver`](subrosa_core::Driver), with checkpoints, and can
//! start from a given strategy.
//!
//! In a two-player constant-sum game the average strategies approach a Nash equilibrium. In any
//! other game they need not. Their exploitability, measured as NashConv, says how far off they are.
//!
//! ```
//! use subrosa_cfr::{Cfr, Settings};
//! use subrosa_core::{Driver, compile};
//! use subrosa_games::Kuhn;
//!
//! let form = compile(&Kuhn::default())?;
//! let mut solver = Cfr::new(&form, Settings::plus())?;
//! Driver::new().target(1e-4).run(&mut solver)?;
//! let values = form.values(&solver.average())?;
//! assert!((values[0] + 1.0 / 18.0).abs() < 1e-4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod full;
mod measure;
mod sampled;
mod start;
mod stored;

pub use error::CfrError;
pub use full::{Cfr, Settings, Updates};
pub use sampled::{Buckets, Infosets, Mccfr, Sampling};
