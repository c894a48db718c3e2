//! When a search stops.

use std::time::{Duration, Instant};

use subrosa_core::Control;

use crate::Settings;

/// Iterations between two looks at the clock and the [`Control`].
const TICK: u64 = 32;

pub(crate) struct Budget {
    pub(crate) done: u64,
    iterations: u64,
    /// The start, and the time allowed.
    clock: Option<(Instant, Duration)>,
    control: Control,
}

impl Budget {
    pub(crate) fn new(settings: &Settings, control: Control) -> Self {
        Self {
            done: 0,
            iterations: settings.most_iterations(),
            clock: settings.time.map(|time| (Instant::now(), time)),
            control,
        }
    }

    /// Whether one part in `parts` of the time has passed, or the search was told to stop.
    pub(crate) fn is_late(&self, parts: u32) -> bool {
        self.clock
            .is_some_and(|(start, time)| start.elapsed() >= time / parts)
            || self.control.check().is_err()
    }

    /// Counts one more iteration, unless one part in `parts` of the budget is spent.
    #[inline]
    pub(crate) fn allows(&mut self, parts: u32) -> bool {
        let stops = self.done >= self.iterations / u64::from(parts)
            || self.done % TICK == 1 && self.is_late(parts);
        self.done += u64::from(!stops);
        !stops
    }
}
