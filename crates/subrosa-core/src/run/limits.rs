//! Bounds on the games that a walk accepts.

use std::fmt;

/// How large a game may be before a walk refuses it.
///
/// | Limit | Default |
/// |---|---|
/// | [`nodes`](Self::nodes) | 200,000,000 |
/// | [`depth`](Self::depth) | 1,000,000 moves |
/// | [`memory`](Self::memory) | 2 GiB |
/// | [`digits`](Self::digits) | 10,000 |
///
/// ```
/// use subrosa_core::{Control, GameError, Limits, compile_with};
///
/// let limits = Limits::new().nodes(1_000);
/// let refused = compile_with(&subrosa_games::Leduc, limits, Control::new());
/// assert!(matches!(refused, Err(GameError::TooLarge(_))));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    nodes: u64,
    depth: u64,
    memory: u64,
    digits: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            nodes: 200_000_000,
            depth: 1_000_000,
            memory: 2 << 30,
            digits: 10_000,
        }
    }
}

impl Limits {
    /// The default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the most nodes in the tree, leaves included.
    pub fn nodes(self, nodes: u64) -> Self {
        Self { nodes, ..self }
    }

    /// Sets the most moves in one play, those of chance included.
    pub fn depth(self, depth: u64) -> Self {
        Self { depth, ..self }
    }

    /// Sets the most bytes of tables. What a game's own states and keys hold on the heap is not
    /// counted.
    pub fn memory(self, memory: u64) -> Self {
        Self { memory, ..self }
    }

    /// Sets the most decimal digits, numerator and denominator together, in the probability of a
    /// node or in a chance-weighted payoff.
    pub fn digits(self, digits: u64) -> Self {
        Self { digits, ..self }
    }

    /// The current setting of one limit.
    #[inline]
    pub fn get(&self, limit: Limit) -> u64 {
        match limit {
            Limit::Nodes => self.nodes,
            Limit::Depth => self.depth,
            Limit::Memory => self.memory,
            Limit::Digits => self.digits,
        }
    }

    /// Refuses an `amount` above the setting of `limit`.
    ///
    /// # Errors
    ///
    /// If it is above.
    #[inline]
    pub fn check(&self, limit: Limit, amount: u64) -> Result<(), LimitExceeded> {
        let allowed = self.get(limit);
        if amount > allowed {
            Err(LimitExceeded {
                limit,
                allowed,
                estimate: None,
            })
        } else {
            Ok(())
        }
    }

    /// Refuses a number that is longer than the limit on digits.
    ///
    /// # Errors
    ///
    /// If it is longer.
    #[inline]
    pub fn check_digits(&self, number: &crate::Rational) -> Result<(), LimitExceeded> {
        // A byte holds about 12/5 decimal digits.
        self.check(Limit::Digits, number.heap_bytes() as u64 * 12 / 5)
    }
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// See [`Limits::nodes`].
    Nodes,
    /// See [`Limits::depth`].
    Depth,
    /// See [`Limits::memory`].
    Memory,
    /// See [`Limits::digits`].
    Digits,
}

/// A game is past one of the [`Limits`].
#[derive(Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub struct LimitExceeded {
    /// Which limit.
    pub limit: Limit,
    /// Its setting.
    pub allowed: u64,
    /// The size of the tree as sampled, if it was refused on that evidence. It is rough, and for an
    /// uneven tree usually far too low.
    pub estimate: Option<f64>,
}

crate::debug_as_display!(LimitExceeded);

impl fmt::Display for LimitExceeded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let allowed = self.allowed;
        match self.limit {
            Limit::Nodes => write!(f, "the game has more nodes than the limit of {allowed}"),
            Limit::Depth => write!(
                f,
                "a play is longer than the depth limit of {allowed} moves"
            ),
            Limit::Memory => write!(
                f,
                "the game needs more memory than the limit of {allowed} bytes"
            ),
            Limit::Digits => write!(
                f,
                "an exact number is longer than the limit of {allowed} digits"
            ),
        }?;
        match self.estimate {
            Some(nodes) if nodes.is_finite() => {
                write!(f, " (about {nodes:.0e} or more, by sampling)")
            }
            _ => Ok(()),
        }
    }
}
