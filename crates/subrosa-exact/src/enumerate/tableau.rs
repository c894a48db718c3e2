//! A dense matrix under integer pivoting (Edmonds, 1967; Bareiss, 1968).
//!
//! The matrix stands for fractions with one denominator, the determinant of the basis. A pivot
//! makes each entry `(entry * pivot - in_column * in_row) / determinant`. That division leaves no
//! remainder, so no gcd is ever needed.
//!
//! All entries have one width in machine words. Before each pivot it is set from a bound on the
//! results, so small numbers take one word and nothing can overflow.

use std::cmp::Ordering;

use subrosa_core::{BigInt, Interrupted, Meter};

use super::words::{self, WORD_BITS};

/// Floats are made from at most this many words, so that the product of two is finite.
const APPROXIMATED_WORDS: usize = 7;
/// A bound on the relative rounding error in a product of two approximated entries.
const ROUNDING_ERROR: f64 = 1e-13;

/// A row and a column.
pub(super) type Cell = (usize, usize);

#[derive(Clone, Debug)]
pub(super) struct Tableau {
    columns: usize,
    /// The words in each number.
    width: usize,
    /// No number's size is above two to this power.
    bits: usize,
    /// The determinant, which is positive, and then the entries row by row.
    words: Vec<u64>,
}

