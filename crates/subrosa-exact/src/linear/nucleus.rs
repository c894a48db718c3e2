//! Gaussian elimination that picks pivots to keep the matrix sparse (Markowitz's rule).
//!
//! A pivot in a row of `r` entries and a column of `c` can create `(r − 1)(c − 1)` new ones. That
//! is its cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use subrosa_core::{Interrupted, Meter};

use super::FactorError::{self, Singular};
use super::{Element, dense};

/// A float pivot is at least this share of the largest entry in its column.
const THRESHOLD: f64 = 0.1;
/// A column of floats whose entries are all far below this has no pivot.
pub(super) const NEGLIGIBLE: f64 = 1e-11;
/// What remains is eliminated as a dense matrix once even its sparsest lines have one entry in this
/// many places, and at least `DENSE_FROM` in all.
const DENSE_SHARE: usize = 5;
const DENSE_FROM: usize = 8;
/// The place of a row that has no entry in the column at hand.
const ABSENT: usize = usize::MAX;

/// One step of the elimination, with its columns of `U` and `L`.
pub(super) struct Pivot<F> {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) reciprocal: F,
    pub(super) above: Vec<(u32, F)>,
    pub(super) below: Vec<(u32, F)>,
}

/// The part not yet eliminated. The heaps hold stale lengths too, which are skipped.
struct Active<F> {
    columns: Vec<Vec<(u32, F)>>,
    rows: Vec<Vec<u32>>,
    short_columns: BinaryHeap<Reverse<(usize, usize)>>,
    short_rows: BinaryHeap<Reverse<(usize, usize)>>,
}

/// Eliminates a square matrix given by columns.
pub(super) fn eliminate<F: Element>(
    columns: Vec<Vec<(u32, F)>>,
    meter: &Meter<'_>,
) -> Result<Vec<Pivot<F>>, FactorError> {
    let size = columns.len();
    let mut rows = vec![Vec::new(); size];
    for (entries, column) in columns.iter().zip(0..) {
        for (row, _) in entries {
            rows[*row as usize].push(column);
        }
    }
    let short_columns = columns.iter().map(Vec::len).zip(0..).map(Reverse).collect();
    let short_rows = rows.iter().map(Vec::len).zip(0..).map(Reverse).collect();
    let mut active = Active {
        columns,
        rows,
        short_columns,
        short_rows,
    };
    let mut above = vec![Vec::new(); size];
    let mut place = vec![ABSENT; size];
    let mut pivots = Vec::with_capacity(size);
    for left in (1..=size).rev() {
        let (row, column) = active.choose().ok_or(Singular)?;
        let length = active.columns[column].len().min(active.rows[row].len());
        if length >= DENSE_FROM && length * DENSE_SHARE >= left {
            let rows = (0..size as u32).filter(|&row| !active.rows[row as usize].is_empty());
            dense::eliminate(active.columns, rows.collect(), above, &mut pivots, meter)?;
            break;
        }
        let mut below = std::mem::take(&mut active.columns[column]);
        for (other, _) in &below {
            remove(&mut active.rows[*other as usize], column);
        }
        let reciprocal = take(&mut below, row).ok_or(Singular)?.reciprocal();
        for (_, entry) in &mut below {
            *entry = entry.times(&reciprocal);
            entry.charge(meter)?;
        }
        for other in std::mem::take(&mut active.rows[row]) {
            let factor = take(&mut active.columns[other as usize], row).ok_or(Singular)?;
            active.subtract(other as usize, &factor, &below, &mut place, meter)?;
            above[other as usize].push((row as u32, factor));
        }
        for &(row, _) in &below {
            let length = active.rows[row as usize].len();
            active.short_rows.push(Reverse((length, row as usize)));
        }
        pivots.push(Pivot {
            row,
            column,
            reciprocal,
            above: std::mem::take(&mut above[column]),
            below,
        });
    }
    Ok(pivots)
}

impl<F: Element> Active<F> {
    /// The cheapest stable entry in the shortest column or the shortest row.
    fn choose(&mut self) -> Option<(usize, usize)> {
        let column = shortest(&mut self.short_columns, |column| self.columns[column].len())?;
        let row = shortest(&mut self.short_rows, |row| self.rows[row].len())?;
        let cost = |&(row, column): &(usize, usize)| {
            (self.rows[row].len() - 1) * (self.columns[column].len() - 1)
        };
        let in_column = self
            .stable_rows(column)
            .map(|row| (row, column))
            .min_by_key(cost)?;
        let in_row = self.rows[row]
            .iter()
            .map(|&column| (row, column as usize))
            .filter(|entry| cost(entry) < cost(&in_column));
        let in_row =
            in_row.filter(|&(row, column)| self.stable_rows(column).any(|stable| stable == row));
        Some(in_row.min_by_key(cost).unwrap_or(in_column))
    }

    /// The rows at which `column` can be pivoted on without much rounding error.
    fn stable_rows(&self, column: usize) -> impl Iterator<Item = usize> {
        let largest = self.columns[column]
            .iter()
            .map(|(_, value)| value.size())
            .fold(F::tolerance(NEGLIGIBLE), f64::max);
        self.columns[column]
            .iter()
            .filter(move |(_, value)| value.size() >= THRESHOLD * largest)
            .map(|(row, _)| *row as usize)
    }

    /// Subtracts `factor` times `multipliers` from a column. `place` is room for the index of each
    /// row's entry, and is all `ABSENT` before and after.
    fn subtract(
        &mut self,
        column: usize,
        factor: &F,
        multipliers: &[(u32, F)],
        place: &mut [usize],
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        let entries = &mut self.columns[column];
        meter.count(entries.len())?;
        for (index, (row, _)) in entries.iter().enumerate() {
            place[*row as usize] = index;
        }
        for (row, multiplier) in multipliers {
            if let Some((_, entry)) = entries.get_mut(place[*row as usize]) {
                entry.sub_product(factor, multiplier);
                entry.charge(meter)?;
            } else {
                let entry = factor.times(multiplier).negated();
                entry.charge(meter)?;
                entries.push((*row, entry));
                self.rows[*row as usize].push(column as u32);
            }
        }
        entries.retain(|(row, value)| {
            place[*row as usize] = ABSENT;
            if value.is_zero() {
                remove(&mut self.rows[*row as usize], column);
                self.short_rows
                    .push(Reverse((self.rows[*row as usize].len(), *row as usize)));
            }
            !value.is_zero()
        });
        self.short_columns.push(Reverse((entries.len(), column)));
        Ok(())
    }
}

/// The shortest row or column that is not empty. If one empties early, the matrix is singular, and
/// this returns `None` before the last pivot.
fn shortest(
    heap: &mut BinaryHeap<Reverse<(usize, usize)>>,
    length: impl Fn(usize) -> usize,
) -> Option<usize> {
    loop {
        let &Reverse((recorded, line)) = heap.peek()?;
        if recorded > 0 && recorded == length(line) {
            return Some(line);
        }
        heap.pop();
    }
}

fn remove(columns: &mut Vec<u32>, column: usize) {
    if let Some(index) = columns.iter().position(|&other| other as usize == column) {
        columns.swap_remove(index);
    }
}

/// Removes the entry in `row`, and returns its value.
fn take<F>(entries: &mut Vec<(u32, F)>, row: usize) -> Option<F> {
    let index = entries
        .iter()
        .position(|(other, _)| *other as usize == row)?;
    Some(entries.swap_remove(index).1)
}
