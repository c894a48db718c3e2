//! How far a call has come, for the caller's function.

use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use subrosa::{Control, Progress};

use crate::options::Options;

/// The arguments of the caller's function: the phase, a count, what it counts, the count at which
/// the phase will end, and the latest NashConv.
type Status = (&'static str, u64, &'static str, Option<u64>, Option<f64>);

/// Keeps the latest report from any thread, and passes it on from the caller's.
pub(crate) struct Reporter<'py> {
    function: Option<Bound<'py, PyAny>>,
    latest: Arc<Mutex<Status>>,
}

impl<'py> Reporter<'py> {
    pub(crate) fn new(phase: &'static str, options: &mut Options<'py>) -> PyResult<Self> {
        Ok(Self {
            function: options.any("progress")?,
            latest: Arc::new(Mutex::new(beginning(phase))),
        })
    }

    /// A control that reports here.
    pub(crate) fn control(&self) -> Control {
        if self.function.is_none() {
            return Control::new();
        }
        let latest = Arc::clone(&self.latest);
        Control::new().on_progress(move |progress| note(&latest, progress))
    }

    pub(crate) fn note(&self, progress: Progress) {
        note(&self.latest, progress);
    }

    /// Calls the caller's function, if there is one.
    pub(crate) fn show(&self) -> PyResult<()> {
        if let Some(function) = &self.function {
            let status = *self.latest.lock().unwrap_or_else(PoisonError::into_inner);
            function.call1(status)?;
        }
        Ok(())
    }
}

fn beginning(phase: &'static str) -> Status {
    (phase, 0, "", None, None)
}

fn note(latest: &Mutex<Status>, progress: Progress) {
    let mut status = latest.lock().unwrap_or_else(PoisonError::into_inner);
    let (_, count, unit, total, nash_conv) = &mut *status;
    match progress {
        Progress::Phase(phase) => *status = beginning(phase),
        Progress::Nodes(nodes) => (*count, *unit) = (nodes, "nodes"),
        Progress::Pivots(pivots) => (*count, *unit) = (pivots, "pivots"),
        Progress::Iterations(iterations) => (*count, *unit) = (iterations, "iterations"),
        Progress::Planned(iterations) => *total = Some(iterations),
        Progress::NashConv(measured) => *nash_conv = Some(measured),
        _ => {}
    }
}
