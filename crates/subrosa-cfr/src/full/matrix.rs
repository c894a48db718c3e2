//! A player's payoffs, as a sparse matrix from the opponents' weights to rows of lanes.
//!
//! The entries that one input has in the eight lanes of a row make one *term*: a single
//! broadcast, multiply and add. A term names its eight coefficients by an index, because games
//! repeat a few such *patterns* many times and those then stay in the cache.
//!
//! An input's *gate* is another input, its parent sequence, whose being zero makes it zero too.
//! Where rows have long runs of terms behind one gate, a closed gate skips its run. Late in a
//! solve that is most of them.

use std::ops::Range;

use foldhash::{HashMap, HashMapExt};
use pulp::Simd;
use subrosa_core::{Interrupted, Meter};

use super::lanes::{Lanes, Vector, WIDTH};

/// Gates are used if their runs have this many terms on average.
const WORTHWHILE_RUN: usize = 6;

/// One coefficient, from the weight at `input` to the value in the cell `output`.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) output: u32,
    pub(super) input: u32,
    pub(super) coefficient: f64,
}

/// An [`Entry`] within its row.
#[derive(Clone, Copy, Default)]
struct Placed {
    gate: u32,
    input: u32,
    lane: usize,
    coefficient: f64,
}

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
    /// Each run's gate and the end of its terms. It is empty if gates are not used.
    runs: Vec<(u32, u32)>,
    /// The first run of each row, then the number of runs.
    first_runs: Vec<u32>,
}

impl Matrix {
    /// Builds it from entries, adding repeats and dropping outputs past the last row.
    pub(super) fn new(
        rows: usize,
        entries: impl Iterator<Item = Entry> + Clone,
        gate: impl Fn(u32) -> u32,
        meter: &Meter<'_>,
    ) -> Result<Self, Interrupted> {
        let entries = entries
            .filter(|entry| (entry.output as usize) < rows * WIDTH && entry.coefficient != 0.0);

        // A counting sort by row. Placing a row's entries moves its start on to its end.
        let mut ends = vec![0; rows + 1];
        for entry in entries.clone() {
            ends[entry.output as usize / WIDTH + 1] += 1;
        }
        for row in 0..rows {
            ends[row + 1] += ends[row];
        }
        meter.count(ends[rows])?;
        let mut sorted = vec![Placed::default(); ends[rows]];
        for (turn, entry) in entries.enumerate() {
            meter.count_turn(turn, 1)?;
            let end = &mut ends[entry.output as usize / WIDTH];
            sorted[*end] = Placed {
                gate: gate(entry.input),
                input: entry.input,
                lane: entry.output as usize % WIDTH,
                coefficient: entry.coefficient,
            };
            *end += 1;
        }

        let mut matrix = Self {
            starts: vec![0],
            terms: Vec::new(),
            patterns: Vec::new(),
            runs: Vec::new(),
            first_runs: vec![0],
        };
        let mut known = HashMap::new();
        let mut start = 0;
        for &end in &ends[..rows] {
            let row = &mut sorted[start..end];
            row.sort_by_key(|entry| u64::from(entry.gate) << 32 | u64::from(entry.input));
            for run in row.chunk_by(|a, b| a.gate == b.gate) {
                for term in run.chunk_by(|a, b| a.input == b.input) {
                    meter.count_turn(matrix.terms.len(), WIDTH)?;
                    let mut lanes = Lanes::ZERO;
                    for entry in term {
                        lanes.0[entry.lane] += entry.coefficient;
                    }
                    let pattern = *known.entry(lanes.0.map(f64::to_bits)).or_insert_with(|| {
                        matrix.patterns.push(lanes);
                        matrix.patterns.len() as u32 - 1
                    });
                    matrix.terms.push(Term {
                        input: term[0].input,
                        pattern,
                    });
                }
                matrix.runs.push((run[0].gate, matrix.terms.len() as u32));
            }
            matrix.starts.push(matrix.terms.len() as u32);
            matrix.first_runs.push(matrix.runs.len() as u32);
            start = end;
        }
        if matrix.terms.len() < WORTHWHILE_RUN * matrix.runs.len() {
            matrix.runs = Vec::new();
            matrix.first_runs = Vec::new();
        }
        Ok(matrix)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let indexes = size_of_val(&self.starts[..])
            + size_of_val(&self.runs[..])
            + size_of_val(&self.first_runs[..]);
        indexes + size_of_val(&self.terms[..]) + size_of_val(&self.patterns[..])
    }

    /// The number of terms in these rows.
    pub(super) fn terms(&self, rows: Range<usize>) -> usize {
        (self.starts[rows.end] - self.starts[rows.start]) as usize
    }

    /// Sets `sums` to the rows of the product with `inputs`, from `first_row` on.
    #[inline(always)]
    pub(super) fn multiply<S: Simd>(
        &self,
        v: Vector<S>,
        inputs: &[f64],
        first_row: usize,
        sums: &mut [Lanes],
    ) {
        // As slices these stay in registers. The fields of a `Vec` would be read for each term.
        let terms = &self.terms[..];
        let patterns = &self.patterns[..];
        let mut start = self.starts[first_row] as usize;
        if self.runs.is_empty() {
            for (sum, &end) in sums.iter_mut().zip(&self.starts[first_row + 1..]) {
                *sum = dot(v, &terms[start..end as usize], patterns, inputs);
                start = end as usize;
            }
            return;
        }
        for (sum, bounds) in sums.iter_mut().zip(self.first_runs[first_row..].windows(2)) {
            *sum = Lanes::ZERO;
            for &(gate, end) in &self.runs[bounds[0] as usize..bounds[1] as usize] {
                if inputs[gate as usize] != 0.0 {
                    *sum = v.add(*sum, dot(v, &terms[start..end as usize], patterns, inputs));
                }
                start = end as usize;
            }
        }
    }
}

#[inline(always)]
fn dot<S: Simd>(v: Vector<S>, terms: &[Term], patterns: &[Lanes], inputs: &[f64]) -> Lanes {
    let mut sum = Lanes::ZERO;
    for term in terms {
        sum = v.add_product(
            sum,
            patterns[term.pattern as usize],
            v.splat(inputs[term.input as usize]),
        );
    }
    sum
}
