//! Gaussian elimination that picks pivots to keep the matrix sparse (Markowitz's rule).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Field, Singular};

/// A float pivot is at least this share of the largest entry in its column.
const THRESHOLD: f64 = 0.1;
const ABSENT: usize = usize::MAX;

/// One step of the elimination, with its columns of `U` and `L`.
pub(super) struct Pivot<F> {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) value: F,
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
pub(super) fn eliminate<F: Field>(columns: Vec<Vec<(u32, F)>>) -> Result<Vec<Pivot<F>>, Singular> {
    let size = columns.len();
    let mut rows = vec![Vec::new(); size];
    for (entries, column) in columns.iter().zip(0..) {
        entries
            .iter()
            .for_each(|(row, _)| rows[*row as usize].push(column));
    }
    let short_columns = columns.iter().map(Vec::len).zip(0..).map(Reverse).collect();
    let short_rows = rows.iter().map(Vec::len).zip(0..).map(Reverse).collect();
    let mut active = Active {
        columns,
        rows,
        short_columns,
        short_rows,
    };
    let (mut above, mut place) = (vec![Vec::new(); size], vec![ABSENT; size]);
    let mut pivots = Vec::with_capacity(size);
    for _ in 0..size {
        let (row, column) = active.choose().ok_or(Singular)?;
        let mut below = std::mem::take(&mut active.columns[column]);
        below
            .iter()
            .for_each(|(other, _)| remove(&mut active.rows[*other as usize], column));
        let value = take(&mut below, row).ok_or(Singular)?;
        below
            .iter_mut()
            .for_each(|(_, entry)| *entry = entry.over(&value));
        for other in std::mem::take(&mut active.rows[row]) {
            let factor = take(&mut active.columns[other as usize], row).ok_or(Singular)?;
            active.subtract(other as usize, &factor, &below, &mut place);
            above[other as usize].push((row as u32, factor));
        }
        active.short_rows.extend(
            below
                .iter()
                .map(|&(row, _)| Reverse((active.rows[row as usize].len(), row as usize))),
        );
        pivots.push(Pivot {
            row,
            column,
            value,
            above: std::mem::take(&mut above[column]),
            below,
        });
    }
    Ok(pivots)
}

impl<F: Field> Active<F> {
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

    fn stable_rows(&self, column: usize) -> impl Iterator<Item = usize> {
        let size = |value: &F| if F::EXACT { 1.0 } else { value.to_f64().abs() };
        let largest = self.columns[column]
            .iter()
            .map(|(_, value)| size(value))
            .fold(1e-11, f64::max);
        self.columns[column]
            .iter()
            .filter(move |(_, value)| size(value) >= THRESHOLD * largest)
            .map(|(row, _)| *row as usize)
    }

    /// Subtracts `factor` times `multipliers` from a column. `place` is all `ABSENT` before and after.
    fn subtract(
        &mut self,
        column: usize,
        factor: &F,
        multipliers: &[(u32, F)],
        place: &mut [usize],
    ) {
        let entries = &mut self.columns[column];
        entries
            .iter()
            .enumerate()
            .for_each(|(index, (row, _))| place[*row as usize] = index);
        for (row, multiplier) in multipliers {
            if let Some((_, entry)) = entries.get_mut(place[*row as usize]) {
                entry.sub_product(factor, multiplier);
            } else {
                entries.push((*row, factor.times(multiplier).negated()));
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
    }
}

/// The shortest line that is not empty. A line that empties early leaves the matrix short of pivots.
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

fn take<F>(entries: &mut Vec<(u32, F)>, row: usize) -> Option<F> {
    let index = entries
        .iter()
        .position(|(other, _)| *other as usize == row)?;
    Some(entries.swap_remove(index).1)
}
