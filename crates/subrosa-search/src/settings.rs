//! The variants of the search, and its budget.

use std::time::Duration;

use subrosa_core::Limits;

use crate::SearchError;

/// What the players' choices in the tree may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// SO-ISMCTS. The searching seat chooses by all that it observes from here on, and the other
    /// players by the public part of that. Where every move is public, that is one tree of moves.
    SingleObserver,
    /// MO-ISMCTS. Each player has a tree of what they observe from here on.
    MultipleObserver,
    /// MT-ISMCTS (Cowling, Whitehouse and Powley, 2015). Each player has a tree for each thing that
    /// they may know already, so they choose by their whole information set. Hidden states are
    /// weighed by how well they explain the moves made since the earlier searches of this game.
    ManyTrees,
}

/// How to search. The defaults were tuned for strength in the table games.
///
/// ```
/// use subrosa_search::{Search, Settings};
///
/// let settings = Settings::many_trees().iterations(500).trust(0.8);
/// assert!(Search::<subrosa_games::Leduc>::new(settings).is_ok());
/// assert!(Search::<subrosa_games::Leduc>::new(settings.trust(2.0)).is_err());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Settings {
    pub(crate) variant: Variant,
    iterations: Option<u64>,
    pub(crate) time: Option<Duration>,
    pub(crate) exploration: f64,
    pub(crate) paired: bool,
    pub(crate) horizon: usize,
    pub(crate) trust: f64,
    pub(crate) limits: Limits,
}

const DEFAULT_ITERATIONS: u64 = 10_000;
/// Visits are counted in 32 bits.
const MOST_ITERATIONS: u64 = 4_000_000_000;

impl Settings {
    /// The defaults for `variant`, with 10,000 iterations.
    pub fn new(variant: Variant) -> Self {
        Self {
            variant,
            iterations: None,
            time: None,
            exploration: 1.0,
            paired: true,
            horizon: usize::MAX,
            trust: 0.5,
            limits: Limits::new(),
        }
    }

    /// [`Variant::SingleObserver`].
    pub fn single_observer() -> Self {
        Self::new(Variant::SingleObserver)
    }

    /// [`Variant::MultipleObserver`].
    pub fn multiple_observer() -> Self {
        Self::new(Variant::MultipleObserver)
    }

    /// [`Variant::ManyTrees`].
    pub fn many_trees() -> Self {
        Self::new(Variant::ManyTrees)
    }

    /// The settings of Reinhardt's experiment: a single observer, 10,000 independent iterations,
    /// and his exploration constant of 2000 on rewards of ±1, which is nearly flat Monte Carlo.
    pub fn reinhardt() -> Self {
        Self::single_observer().exploration(1000.0).paired(false)
    }

    /// Sets the iterations of each search, from 1 to 4,000,000,000.
    pub fn iterations(self, iterations: u64) -> Self {
        Self {
            iterations: Some(iterations),
            ..self
        }
    }

    /// Sets the time for each search, which then stops at that or at any set number of iterations.
    /// A seed no longer fixes the result.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self {
            time: Some(limit),
            ..self
        }
    }

    /// Sets UCB1's constant, in units of the range of payoffs that the player has met in this
    /// search. It is 1 by default.
    pub fn exploration(self, exploration: f64) -> Self {
        Self {
            exploration,
            ..self
        }
    }

    /// Sets whether the seat's moves are all tried on one sequence of hidden states and random
    /// numbers, which takes much of the luck out of comparing them. They are by default.
    pub fn paired(self, paired: bool) -> Self {
        Self { paired, ..self }
    }

    /// Leaves the choices after the first `choices` of an iteration to the rollout policy. With 1,
    /// that policy is the model of the other players. By default the tree grows without a bound.
    pub fn horizon(self, choices: usize) -> Self {
        Self {
            horizon: choices,
            ..self
        }
    }

    /// For [`Variant::ManyTrees`], sets the probability that a player moves as the earlier searches
    /// expected, and not uniformly. It is below 1 and by default 0.5. With 0 nothing is inferred.
    pub fn trust(self, trust: f64) -> Self {
        Self { trust, ..self }
    }

    /// Sets the limits. A longer play than the depth is an error, and the tree stops growing at
    /// the memory.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    pub(crate) fn most_iterations(&self) -> u64 {
        self.iterations.unwrap_or(if self.time.is_some() {
            MOST_ITERATIONS
        } else {
            DEFAULT_ITERATIONS
        })
    }

    pub(crate) fn checked(self) -> Result<Self, SearchError> {
        let rules = [
            (
                (1..=MOST_ITERATIONS).contains(&self.most_iterations()),
                "iterations",
                "from 1 to 4,000,000,000",
            ),
            (self.time != Some(Duration::ZERO), "time", "more than 0"),
            (
                (0.0..=1e100).contains(&self.exploration),
                "exploration",
                "from 0 to 1e100",
            ),
            (self.horizon > 0, "horizon", "at least 1"),
            (
                (0.0..1.0).contains(&self.trust),
                "trust",
                "at least 0 and below 1",
            ),
        ];
        match rules.into_iter().find(|(holds, ..)| !holds) {
            Some((_, setting, expected)) => Err(SearchError::BadSetting { setting, expected }),
            None => Ok(self),
        }
    }
}