impl Tableau {
    /// The matrix with these entries, row by row, and a determinant of 1.
    pub(super) fn new(columns: usize, entries: &[BigInt]) -> Self {
        let bits = entries.iter().map(BigInt::bits).fold(1, u64::max) as usize;
        let width = bits / WORD_BITS + 1;
        let mut words = vec![0; (1 + entries.len()) * width];
        words[0] = 1;
        for (number, entry) in words[width..].chunks_exact_mut(width).zip(entries) {
            words::assign(number, entry);
        }
        Self {
            columns,
            width,
            bits,
            words,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    #[inline]
    fn start(&self, (row, column): Cell) -> usize {
        (1 + row * self.columns + column) * self.width
    }

    #[inline]
    fn entry(&self, cell: Cell) -> &[u64] {
        &self.words[self.start(cell)..][..self.width]
    }

    /// How an entry compares with zero.
    #[inline]
    pub(super) fn sign(&self, cell: Cell) -> Ordering {
        words::sign(self.entry(cell))
    }

    pub(super) fn exact(&self, cell: Cell) -> BigInt {
        words::to_big(self.entry(cell))
    }

    /// An entry as a float, times a factor that is the same for all until the next pivot.
    #[inline]
    pub(super) fn approximate(&self, cell: Cell) -> f64 {
        if self.width == 1 {
            return self.words[self.start(cell)] as i64 as f64;
        }
        let skipped = (self.bits / WORD_BITS + 1).saturating_sub(APPROXIMATED_WORDS);
        words::approximate(self.entry(cell), skipped)
    }

    /// Compares the product of two entries with the product of two others, exactly.
    #[inline]
    pub(super) fn compare_products(&self, left: [Cell; 2], right: [Cell; 2]) -> Ordering {
        if self.width > 1 {
            return self.compare_wide_products(left, right);
        }
        let entry = |cell| i128::from(self.words[self.start(cell)] as i64);
        (entry(left[0]) * entry(left[1])).cmp(&(entry(right[0]) * entry(right[1])))
    }

    fn compare_wide_products(&self, left: [Cell; 2], right: [Cell; 2]) -> Ordering {
        // A product as a float, and a bound on its error.
        let estimate = |[first, second]: [Cell; 2]| {
            let first = self.approximate(first);
            let second = self.approximate(second);
            let truncation = 2.0 * (first.abs() + second.abs() + 1.0);
            let product = first * second;
            (product, ROUNDING_ERROR * product.abs() + truncation)
        };
        let (left_estimate, left_error) = estimate(left);
        let (right_estimate, right_error) = estimate(right);
        if (left_estimate - right_estimate).abs() > left_error + right_error {
            return left_estimate.total_cmp(&right_estimate);
        }
        let sign = |[first, second]: [Cell; 2]| self.sign(first) as i8 * self.sign(second) as i8;
        if sign(left) == 0 || sign(right) == 0 {
            return sign(left).cmp(&sign(right));
        }
        let product = |[first, second]: [Cell; 2]| self.exact(first) * self.exact(second);
        product(left).cmp(&product(right))
    }

    /// Adds a last row that stands for 0, and then for 1 or, if `is_negative`, -1 in every column.
    pub(super) fn push_row_of_ones(&mut self, is_negative: bool) {
        let mut one = self.words[..self.width].to_vec();
        if is_negative {
            words::negate(&mut one);
        }
        self.words.resize(self.words.len() + self.width, 0);
        self.words.extend(one.repeat(self.columns - 1));
    }

    pub(super) fn swap_rows(&mut self, one: usize, other: usize) {
        let starts = [one, other].map(|row| self.start((row, 0)));
        for word in 0..self.columns * self.width {
            self.words.swap(starts[0] + word, starts[1] + word);
        }
    }

    pub(super) fn remove_row(&mut self, row: usize) {
        let words = self.start((row, 0))..self.start((row + 1, 0));
        self.words.drain(words);
    }

    pub(super) fn remove_column(&mut self, column: usize) {
        // Between two removed entries lies one row's worth of kept ones.
        let run = (self.columns - 1) * self.width;
        let mut kept = self.start((0, column)).min(self.words.len());
        let mut next = kept + self.width;
        while next < self.words.len() {
            let end = (next + run).min(self.words.len());
            self.words.copy_within(next..end, kept);
            kept += end - next;
            next = end + self.width;
        }
        self.words.truncate(kept);
        self.columns -= 1;
    }

    /// Exchanges the variables of a row and a column, at an entry that is not zero.
    pub(super) fn pivot(&mut self, cell: Cell, meter: &Meter<'_>) -> Result<(), Interrupted> {
        // The odd part of the determinant is divided out by its inverse, and the rest by a shift,
        // so there must be room for each result before that shift, and for its sign.
        let determinant = &self.words[..self.width];
        let shift = words::trailing_zeros(determinant);
        let result_bits = 2 * self.bits + 2 - words::bit_length(determinant);
        self.set_width((result_bits + shift + 2).div_ceil(WORD_BITS));

        // A width that is a constant lets the compiler unroll the loops over words.
        match self.width {
            1 => self.eliminate::<1>(cell, shift, meter),
            2 => self.eliminate::<2>(cell, shift, meter),
            3 => self.eliminate::<3>(cell, shift, meter),
            4 => self.eliminate::<4>(cell, shift, meter),
            _ => self.eliminate::<0>(cell, shift, meter),
        }
    }

    fn set_width(&mut self, width: usize) {
        if width == self.width {
            return;
        }
        let mut resized = Vec::with_capacity(self.words.len() / self.width * width);
        for number in self.words.chunks_exact(self.width) {
            let above = words::extension(number);
            resized.extend((0..width).map(|place| number.get(place).copied().unwrap_or(above)));
        }
        self.words = resized;
        self.width = width;
    }

    /// The pivot itself. `WIDTH` is the width, or 0 for any.
    fn eliminate<const WIDTH: usize>(
        &mut self,
        (row, column): Cell,
        shift: usize,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        let width = if WIDTH == 0 { self.width } else { WIDTH };
        let row_words = self.columns * width;
        let at_column = column * width..(column + 1) * width;
        let (determinant, entries) = self.words.split_at(width);
        let pivot_row = &entries[row * row_words..][..row_words];
        let pivot = &pivot_row[at_column.clone()];

        // The factors carry the division: the pivot's for each entry, and minus the row's for the
        // entry beside it in the pivot's column.
        let mut odd_part = determinant.to_vec();
        words::shift_right(&mut odd_part, shift);
        let inverse = words::inverse(&odd_part);
        let mut factors = vec![0; row_words];
        let numbers = pivot_row.chunks_exact(width);
        for (factor, number) in factors.chunks_exact_mut(width).zip(numbers) {
            words::add_product(factor, number, &inverse[..width]);
            words::negate(factor);
        }
        let mut scale = factors[at_column.clone()].to_vec();
        words::negate(&mut scale);

        let mut results = vec![0; self.words.len()];
        results[..width].copy_from_slice(pivot);
        let new_rows = results[width..].chunks_exact_mut(row_words);
        for (index, (new, old)) in new_rows.zip(entries.chunks_exact(row_words)).enumerate() {
            if index == row {
                new.copy_from_slice(old);
                new[at_column.clone()].copy_from_slice(determinant);
                continue;
            }
            meter.count(row_words * width)?;
            let beside = &old[at_column.clone()];
            let terms = old.chunks_exact(width).zip(factors.chunks_exact(width));
            for (result, (entry, factor)) in new.chunks_exact_mut(width).zip(terms) {
                words::add_product(result, entry, &scale[..width]);
                words::add_product(result, &beside[..width], factor);
                words::shift_right(result, shift);
            }
            new[at_column.clone()].copy_from_slice(beside);
            words::negate(&mut new[at_column.clone()]);
        }
        if words::sign(pivot).is_lt() {
            results.chunks_exact_mut(width).for_each(words::negate);
        }

        let mut used_bits = vec![0; width];
        for number in results.chunks_exact(width) {
            let flip = words::extension(number);
            for (used, word) in used_bits[..width].iter_mut().zip(number) {
                *used |= word ^ flip;
            }
        }
        self.bits = words::bit_length(&used_bits);
        self.words = results;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use subrosa_core::{Control, Random, Rational};

    use super::*;

    /// Entries of up to `words` words, often near a power of two, where carries and widths change.
    fn entry(random: &mut Random, words: usize) -> BigInt {
        let power = BigInt::from(1) << random.below(words * WORD_BITS);
        let size = match random.below(4) {
            0 => BigInt::from(random.below(3)),
            1 => power,
            2 => power - 1,
            _ => power * random.below(1 << 30) + random.below(1 << 30),
        };
        if random.below(2) == 0 { size } else { -size }
    }

    #[test]
    fn pivots_and_comparisons_agree_with_fractions() {
        const SIZE: usize = 4;
        let control = Control::new();
        for seed in 0..200 {
            let mut random = Random::new(seed);
            let words = 1 + random.below(3);
            let entries: Vec<_> = (0..SIZE * SIZE)
                .map(|_| entry(&mut random, words))
                .collect();
            let mut tableau = Tableau::new(SIZE, &entries);
            let mut plain: Vec<Rational> = entries.into_iter().map(Into::into).collect();
            let cells = || (0..SIZE * SIZE).map(|index| (index / SIZE, index % SIZE));
            for _ in 0..8 {
                let mut any_cell = || (random.below(SIZE), random.below(SIZE));
                let at = |(row, column): Cell| plain[row * SIZE + column].clone();
                let [a, b, c, d] = [(); 4].map(|()| any_cell());
                let expected = (at(a) * at(b)).cmp(&(at(c) * at(d)));
                assert_eq!(tableau.compare_products([a, b], [c, d]), expected);
                assert!(tableau.compare_products([a, b], [b, a]).is_eq());

                let (row, column) = any_cell();
                let pivot = at((row, column));
                if pivot.is_zero() {
                    continue;
                }
                let pivoted = |(i, j): Cell| match (i == row, j == column) {
                    (true, true) => 1 / &pivot,
                    (true, false) => at((i, j)) / &pivot,
                    (false, true) => -at((i, j)) / &pivot,
                    (false, false) => at((i, j)) - at((i, column)) * at((row, j)) / &pivot,
                };
                plain = cells().map(pivoted).collect();
                tableau.pivot((row, column), &Meter::new(&control)).unwrap();
                let determinant = Rational::from(words::to_big(&tableau.words[..tableau.width]));
                let found = cells().map(|cell| Rational::from(tableau.exact(cell)) / &determinant);
                assert_eq!(found.collect::<Vec<_>>(), plain, "seed {seed}");
            }
        }
    }
}
