//! Runs a long call on other threads, while the caller's waits without the interpreter's lock.
//!
//! Python handles Ctrl-C only on its main thread, and only when asked. So the caller's thread wakes
//! now and then to ask, and to show progress.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::ThreadPoolBuilder;
use subrosa::{Control, Limits};

use crate::errors::{InternalError, SolverError, without_panic};
use crate::options::Options;
use crate::progress::Reporter;

/// The time between two looks at signals, and between two reports of progress.
pub(crate) const TICK: Duration = Duration::from_millis(50);
/// How long cancelled work is waited for. After that it is left to end by itself.
const GRACE: Duration = Duration::from_millis(500);
/// More threads than this only cost memory.
const MOST_THREADS: u64 = 256;
/// That of a program's main thread.
const STACK_BYTES: usize = 8 << 20;

/// The keywords that every long call takes.
pub(crate) struct Work<'py> {
    py: Python<'py>,
    pub(crate) limits: Limits,
    /// Zero means all cores.
    threads: usize,
    reporter: Reporter<'py>,
    grace: Duration,
}

impl<'py> Work<'py> {
    /// Work that begins in `phase`, and the call's other keywords.
    pub(crate) fn new(
        phase: &'static str,
        keywords: Bound<'py, PyDict>,
    ) -> PyResult<(Self, Options<'py>)> {
        let py = keywords.py();
        let mut options = Options::new(keywords);
        let work = Self {
            py,
            limits: options.limits(Limits::new())?,
            threads: options.count("threads")?.unwrap_or(0).min(MOST_THREADS) as usize,
            reporter: Reporter::new(phase, &mut options)?,
            grace: GRACE,
        };
        Ok((work, options))
    }

    /// After Ctrl-C, waits for the work to save its state, or for a second Ctrl-C.
    pub(crate) fn wait_for_checkpoint(&mut self) {
        self.grace = Duration::MAX;
    }

    /// Runs `job` to its end, or until a signal's handler or the function for progress raises.
    pub(crate) fn run<T: Send + 'static>(
        self,
        job: impl FnOnce(Limits, Control) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        // A pool that outlived the call would have no threads in a forked child, which would hang.
        let pool = ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .stack_size(STACK_BYTES)
            .build()
            .map_err(|error| SolverError::new_err(format!("cannot start threads: {error}")))?;
        let control = self.reporter.control();
        let (sender, mut receiver) = mpsc::channel();
        let limits = self.limits;
        let for_job = control.clone();
        pool.spawn(move || {
            // Nobody listens if the call was given up.
            let _ = sender.send(without_panic(|| job(limits, for_job)));
        });
        loop {
            if let Some(outcome) = self.wait(&mut receiver) {
                let result = outcome?;
                self.reporter.show()?;
                return Ok(result);
            }
            if let Err(reason) = self.py.check_signals().and_then(|()| self.reporter.show()) {
                control.cancel();
                let cancelled = Instant::now();
                while self.wait(&mut receiver).is_none() && cancelled.elapsed() < self.grace {
                    self.py.check_signals()?;
                }
                return Err(reason);
            }
        }
    }

    /// The job's outcome, if it comes within a tick.
    fn wait<T: Send>(&self, receiver: &mut Receiver<PyResult<T>>) -> Option<PyResult<T>> {
        match self.py.detach(move || receiver.recv_timeout(TICK)) {
            Ok(outcome) => Some(outcome),
            Err(RecvTimeoutError::Timeout) => None,
            Err(error) => Some(Err(InternalError::new_err(error.to_string()))),
        }
    }
}
