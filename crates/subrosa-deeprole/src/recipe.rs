//! How networks are trained, and how well each stage came out.

use serde::{Deserialize, Serialize};

use crate::Stage;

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
    /// The situations solved, from 20 to 1,000,000. One in ten is held out.
    pub samples: u64,
    /// The iterations of each solve. The first half is left out of the averages.
    pub iterations: u64,
    /// The passes over the samples, from 1 to 100,000. A tenth as many follow to finish.
    pub epochs: u64,
    /// The seed of the situations, the first weights and the order of the samples.
    pub seed: u64,
}

impl Recipe {
    /// The recipe of the built-in weights, which takes about two and a half core-hours.
    pub fn standard() -> Self {
        Self {
            samples: 10_000,
            iterations: 100,
            epochs: 200,
            seed: 1,
        }
    }

    /// The whole pipeline in under a minute, for weights that play badly.
    pub fn quick() -> Self {
        Self {
            samples: 100,
            iterations: 20,
            epochs: 40,
            seed: 1,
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
    /// The network's loss.
    pub loss: f64,
    /// The loss of predicting, for each assignment, good's mean chance in the training samples.
    pub baseline: f64,
}
