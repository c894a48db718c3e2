//! Depth-limited CFR+ over one proposal, its vote and its mission.
//!
//! Counterfactual regret minimisation plays the tree again and again, and moves each decision
//! towards the actions that would have done better. The average of those strategies is the answer.
//! The tree stops where the next proposal begins, and an [`Evaluator`] values what follows.

mod decision;
mod tree;

use crate::roles::ASSIGNMENTS;
use crate::{DeepRoleError, Situation, Solution, Stage};
use tree::Tree;

/// A value function: what the rest of the game is worth where the next proposal begins.
///
/// ```
/// use subrosa_deeprole::{Evaluator, Situation, Solver, Stage};
///
/// /// Whatever happens now, the rest is a toss of a coin.
/// struct Toss;
///
/// impl Evaluator for Toss {
///     fn evaluate(&mut self, _: Stage, _: usize, _: &[f32], wins: &mut [f32]) {
///         wins.fill(0.5);
///     }
/// }
///
/// let solution = Solver::default().solve(&Situation::opening(), &mut Toss);
/// assert!((solution.wins() - 0.5).abs() < 1e-5);
/// ```
pub trait Evaluator {
    /// Fills `wins` with good's chance of winning under each assignment, for a batch of beliefs.
    ///
    /// Both slices have a row for each of [`Assignment::all`](crate::Assignment::all), and a column
    /// for each belief. A column of `beliefs` sums to 1, or is all zeros if it cannot be reached.
    fn evaluate(&mut self, stage: Stage, leader: usize, beliefs: &[f32], wins: &mut [f32]);
}

/// How a [`Solver`] works. All seats update at once.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Settings {
    iterations: u64,
    delay: Option<u64>,
    noise: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            iterations: 100,
            delay: None,
            noise: 0.01,
        }
    }
}

impl Settings {
    /// The authors' settings for play: 100 iterations, the first half not averaged, and noise of
    /// 1%.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the iterations, from 1 to 1,000,000.
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations, ..self }
    }

    /// Leaves the first `delay` iterations out of the averages, and weights later ones by
    /// `t - delay`. By default it is half of the iterations.
    pub fn averaging_delay(self, delay: u64) -> Self {
        Self {
            delay: Some(delay),
            ..self
        }
    }

    /// Sets the share of uniform play in every strategy, from 0.001 to 1.
    pub fn noise(self, noise: f64) -> Self {
        Self { noise, ..self }
    }

    fn delay(&self) -> u64 {
        self.delay.unwrap_or(self.iterations / 2)
    }
}

/// Depth-limited CFR+. The default has the default [`Settings`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Solver(Settings);

impl Solver {
    /// The solver with these settings, if they are in range.
    ///
    /// # Errors
    ///
    /// If a setting is outside the range that its setter gives.
    pub fn new(settings: Settings) -> Result<Self, DeepRoleError> {
        let Settings {
            iterations, noise, ..
        } = settings;
        DeepRoleError::require(
            (1..=1_000_000).contains(&iterations),
            "iterations",
            "from 1 to 1,000,000",
        )?;
        DeepRoleError::require(
            settings.delay() < iterations,
            "the delay",
            "less than the iterations",
        )?;
        DeepRoleError::require(
            (0.001..=1.0).contains(&noise),
            "the noise",
            "from 0.001 to 1",
        )?;
        Ok(Self(settings))
    }

    /// Solves one proposal. At the last proposal of the last round `evaluator` is not called.
    pub fn solve(&self, situation: &Situation, evaluator: &mut dyn Evaluator) -> Solution {
        self.solve_with_running_wins(situation, evaluator).0
    }

    /// The solution, and good's chance under each assignment as the mean over the iterations.
    ///
    /// The iterations' strategies are nearly pure, and give away more than their average does. So
    /// that mean is too low, and the solution's own chances come from a pass under the average.
    pub(crate) fn solve_with_running_wins(
        &self,
        situation: &Situation,
        evaluator: &mut dyn Evaluator,
    ) -> (Solution, [f64; ASSIGNMENTS]) {
        let noise = self.0.noise as f32;
        let mut tree = Tree::new(situation, noise);
        let mut running = [0.0; ASSIGNMENTS];
        let mut total = 0.0;
        for iteration in 1..=self.0.iterations {
            let weight = iteration.saturating_sub(self.0.delay()) as f32;
            for (sum, win) in running.iter_mut().zip(tree.iterate(weight, evaluator)) {
                *sum += f64::from(weight) * f64::from(win);
            }
            total += f64::from(weight);
        }
        let solution = Solution {
            situation: *situation,
            noise: noise.into(),
            strategies: tree.average(),
            wins: tree.wins_under_average(evaluator).map(f64::from),
        };
        (solution, running.map(|sum| sum / total))
    }
}
