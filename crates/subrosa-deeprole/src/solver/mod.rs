//! Depth-limited CFR+ over one proposal.

mod decision;
mod tree;

use crate::roles::ASSIGNMENTS;
use crate::{DeepRoleError, Situation, Solution, Stage};
use tree::Tree;

/// Says what the rest of the game is worth where the next proposal begins.
pub trait Evaluator {
    /// Fills `wins` with good's chance of winning under each assignment, for a batch of beliefs.
    ///
    /// Both slices have a row for each of [`Assignment::all`](crate::Assignment::all), and a column
    /// for each belief. A column of `beliefs` sums to 1, or is all zeros if it cannot be reached.
    fn evaluate(&mut self, stage: Stage, leader: usize, beliefs: &[f32], wins: &mut [f32]);
}

/// The settings of a solve. All seats update at once, and iteration `t` weighs `t - delay` in the
/// averages.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Solver {
    iterations: u32,
    delay: u32,
    noise: f32,
}

impl Default for Solver {
    fn default() -> Self {
        Self { iterations: 100, delay: 50, noise: 0.01 }
    }
}

impl Solver {
    /// The authors' settings for play: 100 iterations, a delay of 50, and noise of 1%.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the iterations, up to 1,000,000, and how many of the first are left out of the averages.
    pub fn iterations(self, iterations: u64, delay: u64) -> Result<Self, DeepRoleError> {
        DeepRoleError::require((1..=1_000_000).contains(&iterations), "iterations", "from 1 to 1,000,000")?;
        DeepRoleError::require(delay < iterations, "the delay", "less than the iterations")?;
        Ok(Self { iterations: iterations as u32, delay: delay as u32, ..self })
    }

    /// Sets the share of even play in every strategy, from 0.001 to 1.
    pub fn noise(self, noise: f64) -> Result<Self, DeepRoleError> {
        DeepRoleError::require((0.001..=1.0).contains(&noise), "the noise", "from 0.001 to 1")?;
        Ok(Self { noise: noise as f32, ..self })
    }

    /// Solves one proposal. At the last proposal of the last round `evaluator` is not called.
    pub fn solve(&self, situation: &Situation, evaluator: &mut dyn Evaluator) -> Solution {
        let (mut tree, mut wins, mut total) = (Tree::new(situation, self.noise), [0.0; ASSIGNMENTS], 0.0);
        for iteration in 1..=self.iterations {
            let weight = iteration.saturating_sub(self.delay);
            for (sum, win) in wins.iter_mut().zip(tree.iterate(weight as f32, evaluator)) {
                *sum += f64::from(weight) * f64::from(win);
            }
            total += f64::from(weight);
        }
        Solution {
            situation: *situation,
            noise: self.noise.into(),
            wins: wins.map(|sum| sum / total),
            strategies: tree.average(),
        }
    }
}
