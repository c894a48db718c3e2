//! Which paths are followed, and when to stop.
//!
//! At a quantal response equilibrium nobody gains more than about 1/λ at a set, so the path itself
//! comes as near to a Nash equilibrium as is asked, in degenerate games too. Extrapolating to
//! λ = ∞ gets there sooner. If the logit path is lost, tilted ones are followed in its place.

use subrosa_core::{Control, Meter, Progress, Random, SequenceForm};

use crate::agents::{Agents, Valuation};
use crate::equations::Equations;
use crate::path::{Path, Step};
use crate::{LogitEquilibrium, LogitError};

/// The share of the payoffs' range that NashConv may be, and the share that is aimed for.
const PRECISION: f64 = 1e-9;
const AIM: f64 = 1e-10;

/// In units of the payoffs' range, the λ from which the path is taken to be near its limit, and
/// that past which rounding hides what more there is to gain.
const NEAR_LIMIT: f64 = 1e6;
const FARTHEST: f64 = 1e13;

/// A player whose payoffs have a smaller share of the range is treated as if they had this one.
const LEAST_SHARE: f64 = 1e-12;

/// A probability below this is rounded to zero in a limit.
const NEVER: f64 = 1e-15;

/// The steps along one path: this many, and as many again for each 20 sequences.
const STEPS: usize = 2_000;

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
    greatest_lambda: f64,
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
            let mut path = self.path(route, goal, &tally)?;
            for _ in 0..self.most_steps() {
                match self.step(&mut path, &mut tally)? {
                    Step::Taken | Step::Refused => {}
                    Step::Stuck => break,
                    Step::Arrived => {
                        let mut found = self.measure(&path.point().probabilities(), lambda)?;
                        found.steps = tally.steps;
                        return Ok(found);
                    }
                }
            }
        }
        Err(self.lost(&tally))
    }

    /// The Nash equilibrium at the end of the first path that can be followed far enough.
    pub(crate) fn nash(&self) -> Result<LogitEquilibrium, LogitError> {
        let outcomes = &self.agents.outcomes;
        // Rounding can make the form's own range too small, where payoffs differ in late digits.
        let ranges = outcomes.ranges.iter().copied();
        let tolerance = PRECISION * ranges.fold(self.form.payoff_range(), f64::max);
        let mut tally = Tally::default();
        for route in ROUTES {
            if route.valuation == Valuation::Conditional && !outcomes.has_chances {
                continue;
            }
            let mut found = self.limit(route, &mut tally)?;
            if found.nash_conv() <= tolerance {
                found.steps = tally.steps;
                return Ok(found);
            }
        }
        Err(self.lost(&tally))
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
        let mut next_look = NEAR_LIMIT;
        for _ in 0..self.most_steps() {
            if self.step(&mut path, tally)? == Step::Stuck {
                break;
            }
            let lambda = path.point().lambda;
            if lambda < next_look {
                continue;
            }
            next_look = 2.0 * lambda;
            let found = self.polish(&path)?;
            let mut gains = found.gains.iter().zip(&outcomes.ranges);
            let is_settled = gains.all(|(&gain, range)| gain <= AIM * range);
            if is_settled && lambda * least_share >= NEAR_LIMIT {
                return Ok(found);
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

    fn path(&self, route: Route, goal: f64, tally: &Tally) -> Result<Path<'_>, LogitError> {
        let mut equations = Equations::new(&self.agents, route.valuation);
        if route.tilt > 0.0 {
            equations.tilt(route.tilt, goal, &mut Random::new(tally.steps));
        }
        Ok(Path::new(equations, goal, route.crossing, &self.meter)?)
    }

    fn most_steps(&self) -> usize {
        STEPS + STEPS * self.agents.num_sequences() / 20
    }

    fn step(&self, path: &mut Path<'_>, tally: &mut Tally) -> Result<Step, LogitError> {
        let step = path.step()?;
        tally.steps += 1;
        tally.greatest_lambda = tally.greatest_lambda.max(path.point().lambda);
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
