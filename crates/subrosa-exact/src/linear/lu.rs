//! Sparse LU factors of a square matrix, with rows and columns permuted.
//!
//! A basis of a game is nearly triangular. Rows and columns with a single entry are peeled off
//! with no arithmetic, and only the nucleus that remains is eliminated.

use subrosa_core::{Interrupted, Meter};

use super::nucleus;
use super::{Columns, Element, Vector};

/// The position of a row that has not been pivoted on yet.
const UNPLACED: u32 = u32::MAX;

/// Why a matrix was not factored.
#[derive(Clone, Copy, Debug)]
pub(crate) enum FactorError {
    /// The columns are linearly dependent, or for floats too nearly so.
    Singular,
    Interrupted(Interrupted),
}

impl From<Interrupted> for FactorError {
    fn from(interrupted: Interrupted) -> Self {
        Self::Interrupted(interrupted)
    }
}

/// All indexes within the factors are positions in the order of pivots.
pub(super) struct Lu<F> {
    /// The position of each row of the matrix, and the row at each position.
    pub(super) position: Vec<u32>,
    pub(super) row: Vec<u32>,
    /// The reciprocals of the diagonal of `U`.
    diagonal: Vec<F>,
    /// `L`, whose diagonal is 1, and `U`, without their diagonals; then their transposes.
    lower: Columns<F>,
    upper: Columns<F>,
    lower_rows: Columns<F>,
    upper_rows: Columns<F>,
}

impl<F: Element> Lu<F> {
    /// Factors the `chosen` columns of `matrix`, and reorders `chosen` to the order of pivots.
    pub(super) fn new(
        matrix: &Columns<F>,
        chosen: &mut Vec<u32>,
        meter: &Meter<'_>,
    ) -> Result<Self, FactorError> {
        let size = chosen.len();
        let column = |slot: u32| matrix.get(chosen[slot as usize] as usize);
        let (mut order, mut position) = peel(size, column).ok_or(FactorError::Singular)?;
        let peeled = order.len();
        meter.count(size)?;

        // The nucleus has the slots and rows that remain, and numbers its rows locally.
        let mut is_peeled = vec![false; size];
        for &slot in &order {
            is_peeled[slot as usize] = true;
        }
        let slots: Vec<u32> = (0..size as u32)
            .filter(|&slot| !is_peeled[slot as usize])
            .collect();
        let rows: Vec<u32> = (0..size as u32)
            .filter(|&row| position[row as usize] == UNPLACED)
            .collect();
        let mut local = vec![UNPLACED; size];
        for (index, &row) in rows.iter().enumerate() {
            local[row as usize] = index as u32;
        }
        let inside = |&slot: &u32| {
            column(slot)
                .iter()
                .filter(|(row, _)| local[*row as usize] != UNPLACED)
                .map(|(row, value)| (local[*row as usize], value.clone()))
                .collect()
        };
        let pivots = nucleus::eliminate(slots.iter().map(inside).collect(), meter)?;
        for pivot in &pivots {
            position[rows[pivot.row] as usize] = order.len() as u32;
            order.push(slots[pivot.column]);
        }

        // Every row has its position now, so the factors can be written out in that order.
        let mut lower = Columns::new();
        let mut upper = Columns::new();
        let mut diagonal = Vec::with_capacity(size);
        let placed = |slot: u32| {
            column(slot)
                .iter()
                .map(|(row, value)| (position[*row as usize], value))
        };
        let before = |slot, end: u32| {
            placed(slot)
                .filter(move |&(at, _)| at < end)
                .map(|(at, value)| (at, value.clone()))
        };
        let mut multipliers = Vec::new();
        for (&slot, k) in order[..peeled].iter().zip(0..) {
            let (_, pivot) = placed(slot)
                .find(|&(at, _)| at == k)
                .filter(|(_, pivot)| !pivot.is_zero())
                .ok_or(FactorError::Singular)?;
            let reciprocal = pivot.reciprocal();
            for (at, value) in placed(slot).filter(|&(at, _)| at > k) {
                let multiplier = value.times(&reciprocal);
                multiplier.charge(meter)?;
                multipliers.push((at, multiplier));
            }
            upper.push(before(slot, k));
            lower.push(multipliers.drain(..));
            diagonal.push(reciprocal);
        }
        let place = |(row, value): (u32, F)| (position[rows[row as usize] as usize], value);
        for pivot in pivots {
            let above = pivot.above.into_iter().map(place);
            upper.push(before(slots[pivot.column], peeled as u32).chain(above));
            lower.push(pivot.below.into_iter().map(place));
            diagonal.push(pivot.reciprocal);
        }
        meter.count(size + lower.num_entries() + upper.num_entries())?;

        *chosen = order.iter().map(|&slot| chosen[slot as usize]).collect();
        let mut row = vec![0; size];
        for (index, &at) in position.iter().enumerate() {
            row[at as usize] = index as u32;
        }
        Ok(Self {
            position,
            row,
            diagonal,
            lower_rows: lower.transposed(size, F::zero()),
            upper_rows: upper.transposed(size, F::zero()),
            lower,
            upper,
        })
    }

    pub(super) fn num_entries(&self) -> usize {
        self.diagonal.len() + self.lower.num_entries() + self.upper.num_entries()
    }

