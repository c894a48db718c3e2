//! Which paths are followed, and when to stop.
//!
//! At a quantal response equilibrium nobody gains more than about 1/λ at a set, so the path itself
//! comes as near to a Nash equilibrium as is asked, in degenerate games too. Extrapolating to
//! λ = ∞ gets there sooner. If the logit path is lost, tilted ones are followed in its place.

use subrosa_core::{Control, Meter, Progress, Random, SequenceForm};

use crate::agents::{Agents, Valuation};
use crate::equations::{Equations, Point};
use crate::path::{Path, Step};
use crate::{LogitEquilibrium, LogitError};

/// The share of the payoffs' range that NashConv may be, and the share that is aimed for.
const PRECISION: f64 = 1e-9;
const AIM: f64 = 1e-10;

/// In units of the payoffs' range, the λ from which the path is taken to be near its limit, and
/// that past which rounding hides what more there is to gain.
const NEAR_LIMIT: f64 = 1e6;
const FARTHEST: f64 = 1e13;

/// From this λ on, beliefs are given up if they blur the path. Each belief that turns on a tie
/// between other unlikely actions multiplies the rounding error by λ.
const FAR_OUT: f64 = 1e3;

/// A player whose payoffs have a smaller share of the range is treated as if they had this one.
const LEAST_SHARE: f64 = 1e-12;

/// A probability below this is rounded to zero in a limit.
const NEVER: f64 = 1e-15;

/// A path is left after this many steps, and one for each sequence, in which λ has not doubled.
/// Fewer are spent on improving an answer that is already good enough.
const PATIENCE: u64 = 1_000;
const PATIENCE_WITH_ANSWER: u64 = 60;

/// One path to try.
#[derive(Clone, Copy)]
struct Route {
    tilt: f64,
    /// The longest step that may pass a bifurcation.
    crossing: f64,
    valuation: Valuation,
}

impl Route {
    const LOGIT: Self = Self {
        tilt: 0.0,
        crossing: 1e-4,
        valuation: Valuation::Conditional,
    };

    const fn tilted(tilt: f64, valuation: Valuation) -> Self {
        Self {
            tilt,
            crossing: 1e-9,
            valuation,
        }
    }
}

const ROUTES: [Route; 7] = [
    Route::LOGIT,
    Route::tilted(0.01, Valuation::Conditional),
    Route::tilted(1.0, Valuation::Conditional),
    Route::tilted(3.0, Valuation::Conditional),
    Route::tilted(0.01, Valuation::Counterfactual),
    Route::tilted(1.0, Valuation::Counterfactual),
    Route::tilted(3.0, Valuation::Counterfactual),
];

pub(crate) struct Search<'a> {
    form: &'a SequenceForm,
    control: &'a Control,
    meter: Meter<'a>,
    agents: Agents,
}

/// What has been done so far, over all paths.
#[derive(Default)]
struct Tally {
    steps: u64,
    paths: u32,
    /// The greatest λ on the first path, short of its goal.
    greatest_lambda: f64,
    /// The λ that will count as progress on the present path, and the steps since the last did.
    milestone: f64,
    idle_steps: u64,
}

impl<'a> Search<'a> {
    pub(crate) fn new(form: &'a SequenceForm, control: &'a Control) -> Result<Self, LogitError> {
        let meter = Meter::new(control);
        let agents = Agents::new(form, &meter)?;
        subrosa_core::FloatRangeError::check(agents.outcomes.unit)?;
        Ok(Self {
            form,
            control,
            meter,
            agents,
        })
    }

    /// The quantal response equilibrium at `lambda`, in the game's units.
    pub(crate) fn quantal_response(&self, lambda: f64) -> Result<LogitEquilibrium, LogitError> {
        if !self.agents.outcomes.has_chances {
            return Err(LogitError::NoBeliefs);
        }
        let goal = lambda * self.agents.outcomes.unit;
        let mut tally = Tally::default();
        for route in ROUTES {
            if route.valuation != Valuation::Conditional {
                continue;
            }
            let mut path = self.path(route, goal, &mut tally)?;
            if !self.arrives(&mut path, &mut tally)? {
                continue;
            }
            let mut found = self.measure(&path.point().probabilities(), lambda)?;
            // A logit response loses less than 1/λ for each action. More is rounding's doing.
            let most_loss = self.agents.num_sequences() as f64 / lambda;
            if found.nash_conv() <= most_loss + self.tolerance() {
                found.steps = tally.steps;
                return Ok(found);
            }
        }
        Err(self.lost(&tally))
    }

    /// Follows `path`, and says whether it reached its goal.
    fn arrives(&self, path: &mut Path<'_>, tally: &mut Tally) -> Result<bool, LogitError> {
        while tally.idle_steps < self.patience() {
            match self.step(path, tally)? {
                Step::Taken | Step::Blurred | Step::Refused => {}
                Step::Stuck => break,
                Step::Arrived => return Ok(true),
            }
        }
        Ok(false)
    }

    /// The Nash equilibrium at the end of the first path that can be followed far enough.
    pub(crate) fn nash(&self) -> Result<LogitEquilibrium, LogitError> {
        let mut tally = Tally::default();
        for route in ROUTES {
            if route.valuation == Valuation::Conditional && !self.agents.outcomes.has_chances {
                continue;
            }
            let mut found = self.limit(route, &mut tally)?;
            if found.nash_conv() <= self.tolerance() {
                found.steps = tally.steps;
                return Ok(found);
            }
        }
        Err(self.lost(&tally))
    }

