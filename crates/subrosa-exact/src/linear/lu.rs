//! Sparse LU factors of a square matrix, with rows and columns permuted.
//!
//! A basis of a game is nearly triangular. Rows and columns with a single entry are peeled off
//! with no arithmetic, and only the nucleus that remains is eliminated.

use super::nucleus::{self, Pivot};
use super::{Columns, Field, Vector};

const UNPLACED: u32 = u32::MAX;

/// The columns are linearly dependent, or for floats too nearly so.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Singular;

/// All indexes within the factors are positions in the order of pivots.
pub(super) struct Lu<F> {
    /// The position of each row of the matrix, and the row at each position.
    pub(super) position: Vec<u32>,
    pub(super) row: Vec<u32>,
    diagonal: Vec<F>,
    /// `L`, whose diagonal is 1, and `U`, without their diagonals; then their transposes.
    lower: Columns<F>,
    upper: Columns<F>,
    lower_rows: Columns<F>,
    upper_rows: Columns<F>,
}

impl<F: Field> Lu<F> {
    /// Factors the `chosen` columns of `matrix`, and reorders `chosen` to the order of pivots.
    pub(super) fn new(matrix: &Columns<F>, chosen: &mut Vec<u32>) -> Result<Self, Singular> {
        let size = chosen.len();
        let column = |slot: u32| matrix.get(chosen[slot as usize] as usize);
        let (mut order, mut position) = peel(size, column)?;
        let peeled = order.len();

        let mut in_order = vec![false; size];
        order
            .iter()
            .for_each(|&slot| in_order[slot as usize] = true);
        let slots: Vec<u32> = (0..size as u32)
            .filter(|&slot| !in_order[slot as usize])
            .collect();
        let rows: Vec<u32> = (0..size as u32)
            .filter(|&row| position[row as usize] == UNPLACED)
            .collect();
        let mut local = vec![UNPLACED; size];
        rows.iter()
            .zip(0..)
            .for_each(|(&row, index)| local[row as usize] = index);
        let inside = |&slot: &u32| {
            let entries = column(slot)
                .iter()
                .filter(|(row, _)| local[*row as usize] != UNPLACED);
            entries
                .map(|(row, value)| (local[*row as usize], value.clone()))
                .collect()
        };
        let pivots = nucleus::eliminate(slots.iter().map(inside).collect())?;
        for pivot in &pivots {
            position[rows[pivot.row] as usize] = order.len() as u32;
            order.push(slots[pivot.column]);
        }

        let (mut lower, mut upper, mut diagonal) =
            (Columns::new(), Columns::new(), Vec::with_capacity(size));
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
        for (&slot, k) in order[..peeled].iter().zip(0..) {
            let (_, pivot) = placed(slot)
                .find(|&(at, _)| at == k)
                .filter(|(_, pivot)| !pivot.is_zero())
                .ok_or(Singular)?;
            upper.push(before(slot, k));
            lower.push(
                placed(slot)
                    .filter(|&(at, _)| at > k)
                    .map(|(at, value)| (at, value.over(pivot))),
            );
            diagonal.push(pivot.clone());
        }
        let place = |(row, value): (u32, F)| (position[rows[row as usize] as usize], value);
        for Pivot {
            column,
            value,
            above,
            below,
            ..
        } in pivots
        {
            upper.push(before(slots[column], peeled as u32).chain(above.into_iter().map(place)));
            lower.push(below.into_iter().map(place));
            diagonal.push(value);
        }

        *chosen = order.iter().map(|&slot| chosen[slot as usize]).collect();
        let mut row = vec![0; size];
        position
            .iter()
            .zip(0..)
            .for_each(|(&at, index)| row[at as usize] = index);
        let (lower_rows, upper_rows) = (
            lower.transposed(size, F::zero()),
            upper.transposed(size, F::zero()),
        );
        Ok(Self {
            position,
            row,
            diagonal,
            lower,
            upper,
            lower_rows,
            upper_rows,
        })
    }

    pub(super) fn num_entries(&self) -> usize {
        self.diagonal.len() + self.lower.num_entries() + self.upper.num_entries()
    }

    /// Replaces `vector` by `(LU)⁻¹ vector`.
    pub(super) fn solve(&self, vector: &mut Vector<F>) {
        forward(vector, &self.lower, None);
        backward(vector, &self.upper, Some(&self.diagonal));
    }

    /// Replaces `vector` by `(LU)⁻ᵀ vector`.
    pub(super) fn solve_transposed(&self, vector: &mut Vector<F>) {
        forward(vector, &self.upper_rows, Some(&self.diagonal));
        backward(vector, &self.lower_rows, None);
    }
}

fn forward<F: Field>(vector: &mut Vector<F>, triangle: &Columns<F>, diagonal: Option<&[F]>) {
    let mut from = 0;
    while let Some(k) = vector.support.next(from) {
        substitute(vector, k, triangle, diagonal);
        from = k + 1;
    }
}

fn backward<F: Field>(vector: &mut Vector<F>, triangle: &Columns<F>, diagonal: Option<&[F]>) {
    let mut end = triangle.len();
    while let Some(k) = vector.support.previous(end) {
        substitute(vector, k, triangle, diagonal);
        end = k;
    }
}

#[inline(always)]
fn substitute<F: Field>(
    vector: &mut Vector<F>,
    k: usize,
    triangle: &Columns<F>,
    diagonal: Option<&[F]>,
) {
    if let Some(mut value) = vector.nonzero(k) {
        if let Some(diagonal) = diagonal {
            value = value.over(&diagonal[k]);
            vector.values[k] = value.clone();
        }
        vector.sub_multiple(&value, triangle.get(k));
    }
}

/// Pivots on single entries while there are any. Returns those columns in order, and the
/// position of each row that was used.
fn peel<'m, F: 'm>(
    size: usize,
    column: impl Fn(u32) -> &'m [(u32, F)] + Copy,
) -> Result<(Vec<u32>, Vec<u32>), Singular> {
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
    let (mut single_columns, mut single_rows) = (singles(&column_counts), singles(&row_counts));
    let (mut order, mut position, mut used) = (
        Vec::with_capacity(size),
        vec![UNPLACED; size],
        vec![false; size],
    );
    loop {
        let (row, slot) = if let Some(slot) = single_columns.pop() {
            if used[slot as usize] {
                continue;
            }
            (
                column(slot)
                    .iter()
                    .find(|(row, _)| position[*row as usize] == UNPLACED)
                    .ok_or(Singular)?
                    .0,
                slot,
            )
        } else if let Some(row) = single_rows.pop() {
            if position[row as usize] != UNPLACED {
                continue;
            }
            (
                row,
                by_row
                    .get(row as usize)
                    .iter()
                    .find(|(slot, _)| !used[*slot as usize])
                    .ok_or(Singular)?
                    .0,
            )
        } else {
            return Ok((order, position));
        };
        (position[row as usize], used[slot as usize]) = (order.len() as u32, true);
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
