//! The gradient and the curvature of the log-likelihood of some decisions.

use crate::Model;
use crate::model::{Decider, Features, Habit, Witness};

/// Ways of smaller probability than this teach nothing worth their time.
const LEAST_SHARE: f64 = 1e-6;

/// The sums for one habit. Each role in turn has a gradient, and a matrix of Fisher information of
/// which only the lower triangle is filled.
pub(super) struct Sums {
    pub(super) gradient: Vec<f64>,
    pub(super) information: Vec<f64>,
}

/// Sums the derivatives at a model's weights, over the decisions that it is shown.
pub(crate) struct Lessons<'a> {
    model: &'a Model,
    /// In the order of [`Habit::ALL`].
    pub(super) sums: Vec<Sums>,
    /// How much the next decisions count.
    share: f64,
}

impl<'a> Lessons<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let sums = |habit: &Habit| {
            let layout = habit.layout();
            let weights = layout.roles.len() * layout.width();
            Sums {
                gradient: vec![0.0; weights],
                information: vec![0.0; weights * layout.width()],
            }
        };
        Self {
            model,
            sums: Habit::ALL.iter().map(sums).collect(),
            share: 1.0,
        }
    }

    pub(crate) fn model(&self) -> &'a Model {
        self.model
    }

    /// Has `show` show the decisions of each way that something hidden may have gone, each counting
    /// in proportion to its weight. This is the expectation step of the EM algorithm.
    pub(crate) fn in_proportion<T>(&mut self, ways: &[(T, f64)], show: impl Fn(&T, &mut Self)) {
        let total: f64 = ways.iter().map(|(_, weight)| weight).sum();
        for (way, weight) in ways {
            self.share = weight / total;
            if self.share >= LEAST_SHARE {
                show(way, self);
            }
        }
        self.share = 1.0;
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        for (sums, others) in self.sums.iter_mut().zip(&other.sums) {
            add(&mut sums.gradient, 1.0, &others.gradient);
            add(&mut sums.information, 1.0, &others.information);
        }
    }

    /// Adds `slope` times `values` to the gradient, and `curvature` times their outer product to the
    /// information.
    fn add(&mut self, Decider(habit, role): Decider, values: &[f64], slope: f64, curvature: f64) {
        let width = values.len();
        let sums = &mut self.sums[habit as usize];
        add(
            &mut sums.gradient[role * width..],
            self.share * slope,
            values,
        );
        let rows = sums.information[role * width * width..].chunks_mut(width);
        for (index, (row, &value)) in rows.zip(values).enumerate() {
            if value != 0.0 {
                add(row, self.share * curvature * value, &values[..=index]);
            }
        }
    }
}

fn add(sums: &mut [f64], factor: f64, values: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += factor * value;
    }
}

impl Witness for Lessons<'_> {
    fn yes_or_no(&mut self, decider: Decider, features: &impl Features, yes: bool) {
        let values = features.values();
        let odds = self.model.odds(decider, values.as_ref());
        let chance = odds / (1.0 + odds);
        self.add(
            decider,
            values.as_ref(),
            f64::from(yes) - chance,
            chance * (1.0 - chance),
        );
    }

    fn one_of<F: Features>(&mut self, decider: Decider, options: &[F], chosen: usize) {
        let values: Vec<_> = options.iter().map(Features::values).collect();
        let odds = values
            .iter()
            .map(|values| self.model.odds(decider, values.as_ref()));
        let odds: Vec<f64> = odds.collect();
        let total: f64 = odds.iter().sum();
        // The information is the covariance of the features under the model.
        let mut mean = vec![0.0; F::ALIKE.len() + F::APART.len()];
        for (index, (values, odds)) in values.iter().zip(&odds).enumerate() {
            let chance = odds / total;
            self.add(
                decider,
                values.as_ref(),
                f64::from(index == chosen) - chance,
                chance,
            );
            add(&mut mean, chance, values.as_ref());
        }
        self.add(decider, &mean, 0.0, -1.0);
    }
}
