//! A player's payoffs, as a sparse matrix from the opponents' weights to rows of lanes.
//!
//! The entries that one input has in the eight lanes of a row make one *term*: a single
//! broadcast, multiply and add. A term names its eight coefficients by an index, because games
//! repeat a few such *patterns* many times and those then stay in the cache.
//!
//! The product is taken a *batch* of blocks at a time. Each addition in a row waits for the one
//! before, so a batch's rows of about equal length are summed four at a time, as a *bundle* (the
//! sliced ELLPACK format).
//!
//! An input's *gate* is another input, its parent sequence, whose being zero makes it zero too.
//! Where rows have long runs of terms behind one gate, they are not bundled, and a closed gate
//! skips its run. Late in a solve that is most of them.
//!
//! Eight rows of a block make a *tile*. Where an input meets many actions of one set, and not one
//! action of many sets, as in a matrix game, the tiles are stored transposed and need fewer terms.

mod build;
mod bundles;
mod gated;

use std::ops::Range;

use pulp::Simd;

use super::lanes::{Lanes, Vector, WIDTH};
pub(super) use build::Entry;
use bundles::Bundles;
use gated::Gated;

#[derive(Clone, Copy)]
struct Term {
    input: u32,
    pattern: u32,
}

pub(super) struct Matrix {
    /// They cover the blocks in order.
    pub(super) batches: Vec<Batch>,
    rows: Rows,
    /// The first is all zeros.
    patterns: Vec<Lanes>,
    /// The first row of each transposed tile, counted within its batch.
    tiles: Vec<u32>,
}

/// A run of blocks in one level, whose sums fit the fastest cache unless one block is too large.
pub(super) struct Batch {
    pub(super) blocks: Range<usize>,
    pub(super) rows: Range<usize>,
    /// The number of terms in its rows.
    pub(super) terms: usize,
    /// Its place in [`Matrix::tiles`].
    tiles: Range<usize>,
}

enum Rows {
    Bundled(Bundles),
    Gated(Gated),
}

impl Matrix {
    pub(super) fn heap_bytes(&self) -> usize {
        let rows = match &self.rows {
            Rows::Bundled(bundles) => bundles.heap_bytes(),
            Rows::Gated(gated) => gated.heap_bytes(),
        };
        rows + size_of_val(&self.batches[..])
            + size_of_val(&self.patterns[..])
            + size_of_val(&self.tiles[..])
    }

    /// Sets `sums` to the rows of the product with `inputs` that are in the batch at `index`.
    #[inline(always)]
    pub(super) fn multiply<S: Simd>(
        &self,
        v: Vector<S>,
        inputs: &[f64],
        index: usize,
        sums: &mut [Lanes],
    ) {
        let batch = &self.batches[index];
        let operands = Operands {
            v,
            patterns: &self.patterns,
            inputs,
        };
        match &self.rows {
            Rows::Bundled(bundles) => bundles.multiply(operands, index, sums),
            Rows::Gated(gated) => gated.multiply(operands, batch.rows.start, sums),
        }
        for &first_row in &self.tiles[batch.tiles.clone()] {
            transpose(&mut sums[first_row as usize..][..WIDTH]);
        }
    }
}

/// What terms refer to. As slices these stay in registers, where the fields of a `Vec` would be
/// read again for each term.
#[derive(Clone, Copy)]
struct Operands<'a, S> {
    v: Vector<S>,
    patterns: &'a [Lanes],
    inputs: &'a [f64],
}

impl<S: Simd> Operands<'_, S> {
    #[inline(always)]
    fn add(self, sum: Lanes, term: Term) -> Lanes {
        let weight = self.v.splat(self.inputs[term.input as usize]);
        self.v
            .add_product(sum, self.patterns[term.pattern as usize], weight)
    }

    #[inline(always)]
    fn sum(self, terms: &[Term]) -> Lanes {
        let mut sum = Lanes::ZERO;
        for &term in terms {
            sum = self.add(sum, term);
        }
        sum
    }
}

#[inline(always)]
fn transpose(tile: &mut [Lanes]) {
    for row in 0..WIDTH {
        for lane in 0..row {
            let value = tile[row].0[lane];
            tile[row].0[lane] = std::mem::replace(&mut tile[lane].0[row], value);
        }
    }
}
