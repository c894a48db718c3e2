//! The weights of greatest posterior density, by Newton's method.
//!
//! The prior is Gaussian around a given model. A feature that should weigh alike in all roles has
//! one deviation that the roles share and a small one for each, so that a rare role borrows from the
//! others and noise in its weights does not pass for evidence.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use subrosa_core::{Control, Interrupted};

use super::lessons::{Lessons, Sums};
use crate::log::revealed::{Dealt, Revealed};
use crate::model::{Habit, Layout};
use crate::{Model, avalon, secret_hitler};

/// The games are summed in this many parts, whatever the threads, so that the result is always the same.
const PARTS: usize = 16;
const MOST_PASSES: usize = 40;
/// No weight moves further in one pass, since Newton's method can overshoot from far away.
const LONGEST_STEP: f64 = 1.5;
/// The search ends once a pass would gain less log-density than this.
const LEAST_GAIN: f64 = 0.05;
/// Weights are rounded to a multiple of one over this.
const PRECISION: f64 = 1000.0;

/// The standard deviations of the weights around the prior's model.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    shared: f64,
    by_role: f64,
    apart: f64,
}

impl Spread {
    /// Around the model that knows nothing.
    pub(super) const WIDE: Self = Self {
        shared: 2.0,
        by_role: 0.1,
        apart: 2.0,
    };
    /// Around a model of other people.
    pub(super) const NARROW: Self = Self {
        shared: 0.3,
        by_role: 0.05,
        apart: 0.3,
    };

    /// The inverse of the prior's covariance.
    fn precision(self, layout: Layout) -> DMatrix<f64> {
        let (roles, width) = (layout.roles.len(), layout.width());
        let (shared, by_role) = (self.shared.powi(2), self.by_role.powi(2));
        DMatrix::from_fn(roles * width, roles * width, |row, column| {
            let diagonal = f64::from(row == column);
            if row % width != column % width {
                0.0
            } else if row % width < layout.alike.len() {
                (diagonal - shared / (by_role + roles as f64 * shared)) / by_role
            } else {
                diagonal / self.apart.powi(2)
            }
        })
    }
}

pub(super) struct Newton<'a> {
    pub(super) prior: &'a Model,
    pub(super) spread: Spread,
    pub(super) control: &'a Control,
}

impl Newton<'_> {
    /// Moves the weights of `model` to the optimum for `games`.
    pub(super) fn run(&self, mut model: Model, games: &[&Revealed]) -> Result<Model, Interrupted> {
        for _ in 0..MOST_PASSES {
            let sums = self.sums(&model, games)?;
            let mut gain = 0.0;
            for (habit, sums) in Habit::ALL.into_iter().zip(&sums) {
                gain += self.step(&mut model, habit, sums);
            }
            if gain < LEAST_GAIN {
                break;
            }
        }
        for habit in Habit::ALL {
            for weight in &mut model.weights_mut(habit).values {
                // Adding zero turns -0 into 0.
                *weight = (*weight * PRECISION).round() / PRECISION + 0.0;
            }
        }
        Ok(model)
    }

    fn sums(&self, model: &Model, games: &[&Revealed]) -> Result<Vec<Sums>, Interrupted> {
        let learn = |part: &[&Revealed]| {
            let mut lessons = Lessons::new(model);
            for game in part {
                self.control.check()?;
                match &game.deal {
                    Dealt::Avalon(rules, deal) => {
                        avalon::show_decisions(rules, *deal, &game.events, &mut lessons)
                    }
                    Dealt::SecretHitler(rules, deal) => {
                        secret_hitler::show_decisions(*rules, *deal, &game.events, &mut lessons);
                    }
                }
            }
            Ok(lessons)
        };
        let parts = games.par_chunks(games.len().div_ceil(PARTS).max(1));
        let parts: Vec<Lessons<'_>> = parts.map(learn).collect::<Result<_, Interrupted>>()?;
        let mut all = Lessons::new(model);
        for part in &parts {
            all.absorb(part);
        }
        Ok(all.sums)
    }

    /// Takes one step for one habit, and returns the gain that its quadratic model foresaw.
    fn step(&self, model: &mut Model, habit: Habit, sums: &Sums) -> f64 {
        let layout = habit.layout();
        let width = layout.width();
        let weights = &mut model.weights_mut(habit).values;
        let deviation = DVector::from_column_slice(weights)
            - DVector::from_column_slice(&self.prior.weights(habit).values);
        let mut curvature = self.spread.precision(layout);
        let mut gradient = DVector::from_column_slice(&sums.gradient);
        gradient.gemv(-1.0, &curvature, &deviation, 1.0);
        // Cholesky's method reads only the lower triangle.
        for (row, entries) in sums.information.chunks(width).enumerate() {
            let first = row - row % width;
            for (column, entry) in entries.iter().enumerate() {
                curvature[(row, first + column)] += entry;
            }
        }
        // The prior makes the matrix positive definite.
        let Some(factors) = curvature.cholesky() else {
            return 0.0;
        };
        let step = factors.solve(&gradient);
        let length = (LONGEST_STEP / step.amax()).min(1.0);
        for (weight, step) in weights.iter_mut().zip(&step) {
            *weight += length * step;
        }
        step.dot(&gradient) / 2.0
    }
}
