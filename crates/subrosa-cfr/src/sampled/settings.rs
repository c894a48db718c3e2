//! What Monte Carlo CFR samples, and within what limits.

use subrosa_core::Limits;

use crate::CfrError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scheme {
    Chance,
    External,
    /// External sampling at this many of the learner's choices in a row.
    Window(u32),
    /// With this share of uniform exploration.
    Outcome(f64),
}

/// Which variant [`Mccfr`](crate::Mccfr) runs, and how. Start from a preset.
///
/// ```
/// use subrosa_cfr::{Mccfr, Sampling};
/// use subrosa_core::{Driver, Limits, Stop};
///
/// let sampling = Sampling::outcome().seed(7).limits(Limits::new().memory(10_000));
/// let mut solver = Mccfr::new(&subrosa_games::Leduc, sampling)?;
/// assert_eq!(Driver::new().run(&mut solver)?.stop, Stop::MemoryLimit);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Sampling {
    pub(super) scheme: Scheme,
    pub(super) seed: u64,
    pub(super) limits: Limits,
}

impl Sampling {
    /// Samples chance, and tries every action of every player.
    pub fn chance() -> Self {
        Self {
            scheme: Scheme::Chance,
            seed: 0,
            limits: Limits::new(),
        }
    }

    /// Samples chance and the opponents, and tries every action of the player who is learning.
    pub fn external() -> Self {
        Self {
            scheme: Scheme::External,
            ..Self::chance()
        }
    }

    /// External sampling for a game in which a player moves too often to try every line.
    ///
    /// The learner picks uniformly up to a random point, tries every action at the next `choices`
    /// (at least 1) that offer several, and then follows their strategy. Each information set's
    /// regrets are then right in expectation up to a constant of its own.
    pub fn external_window(choices: u32) -> Self {
        Self {
            scheme: Scheme::Window(choices),
            ..Self::chance()
        }
    }

    /// Samples one play, with an exploration of 0.6. Its iterations stay short in any game.
    pub fn outcome() -> Self {
        Self::outcome_exploring(0.6)
    }

    /// Samples one play, in which the learner picks uniformly with probability `exploration`,
    /// above 0 and at most 1.
    pub fn outcome_exploring(exploration: f64) -> Self {
        Self {
            scheme: Scheme::Outcome(exploration),
            ..Self::chance()
        }
    }

    /// Sets the seed, which fixes the result. It is 0 by default.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the limits on memory, at which a run stops cleanly, and on the depth of a play.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    pub(super) fn check(&self) -> Result<(), CfrError> {
        match self.scheme {
            Scheme::Outcome(given) if !(given > 0.0 && given <= 1.0) => Err(CfrError::BadSetting {
                setting: "exploration",
                expected: "above 0 and at most 1",
                given,
            }),
            Scheme::Window(0) => Err(CfrError::BadSetting {
                setting: "window",
                expected: "at least 1",
                given: 0.0,
            }),
            _ => Ok(()),
        }
    }

    /// All that affects the results. Checkpoints hold this text, so its form cannot change.
    pub(super) fn identity(&self) -> String {
        match self.scheme {
            Scheme::Chance => format!("mccfr-chance seed={}", self.seed),
            Scheme::External => format!("mccfr-external seed={}", self.seed),
            Scheme::Window(choices) => {
                format!("mccfr-external seed={} window={choices}", self.seed)
            }
            Scheme::Outcome(exploration) => {
                format!("mccfr-outcome seed={} exploration={exploration}", self.seed)
            }
        }
    }
}
