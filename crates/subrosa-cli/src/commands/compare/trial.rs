//! One solver's run in a comparison. The time spent measuring NashConv is not counted.

use std::time::{Duration, Instant};

use subrosa::cfr::{Cfr, Mccfr};
use subrosa::explore::Point;
use subrosa::{
    Compiled, Control, Driver, Evaluation, Game, Iterative, Rational, Stop, StrategyError,
};

use super::Compare;
use crate::failure::Failure;
use crate::solver::{Bounds, Exact, Method, Solver};

pub(super) struct Trial {
    pub(super) solver: &'static str,
    pub(super) values: Vec<f64>,
    pub(super) exact_values: Option<Vec<Rational>>,
    pub(super) nash_conv: f64,
    /// Pivots, for an exact solver.
    pub(super) iterations: u64,
    pub(super) time: Duration,
    pub(super) stop: Option<Stop>,
    pub(super) curve: Vec<Point>,
}

impl Trial {
    fn new(solver: Solver, time: Duration, values: Vec<f64>, nash_conv: f64) -> Self {
        Self {
            solver: solver.name,
            values,
            exact_values: None,
            nash_conv,
            iterations: 0,
            time,
            stop: None,
            curve: Vec::new(),
        }
    }
}

impl Compare<'_> {
    pub(super) fn trial<G: Game>(
        &self,
        game: &G,
        compiled: &Compiled<G>,
        solver: Solver,
    ) -> Result<Trial, Failure> {
        let control = self.context.status.begin(solver.name, None).control();
        let is_reference = matches!(solver.method, Method::Exact(Exact::Lp));
        let bounds = Bounds {
            time: self
                .arguments
                .time_limit
                .or((!is_reference).then_some(Duration::from_secs(30))),
            ..Bounds::default()
        };
        let start = Instant::now();
        match solver.method {
            Method::Exact(method) => {
                let found = bounds.solve_exactly(method, compiled, control)?;
                let trial = Trial::new(
                    solver,
                    start.elapsed(),
                    found.values().iter().map(Rational::to_f64).collect(),
                    0.0,
                );
                Ok(Trial {
                    exact_values: Some(found.values().to_vec()),
                    iterations: found.pivots(),
                    ..trial
                })
            }
            Method::FloatLp => {
                let (profile, time) = (
                    bounds.solve_in_floats(compiled, self.context.limits)?,
                    start.elapsed(),
                );
                let found = compiled.evaluate(&profile)?;
                Ok(Trial::new(solver, time, found.values, found.nash_conv))
            }
            Method::Full(settings) => {
                let cfr = Cfr::new(compiled, settings())?;
                self.trace(solver, cfr, start.elapsed(), control, |cfr| {
                    compiled.evaluate(&cfr.average())
                })
            }
            Method::Sampled(sampling, _) => {
                let mccfr = Mccfr::new(
                    game,
                    sampling()
                        .seed(self.arguments.seed.unwrap_or(0))
                        .limits(self.context.limits),
                )?;
                let mccfr = mccfr.measured_on(compiled)?;
                self.trace(solver, mccfr, start.elapsed(), control, |mccfr| {
                    compiled.evaluate(&mccfr.average(compiled)?)
                })
            }
        }
    }

    /// Runs in stages that grow by a fifth, and measures after each.
    fn trace<S: Iterative<Error: Into<Failure>>>(
        &self,
        solver: Solver,
        mut state: S,
        mut time: Duration,
        control: Control,
        evaluate: impl Fn(&S) -> Result<Evaluation<f64>, StrategyError>,
    ) -> Result<Trial, Failure> {
        let (last, open_ended) = (
            self.arguments.iterations.unwrap_or(u64::MAX),
            self.arguments.iterations.is_none(),
        );
        let target = self.arguments.target.or(open_ended.then_some(1e-6));
        let limit = self
            .arguments
            .time_limit
            .or(open_ended.then_some(Duration::from_secs(2)))
            .unwrap_or(Duration::MAX);
        let mut curve = Vec::new();
        loop {
            let stage = (state.iterations() + state.iterations() / 5 + 1).min(last);
            let driver = Driver::new()
                .iterations(stage)
                .time_limit(limit.saturating_sub(time))
                .control(control.clone());
            let run = driver.run(&mut state).map_err(Into::into)?;
            time += run.elapsed;
            let found = evaluate(&state)?;
            curve.push(Point::new(
                run.iterations,
                time.as_secs_f64(),
                found.nash_conv,
            ));
            let stop = match run.stop {
                _ if target.is_some_and(|target| found.nash_conv <= target) => Stop::Target,
                Stop::Iterations if stage < last => continue,
                stop => stop,
            };
            return Ok(Trial {
                iterations: run.iterations,
                stop: Some(stop),
                curve,
                ..Trial::new(solver, time, found.values, found.nash_conv)
            });
        }
    }
}
