//! The whole sequence-form LP in floating point, through `good_lp`.

mod accuracy;
mod program;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use subrosa_core::{AsForm, Control, Limit, Limits, SequenceForm, Strategy};

use crate::SolveError;

/// Clarabel's memory for each sequence and payoff entry, as measured on The Resistance.
const BYTES_PER_ITEM: u64 = 700;
/// A game of fewer sequences and payoff entries is solved in milliseconds, on the caller's thread.
const WORKER_FROM: usize = 2_000;
/// The time between two looks at the control while a worker thread runs.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// The library that solves a [`FloatLp`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Clarabel, an interior-point method in pure Rust, good to about 1e-8. The default without
    /// feature `highs`.
    #[cfg_attr(not(feature = "highs"), default)]
    Clarabel,
    /// HiGHS. The default with feature `highs`.
    #[cfg(feature = "highs")]
    #[default]
    Highs,
}

/// A floating-point solver for two-player constant-sum games.
///
/// It hands the whole LP to a general solver, and is here for comparison: [`Lp`](crate::Lp) is
/// exact, and faster on large games.
///
/// The back ends cannot be interrupted while they set up or factor. So where a stop is possible,
/// they run on a thread of their own, which a stop abandons. That thread keeps its memory and a
/// core until the back end finishes, or sees the [`time_limit`](Self::time_limit) itself.
///
/// ```
/// use subrosa_core::compile;
/// use subrosa_exact::FloatLp;
/// use subrosa_games::Kuhn;
///
/// let form = compile(&Kuhn::default())?;
/// let evaluation = form.evaluate(&FloatLp::new().solve(&form)?)?;
/// assert!((evaluation.values[0] + 1.0 / 18.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct FloatLp {
    backend: Backend,
    time_limit: Option<Duration>,
    limits: Limits,
}

impl FloatLp {
    /// The solver with default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the back end.
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Gives up after this long, counted from the start of each solve.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self {
            time_limit: Some(limit),
            ..self
        }
    }

    /// Sets the limits, of which the memory applies, to an estimate of the back end's needs.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Finds nearly optimal strategies. [`SequenceForm::evaluate`] says how near.
    ///
    /// The answer is measured by best responses. It is accepted if its NashConv is within a
    /// thousandth of the value or of the smallest payoff, or a ten-thousandth of the mean size of
    /// the payoffs that its play reaches. A huge payoff that is never reached excuses nothing.
    ///
    /// # Errors
    ///
    /// If the game does not have two players and a constant sum, or is past floating point or the
    /// memory limit; if the time limit passes; or if the back end fails or its answer is
    /// [far off](SolveError::Inaccurate).
    pub fn solve(&self, form: &(impl AsForm + ?Sized)) -> Result<Vec<Strategy<f64>>, SolveError> {
        self.solve_form(form.as_form(), None)
    }

    /// As [`solve`](Self::solve), but `control` can stop it.
    ///
    /// # Errors
    ///
    /// As for that method, or if `control` stops the work.
    pub fn solve_with(
        &self,
        form: &(impl AsForm + ?Sized),
        control: Control,
    ) -> Result<Vec<Strategy<f64>>, SolveError> {
        self.solve_form(form.as_form(), Some(control))
    }

    fn solve_form(
        &self,
        form: &SequenceForm,
        control: Option<Control>,
    ) -> Result<Vec<Strategy<f64>>, SolveError> {
        SolveError::unless_constant_sum(form)?;
        form.check_float_range()?;
        let size = form.summary().total_sequences() + form.payoffs().entries().len();
        self.limits
            .check(Limit::Memory, BYTES_PER_ITEM * size as u64)
            .map_err(SolveError::TooLarge)?;

        let can_stop = control.is_some() || self.time_limit.is_some();
        let control = control
            .unwrap_or_default()
            .time_limit(self.time_limit.unwrap_or(Duration::MAX));
        control.check()?;
        let plans = if can_stop && size >= WORKER_FROM {
            self.plans_by_worker(form, &control)
        } else {
            program::solve(form, self.backend, self.time_limit, &control)
        };
        // A back end that runs out of time may fail, or may return what it has.
        control.check()?;
        accuracy::checked(form, plans?)
    }

    /// Solves the program on another thread, and abandons it if `control` says to stop.
    fn plans_by_worker(
        self,
        form: &SequenceForm,
        control: &Control,
    ) -> Result<[Vec<f64>; 2], SolveError> {
        let (sender, receiver) = mpsc::channel();
        let own_form = form.clone();
        let own_control = control.silent();
        let work = move || {
            let plans = program::solve(&own_form, self.backend, self.time_limit, &own_control);
            // Nobody listens once the work is abandoned.
            let _ = sender.send(plans);
        };
        std::thread::Builder::new()
            .name("lp-float".to_owned())
            .spawn(work)
            .map_err(|error| SolveError::Backend(format!("cannot start a thread: {error}")))?;
        loop {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok(plans) => return plans,
                Err(RecvTimeoutError::Timeout) => control.check()?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(SolveError::Backend("the back end panicked".to_owned()));
                }
            }
        }
    }
}
