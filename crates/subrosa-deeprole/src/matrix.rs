//! Small matrices of floats, and their product.
//!
//! Each cell of a product is summed in one order, by fused multiply-adds, so AVX2, AVX-512 and NEON
//! all give the same bits. A processor with none of these rounds twice, and gives slightly others.

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Simd, WithSimd};

use crate::lanes::{Lanes, WIDTH};

/// The rows of a product that are worked out together. It divides the size of every layer.
const TILE_ROWS: usize = 5;

/// A matrix stored by rows, each padded to whole [`Lanes`].
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Matrix {
    rows: usize,
    columns: usize,
    cells: Vec<Lanes>,
}

impl Matrix {
    /// A matrix of zeros, whose padding is zero too.
    pub(crate) fn zeros(rows: usize, columns: usize) -> Self {
        let mut matrix = Self::default();
        matrix.reshape(rows, columns);
        matrix
    }

    /// A matrix with `values` row after row.
    pub(crate) fn from_values(rows: usize, columns: usize, values: &[f32]) -> Self {
        let mut matrix = Self::zeros(rows, columns);
        for (row, values) in values.chunks_exact(columns).enumerate() {
            matrix.row_mut(row).copy_from_slice(values);
        }
        matrix
    }

    /// The cells row after row, without the padding.
    pub(crate) fn values(&self) -> impl Iterator<Item = f32> {
        (0..self.rows).flat_map(|row| self.row(row)).copied()
    }

    /// Changes the shape and keeps the memory, so the cells must then be written again.
    pub(crate) fn reshape(&mut self, rows: usize, columns: usize) {
        self.rows = rows;
        self.columns = columns;
        let length = self.cells.len().max(rows * self.stride());
        self.cells.resize(length, Lanes::ZERO);
    }

    /// The [`Lanes`] in a row.
    #[inline(always)]
    fn stride(&self) -> usize {
        self.columns.div_ceil(WIDTH)
    }

    /// Every row, with its padding.
    #[inline(always)]
    pub(crate) fn lanes(&self) -> &[Lanes] {
        &self.cells[..self.rows * self.stride()]
    }

    #[cfg(feature = "train")]
    #[inline(always)]
    pub(crate) fn lanes_mut(&mut self) -> &mut [Lanes] {
        let length = self.rows * self.stride();
        &mut self.cells[..length]
    }

    /// One row, with its padding.
    #[inline(always)]
    pub(crate) fn row_lanes(&self, row: usize) -> &[Lanes] {
        &self.cells[row * self.stride()..][..self.stride()]
    }

    #[inline(always)]
    pub(crate) fn row_lanes_mut(&mut self, row: usize) -> &mut [Lanes] {
        let stride = self.stride();
        &mut self.cells[row * stride..][..stride]
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &[f32] {
        &cast_slice(self.row_lanes(row))[..self.columns]
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [f32] {
        let columns = self.columns;
        &mut cast_slice_mut(self.row_lanes_mut(row))[..columns]
    }

    /// Becomes the transpose of `other`, and leaves its own padding as it was.
    #[cfg(feature = "train")]
    pub(crate) fn set_transpose(&mut self, other: &Self) {
        self.reshape(other.columns, other.rows);
        let stride = self.stride();
        // Sixteen rows at a time, so that the cache lines being written stay in the cache.
        for (block, rows) in other.lanes().chunks(WIDTH * other.stride()).enumerate() {
            for (lane, row) in rows.chunks_exact(other.stride()).enumerate() {
                let targets = self.lanes_mut().chunks_exact_mut(stride);
                for (target, &value) in targets.zip(cast_slice::<_, f32>(row)) {
                    target[block].0[lane] = value;
                }
            }
        }
    }

    /// Becomes `left` times `right`. Its padding is `left` times the padding of `right`.
    pub(crate) fn set_product(&mut self, left: &Self, right: &Self) {
        pulp::Arch::new().dispatch(Product::new(left, right, self));
    }
}

/// A product in progress, which `pulp` compiles once for each instruction set.
struct Product<'m> {
    left: &'m Matrix,
    right: &'m Matrix,
    result: &'m mut Matrix,
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let vectors = self.right.stride() * WIDTH / S::F32_LANES;
        let mut done = 0;
        // The widest tile whose sums and operands all stay in registers.
        while done < vectors {
            done += match vectors - done {
                5.. if S::REGISTER_COUNT >= 32 => self.fill_columns::<S, 5>(simd, done),
                2.. => self.fill_columns::<S, 2>(simd, done),
                _ => self.fill_columns::<S, 1>(simd, done),
            };
        }
    }
}

