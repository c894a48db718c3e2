//! The loop that every iterative solver shares: stop rules, progress, cancellation and checkpoints.
//!
//! A solver supplies one step and, if it can, the NashConv of its answer: what the players would
//! gain between them by best responses, which is 0 at an equilibrium.

use std::path::Path;
use std::time::{Duration, Instant};

use super::pace::Pace;
use crate::checkpoint::{self, CheckpointError, Resumable};
use crate::{Control, Interrupted, Progress};

/// The time between checkpoints, unless another is set.
const DEFAULT_CHECKPOINT_INTERVAL: Duration = Duration::from_secs(30);

/// A solver that improves its answer one step at a time.
///
/// [`Driver`] has an example.
pub trait Iterative {
    /// Why a step can fail.
    type Error: std::error::Error + Send + Sync + 'static;

    /// Runs one iteration, or says why it could not. Only a solver whose iterations can be very
    /// long needs to look at `control`.
    ///
    /// # Errors
    ///
    /// If the solver cannot go on. Being stopped is no error: see [`Step::Stopped`].
    fn step(&mut self, control: &Control) -> Result<Step, Self::Error>;

    /// The iterations completed so far.
    fn iterations(&self) -> u64;

    /// The NashConv of the current answer, or `None` if the solver cannot measure it.
    #[doc(alias = "exploitability")]
    fn nash_conv(&self) -> Option<f64>;

    /// As [`nash_conv`](Self::nash_conv). The driver calls this one, so a solver whose measurement
    /// can take long should override it.
    ///
    /// # Errors
    ///
    /// If `control` stopped the measurement.
    fn nash_conv_with(&self, control: &Control) -> Result<Option<f64>, Interrupted> {
        let _ = control;
        Ok(self.nash_conv())
    }

    /// As [`nash_conv_with`](Self::nash_conv_with), but a figure above `target` may differ from
    /// that one by rounding, and so be quicker to find. It is not part of the stable API.
    #[doc(hidden)]
    fn nash_conv_toward(&self, target: f64, control: &Control) -> Result<Option<f64>, Interrupted> {
        let _ = target;
        self.nash_conv_with(control)
    }
}

/// What came of [`Iterative::step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// The iteration is complete.
    Done,
    /// It was given up for this reason. The solver is in a state that can be read, saved and
    /// resumed.
    Stopped(Stop),
}

/// Why a [`Driver`] stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Stop {
    /// The iterations are complete.
    Iterations,
    /// NashConv is at or below the target.
    Target,
    /// The time limit passed.
    TimeLimit,
    /// [`Control::cancel`] was called.
    Cancelled,
    /// The solver reached its memory limit.
    MemoryLimit,
    /// A target was the only rule, and the solver cannot measure NashConv.
    Unmeasured,
    /// A target was the only rule, and it is not above 0, so rounding would keep it out of reach.
    Unreachable,
}

impl Stop {
    /// Its name in files: `iterations`, `target`, `time-limit`, `cancelled`, `memory-limit`,
    /// `unmeasured` or `unreachable`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Iterations => "iterations",
            Self::Target => "target",
            Self::TimeLimit => "time-limit",
            Self::Cancelled => "cancelled",
            Self::MemoryLimit => "memory-limit",
            Self::Unmeasured => "unmeasured",
            Self::Unreachable => "unreachable",
        }
    }

    /// For the formats crate: the inverse of [`name`](Self::name).
    #[doc(hidden)]
    pub fn from_name(name: &str) -> Option<Self> {
        let all = [
            Self::Iterations,
            Self::Target,
            Self::TimeLimit,
            Self::Cancelled,
            Self::MemoryLimit,
            Self::Unmeasured,
            Self::Unreachable,
        ];
        all.into_iter().find(|stop| stop.name() == name)
    }
}

impl From<Interrupted> for Stop {
    fn from(interrupted: Interrupted) -> Self {
        match interrupted {
            Interrupted::Cancelled => Self::Cancelled,
            Interrupted::TimeLimit => Self::TimeLimit,
        }
    }
}

/// Why a run with a checkpoint failed.
#[derive(thiserror::Error)]
pub enum RunError<E> {
    /// A step failed.
    #[error(transparent)]
    Solver(E),
    /// The checkpoint could not be resumed or written.
    #[error(transparent)]
    Checkpoint(#[from] CheckpointError),
}

impl<E: std::fmt::Debug> std::fmt::Debug for RunError<E> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Solver(error) => error.fmt(f),
            Self::Checkpoint(error) => error.fmt(f),
        }
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Run {
    /// Why it stopped.
    pub stop: Stop,
    /// The solver's iterations in all, those before this run included.
    pub iterations: u64,
    /// Those before this run, from a checkpoint or an earlier run.
    pub earlier_iterations: u64,
    /// The time that this run took.
    pub elapsed: Duration,
}

/// Steps an [`Iterative`] solver until the first of its stop rules holds.
///
/// With no rule at all it runs [`DEFAULT_ITERATIONS`](Self::DEFAULT_ITERATIONS).
///
/// ```
/// use std::convert::Infallible;
/// use subrosa_core::{Control, Driver, Iterative, Step, Stop};
///
/// /// A solver whose NashConv is one over its iterations.
/// struct Harmonic(u64);
///
/// impl Iterative for Harmonic {
///     type Error = Infallible;
///
///     fn step(&mut self, _: &Control) -> Result<Step, Infallible> {
///         self.0 += 1;
///         Ok(Step::Done)
///     }
///     fn iterations(&self) -> u64 {
///         self.0
///     }
///     fn nash_conv(&self) -> Option<f64> {
///         Some(1.0 / self.0 as f64)
///     }
/// }
///
/// let Ok(run) = Driver::new().target(0.01).iterations(500).run(&mut Harmonic(0));
/// assert_eq!(run.stop, Stop::Target);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Driver {
    iterations: Option<u64>,
    target: Option<f64>,
    time_limit: Option<Duration>,
    checkpoint_interval: Option<Duration>,
    control: Control,
}

