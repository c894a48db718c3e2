//! Numbers: exact fractions, the scalars in which strategies are evaluated, and random draws.

mod random;
mod rational;
mod residue;
mod scalar;
mod weighted;

pub use random::Random;
pub(crate) use random::mix;
pub use rational::{ParseRationalError, ProbabilityError, Rational};
#[doc(hidden)]
pub use residue::{Residue, Residues};
pub use scalar::Scalar;
pub use weighted::Weighted;
