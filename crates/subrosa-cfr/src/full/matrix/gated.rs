//! Rows in their order, each as runs of terms behind one gate.

use pulp::Simd;

use super::{Operands, Term};
use crate::full::lanes::Lanes;

pub(super) struct Gated {
    pub(super) terms: Vec<Term>,
    /// The first term of each row, then the number of terms.
    pub(super) starts: Vec<u32>,
    /// Each run's gate and the end of its terms.
    pub(super) runs: Vec<(u32, u32)>,
    /// The first run of each row, then the number of runs.
    pub(super) first_runs: Vec<u32>,
}

impl Gated {
    /// No rows yet, and room for so many rows and terms.
    pub(super) fn with_capacity(rows: usize, terms: usize) -> Self {
        let row_index = || {
            let mut index = Vec::with_capacity(rows + 1);
            index.push(0);
            index
        };
        Self {
            terms: Vec::with_capacity(terms),
            starts: row_index(),
            runs: Vec::new(),
            first_runs: row_index(),
        }
    }

    pub(super) fn row(&self, row: usize) -> &[Term] {
        &self.terms[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&self.terms[..])
            + size_of_val(&self.starts[..])
            + size_of_val(&self.runs[..])
            + size_of_val(&self.first_runs[..])
    }

    /// Sets `sums` to the rows of the product from `first_row` on.
    #[inline(always)]
    pub(super) fn multiply<S: Simd>(
        &self,
        operands: Operands<'_, S>,
        first_row: usize,
        sums: &mut [Lanes],
    ) {
        let terms = &self.terms[..];
        let mut start = self.starts[first_row] as usize;
        for (sum, bounds) in sums.iter_mut().zip(self.first_runs[first_row..].windows(2)) {
            let mut total = Lanes::ZERO;
            for &(gate, end) in &self.runs[bounds[0] as usize..bounds[1] as usize] {
                if operands.inputs[gate as usize] != 0.0 {
                    let run = operands.sum(&terms[start..end as usize]);
                    total = operands.v.add(total, run);
                }
                start = end as usize;
            }
            *sum = total;
        }
    }
}
