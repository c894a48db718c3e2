//! The loop that every iterative solver shares: stop rules, progress and cancellation.

use std::time::{Duration, Instant};

use crate::{Control, Interrupted, Progress};

/// A solver that improves its answer one step at a time.
pub trait Iterative {
    /// Why a step can fail.
    type Error;

    /// Runs one iteration, or says why the solver can go no further.
    fn step(&mut self) -> Result<Step, Self::Error>;

    /// The iterations completed so far.
    fn iterations(&self) -> u64;

    /// The NashConv of the current answer, or `None` if the solver cannot measure it.
    fn nash_conv(&self) -> Option<f64>;
}

/// What came of [`Iterative::step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// The iteration is complete.
    Done,
    /// The solver is at its memory limit. Its answer stands as it was before the call.
    MemoryLimit,
}

/// Why a [`Driver`] stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// Why it stopped.
    pub stop: Stop,
    /// The solver's iterations in all, those before this run included.
    pub iterations: u64,
    /// The time that this run took.
    pub elapsed: Duration,
}

/// Steps an [`Iterative`] solver until the first of its stop rules holds.
///
/// With no rule at all it runs [`DEFAULT_ITERATIONS`](Self::DEFAULT_ITERATIONS).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Driver {
    iterations: Option<u64>,
    target: Option<f64>,
    time_limit: Option<Duration>,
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
        Self { iterations: Some(iterations), ..self }
    }

    /// Stops when NashConv is at most `target`.
    ///
    /// A measurement costs several iterations, so it is taken at fixed counts about a tenth apart.
    /// Rounding can keep a very small target out of reach, and so can a game that does not have two
    /// players and a constant sum: give such runs another rule as well.
    pub fn target(self, target: f64) -> Self {
        Self { target: Some(target), ..self }
    }

    /// Stops after the first iteration that ends past `limit`, counted from the start of each run.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Reports progress to `control`, and stops when it is cancelled.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Runs `solver`, which keeps its answer and can be run again.
    pub fn run<S: Iterative>(&self, solver: &mut S) -> Result<Run, S::Error> {
        let start = Instant::now();
        let unbounded = self.target.is_some() || self.time_limit.is_some();
        let last = self.iterations.unwrap_or(if unbounded { u64::MAX } else { Self::DEFAULT_ITERATIONS });
        let mut pace = Pace::new(start);
        let stop = loop {
            let done = solver.iterations();
            if self.target_met(solver) {
                break Stop::Target;
            }
            if done >= last {
                break Stop::Iterations;
            }
            if let Some(now) = pace.due() {
                match self.control.report(Progress::Iterations(done)) {
                    Err(Interrupted::Cancelled) => break Stop::Cancelled,
                    Err(Interrupted::TimeLimit) => break Stop::TimeLimit,
                    Ok(()) if self.time_limit.is_some_and(|limit| now - start >= limit) => {
                        break Stop::TimeLimit;
                    }
                    Ok(()) => {}
                }
            }
            if solver.step()? == Step::MemoryLimit {
                break Stop::MemoryLimit;
            }
        };
        Ok(Run { stop, iterations: solver.iterations(), elapsed: start.elapsed() })
    }

    fn target_met<S: Iterative>(&self, solver: &S) -> bool {
        let Some(target) = self.target.filter(|_| is_measured(solver.iterations())) else {
            return false;
        };
        solver.nash_conv().is_some_and(|nash_conv| {
            // An interruption is seen at the next look at the clock.
            let _ = self.control.report(Progress::NashConv(nash_conv));
            nash_conv <= target
        })
    }
}

/// Whether NashConv is measured at this count: every 16 iterations at first, then eight times in
/// each doubling. It depends on the count alone, so a resumed run stops where an unbroken one does.
fn is_measured(iterations: u64) -> bool {
    iterations > 0 && iterations.trailing_zeros() >= iterations.ilog2().saturating_sub(3).max(4)
}

/// Spaces out looks at the clock, which cost as much as an iteration of a small game.
struct Pace {
    last: Instant,
    stride: u32,
    left: u32,
}

impl Pace {
    const INTERVAL: Duration = Duration::from_millis(1);

    fn new(start: Instant) -> Self {
        Self { last: start, stride: 1, left: 0 }
    }

    fn due(&mut self) -> Option<Instant> {
        if self.left > 0 {
            self.left -= 1;
            return None;
        }
        let now = Instant::now();
        self.left = self.stride - 1;
        self.stride = if now - self.last < Self::INTERVAL {
            (self.stride * 2).min(1 << 12)
        } else {
            (self.stride / 2).max(1)
        };
        self.last = now;
        Some(now)
    }
}