    /// The most that an equilibrium's NashConv may be.
    fn tolerance(&self) -> f64 {
        // Rounding can make the form's own range too small, where payoffs differ in late digits.
        let ranges = self.agents.outcomes.ranges.iter().copied();
        PRECISION * ranges.fold(self.form.payoff_range(), f64::max)
    }

    /// Follows one path as far as is useful, and returns the best profile near its end.
    fn limit(&self, route: Route, tally: &mut Tally) -> Result<LogitEquilibrium, LogitError> {
        // The player with the least at stake is the last to settle.
        let outcomes = &self.agents.outcomes;
        let shares = outcomes.ranges.iter().map(|range| range / outcomes.unit);
        let least_share = shares.filter(|&share| share > 0.0).fold(1.0, f64::min);
        let least_share = least_share.max(LEAST_SHARE);

        let mut path = self.path(route, f64::INFINITY, tally)?;
        let mut best: Option<LogitEquilibrium> = None;
        let mut has_beliefs = route.valuation == Valuation::Conditional;
        let mut patience = self.patience();
        let mut next_look = NEAR_LIMIT;
        while tally.idle_steps < patience {
            let step = self.step(&mut path, tally)?;
            let lambda = path.point().lambda;
            if has_beliefs && lambda >= FAR_OUT && matches!(step, Step::Blurred | Step::Stuck) {
                has_beliefs = false;
                path = self.without_beliefs(path.point())?;
            } else if step == Step::Stuck {
                break;
            }
            if lambda < next_look {
                continue;
            }
            next_look = 2.0 * lambda;
            let found = self.polish(&path)?;
            let mut gains = found.gains.iter().zip(&outcomes.ranges);
            let is_settled = gains.all(|(&gain, range)| gain <= AIM * range);
            let is_near_limit = lambda * least_share >= NEAR_LIMIT;
            if is_near_limit && is_settled {
                return Ok(found);
            }
            if is_near_limit && found.nash_conv() <= self.tolerance() {
                patience = PATIENCE_WITH_ANSWER;
            }
            best = Some(better(found, best));
            if lambda * least_share >= FARTHEST {
                break;
            }
        }
        Ok(better(self.polish(&path)?, best))
    }

    /// The better of the path's present point and its extrapolation.
    fn polish(&self, path: &Path<'_>) -> Result<LogitEquilibrium, LogitError> {
        let lambda = path.point().lambda / self.agents.outcomes.unit;
        let measure = |mut probabilities: Vec<f64>| {
            for probability in probabilities.iter_mut().filter(|p| **p < NEVER) {
                *probability = 0.0;
            }
            self.measure(&probabilities, lambda)
        };
        let present = measure(path.point().probabilities())?;
        match path.extrapolate() {
            Some(limit) => Ok(better(measure(limit)?, Some(present))),
            None => Ok(present),
        }
    }

    fn path(&self, route: Route, goal: f64, tally: &mut Tally) -> Result<Path<'_>, LogitError> {
        tally.paths += 1;
        tally.milestone = 0.0;
        tally.idle_steps = 0;
        let mut equations = Equations::new(&self.agents, route.valuation);
        if route.tilt > 0.0 {
            equations.tilt(route.tilt, goal, &mut Random::new(tally.steps));
        }
        let start = equations.start();
        Ok(Path::new(
            equations,
            start,
            goal,
            route.crossing,
            &self.meter,
        )?)
    }

    /// A path through `point` that needs no beliefs. It changes little at sets that are out of
    /// reach, and goes on to the limit at the others.
    fn without_beliefs(&self, point: &Point) -> Result<Path<'_>, LogitError> {
        let mut equations = Equations::new(&self.agents, Valuation::Counterfactual);
        equations.pass_through(point, &self.meter)?;
        let crossing = Route::LOGIT.crossing;
        Ok(Path::new(
            equations,
            point.clone(),
            f64::INFINITY,
            crossing,
            &self.meter,
        )?)
    }

    fn patience(&self) -> u64 {
        PATIENCE + self.agents.num_sequences() as u64
    }

    fn step(&self, path: &mut Path<'_>, tally: &mut Tally) -> Result<Step, LogitError> {
        let step = path.step()?;
        tally.steps += 1;
        tally.idle_steps += 1;
        let lambda = path.point().lambda;
        if tally.paths == 1 && step == Step::Taken {
            tally.greatest_lambda = tally.greatest_lambda.max(lambda);
        }
        if lambda > tally.milestone {
            tally.milestone = 2.0 * lambda;
            tally.idle_steps = 0;
        }
        self.control.report(Progress::Iterations(tally.steps))?;
        Ok(step)
    }

    fn measure(&self, probabilities: &[f64], lambda: f64) -> Result<LogitEquilibrium, LogitError> {
        let profile = self.agents.profile(self.form, probabilities)?;
        let ranges = &self.agents.outcomes.ranges;
        LogitEquilibrium::measured(self.form, profile, ranges, lambda, self.control)
    }

    fn lost(&self, tally: &Tally) -> LogitError {
        LogitError::Lost {
            lambda: tally.greatest_lambda / self.agents.outcomes.unit,
            steps: tally.steps,
        }
    }
}

/// The one with the smaller NashConv, or else the first.
fn better(first: LogitEquilibrium, second: Option<LogitEquilibrium>) -> LogitEquilibrium {
    match second {
        Some(second) if second.nash_conv() < first.nash_conv() => second,
        _ => first,
    }
}
