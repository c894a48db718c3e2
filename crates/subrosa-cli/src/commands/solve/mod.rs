//! `subrosa solve`.

mod arguments;
mod report;

use std::time::{Duration, Instant};

use subrosa::catalog::GameVisitor;
use subrosa::cfr::{Cfr, Mccfr, Sampling, Updates};
use subrosa::checkpoint::Resumable;
use subrosa::formats::Solution;
use subrosa::{Compiled, Driver, Game, GameError, Limit, Run, RunError, Scalar, Stop, Strategy};

use crate::context::Context;
use crate::failure::Failure;
use crate::files::check_output;
use crate::output::print;
use crate::solver::{Bounds, Method, OUTCOME, Solver, cfr_converges};
pub(crate) use arguments::Arguments;
use arguments::Order;

/// Where CFR need not converge, a target alone ends after this many times the usual iterations.
const PATIENCE: u64 = 1_000;

/// A solution, and what the report says beside it.
struct Outcome {
    solution: Solution,
    solver: Solver,
    /// The kind of game for which the solver was picked, if none was named.
    suits: Option<&'static str>,
    nodes: Option<u64>,
    converges: bool,
    run: Option<Run>,
    times: [Duration; 2],
}

/// What a solver returned.
struct Found {
    solution: Solution,
    iterations: u64,
    run: Option<Run>,
    time: Duration,
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    arguments
        .solver
        .into_iter()
        .try_for_each(|solver| arguments.check(solver))?;
    arguments
        .out
        .iter()
        .try_for_each(|out| check_output(out, &arguments.game, arguments.checkpoint.as_deref()))?;
    arguments
        .checkpoint
        .iter()
        .try_for_each(|checkpoint| check_output(checkpoint, &arguments.game, None))?;
    let outcome = context
        .load(&arguments.game)?
        .visit(Solve { context, arguments })?;

    // The answer is shown even if it cannot be saved.
    let saved = arguments.out.iter().try_for_each(|out| {
        context.status.catch_interrupts();
        outcome
            .solution
            .save(out)
            .map_err(|error| Failure::from(error).at(out))
    });
    if context.json {
        print(|out| outcome.solution.write_summary(out))
    } else {
        report::page(arguments, &outcome, saved.is_ok()).print()
    }?;
    saved?;
    if outcome.run.is_some_and(|run| run.stop == Stop::Cancelled) {
        Err(Failure::interrupted())
    } else {
        Ok(())
    }
}

struct Solve<'a> {
    context: &'a Context,
    arguments: &'a Arguments,
}

impl GameVisitor for Solve<'_> {
    type Output = Result<Outcome, Failure>;

    fn visit<G: Game>(self, game: &G) -> Self::Output {
        let start = Instant::now();
        let compiled = self.context.compile(game);
        let compile_time = start.elapsed();
        let (solver, suits, found) = match (&compiled, self.arguments.solver) {
            (Ok(compiled), named) => {
                let (suited, kind) = Solver::suited_to(compiled);
                let solver = named.unwrap_or(suited);
                self.arguments.check(solver)?;
                self.arguments.check_target(compiled)?;
                (
                    solver,
                    named.is_none().then_some(kind),
                    self.solve(game, compiled, solver)?,
                )
            }
            (Err(error @ GameError::TooLarge(excess)), named) if excess.limit != Limit::Depth => {
                let refusal = Failure::from(error.clone());
                // With two players the default is exact, and a higher limit may well reach it.
                let picked =
                    (named.is_none() && game.num_players() > 2 && excess.estimate.is_some())
                        .then_some(OUTCOME);
                let Some(
                    solver @ Solver {
                        method: Method::Sampled(sampling, usual),
                        ..
                    },
                ) = named.or(picked)
                else {
                    return Err(
                        refusal.hint("--solver mccfr-outcome samples a game without compiling it")
                    );
                };
                if self.arguments.target.is_some() {
                    return Err(refusal.hint("--target needs the compiled game to measure NashConv; use --iterations or --time-limit"));
                }
                self.arguments.check(solver)?;
                (
                    solver,
                    picked.map(|_| "a game too large to compile"),
                    self.sample(game, None, solver, sampling(), usual)?,
                )
            }
            (Err(error), _) => return Err(error.clone().into()),
        };
        let solution = found
            .solution
            .with_game(&self.arguments.game)
            .with_solver(solver.name, found.iterations)
            .with_times(compile_time, found.time);
        Ok(Outcome {
            solution: if let Some(run) = found.run {
                solution.with_stop(run.stop)
            } else {
                solution
            },
            solver,
            suits,
            nodes: compiled
                .as_ref()
                .ok()
                .map(|compiled| compiled.summary().nodes),
            converges: compiled.is_ok_and(|compiled| cfr_converges(&compiled)),
            run: found.run,
            times: [compile_time, found.time],
        })
    }
}

