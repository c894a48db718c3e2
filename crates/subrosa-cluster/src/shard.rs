//! One part of a numbered run, for job arrays.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::ClusterError;

const MOST_SHARDS: u64 = 1_000_000;

/// Part `I` of `N`, counted from 0: the numbers that leave `I` when divided by `N`. So a run can
/// grow without moving a number to another shard. It is written `I/N`.
///
/// ```
/// let shard: subrosa_cluster::Shard = "1/3".parse()?;
/// assert!(shard.numbers(8).eq([1, 4, 7]));
/// # Ok::<(), subrosa_cluster::ClusterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// Every number, which is `0/1`.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Part `index` of `count`.
    ///
    /// # Errors
    ///
    /// Unless `index` is below `count`, and that is at most 1,000,000.
    pub fn new(index: u64, count: u64) -> Result<Self, ClusterError> {
        let shard = Self { index, count };
        if index < count && count <= MOST_SHARDS {
            Ok(shard)
        } else {
            Err(ClusterError::BadShard(shard.to_string()))
        }
    }

    /// `I`.
    pub fn index(self) -> u64 {
        self.index
    }

    /// `N`.
    pub fn count(self) -> u64 {
        self.count
    }

    /// Its numbers below `total`, in order.
    pub fn numbers(self, total: u64) -> impl Iterator<Item = u64> + Send {
        (self.index..total).step_by(self.count as usize)
    }

    /// How many of those there are.
    pub fn share_of(self, total: u64) -> u64 {
        total.saturating_sub(self.index).div_ceil(self.count)
    }
}

impl Default for Shard {
    fn default() -> Self {
        Self::WHOLE
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = ClusterError;

    fn from_str(text: &str) -> Result<Self, ClusterError> {
        let read = |(index, count): (&str, &str)| {
            Self::new(index.trim().parse().ok()?, count.trim().parse().ok()?).ok()
        };
        text.split_once('/')
            .and_then(read)
            .ok_or_else(|| ClusterError::BadShard(text.to_owned()))
    }
}

impl TryFrom<String> for Shard {
    type Error = ClusterError;

    fn try_from(text: String) -> Result<Self, ClusterError> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}
