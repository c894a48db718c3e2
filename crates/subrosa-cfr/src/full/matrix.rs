//! A sparse matrix from cells to rows of lanes.
//!
//! The entries that one input cell has in the eight lanes of a row make one *term*: a single
//! broadcast, multiply and add. A term names its eight coefficients by an index, because games
//! repeat a few such *patterns* many times and those then stay in the cache.

use std::ops::Range;

use foldhash::{HashMap, HashMapExt};
use pulp::Simd;

use super::lanes::{Lanes, Vector, WIDTH};

#[derive(Clone, Copy)]
struct Term {
    input: u32,
    pattern: u32,
}

pub(super) struct Matrix {
    /// The first term of each row, then the number of terms.
    starts: Vec<u32>,
    terms: Vec<Term>,
    patterns: Vec<Lanes>,
}

impl Matrix {
    /// Builds it from `(output cell, input cell, coefficient)`, adding repeats and dropping
    /// outputs past the last row.
    pub(super) fn new(rows: usize, entries: impl Iterator<Item = (u32, u32, f64)> + Clone) -> Self {
        let entries = entries.filter(|&(output, _, value)| (output as usize) < rows * WIDTH && value != 0.0);
        let mut ends = vec![0; rows + 1];
        entries.clone().for_each(|(output, ..)| ends[output as usize / WIDTH + 1] += 1);
        (0..rows).for_each(|row| ends[row + 1] += ends[row]);
        let mut sorted = vec![(0, 0, 0.0); ends[rows]];
        for entry in entries {
            let end = &mut ends[entry.0 as usize / WIDTH];
            sorted[*end] = entry;
            *end += 1;
        }

        let mut matrix = Self { starts: vec![0], terms: Vec::new(), patterns: Vec::new() };
        let mut known = HashMap::new();
        let mut start = 0;
        for &end in &ends[..rows] {
            let row = &mut sorted[start..end];
            row.sort_by_key(|&(_, input, _)| input);
            for term in row.chunk_by(|a, b| a.1 == b.1) {
                let mut lanes = Lanes::ZERO;
                term.iter().for_each(|&(output, _, value)| lanes.0[output as usize % WIDTH] += value);
                let pattern = *known.entry(lanes.0.map(f64::to_bits)).or_insert_with(|| {
                    matrix.patterns.push(lanes);
                    matrix.patterns.len() as u32 - 1
                });
                matrix.terms.push(Term { input: term[0].1, pattern });
            }
            matrix.starts.push(matrix.terms.len() as u32);
            start = end;
        }
        matrix
    }

    /// The number of terms in these rows.
    pub(super) fn terms(&self, rows: Range<usize>) -> usize {
        (self.starts[rows.end] - self.starts[rows.start]) as usize
    }

    /// `sum` plus one row of the product with `inputs`.
    #[inline(always)]
    pub(super) fn add_row<S: Simd>(&self, v: Vector<S>, row: usize, inputs: &[f64], mut sum: Lanes) -> Lanes {
        for term in &self.terms[self.starts[row] as usize..self.starts[row + 1] as usize] {
            sum = v.add_product(
                sum,
                self.patterns[term.pattern as usize],
                v.splat(inputs[term.input as usize]),
            );
        }
        sum
    }
}
