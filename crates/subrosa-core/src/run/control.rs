//! Cancellation, deadlines and progress, shared by everything that can run for long.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A handle on long work. Clones share one cancellation flag, so keep a clone to cancel from
/// another thread or a signal handler.
///
/// ```
/// use std::time::Duration;
/// use subrosa_core::{Control, Interrupted};
///
/// let control = Control::new().time_limit(Duration::from_secs(60));
/// let for_the_solver = control.clone();
/// control.cancel();
/// assert_eq!(for_the_solver.check(), Err(Interrupted::Cancelled));
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Control {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
    observer: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

/// How far some work has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// A walk has visited this many nodes.
    Nodes(u64),
    /// A pivoting solver has made this many pivots.
    Pivots(u64),
    /// An iterative solver has completed this many iterations.
    Iterations(u64),
    /// An iterative solver's strategies were measured at this NashConv.
    NashConv(f64),
    /// An arena has finished this many games.
    Games(u64),
    /// Training has solved this many situations.
    Samples(u64),
    /// A call that does several things in turn has begun the next, such as `compiling` or a
    /// solver's name. The text is for display, and a later release may have other phases.
    Phase(&'static str),
    /// The current phase will end by this many iterations.
    Planned(u64),
}

/// Why work ended before it had an answer.
#[derive(Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Interrupted {
    /// [`Control::cancel`] was called.
    #[error("cancelled")]
    Cancelled,
    /// The time limit passed.
    #[error("the time limit passed")]
    TimeLimit,
}

crate::debug_as_display!(Interrupted);

impl Control {
    /// A handle with no time limit and no observer.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the work once `limit` has passed, counted from this call, or at an earlier limit.
    pub fn time_limit(self, limit: Duration) -> Self {
        // A limit too far off to represent is no limit.
        let new = Instant::now().checked_add(limit);
        let deadline = new.into_iter().chain(self.deadline).min();
        Self { deadline, ..self }
    }

    /// Calls `observer` from time to time, on any thread that does the work.
    pub fn on_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self {
            observer: Some(Arc::new(observer)),
            ..self
        }
    }

    /// A clone with no observer, for a part of the work whose progress would mislead.
    pub fn silent(&self) -> Self {
        Self {
            observer: None,
            ..self.clone()
        }
    }

    /// Asks the work to stop at its next safe point.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// For solvers: tells the observer of `progress`, and says whether to go on.
    ///
    /// # Errors
    ///
    /// As for [`check`](Self::check).
    pub fn report(&self, progress: Progress) -> Result<(), Interrupted> {
        if let Some(observer) = &self.observer {
            observer(progress);
        }
        self.check()
    }

    /// For solvers: whether to go on.
    ///
    /// # Errors
    ///
    /// If the work is cancelled, or its time limit has passed.
    pub fn check(&self) -> Result<(), Interrupted> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Interrupted::Cancelled)
        } else if self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            Err(Interrupted::TimeLimit)
        } else {
            Ok(())
        }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("cancelled", &self.cancelled)
            .field("deadline", &self.deadline)
            .finish_non_exhaustive()
    }
}
