//! When a search stops.

use std::time::{Duration, Instant};

use subrosa_core::Control;

use crate::Settings;

/// Iterations between two looks at the clock and the [`Control`].
const TICK: u64 = 32;

/// A share of the budget. Its number is the divisor.
#[derive(Clone, Copy)]
pub(crate) enum Share {
    Whole = 1,
    Half = 2,
    Quarter = 4,
}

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

    /// Whether this share of the time has passed, or the search was told to stop.
    pub(crate) fn is_late(&self, share: Share) -> bool {
        self.clock
            .is_some_and(|(start, time)| start.elapsed() >= time / share as u32)
            || self.control.check().is_err()
    }

    /// Counts one more iteration, unless this share of the budget is spent.
    #[inline]
    pub(crate) fn allows(&mut self, share: Share) -> bool {
        let stops = self.done >= self.iterations / share as u64
            || self.done % TICK == 1 && self.is_late(share);
        self.done += u64::from(!stops);
        !stops
    }
}
