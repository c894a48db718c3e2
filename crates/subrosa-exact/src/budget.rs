//! Counts pivots against a limit, and watches for cancellation.

use subrosa_core::{Control, Interrupted, Progress};

use crate::linear::Field;

pub(crate) struct Budget<'c> {
    pub(crate) control: &'c Control,
    pub(crate) pivots: u64,
    pub(crate) limit: u64,
}

/// Why a [`Budget`] allows no further pivot.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Exhausted {
    Pivots(u64),
    Interrupted(Interrupted),
}

impl From<Interrupted> for Exhausted {
    fn from(interrupted: Interrupted) -> Self {
        Self::Interrupted(interrupted)
    }
}

impl<'c> Budget<'c> {
    pub(crate) fn new(control: &'c Control, limit: u64) -> Self {
        Self {
            control,
            pivots: 0,
            limit,
        }
    }

    /// Pays for one pivot in the field `F`.
    pub(crate) fn spend<F: Field>(&mut self) -> Result<(), Exhausted> {
        if self.pivots >= self.limit {
            return Err(Exhausted::Pivots(self.limit));
        }
        if F::EXACT || self.pivots.is_multiple_of(64) {
            self.control.report(Progress::Pivots(self.pivots))?;
        }
        self.pivots += 1;
        Ok(())
    }
}
