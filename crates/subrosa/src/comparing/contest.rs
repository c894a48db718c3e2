//! Runs the solvers of a comparison. The time spent measuring NashConv is not counted.

use std::fmt;
use std::path::Path;
use std::time::{Duration, Instant};

use subrosa_core::{
    Control, Driver, Iterative, Limits, Progress, Run, SequenceForm, Stop, Strategy,
};
use subrosa_exact::SolveError;
use subrosa_logit::Logit;

use super::{Comparison, Measurement, Skipped, Trial};
use crate::solving::{CompiledGame, Learner, Subject, Task};
use crate::{Method, Solvable, Solver, SolverError};

/// When no number of iterations is given, an iterative solver stops at this NashConv or this time.
const USUAL_TARGET: f64 = 1e-6;
const USUAL_ITERATIVE_TIME: Duration = Duration::from_secs(2);
/// The time for a method that has no answer until it ends. The LP, as the reference, has no limit.
const USUAL_DIRECT_TIME: Duration = Duration::from_secs(30);
const TOO_LARGE_FOR_LOGIT: &str = "it is slow on a game of this size, and runs only when named";

/// The settings of a [`Comparison`], which can include solvers of your own.
///
/// Each iterative solver runs to a NashConv of 1e-6 or for 2 seconds, the LP to its end, and the
/// other methods for at most 30 seconds. The logit path runs on a large game only if it is named.
///
/// ```
/// use subrosa::cfr::{Cfr, Settings};
/// use subrosa::{Compare, Method, compile, games::Kuhn};
///
/// let game = Kuhn::default();
/// let form = compile(&game)?;
/// let mine = Cfr::new(&form, Settings::discounted_by(2.0, 0.0, 3.0))?;
/// let comparison = Compare::new()
///     .methods([Method::Lp, Method::CfrPlus])
///     .own("mine", mine, Cfr::average)
///     .iterations(500)
///     .run(&game)?;
/// assert!(comparison.trials.iter().all(|trial| trial.nash_conv < 0.01));
/// println!("{comparison}");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Compare<'s> {
    methods: Option<Vec<Method>>,
    own: Vec<(String, Box<dyn Learner + 's>)>,
    iterations: Option<u64>,
    target: Option<f64>,
    time_limit: Option<Duration>,
    seed: Option<u64>,
    no_fold: bool,
    limits: Limits,
    control: Control,
}

/// A user's solver, and how to read its answer.
struct Own<S, F> {
    solver: S,
    profile: F,
}

impl<S: Iterative, F: Fn(&S) -> Vec<Strategy<f64>>> Learner for Own<S, F> {
    fn run(&mut self, driver: &Driver, _: Option<&Path>) -> Result<Run, SolverError> {
        let run = driver.run(&mut self.solver);
        run.map_err(|error| SolverError::Own(error.into()))
    }

    fn profile(&self) -> Result<Vec<Strategy<f64>>, SolverError> {
        Ok((self.profile)(&self.solver))
    }
}

impl<'s> Compare<'s> {
    /// A comparison of every method.
    pub fn new() -> Self {
        Self::default()
    }

    /// Compares only these of the built-in methods.
    pub fn methods(mut self, methods: impl IntoIterator<Item = Method>) -> Self {
        self.methods = Some(methods.into_iter().collect());
        self
    }

