//! How networks are trained, and how well each stage came out.

use serde::{Deserialize, Serialize};

use crate::Stage;
use crate::situation::STAGES;

pub(crate) const FEWEST_SAMPLES: u64 = 20;
pub(crate) const MOST_ROUNDS: u64 = 8;
/// Each round has this many times the samples of the one before.
const GROWTH: u64 = 4;
const STANDARD_SAMPLES: u64 = 2_400;

/// The effort spent on each stage. It fixes the weights.
///
/// ```
/// use subrosa_deeprole::Recipe;
///
/// let larger = Recipe::standard().samples(40_000).seed(2);
/// assert_eq!(larger.iterations, Recipe::standard().iterations);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[must_use]
pub struct Recipe {
    /// The situations solved in the last round, from 20 to 1,000,000. One in ten is held out.
    pub samples: u64,
    /// The iterations of each solve. The first half is left out of the averages.
    pub iterations: u64,
    /// The passes over the samples, from 1 to 100,000. A tenth as many follow to finish.
    pub epochs: u64,
    /// The seed of the situations, the first weights and the order of the samples.
    pub seed: u64,
    /// The rounds of training, up to 8. Each after the first also learns from the beliefs that the
    /// round before reaches in self-play, and has four times its samples.
    ///
    /// 0 is one round by the method of release 0.1.0, whose networks overrate good's chances. It is
    /// kept so that folders of that release resume.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub rounds: u64,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

impl Recipe {
    /// The recipe of the built-in weights, which takes about half a core-hour.
    pub fn standard() -> Self {
        Self {
            samples: STANDARD_SAMPLES,
            iterations: 100,
            epochs: 200,
            seed: 1,
            rounds: 3,
        }
    }

    /// The whole pipeline in under a minute, for weights that play badly.
    pub fn quick() -> Self {
        Self {
            samples: 100,
            iterations: 20,
            epochs: 40,
            seed: 1,
            rounds: 2,
        }
    }

    /// Sets [the field](#structfield.samples).
    pub fn samples(self, samples: u64) -> Self {
        Self { samples, ..self }
    }

    /// Sets [the field](#structfield.iterations).
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations, ..self }
    }

    /// Sets [the field](#structfield.epochs).
    pub fn epochs(self, epochs: u64) -> Self {
        Self { epochs, ..self }
    }

    /// Sets [the field](#structfield.seed).
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets [the field](#structfield.rounds).
    pub fn rounds(self, rounds: u64) -> Self {
        Self { rounds, ..self }
    }

    /// The samples of all stages and rounds, to which the progress of training counts.
    #[doc(hidden)]
    pub fn total_samples(&self) -> u64 {
        let earlier = self.earlier().map_or(0, |earlier| earlier.total_samples());
        earlier.saturating_add(self.samples.saturating_mul(STAGES as u64))
    }

    /// Whether release 0.1.0, when asked for this recipe, may have begun a folder with `stored`. It
    /// had no rounds, and its standard recipe had 10,000 samples.
    #[cfg(feature = "train")]
    pub(crate) fn was(&self, stored: &Self) -> bool {
        let then = self.rounds(0);
        *stored == then || (self.samples == STANDARD_SAMPLES && *stored == then.samples(10_000))
    }

    /// The recipe of the round before the last, if there is one.
    pub(crate) fn earlier(&self) -> Option<Self> {
        (2..=MOST_ROUNDS).contains(&self.rounds).then(|| Self {
            samples: (self.samples / GROWTH).max(FEWEST_SAMPLES),
            rounds: self.rounds - 1,
            ..*self
        })
    }
}

/// How well one stage's network does on the situations that were held out.
///
/// The losses are the paper's: the mean squared error of the 75 values of the five seats'
/// viewpoints, each the sum over its assignments of belief times payoff, ±1 for good and ±1.5 for
/// evil.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    /// The stage.
    pub stage: Stage,
    /// The network's loss on the paper's random situations.
    pub loss: f64,
    /// The loss of predicting, for each assignment, good's mean chance in the training samples.
    pub baseline: f64,
    /// The network's loss on the beliefs that the round before reached in self-play, if there was
    /// such a round.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub play_loss: Option<f64>,
}
