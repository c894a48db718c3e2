//! Following the curve of solutions, by predictor and corrector.
//!
//! A step goes along the tangent, and Newton's method brings it back to the curve at right angles
//! (Allgower and Georg, "Numerical Continuation Methods"). λ is a coordinate like any other, so the
//! path may turn back. Each coordinate is measured against 1 plus its own size. Far out, where λ
//! and the log probabilities of bad actions grow in proportion, the steps then grow with them.
//!
//! The sign of the Jacobian's determinant says which way the curve runs. If a step changes the
//! direction, it has jumped to another curve, and is taken back. If the shortest steps still change
//! it, with the tangent unmoved, two curves cross there, and the path goes straight on.

use subrosa_core::{Interrupted, Meter};

use crate::agents::Values;
use crate::equations::{Equations, Point};

const FIRST_STEP: f64 = 0.1;
const LONGEST_STEP: f64 = 0.5;
const SHORTEST_STEP: f64 = 1e-13;

/// The first correction that the length of a step aims for, and the largest that it may have.
const USUAL_CORRECTION: f64 = 0.03;
const LARGEST_CORRECTION: f64 = 0.1;
/// The most that a correction may be of the one before it.
const CONTRACTION: f64 = 0.6;
/// The share of a step that an error may be without misleading the next step.
const HARMLESS_ERROR: f64 = 0.01;
const MOST_CORRECTIONS: usize = 12;

/// The least cosine between the tangents at the two ends of a step, and of one over a bifurcation.
const LEAST_COSINE: f64 = 0.9;
const STRAIGHT_COSINE: f64 = 0.9999;

/// What came of an attempt at a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Taken,
    /// It was taken, but rounding has begun to blur the path.
    Blurred,
    /// It was too long, and the next will be shorter.
    Refused,
    /// It ended on the goal.
    Arrived,
    /// No step from here is short enough.
    Stuck,
}

/// A point to which Newton's method has converged.
struct Corrected {
    point: Point,
    /// The change along the path for a unit of λ.
    slope: Point,
    is_determinant_positive: bool,
    first_correction: f64,
    /// Whether rounding kept the corrections from shrinking to the tolerance.
    has_stalled: bool,
}

pub(crate) struct Path<'a> {
    equations: Equations<'a>,
    meter: &'a Meter<'a>,
    /// The λ at which to stop. It may be infinite.
    goal: f64,
    /// The longest step that may pass a bifurcation.
    crossing: f64,
    point: Point,
    /// The way ahead, of length 1.
    tangent: Point,
    /// Whether λ rises where the determinant is positive. Each bifurcation reverses this.
    orientation: bool,
    length: f64,
}

impl<'a> Path<'a> {
    /// The path that leaves `point`, a solution of `equations`, with λ rising.
    pub(crate) fn new(
        equations: Equations<'a>,
        point: Point,
        goal: f64,
        crossing: f64,
        meter: &'a Meter<'a>,
    ) -> Result<Self, Interrupted> {
        let values = equations.values(&point, meter)?;
        let linear = equations.linearise(&point, &values, meter)?;
        let mut tangent = linear.slope;
        tangent.scale(length(&point, &tangent).recip());
        Ok(Self {
            equations,
            meter,
            goal,
            crossing,
            point,
            tangent,
            orientation: linear.is_determinant_positive,
            length: FIRST_STEP,
        })
    }

    pub(crate) fn point(&self) -> &Point {
        &self.point
    }

    /// The probabilities at λ = ∞, were each linear in 1/λ from here on. Near a regular
    /// equilibrium they are, and this squares the error.
    pub(crate) fn extrapolate(&self) -> Option<Vec<f64>> {
        let reach = self.point.lambda / self.tangent.lambda;
        let mut probabilities = self.point.probabilities();
        for (probability, rate) in probabilities.iter_mut().zip(&self.tangent.logs) {
            let change = *probability * rate * reach;
            if change.is_nan() || change.abs() > LARGEST_CORRECTION {
                return None;
            }
            // What all but vanishes is on its way to zero.
            let limit = *probability + change;
            *probability = if limit > LARGEST_CORRECTION * *probability {
                limit
            } else {
                0.0
            };
        }
        Some(probabilities)
    }

    pub(crate) fn step(&mut self) -> Result<Step, Interrupted> {
        let to_goal = (self.goal - self.point.lambda) / self.tangent.lambda;
        let is_last = self.tangent.lambda > 0.0 && to_goal <= self.length;
        let mut guess = self.point.clone();
        if is_last {
            self.length = to_goal;
        }
        guess.add(self.length, &self.tangent);
        if is_last {
            guess.lambda = self.goal;
        }
        if let Some(next) = self.correct(guess, is_last)? {
            let has_stalled = next.has_stalled;
            if self.accept(next, is_last) {
                if is_last {
                    self.refine()?;
                    return Ok(Step::Arrived);
                }
                return Ok(if has_stalled {
                    Step::Blurred
                } else {
                    Step::Taken
                });
            }
        }
        self.length /= 2.0;
        Ok(if self.length >= SHORTEST_STEP {
            Step::Refused
        } else {
            Step::Stuck
        })
    }

