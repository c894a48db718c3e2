//! Gaussian elimination of a sparse square system with two right-hand sides, a row at a time.
//!
//! Each row is reduced by the earlier ones as it arrives, so the matrix is never stored. The pivot
//! is the first column whose entry is not much smaller than the row's largest. With the local
//! unknowns first, that keeps most of a tree's zeros.

use subrosa_core::{Interrupted, Meter};

/// The least share of its row's largest entry that a pivot may have.
const PIVOT_THRESHOLD: f64 = 0.01;

/// A reduced row, divided by its pivot.
struct Row {
    pivot: usize,
    /// Where its other entries end. They start where the last row's end.
    end: usize,
    sides: [f64; 2],
}

pub(crate) struct Elimination {
    rows: Vec<Row>,
    columns: Vec<u32>,
    entries: Vec<f64>,
    /// The columns that have no pivot yet, in order.
    open: Vec<u32>,
    is_determinant_positive: bool,
}

impl Elimination {
    pub(crate) fn new(size: usize) -> Self {
        Self {
            rows: Vec::with_capacity(size),
            columns: Vec::new(),
            entries: Vec::new(),
            open: (0..size as u32).collect(),
            is_determinant_positive: true,
        }
    }

    /// Adds the next equation, and leaves `row` all zeros.
    pub(crate) fn push(
        &mut self,
        row: &mut [f64],
        mut sides: [f64; 2],
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        let mut start = 0;
        let mut work = row.len();
        for earlier in &self.rows {
            let factor = row[earlier.pivot];
            if factor != 0.0 {
                row[earlier.pivot] = 0.0;
                let span = start..earlier.end;
                work += span.len();
                for (&column, entry) in self.columns[span.clone()].iter().zip(&self.entries[span]) {
                    row[column as usize] -= factor * entry;
                }
                sides[0] -= factor * earlier.sides[0];
                sides[1] -= factor * earlier.sides[1];
            }
            start = earlier.end;
        }

        for &column in &self.open {
            let entry = &mut row[column as usize];
            if *entry != 0.0 {
                self.columns.push(column);
                self.entries.push(std::mem::take(entry));
            }
        }
        let (pivot, divisor) = self.take_pivot(start);
        for entry in &mut self.entries[start..] {
            *entry /= divisor;
        }
        self.rows.push(Row {
            pivot,
            end: self.columns.len(),
            sides: sides.map(|side| side / divisor),
        });
        meter.count(work)
    }

    /// Removes the pivot from the entries of the last row, which begin at `start`, and returns its
    /// column and value.
    fn take_pivot(&mut self, start: usize) -> (usize, f64) {
        let sizes = self.entries[start..].iter().map(|entry| entry.abs());
        let least = PIVOT_THRESHOLD * sizes.clone().fold(0.0, f64::max);
        let (column, value) = match sizes.into_iter().position(|size| size >= least) {
            Some(index) => (
                self.columns.remove(start + index),
                self.entries.remove(start + index),
            ),
            // Exactly at a bifurcation a row vanishes. It is solved as if rounding had left a trace.
            None => {
                self.columns.truncate(start);
                self.entries.truncate(start);
                (self.open[0], f64::EPSILON)
            }
        };
        let place = self.open.partition_point(|&open| open < column);
        self.open.remove(place);
        // Bringing the pivot's column to the front swaps it with each one before it.
        self.is_determinant_positive ^= (value < 0.0) ^ (place % 2 == 1);
        (column as usize, value)
    }

    /// Whether the determinant is positive, once every row is in.
    pub(crate) fn is_determinant_positive(&self) -> bool {
        self.is_determinant_positive
    }

    /// Each unknown's value for the two right-hand sides, once every row is in.
    pub(crate) fn solve(&self) -> Vec<[f64; 2]> {
        let mut unknowns = vec![[0.0; 2]; self.rows.len()];
        for (index, row) in self.rows.iter().enumerate().rev() {
            let start = index.checked_sub(1).map_or(0, |last| self.rows[last].end);
            let mut sides = row.sides;
            for place in start..row.end {
                let known = unknowns[self.columns[place] as usize];
                sides[0] -= self.entries[place] * known[0];
                sides[1] -= self.entries[place] * known[1];
            }
            unknowns[row.pivot] = sides;
        }
        unknowns
    }
}
