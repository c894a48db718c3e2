//! Counts pivots against a limit, and watches for cancellation.

use subrosa_core::{Control, Interrupted, Meter, Progress};

use crate::linear::Field;

/// Floats pivot so fast that only one pivot in this many is reported.
const FLOAT_REPORT_INTERVAL: u64 = 64;

/// What a solver may spend. Pivots are paid for one by one, and the work within one is metered.
pub(crate) struct Budget<'c> {
    pub(crate) control: &'c Control,
    pub(crate) meter: Meter<'c>,
    pub(crate) pivots: u64,
    pub(crate) limit: u64,
    /// An estimate of the matrix entries that the simplex method has passed over.
    pub(crate) work: u64,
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
            meter: Meter::new(control),
            pivots: 0,
            limit,
            work: 0,
        }
    }

    /// Pays for one pivot in the field `F`.
    pub(crate) fn spend<F: Field>(&mut self) -> Result<(), Exhausted> {
        self.pay(F::EXACT || self.pivots.is_multiple_of(FLOAT_REPORT_INTERVAL))
    }

    /// Pays for one pivot, and reports it in any field.
    pub(crate) fn spend_reported(&mut self) -> Result<(), Exhausted> {
        self.pay(true)
    }

    fn pay(&mut self, is_reported: bool) -> Result<(), Exhausted> {
        if self.pivots >= self.limit {
            return Err(Exhausted::Pivots(self.limit));
        }
        if is_reported {
            self.control.report(Progress::Pivots(self.pivots))?;
        } else {
            self.control.check()?;
        }
        self.pivots += 1;
        Ok(())
    }
}
