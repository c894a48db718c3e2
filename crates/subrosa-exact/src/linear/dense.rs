//! Gaussian elimination with partial pivoting, for the part of a nucleus that has filled in.

use subrosa_core::Meter;

use super::nucleus::{NEGLIGIBLE, Pivot};
use super::{Element, FactorError};

/// Eliminates the `columns` that are not empty, whose entries lie in as many `rows`, and appends
/// their `pivots`. `above` has each column's part of `U` so far.
pub(super) fn eliminate<F: Element>(
    columns: Vec<Vec<(u32, F)>>,
    mut rows: Vec<u32>,
    mut above: Vec<Vec<(u32, F)>>,
    pivots: &mut Vec<Pivot<F>>,
    meter: &Meter<'_>,
) -> Result<(), FactorError> {
    let size = rows.len();
    let mut place = vec![0; columns.len()];
    for (index, &row) in rows.iter().enumerate() {
        place[row as usize] = index;
    }
    let mut names = Vec::with_capacity(size);
    let mut cells = Vec::with_capacity(size * size);
    for (name, entries) in columns.into_iter().enumerate() {
        if entries.is_empty() {
            continue;
        }
        let start = cells.len();
        cells.resize(start + size, F::zero());
        for (row, value) in entries {
            cells[start + place[row as usize]] = value;
        }
        names.push(name);
    }
    if names.len() != size || pivots.len() + size != place.len() {
        return Err(FactorError::Singular);
    }

    for (k, name) in names.into_iter().enumerate() {
        let (column, later) = cells[k * size..].split_at_mut(size);
        let largest = (k..size).max_by(|&a, &b| column[a].size().total_cmp(&column[b].size()));
        let row = largest.filter(|&row| column[row].size() > F::tolerance(NEGLIGIBLE));
        let row = row.ok_or(FactorError::Singular)?;
        rows.swap(k, row);
        column.swap(k, row);
        let reciprocal = column[k].reciprocal();
        for multiplier in &mut column[k + 1..] {
            *multiplier = multiplier.times(&reciprocal);
            multiplier.charge(meter)?;
        }
        for other in later.chunks_exact_mut(size) {
            other.swap(k, row);
            let factor = other[k].clone();
            if factor.is_zero() {
                continue;
            }
            for (entry, multiplier) in other[k + 1..].iter_mut().zip(&column[k + 1..]) {
                entry.sub_product(&factor, multiplier);
                entry.charge(meter)?;
            }
            meter.count(size - k)?;
        }

        let entries = |range: std::ops::Range<usize>| {
            let entries = range.map(|index| (rows[index], column[index].clone()));
            entries.filter(|(_, value)| !value.is_zero())
        };
        above[name].extend(entries(0..k));
        pivots.push(Pivot {
            row: rows[k] as usize,
            column: name,
            reciprocal,
            above: std::mem::take(&mut above[name]),
            below: entries(k + 1..size).collect(),
        });
    }
    Ok(())
}
