//! The ranges of the numbers in a checkpoint.
//!
//! A checkpoint's digest catches accidents, but not a file that another program wrote. Within these
//! ranges, neither solver overflows when it goes on.

use subrosa_core::checkpoint::CheckpointError;

/// At a billion iterations a second, this many take a century.
const MOST_ITERATIONS: u64 = 1 << 62;
/// That many payoffs of 1e150, each with a sample's weight of 1e100, add up to less than this. And
/// 2³² numbers of this size still have a finite sum.
const LARGEST_TOTAL: f64 = 1e280;

/// A count of iterations or of passes.
pub(crate) fn count(count: u64) -> Result<u64, CheckpointError> {
    if count > MOST_ITERATIONS {
        let reason = format!("it counts {count} iterations");
        return Err(CheckpointError::Impossible(reason));
    }
    Ok(count)
}

/// What a stored float adds up.
#[derive(Clone, Copy)]
pub(crate) enum Total {
    Regret,
    Average,
}

impl Total {
    /// Returns `value` if a total of this kind can have it. `place` says whose it is.
    pub(crate) fn check(
        self,
        value: f64,
        place: impl FnOnce() -> String,
    ) -> Result<f64, CheckpointError> {
        let (name, least) = match self {
            Self::Regret => ("a regret", -LARGEST_TOTAL),
            Self::Average => ("an average weight", 0.0),
        };
        if !(least..=LARGEST_TOTAL).contains(&value) {
            let reason = format!("{} has {name} of {value:e}", place());
            return Err(CheckpointError::Impossible(reason));
        }
        Ok(value)
    }
}
