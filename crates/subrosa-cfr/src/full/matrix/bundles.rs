//! A batch's rows from the longest down, four at a time where they are about equally long.

use pulp::Simd;
use subrosa_core::{Interrupted, Meter};

use super::gated::Gated;
use super::{Batch, Operands, Term};
use crate::full::lanes::Lanes;

/// The rows in a full bundle: enough to keep a processor's adders busy.
const SIZE: usize = 4;
/// With this many rows, and fewer terms than this in the mean row, the product waits on memory and
/// not on additions. The rows then stay single and in order, since neighbours share their inputs.
const UNCACHED_ROWS: usize = 8_192;
const SHORT_ROW: usize = 12;
/// The term that pads a bundle's shorter rows. It adds zero, which changes no bit of a sum.
const PADDING: Term = Term {
    input: 0,
    pattern: 0,
};

pub(super) struct Bundles {
    full: Sliced<SIZE>,
    /// The rows that had too few others of their length.
    single: Sliced<1>,
}

impl Bundles {
    pub(super) fn new(
        rows: &Gated,
        batches: &[Batch],
        meter: &Meter<'_>,
    ) -> Result<Self, Interrupted> {
        let mut full = Sliced::new();
        let mut single = Sliced::new();
        let num_rows = rows.starts.len() - 1;
        let waits_on_memory = num_rows >= UNCACHED_ROWS && rows.terms.len() < SHORT_ROW * num_rows;
        // Each row's length and its place in the batch, packed for sorting.
        let mut keys = Vec::new();
        for batch in batches {
            meter.count(batch.terms + batch.rows.len())?;
            let terms = |place: u32| rows.row(batch.rows.start + place as usize);
            let key = |place| (terms(place).len() as u64) << 32 | u64::from(place);
            keys.clear();
            let places = 0..batch.rows.len() as u32;
            if waits_on_memory {
                places.for_each(|place| single.push([place], terms));
            } else {
                keys.extend(places.map(key));
            }
            keys.sort_unstable();
            let mut left = &keys[..];
            while let Some((&longest, shorter)) = left.split_last() {
                match left.split_last_chunk::<SIZE>() {
                    // Padding at most doubles a row.
                    Some((rest, bundle)) if 2 * (bundle[0] >> 32) >= longest >> 32 => {
                        full.push(bundle.map(|key| key as u32), terms);
                        left = rest;
                    }
                    _ => {
                        single.push([longest as u32], terms);
                        left = shorter;
                    }
                }
            }
            full.end_batch();
            single.end_batch();
        }
        full.terms.shrink_to_fit();
        single.terms.shrink_to_fit();
        Ok(Self { full, single })
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.full.heap_bytes() + self.single.heap_bytes()
    }

    /// Sets `sums` to the rows of the product that are in `batch`.
    #[inline(always)]
    pub(super) fn multiply<S: Simd>(
        &self,
        operands: Operands<'_, S>,
        batch: usize,
        sums: &mut [Lanes],
    ) {
        self.full.multiply(operands, batch, sums);
        self.single.multiply(operands, batch, sums);
    }
}

/// Bundles of `N` rows.
struct Sliced<const N: usize> {
    /// For each bundle, its rows' first terms, then their second terms, and so on.
    terms: Vec<[Term; N]>,
    /// Each bundle's rows, by their places in the batch, and their length.
    bundles: Vec<([u32; N], u32)>,
    /// The first bundle and the first terms of each batch, then the numbers of both.
    starts: Vec<(usize, usize)>,
}

impl<const N: usize> Sliced<N> {
    fn new() -> Self {
        Self {
            terms: Vec::new(),
            bundles: Vec::new(),
            starts: vec![(0, 0)],
        }
    }

    /// Adds the rows at these `places`, of which the last is the longest.
    fn push<'t>(&mut self, places: [u32; N], terms: impl Fn(u32) -> &'t [Term]) {
        let rows = places.map(terms);
        let length = rows[N - 1].len();
        let slice = |index| rows.map(|row| row.get(index).copied().unwrap_or(PADDING));
        self.terms.extend((0..length).map(slice));
        self.bundles.push((places, length as u32));
    }

    fn end_batch(&mut self) {
        self.starts.push((self.bundles.len(), self.terms.len()));
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.terms[..])
            + size_of_val(&self.bundles[..])
            + size_of_val(&self.starts[..])
    }

    #[inline(always)]
    fn multiply<S: Simd>(&self, operands: Operands<'_, S>, batch: usize, sums: &mut [Lanes]) {
        let (first_bundle, first_terms) = self.starts[batch];
        let (end, _) = self.starts[batch + 1];
        let mut terms = &self.terms[first_terms..];
        for &(places, length) in &self.bundles[first_bundle..end] {
            let (own, later) = terms.split_at(length as usize);
            let mut totals = [Lanes::ZERO; N];
            for slice in own {
                for row in 0..N {
                    totals[row] = operands.add(totals[row], slice[row]);
                }
            }
            for row in 0..N {
                sums[places[row] as usize] = totals[row];
            }
            terms = later;
        }
    }
}