impl Solve<'_> {
    fn solve<G: Game>(
        &self,
        game: &G,
        compiled: &Compiled<G>,
        solver: Solver,
    ) -> Result<Found, Failure> {
        let (arguments, start) = (self.arguments, Instant::now());
        let bounds = Bounds {
            time: arguments.time_limit,
            pivots: arguments.max_pivots,
            cells: arguments.max_cells,
        };
        match solver.method {
            Method::Exact(method) => {
                let equilibrium = bounds.solve_exactly(
                    method,
                    compiled,
                    self.context.status.begin(solver.name, None).control(),
                )?;
                let time = start.elapsed();
                Ok(Found {
                    solution: self.record(game, compiled, equilibrium.strategies())?,
                    iterations: equilibrium.pivots(),
                    run: None,
                    time,
                })
            }
            Method::FloatLp => {
                let _phase = self.context.status.begin(solver.name, None);
                let (profile, time) = (
                    bounds.solve_in_floats(compiled, self.context.limits)?,
                    start.elapsed(),
                );
                Ok(Found {
                    solution: self.record(game, compiled, &profile)?,
                    iterations: 0,
                    run: None,
                    time,
                })
            }
            Method::Full(settings) => {
                let updates = if arguments.updates == Some(Order::Simultaneous) {
                    Updates::Simultaneous
                } else {
                    Updates::Alternating
                };
                let mut cfr = Cfr::new(
                    compiled,
                    settings()
                        .updates(updates)
                        .averaging_delay(arguments.averaging_delay.unwrap_or(0)),
                )?;
                let (run, time) = (
                    self.iterate(
                        &mut cfr,
                        solver,
                        Driver::DEFAULT_ITERATIONS,
                        cfr_converges(compiled),
                    )?,
                    start.elapsed(),
                );
                Ok(Found {
                    solution: self.record(game, compiled, &cfr.average())?,
                    iterations: run.iterations,
                    run: Some(run),
                    time,
                })
            }
            Method::Sampled(sampling, usual) => {
                self.sample(game, Some(compiled), solver, sampling(), usual)
            }
        }
    }

    fn sample<G: Game>(
        &self,
        game: &G,
        compiled: Option<&Compiled<G>>,
        solver: Solver,
        sampling: Sampling,
        usual: u64,
    ) -> Result<Found, Failure> {
        let mccfr = Mccfr::new(
            game,
            sampling
                .seed(self.arguments.seed.unwrap_or(0))
                .limits(self.context.limits),
        )?;
        let mut mccfr = if let Some(compiled) = compiled {
            mccfr.measured_on(compiled)?
        } else {
            mccfr
        };
        let run = self.iterate(
            &mut mccfr,
            solver,
            usual,
            compiled.is_some_and(|compiled| cfr_converges(compiled)),
        )?;
        let solution = match (compiled, &self.arguments.out) {
            (Some(compiled), _) => self.record(game, compiled, &mccfr.average(compiled)?)?,
            (None, Some(_)) => Solution::partial(game, mccfr.visited()),
            (None, None) => Solution::partial(game, []),
        };
        Ok(Found {
            solution,
            iterations: run.iterations,
            run: Some(run),
            time: run.elapsed,
        })
    }

    fn iterate<S: Resumable<Error: Into<Failure>>>(
        &self,
        state: &mut S,
        solver: Solver,
        usual: u64,
        converges: bool,
    ) -> Result<Run, Failure> {
        let arguments = self.arguments;
        let iterations = arguments
            .iterations
            .or(match (arguments.time_limit, arguments.target) {
                (None, None) => Some(usual),
                (None, Some(_)) if !converges => Some(PATIENCE * usual),
                _ => None,
            });
        self.context.status.catch_interrupts();
        let mut driver =
            Driver::new().control(self.context.status.begin(solver.name, iterations).control());
        if let Some(iterations) = iterations {
            driver = driver.iterations(iterations);
        }
        if let Some(target) = arguments.target {
            driver = driver.target(target);
        }
        if let Some(limit) = arguments.time_limit {
            driver = driver.time_limit(limit);
        }
        if let Some(interval) = arguments.checkpoint_every {
            driver = driver.checkpoint_interval(interval);
        }
        let Some(path) = &arguments.checkpoint else {
            return driver.run(state).map_err(Into::into);
        };
        driver
            .run_with_checkpoint(state, path)
            .map_err(|error| match error {
                RunError::Solver(error) => error.into(),
                RunError::Checkpoint(error) => Failure::refusal(error).at(path),
            })
    }

    fn record<G: Game, T: Scalar>(
        &self,
        game: &G,
        compiled: &Compiled<G>,
        profile: &[Strategy<T>],
    ) -> Result<Solution, Failure> {
        Ok(if self.arguments.out.is_some() {
            Solution::new(game, compiled, profile)
        } else {
            Solution::without_strategy(compiled, profile)
        }?)
    }
}