    /// Newton's method from `point`, at right angles to the tangent or else at a fixed λ.
    fn correct(
        &self,
        mut point: Point,
        holds_lambda: bool,
    ) -> Result<Option<Corrected>, Interrupted> {
        // Rounding in the values is multiplied by λ.
        let noise = (1e-14 * point.lambda).clamp(1e-12, 1e-3);
        // Far out, the point and the tangent must be good enough to extrapolate from.
        let fineness = (1e6 / (point.lambda * point.lambda)).max(1e-6);
        let harmless = HARMLESS_ERROR * self.length;
        let tolerance = harmless.min(fineness).max(noise);
        self.equations.normalise(&mut point);
        let mut values = self.equations.values(&point, self.meter)?;
        let mut allowed = LARGEST_CORRECTION;
        let mut first_correction = None;
        for _ in 0..MOST_CORRECTIONS {
            let linear = self.equations.linearise(&point, &values, self.meter)?;
            let mut change = linear.newton;
            if !holds_lambda {
                let along = |change| dot(&self.point, &self.tangent, change);
                let factor = -along(&change) / along(&linear.slope);
                change.add(factor, &linear.slope);
            }
            let distance = self.apply(&change, &mut point, &mut values)?;
            let has_stalled = distance > allowed.max(tolerance);
            if has_stalled && distance > harmless {
                break;
            }
            let first_correction = *first_correction.get_or_insert(distance);
            if distance <= tolerance || has_stalled {
                return Ok(Some(Corrected {
                    point,
                    slope: linear.slope,
                    is_determinant_positive: linear.is_determinant_positive,
                    first_correction,
                    has_stalled,
                }));
            }
            allowed = CONTRACTION * distance;
        }
        Ok(None)
    }

    /// Moves `point` and its `values` by `change`, and says how far. The values count, because a
    /// belief can turn on a small difference between two large log probabilities.
    fn apply(
        &self,
        change: &Point,
        point: &mut Point,
        values: &mut Values,
    ) -> Result<f64, Interrupted> {
        let mut distance = length(point, change);
        point.add(1.0, change);
        self.equations.normalise(point);
        let moved = self.equations.values(point, self.meter)?;
        for (before, after) in values.of_actions.iter().zip(&moved.of_actions) {
            distance = distance.max((after - before).abs());
        }
        *values = moved;
        Ok(distance)
    }

    /// Moves to `next`, unless it seems to be on another curve.
    fn accept(&mut self, next: Corrected, is_last: bool) -> bool {
        let point = next.point;
        if point.lambda < 0.0 || (point.lambda >= self.goal && !is_last) {
            return false;
        }
        let mut tangent = next.slope;
        tangent.scale(length(&point, &tangent).recip());
        let norm = |vector| dot(&point, vector, vector).sqrt();
        let cosine = dot(&point, &self.tangent, &tangent) / (norm(&self.tangent) * norm(&tangent));
        let rises = cosine > 0.0;
        let orientation = rises == next.is_determinant_positive;
        let is_smooth = if orientation == self.orientation {
            cosine.abs() >= LEAST_COSINE
        } else {
            cosine.abs() >= STRAIGHT_COSINE && self.length <= self.crossing
        };
        // The goal may be a bifurcation itself, where the tangent is undefined.
        let has_arrived = is_last && self.length <= self.crossing;
        if !is_smooth && !has_arrived {
            return false;
        }
        tangent.scale(cosine.signum());
        self.point = point;
        self.tangent = tangent;
        self.orientation = orientation;
        // The predictor's error goes with the square of the step.
        let growth = (USUAL_CORRECTION / next.first_correction).sqrt();
        self.length = (self.length * growth.clamp(0.5, 2.0)).min(LONGEST_STEP);
        true
    }

    /// Goes on with Newton's method at this λ for as long as the corrections shrink.
    fn refine(&mut self) -> Result<(), Interrupted> {
        let mut point = self.point.clone();
        let mut values = self.equations.values(&point, self.meter)?;
        let mut allowed = USUAL_CORRECTION;
        for _ in 0..MOST_CORRECTIONS {
            let linear = self.equations.linearise(&point, &values, self.meter)?;
            let distance = self.apply(&linear.newton, &mut point, &mut values)?;
            if distance >= allowed {
                break;
            }
            self.point.clone_from(&point);
            allowed = CONTRACTION * distance;
        }
        Ok(())
    }
}

/// Each coordinate of `change`, as a share of 1 plus its size at `point`.
fn relative(point: &Point, change: &Point) -> impl Iterator<Item = f64> {
    let pairs = point.coordinates().zip(change.coordinates());
    pairs.map(|(at, change)| change / (1.0 + at.abs()))
}

/// The largest relative change. It is infinite if one is not a number.
fn length(point: &Point, change: &Point) -> f64 {
    let size = |share: f64| {
        if share.is_nan() {
            f64::INFINITY
        } else {
            share.abs()
        }
    };
    relative(point, change).map(size).fold(0.0, f64::max)
}

fn dot(point: &Point, left: &Point, right: &Point) -> f64 {
    let pairs = relative(point, left).zip(relative(point, right));
    pairs.map(|(left, right)| left * right).sum()
}