    /// Adds a solver of your own. `profile` gives its answer so far, a strategy for each player,
    /// which the comparison measures by best response.
    ///
    /// It arrives ready, so its time leaves out the set-up that the built-in methods' includes.
    pub fn own<S: Iterative + 's>(
        mut self,
        name: impl Into<String>,
        solver: S,
        profile: impl Fn(&S) -> Vec<Strategy<f64>> + 's,
    ) -> Self {
        self.own
            .push((name.into(), Box::new(Own { solver, profile })));
        self
    }

    /// Stops the iterative solvers at this many iterations, in place of the usual target and time.
    pub fn iterations(mut self, iterations: u64) -> Self {
        self.iterations = Some(iterations);
        self
    }

    /// Stops the iterative solvers at this NashConv.
    pub fn target(mut self, nash_conv: f64) -> Self {
        self.target = Some(nash_conv);
        self
    }

    /// Sets the time for each solver.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Sets the seed of Monte Carlo CFR, which is 0 by default.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Whether the built-in methods may merge the game's symmetries, as in [`Solver::fold`].
    pub fn fold(mut self, fold: bool) -> Self {
        self.no_fold = !fold;
        self
    }

    /// Sets the limits on the game.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Reports phases and progress to `control`, and stops when it says to.
    pub fn control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Compiles `game` and runs each solver in turn. One that refuses the game or gives up is
    /// listed among the [`skipped`](Comparison::skipped).
    ///
    /// # Errors
    ///
    /// If the game does not compile, a setting affects none of the solvers, all of them are
    /// skipped, or the control stops the work.
    pub fn run<G: Solvable>(self, game: &G) -> Result<Comparison, SolverError> {
        self.run_on(game)
    }

    pub(crate) fn run_on(mut self, game: &dyn Subject) -> Result<Comparison, SolverError> {
        let are_named = self.methods.is_some();
        let methods = self.methods.take().unwrap_or_else(|| Method::ALL.to_vec());
        self.check_settings(&methods)?;
        self.control.report(Progress::Phase("compiling"))?;
        let start = Instant::now();
        let game = game.compile(self.limits, self.control.clone())?;
        let compile_time = start.elapsed();
        let form = game.form();

        let mut trials = Vec::new();
        let mut failures = Vec::new();
        let own = std::mem::take(&mut self.own);
        let mut record = |name: String, trial| match trial {
            Err(error) if is_failed_proof(&error) => Err(error),
            Ok(trial) => {
                trials.push(trial);
                Ok(self.control.check()?)
            }
            Err(error) => {
                failures.push((name, error));
                Ok(self.control.check()?)
            }
        };
        for &method in &methods {
            let trial = if method == Method::Logit && !are_named && !Logit::suits(form) {
                Err(SolverError::Own(TOO_LARGE_FOR_LOGIT.into()))
            } else {
                self.trial(method, &*game)
            };
            record(method.to_string(), trial)?;
        }
        for (name, mut learner) in own {
            self.control.report(Progress::Phase("own solver"))?;
            let trial = self.trace(&name, &mut *learner, Duration::ZERO, form);
            record(name, trial)?;
        }
        if trials.is_empty() && !failures.is_empty() {
            // A solver that was stopped says more than one that does not take the game.
            let stopped = failures
                .iter()
                .position(|(_, error)| error.interrupted().is_some());
            return Err(failures.swap_remove(stopped.unwrap_or(0)).1);
        }

        let mut exact_value = None;
        if form.num_players() == 2 && form.constant_sum().is_some() {
            let proved = |trial: &Trial| Some(trial.exact_values.as_ref()?[0].clone());
            exact_value = trials.iter().find_map(proved);
            // The LP is the reference even when it is not among the methods compared.
            if exact_value.is_none() && !methods.contains(&Method::Lp) {
                exact_value = match self.trial(Method::Lp, &*game) {
                    Err(error) if is_failed_proof(&error) => return Err(error),
                    reference => reference.ok().as_ref().and_then(proved),
                };
                self.control.check()?;
            }
        }
        let skipped = |(solver, error): (String, SolverError)| Skipped {
            solver,
            reason: error.to_string(),
        };
        Ok(Comparison {
            players: form.summary().players.clone(),
            nodes: form.summary().nodes,
            compile_time,
            exact_value,
            trials,
            skipped: failures.into_iter().map(skipped).collect(),
        })
    }

    fn check_settings(&self, methods: &[Method]) -> Result<(), SolverError> {
        let iterates = !self.own.is_empty() || methods.iter().any(|method| method.is_iterative());
        let samples = methods.iter().any(|method| method.is_sampled());
        let (setting, suited) = if self.iterations.is_some() && !iterates {
            ("iterations", Method::CfrPlus)
        } else if self.target.is_some() && !iterates {
            ("target", Method::CfrPlus)
        } else if self.seed.is_some() && !samples {
            ("seed", Method::MccfrExternal)
        } else {
            return Ok(());
        };
        Err(SolverError::NoEffect {
            setting,
            method: None,
            suited,
        })
    }

    fn trial(&self, method: Method, game: &dyn CompiledGame) -> Result<Trial, SolverError> {
        let solver = Solver::new().method(method).limits(self.limits);
        let solver = solver.fold(!self.no_fold);
        if method.is_iterative() {
            let start = Instant::now();
            let solver = solver.seed(self.seed.unwrap_or(0));
            let task = Task::new(game, None);
            let mut learner = solver.learner(method, task, None, self.control.clone())?;
            let set_up = start.elapsed();
            self.control.report(Progress::Phase(method.name()))?;
            return self.trace(method.name(), &mut *learner, set_up, game.form());
        }
        let usual = match method {
            Method::Lp => Duration::MAX,
            _ => USUAL_DIRECT_TIME,
        };
        let solver = solver.time_limit(self.time_limit.unwrap_or(usual));
        let found = solver.control(self.control.clone()).find(game, None)?;
        Ok(Trial::of_solution(&found.summary))
    }

    /// Runs an iterative solver in stages that grow by a fifth, and measures after each.
    fn trace(
        &self,
        name: &str,
        learner: &mut dyn Learner,
        set_up: Duration,
        form: &SequenceForm,
    ) -> Result<Trial, SolverError> {
        let (last, target, limit) = match self.iterations {
            Some(last) => (last, self.target, self.time_limit.unwrap_or(Duration::MAX)),
            None => (
                u64::MAX,
                self.target.or(Some(USUAL_TARGET)),
                self.time_limit.unwrap_or(USUAL_ITERATIVE_TIME),
            ),
        };
        let mut time = set_up;
        let mut done = 0;
        let mut curve = Vec::new();
        loop {
            let stage = last.min(done + done / 5 + 1);
            let driver = Driver::new()
                .iterations(stage)
                .time_limit(limit.saturating_sub(time))
                .control(self.control.clone());
            let run = learner.run(&driver, None)?;
            time += run.elapsed;
            done = run.iterations;
            let found = form.evaluate(&learner.profile()?)?;
            curve.push(Measurement {
                iterations: done,
                time,
                nash_conv: found.nash_conv,
            });
            let stop = match run.stop {
                _ if target.is_some_and(|target| found.nash_conv <= target) => Stop::Target,
                Stop::Iterations if stage < last => continue,
                stop => stop,
            };
            return Ok(Trial {
                solver: name.to_owned(),
                values: found.values,
                exact_values: None,
                nash_conv: found.nash_conv,
                equilibrium: found.nash_conv <= target.unwrap_or(form.equilibrium_tolerance()),
                iterations: done,
                time,
                stop: Some(stop),
                curve,
            });
        }
    }
}

/// Whether an exact answer failed its check, which is a bug and no reason to skip a solver.
fn is_failed_proof(error: &SolverError) -> bool {
    matches!(
        error,
        SolverError::Exact {
            error: SolveError::CheckFailed,
            ..
        }
    )
}

impl fmt::Debug for Compare<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let own: Vec<_> = self.own.iter().map(|(name, _)| name).collect();
        f.debug_struct("Compare")
            .field("methods", &self.methods)
            .field("own", &own)
            .finish_non_exhaustive()
    }
}
