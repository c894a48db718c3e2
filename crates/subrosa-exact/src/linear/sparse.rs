//! Sparse matrices by column, and work vectors whose cost follows their non-zeros.

use subrosa_core::{Interrupted, Meter};

use super::Element;

/// A vector is treated as full once one operation touches one of its entries in this many.
const DENSE_SHARE: usize = 16;

/// A set of indexes that can be scanned in either direction while it grows.
#[derive(Clone, Default)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    pub(crate) fn resize(&mut self, len: usize) {
        self.0.resize(len / 64 + 1, 0);
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, present: bool) {
        let word = &mut self.0[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(present) << (index % 64);
    }

    /// Makes every index a member, in a set of `len` indexes.
    #[inline]
    fn fill(&mut self, len: usize) {
        self.0.fill(u64::MAX);
        self.0[len / 64] = !(u64::MAX << (len % 64));
    }

    #[inline]
    pub(crate) fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    /// The number of members.
    pub(crate) fn count(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    /// The first member at or after `from`, which is at most the length.
    #[inline]
    pub(crate) fn next(&self, from: usize) -> Option<usize> {
        let mut index = from / 64;
        let mut word = self.0[from / 64] & u64::MAX << (from % 64);
        while word == 0 {
            index += 1;
            word = *self.0.get(index)?;
        }
        Some(index * 64 + word.trailing_zeros() as usize)
    }

    /// The last member before `end`, which is at most the length.
    #[inline]
    pub(crate) fn previous(&self, end: usize) -> Option<usize> {
        let mut index = end / 64;
        let mut word = self.0[end / 64] & !(u64::MAX << (end % 64));
        while word == 0 {
            index = index.checked_sub(1)?;
            word = self.0[index];
        }
        Some(index * 64 + word.ilog2() as usize)
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> {
        let mut index = 0;
        let mut word = self.0.first().copied().unwrap_or(0);
        std::iter::from_fn(move || {
            while word == 0 {
                index += 1;
                word = *self.0.get(index)?;
            }
            let member = index * 64 + word.trailing_zeros() as usize;
            word &= word - 1;
            Some(member)
        })
    }
}

/// Dense values, and the set of indexes that may be non-zero.
#[derive(Clone)]
pub(crate) struct Vector<F> {
    pub(crate) values: Vec<F>,
    pub(crate) support: Bits,
}

impl<F: Element> Vector<F> {
    pub(crate) fn new() -> Self {
        Self {
            values: Vec::new(),
            support: Bits::default(),
        }
    }

    /// Makes it `len` zeros.
    pub(crate) fn reset(&mut self, len: usize) {
        for index in self.support.iter() {
            self.values[index] = F::zero();
        }
        self.support.0.fill(0);
        self.values.resize(len, F::zero());
        self.support.resize(len);
    }

    /// Adds zeros at the end, or drops some from it.
    pub(crate) fn resize(&mut self, len: usize) {
        self.values.resize(len, F::zero());
        self.support.resize(len);
        self.support.0[len / 64] &= !(u64::MAX << (len % 64));
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, value: F) {
        self.values[index] = value;
        self.support.set(index, true);
    }

    /// Subtracts `a b` from the entry at `index`.
    #[inline]
    pub(crate) fn sub_product(
        &mut self,
        index: usize,
        a: &F,
        b: &F,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        self.values[index].sub_product(a, b);
        self.support.set(index, true);
        self.values[index].charge(meter)
    }

    /// Subtracts `factor` times a sparse vector.
    #[inline]
    pub(crate) fn sub_multiple(
        &mut self,
        factor: &F,
        entries: &[(u32, F)],
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        // Marking each index would take longer than the arithmetic.
        if entries.len() * DENSE_SHARE > self.values.len() {
            self.support.fill(self.values.len());
            for (index, value) in entries {
                let entry = &mut self.values[*index as usize];
                entry.sub_product(factor, value);
                entry.charge(meter)?;
            }
        } else {
            for (index, value) in entries {
                self.sub_product(*index as usize, factor, value, meter)?;
            }
        }
        factor.charge(meter)
    }

    /// The entry at `index` unless it is zero, in which case it leaves the support.
    #[inline]
    pub(crate) fn nonzero(&mut self, index: usize) -> Option<F> {
        if self.values[index].is_zero() {
            self.values[index] = F::zero();
            self.support.set(index, false);
            return None;
        }
        Some(self.values[index].clone())
    }

    /// Makes the entry at `index` zero, and returns what it was unless that was zero too.
    #[inline]
    pub(crate) fn take(&mut self, index: usize) -> Option<F> {
        let value = std::mem::replace(&mut self.values[index], F::zero());
        (!value.is_zero()).then_some(value)
    }

    /// Makes the entry at `index` zero, and returns what it was less the product of this vector and
    /// a sparse one.
    #[inline]
    pub(crate) fn take_less(
        &mut self,
        index: usize,
        entries: &[(u32, F)],
        meter: &Meter<'_>,
    ) -> Result<F, Interrupted> {
        let mut value = std::mem::replace(&mut self.values[index], F::zero());
        for (other, entry) in entries {
            value.sub_product(&self.values[*other as usize], entry);
            value.charge(meter)?;
        }
        Ok(value)
    }

    /// The non-zero entries, in order.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, &F)> {
        self.support
            .iter()
            .map(|index| (index, &self.values[index]))
            .filter(|(_, value)| !value.is_zero())
    }
}

/// Sparse columns, to which more can be appended.
#[derive(Clone, Debug)]
pub(crate) struct Columns<T> {
    starts: Vec<usize>,
    entries: Vec<(u32, T)>,
}

impl<T: Clone> Columns<T> {
    pub(crate) fn new() -> Self {
        Self {
            starts: vec![0],
            entries: Vec::new(),
        }
    }

    /// From `(column, row, value)`, keeping the order within each column.
    pub(crate) fn collect(
        columns: usize,
        filler: T,
        triplets: impl Iterator<Item = (usize, u32, T)> + Clone,
    ) -> Self {
        // A counting sort. While entries are placed, `starts[column + 1]` moves from the column's
        // start to its end.
        let mut starts = vec![0; columns + 2];
        // Callers pass nested iterators, which `for_each` runs faster than a loop does.
        triplets
            .clone()
            .for_each(|(column, ..)| starts[column + 2] += 1);
        for column in 0..columns {
            starts[column + 2] += starts[column + 1];
        }
        let mut entries = vec![(0, filler); starts[columns + 1]];
        for (column, row, value) in triplets {
            entries[starts[column + 1]] = (row, value);
            starts[column + 1] += 1;
        }
        starts.pop();
        Self { starts, entries }
    }

    /// The transpose of this matrix of `rows` rows. `filler` is any value, and is overwritten.
    pub(crate) fn transposed(&self, rows: usize, filler: T) -> Self {
        let column = |column: usize| {
            self.get(column)
                .iter()
                .map(move |(row, value)| (*row as usize, column as u32, value.clone()))
        };
        Self::collect(rows, filler, (0..self.len()).flat_map(column))
    }

    /// Appends a column of `(row, value)`.
    pub(crate) fn push(&mut self, entries: impl IntoIterator<Item = (u32, T)>) {
        self.entries.extend(entries);
        self.starts.push(self.entries.len());
    }

    /// The number of columns.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn num_entries(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(crate) fn get(&self, column: usize) -> &[(u32, T)] {
        &self.entries[self.starts[column]..self.starts[column + 1]]
    }
}
