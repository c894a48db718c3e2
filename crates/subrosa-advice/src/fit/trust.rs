//! How far to trust each kind of decision, as evidence of the roles.
//!
//! The model takes decisions to be independent given their features. People are not: they repeat
//! their quirks, and a table that has talked votes together. So the evidence is a composite likelihood,
//! in which each habit's probabilities are raised to a power, and a vote counts both by itself and
//! given the other votes. The powers are those with the least log-loss on held-out tables, found by
//! Newton's method on finite differences.

use nalgebra::{DMatrix, DVector};
use subrosa_core::Control;

use super::Fold;
use super::scoring::{Guess, game_of, guesses};
use crate::model::Habit;
use crate::{AdviceError, Model};

/// For each game, the groups of habits that share a power.
const GROUPS: [&[&[Habit]]; 2] = [
    &[
        &[Habit::Vote],
        &[Habit::Dissent],
        &[Habit::Proposal, Habit::FifthVote],
    ],
    &[
        &[Habit::Ballot],
        &[Habit::BallotDissent],
        &[
            Habit::Nomination,
            Habit::Investigation,
            Habit::SpecialElection,
            Habit::Execution,
        ],
        &[Habit::PresidentsClaim, Habit::ChancellorsClaim],
    ],
];
const STEPS: usize = 2;
const DIFFERENCE: f64 = 0.1;
/// The inverse of a Gaussian prior's variance, around the powers that the search sets out from.
const PRIOR_PRECISION: f64 = 4.0;
/// More tables of a game than this would only cost time.
const MOST_TABLES: usize = 2_000;

/// Sets the trust of `whole` and of each fold's model. With no folds it stays as it is.
pub(super) fn fit(
    whole: &mut Model,
    folds: &mut [Fold<'_>],
    control: &Control,
) -> Result<(), AdviceError> {
    for (game, groups) in GROUPS.into_iter().enumerate() {
        let start = DVector::from_fn(groups.len(), |group, _| whole.trust(groups[group][0]));
        let loss = |powers: &DVector<f64>| {
            let mut loss = PRIOR_PRECISION * (powers - &start).norm_squared() / 2.0;
            for fold in &*folds {
                let of_game = fold.tables.iter().filter(|(log, _)| game_of(log) == game);
                let tables: Vec<_> = of_game.take(MOST_TABLES / folds.len()).copied().collect();
                let mut model = fold.model.clone();
                set(&mut model, groups, powers);
                let guesses = guesses(&model, &tables, control)?;
                loss += guesses.iter().map(Guess::log_loss).sum::<f64>();
            }
            Ok(loss)
        };
        let mut powers = start.clone();
        for _ in 0..STEPS {
            powers -= newton_step(&powers, loss)?;
            powers.apply(|power| *power = (power.clamp(0.0, 1.0) * 100.0).round() / 100.0);
        }
        set(whole, groups, &powers);
        for fold in &mut *folds {
            set(&mut fold.model, groups, &powers);
        }
    }
    Ok(())
}

fn set(model: &mut Model, groups: &[&[Habit]], powers: &DVector<f64>) {
    for (habits, &power) in groups.iter().zip(powers) {
        for &habit in *habits {
            model.weights_mut(habit).trust = power;
        }
    }
}

/// What to take from `point` to reach the least of `loss`'s quadratic model, or 0 if that has none.
fn newton_step(
    point: &DVector<f64>,
    loss: impl Fn(&DVector<f64>) -> Result<f64, AdviceError>,
) -> Result<DVector<f64>, AdviceError> {
    let size = point.len();
    let shifted = |moves: &[(usize, f64)]| {
        let mut point = point.clone();
        for &(axis, steps) in moves {
            point[axis] += steps * DIFFERENCE;
        }
        loss(&point)
    };
    let middle = shifted(&[])?;
    let mut above = Vec::new();
    let mut slope = DVector::zeros(size);
    let mut curvature = DMatrix::zeros(size, size);
    for axis in 0..size {
        above.push(shifted(&[(axis, 1.0)])?);
        let below = shifted(&[(axis, -1.0)])?;
        slope[axis] = (above[axis] - below) / (2.0 * DIFFERENCE);
        curvature[(axis, axis)] = above[axis] - 2.0 * middle + below;
        for other in 0..axis {
            let both = shifted(&[(axis, 1.0), (other, 1.0)])?;
            curvature[(axis, other)] = both - above[axis] - above[other] + middle;
        }
    }
    let factors = (curvature / DIFFERENCE.powi(2)).cholesky();
    Ok(factors.map_or(DVector::zeros(size), |factors| factors.solve(&slope)))
}