impl Driver {
    /// The iterations of a driver that was given no stop rule.
    pub const DEFAULT_ITERATIONS: u64 = 1_000;

    /// A driver with no stop rule.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops when the solver has completed this many iterations in all.
    pub fn iterations(self, iterations: u64) -> Self {
        Self {
            iterations: Some(iterations),
            ..self
        }
    }

    /// Stops when NashConv is at most `target`.
    ///
    /// A measurement costs several iterations, so it is taken at fixed counts about a tenth apart.
    /// Rounding can keep a very small target out of reach, and so can a game that does not have two
    /// players and a constant sum: give such runs another rule as well.
    pub fn target(self, target: f64) -> Self {
        Self {
            target: Some(target),
            ..self
        }
    }

    /// Stops soon after `limit` has passed, counted from the start of each run.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self {
            time_limit: Some(limit),
            ..self
        }
    }

    /// Reports progress to `control`, and stops when it is cancelled.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Sets the time between checkpoints, which is 30 seconds by default.
    pub fn checkpoint_interval(self, interval: Duration) -> Self {
        Self {
            checkpoint_interval: Some(interval),
            ..self
        }
    }

    /// Runs `solver`, which keeps its answer and can be run again.
    ///
    /// # Errors
    ///
    /// If a step fails. A time limit or a cancellation is no error: see [`Run::stop`].
    pub fn run<S: Iterative>(&self, solver: &mut S) -> Result<Run, S::Error> {
        self.drive(solver, |error| error, |_| Ok(()))
    }

    /// Resumes from the checkpoint at `path` if there is one, runs `solver`, and saves it there
    /// periodically and whenever it stops.
    ///
    /// # Errors
    ///
    /// If a step fails, the file cannot be read or written, or it belongs to another game, solver
    /// or settings.
    pub fn run_with_checkpoint<S: Resumable>(
        &self,
        solver: &mut S,
        path: impl AsRef<Path>,
    ) -> Result<Run, RunError<S::Error>> {
        let path = path.as_ref();
        if path.try_exists().map_err(CheckpointError::from)? {
            checkpoint::load(solver, path)?;
        }
        // A path that cannot be written should fail now, and not after the work.
        checkpoint::save(solver, path)?;
        let interval = self
            .checkpoint_interval
            .unwrap_or(DEFAULT_CHECKPOINT_INTERVAL);
        let mut saved = Instant::now();
        let run = self.drive(solver, RunError::Solver, |solver| {
            if saved.elapsed() >= interval {
                checkpoint::save(solver, path)?;
                saved = Instant::now();
            }
            Ok(())
        })?;
        checkpoint::save(solver, path)?;
        Ok(run)
    }

    /// The loop itself. It calls `pause` between two steps, about once a millisecond.
    fn drive<S: Iterative, E>(
        &self,
        solver: &mut S,
        wrap: impl Fn(S::Error) -> E,
        mut pause: impl FnMut(&S) -> Result<(), E>,
    ) -> Result<Run, E> {
        let start = Instant::now();
        let earlier_iterations = solver.iterations();
        let control = self
            .control
            .clone()
            .time_limit(self.time_limit.unwrap_or(Duration::MAX));
        let unbounded = self.target.is_some() || self.time_limit.is_some();
        let last = self.iterations.unwrap_or(if unbounded {
            u64::MAX
        } else {
            Self::DEFAULT_ITERATIONS
        });
        let mut pace = Pace::new(start);
        let stop = loop {
            let done = solver.iterations();
            if let Some(stop) = self.measure(solver, &control) {
                break stop;
            }
            if done >= last {
                break Stop::Iterations;
            }
            if pace.is_due() {
                if let Err(interrupted) = control.report(Progress::Iterations(done)) {
                    break interrupted.into();
                }
                pause(solver)?;
            }
            if let Step::Stopped(stop) = solver.step(&control).map_err(&wrap)? {
                break stop;
            }
        };
        Ok(Run {
            stop,
            iterations: solver.iterations(),
            earlier_iterations,
            elapsed: start.elapsed(),
        })
    }

    /// Measures NashConv if that is due, and says whether the run should stop.
    fn measure<S: Iterative>(&self, solver: &S, control: &Control) -> Option<Stop> {
        let target = self.target.filter(|_| is_measured(solver.iterations()))?;
        let is_only_rule = self.iterations.is_none() && self.time_limit.is_none();
        let nash_conv = match solver.nash_conv_toward(target, control) {
            Ok(Some(nash_conv)) => nash_conv,
            Ok(None) => return is_only_rule.then_some(Stop::Unmeasured),
            Err(interrupted) => return Some(interrupted.into()),
        };
        // An interruption is seen at the next look at the clock.
        let _ = self.control.report(Progress::NashConv(nash_conv));
        if nash_conv <= target {
            Some(Stop::Target)
        } else {
            (is_only_rule && (target <= 0.0 || target.is_nan())).then_some(Stop::Unreachable)
        }
    }
}

/// Whether NashConv is measured at this count: every 16 iterations at first, then eight times in
/// each doubling. It depends on the count alone, so a resumed run stops where an unbroken one does.
fn is_measured(iterations: u64) -> bool {
    const LEAST_GAP: u32 = 16;
    const PER_DOUBLING: u32 = 8;
    let Some(doublings) = iterations.checked_ilog2() else {
        return false;
    };
    let log_gap = doublings.saturating_sub(PER_DOUBLING.ilog2());
    iterations.trailing_zeros() >= log_gap.max(LEAST_GAP.ilog2())
}
