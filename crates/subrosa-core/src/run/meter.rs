//! Lets an inner loop heed a [`Control`] without reading the clock at every turn.

use std::any::TypeId;
use std::cell::Cell;

use crate::{Control, Interrupted, Scalar};

/// The work between two looks at the control: from tens of microseconds to a few milliseconds.
const ALLOWANCE: usize = 1 << 14;

/// Counts work, in operations on machine words, and looks at a [`Control`] after each allowance.
///
/// It is shared by Subrosa's own solvers, and is not part of the stable API.
#[derive(Debug)]
pub struct Meter<'c> {
    control: &'c Control,
    left: Cell<usize>,
}

impl<'c> Meter<'c> {
    /// A meter with a full allowance, so that a small job is never interrupted.
    pub fn new(control: &'c Control) -> Self {
        Self {
            control,
            left: Cell::new(ALLOWANCE),
        }
    }

    /// Counts `work` operations.
    ///
    /// # Errors
    ///
    /// If the allowance is used up and the control says to stop.
    #[inline]
    pub fn count(&self, work: usize) -> Result<(), Interrupted> {
        match self.left.get().checked_sub(work) {
            Some(left) => {
                self.left.set(left);
                Ok(())
            }
            None => self.renew(),
        }
    }

    /// Counts the further cost of an operation on `number`, if that is too long for a machine word.
    /// For floats it compiles to nothing.
    ///
    /// # Errors
    ///
    /// As for [`count`](Self::count).
    #[inline]
    pub fn count_digits<T: Scalar>(&self, number: &T) -> Result<(), Interrupted> {
        if TypeId::of::<T>() == TypeId::of::<f64>() {
            return Ok(());
        }
        match number.as_exact().map_or(0, |exact| exact.heap_bytes()) {
            0 => Ok(()),
            bytes => self.count(bytes),
        }
    }

    /// Counts one turn of a loop in which each turn does `work`. Turns are counted a batch at a
    /// time, which keeps the meter out of the tightest loops.
    ///
    /// # Errors
    ///
    /// As for [`count`](Self::count).
    #[inline]
    pub fn count_turn(&self, turn: usize, work: usize) -> Result<(), Interrupted> {
        const BATCH: usize = 256;
        if turn % BATCH == BATCH - 1 {
            self.count(BATCH * work)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn renew(&self) -> Result<(), Interrupted> {
        self.left.set(ALLOWANCE);
        self.control.check()
    }
}