impl<'m> Product<'m> {
    fn new(left: &'m Matrix, right: &'m Matrix, result: &'m mut Matrix) -> Self {
        assert!(left.columns == right.rows && left.rows.is_multiple_of(TILE_ROWS));
        result.reshape(left.rows, right.columns);
        Self {
            left,
            right,
            result,
        }
    }

    /// Fills `VECTORS` vectors of every row, from vector `first` on, and returns that count.
    #[inline(always)]
    fn fill_columns<S: Simd, const VECTORS: usize>(&mut self, simd: S, first: usize) -> usize {
        let right: &[S::f32s] = cast_slice(self.right.lanes());
        let stride = self.right.stride() * WIDTH / S::F32_LANES;
        for top in (0..self.left.rows).step_by(TILE_ROWS) {
            let mut left: [&[f32]; TILE_ROWS] = [&[]; TILE_ROWS];
            for (offset, row) in left.iter_mut().enumerate() {
                *row = self.left.row(top + offset);
            }
            let mut sums = [[simd.splat_f32s(0.0); VECTORS]; TILE_ROWS];
            for (step, right) in (0..self.left.columns).zip(right.chunks_exact(stride)) {
                let right = &right[first..first + VECTORS];
                for row in 0..TILE_ROWS {
                    let factor = simd.splat_f32s(left[row][step]);
                    for vector in 0..VECTORS {
                        let sum = &mut sums[row][vector];
                        *sum = simd.mul_add_e_f32s(factor, right[vector], *sum);
                    }
                }
            }
            for (offset, sums) in sums.iter().enumerate() {
                let row: &mut [S::f32s] = cast_slice_mut(self.result.row_lanes_mut(top + offset));
                row[first..first + VECTORS].copy_from_slice(sums);
            }
        }
        VECTORS
    }
}

#[cfg(test)]
mod tests {
    use subrosa_core::Random;

    use super::*;

    fn random_matrix(rows: usize, columns: usize, random: &mut Random) -> Matrix {
        let values: Vec<f32> = (0..rows * columns)
            .map(|_| random.unit() as f32 - 0.5)
            .collect();
        Matrix::from_values(rows, columns, &values)
    }

    /// Holds one instruction set to the definition of a product, bit for bit.
    fn check_products(simd: impl Simd, add_product: fn(f32, f32, f32) -> f32) {
        let mut random = Random::new(0);
        let mut result = Matrix::default();
        for (rows, depth, columns) in [(80, 30, 160), (5, 1, 1), (30, 256, 80), (10, 7, 131)] {
            let left = random_matrix(rows, depth, &mut random);
            let right = random_matrix(depth, columns, &mut random);
            simd.vectorize(Product::new(&left, &right, &mut result));
            for (cell, value) in result.values().enumerate() {
                let mut sum = 0.0;
                for (step, &factor) in left.row(cell / columns).iter().enumerate() {
                    sum = add_product(factor, right.row(step)[cell % columns], sum);
                }
                assert_eq!(value, sum);
            }
            assert_eq!(result.values().count(), rows * columns);
        }
    }

    #[test]
    fn every_instruction_set_sums_a_product_in_one_order() {
        check_products(pulp::Scalar::new(), |a, b, sum| a * b + sum);
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = pulp::x86::V3::try_new() {
            check_products(avx2, f32::mul_add);
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(avx512) = pulp::x86::V4::try_new() {
            check_products(avx512, f32::mul_add);
        }
        #[cfg(target_arch = "aarch64")]
        if let Some(neon) = pulp::aarch64::Neon::try_new() {
            check_products(neon, f32::mul_add);
        }
    }
}