    /// The products that the elimination took.
    pub(super) fn num_products(&self) -> usize {
        let step = |k: usize| self.lower.get(k).len() * self.upper_rows.get(k).len();
        (0..self.diagonal.len()).map(step).sum()
    }

    /// Makes solves with `U` leave out the row and the column at `position`.
    pub(super) fn retire(&mut self, position: usize) {
        self.diagonal[position] = F::zero();
    }

    /// Replaces `vector` by `L⁻¹ vector`. Here and below, entries past the factors' size stay.
    pub(super) fn solve_lower(
        &self,
        vector: &mut Vector<F>,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        forward(vector, &self.lower, None, meter)
    }

    /// Replaces `vector` by `U⁻¹ vector`.
    pub(super) fn solve_upper(
        &self,
        vector: &mut Vector<F>,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        backward(vector, &self.upper, Some(&self.diagonal), meter)
    }

    /// Replaces `vector` by `L⁻ᵀ vector`.
    pub(super) fn solve_lower_transposed(
        &self,
        vector: &mut Vector<F>,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        backward(vector, &self.lower_rows, None, meter)
    }

    /// Replaces `vector` by `U⁻ᵀ vector`.
    pub(super) fn solve_upper_transposed(
        &self,
        vector: &mut Vector<F>,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        forward(vector, &self.upper_rows, Some(&self.diagonal), meter)
    }
}

/// Solves a lower triangle in place. Without a `diagonal`, that is all ones.
fn forward<F: Element>(
    vector: &mut Vector<F>,
    triangle: &Columns<F>,
    diagonal: Option<&[F]>,
    meter: &Meter<'_>,
) -> Result<(), Interrupted> {
    let mut from = 0;
    while let Some(k) = vector.support.next(from).filter(|&k| k < triangle.len()) {
        substitute(vector, k, triangle, diagonal, meter)?;
        from = k + 1;
    }
    Ok(())
}

/// Solves an upper triangle in place. Without a `diagonal`, that is all ones.
fn backward<F: Element>(
    vector: &mut Vector<F>,
    triangle: &Columns<F>,
    diagonal: Option<&[F]>,
    meter: &Meter<'_>,
) -> Result<(), Interrupted> {
    let mut end = triangle.len();
    while let Some(k) = vector.support.previous(end) {
        substitute(vector, k, triangle, diagonal, meter)?;
        end = k;
    }
    Ok(())
}

/// Finishes unknown `k`, and takes its part out of the equations that remain.
#[inline(always)]
fn substitute<F: Element>(
    vector: &mut Vector<F>,
    k: usize,
    triangle: &Columns<F>,
    diagonal: Option<&[F]>,
    meter: &Meter<'_>,
) -> Result<(), Interrupted> {
    let Some(mut value) = vector.nonzero(k) else {
        return Ok(());
    };
    if let Some(diagonal) = diagonal {
        value = value.times(&diagonal[k]);
        vector.values[k] = value.clone();
        if value.is_zero() {
            return Ok(());
        }
    }
    vector.sub_multiple(&value, triangle.get(k), meter)
}

/// Pivots on single entries while there are any. Returns those columns in order, and the
/// position of each row that was used, or `None` if that leaves a row or a column empty.
fn peel<'m, F: 'm>(
    size: usize,
    column: impl Fn(u32) -> &'m [(u32, F)] + Copy,
) -> Option<(Vec<u32>, Vec<u32>)> {
    let pattern = (0..size as u32).flat_map(|slot| {
        column(slot)
            .iter()
            .map(move |(row, _)| (*row as usize, slot, ()))
    });
    let by_row = Columns::collect(size, (), pattern);
    let mut column_counts: Vec<u32> = (0..size as u32)
        .map(|slot| column(slot).len() as u32)
        .collect();
    let mut row_counts: Vec<u32> = (0..size).map(|row| by_row.get(row).len() as u32).collect();
    let singles = |counts: &[u32]| {
        (0..size as u32)
            .filter(|&index| counts[index as usize] == 1)
            .collect::<Vec<_>>()
    };
    let mut single_columns = singles(&column_counts);
    let mut single_rows = singles(&row_counts);
    let mut order = Vec::with_capacity(size);
    let mut position = vec![UNPLACED; size];
    let mut used = vec![false; size];
    loop {
        let (row, slot) = if let Some(slot) = single_columns.pop() {
            if used[slot as usize] {
                continue;
            }
            let mut rows = column(slot).iter().map(|&(row, _)| row);
            (rows.find(|&row| position[row as usize] == UNPLACED)?, slot)
        } else if let Some(row) = single_rows.pop() {
            if position[row as usize] != UNPLACED {
                continue;
            }
            let mut slots = by_row.get(row as usize).iter().map(|&(slot, ())| slot);
            (row, slots.find(|&slot| !used[slot as usize])?)
        } else {
            return Some((order, position));
        };
        position[row as usize] = order.len() as u32;
        used[slot as usize] = true;
        order.push(slot);
        for &(other, ()) in by_row.get(row as usize) {
            column_counts[other as usize] -= 1;
            if column_counts[other as usize] == 1 {
                single_columns.push(other);
            }
        }
        for &(other, _) in column(slot) {
            row_counts[other as usize] -= 1;
            if row_counts[other as usize] == 1 {
                single_rows.push(other);
            }
        }
    }
}
