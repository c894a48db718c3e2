//! When the driver reports progress.

use std::time::{Duration, Instant};

/// Spaces out reports of progress, which cost more than an iteration of a small game.
///
/// The stride between reports doubles while iterations are quick. They may turn slow at any time,
/// so the clock is also read every few iterations within a stride.
pub(super) struct Pace {
    last_report: Instant,
    stride: u32,
    /// The iterations that remain of the current stride.
    left: u32,
}

impl Pace {
    /// The time between reports that the stride aims at.
    const INTERVAL: Duration = Duration::from_millis(1);
    /// A stride that has lasted this long is cut short, and the next is one iteration.
    const OVERDUE: Duration = Duration::from_millis(8);
    const LONGEST_STRIDE: u32 = 4096;
    /// The most iterations between two readings of the clock.
    const UNWATCHED: u32 = 16;

    pub(super) fn new(start: Instant) -> Self {
        Self {
            last_report: start,
            stride: 1,
            left: 0,
        }
    }

    /// Counts an iteration, and says whether to report before it.
    #[inline]
    pub(super) fn is_due(&mut self) -> bool {
        if self.left.is_multiple_of(Self::UNWATCHED) && self.ends_stride() {
            return true;
        }
        self.left -= 1;
        false
    }

    /// Reads the clock, and begins a new stride if this one is complete or overdue.
    fn ends_stride(&mut self) -> bool {
        let now = Instant::now();
        let elapsed = now - self.last_report;
        if elapsed >= Self::OVERDUE {
            self.stride = 1;
        } else if self.left > 0 {
            return false;
        }
        self.left = self.stride - 1;
        self.stride = if elapsed < Self::INTERVAL {
            (self.stride * 2).min(Self::LONGEST_STRIDE)
        } else {
            (self.stride / 2).max(1)
        };
        self.last_report = now;
        true
    }
}
