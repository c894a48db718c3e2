//! Eight floats, as however many vector registers the processor needs for them.
//!
//! No operation fuses a multiply with an add or sums across lanes, so every instruction set
//! gives the same bits.

use bytemuck::{Pod, Zeroable};
use pulp::Simd;

pub(super) const WIDTH: usize = 8;

/// One cache line: a number for each information set of a block.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Lanes(pub(super) [f64; WIDTH]);

impl Lanes {
    pub(super) const ZERO: Self = Self([0.0; WIDTH]);

    #[inline(always)]
    pub(super) fn is_zero(&self) -> bool {
        self.0.iter().fold(0, |bits, value| bits | value.to_bits()) == 0
    }
}

/// Rows of lanes as one run of cells; cell `8 r + l` is lane `l` of row `r`.
#[inline(always)]
pub(super) fn cells(rows: &[Lanes]) -> &[f64] {
    bytemuck::cast_slice(rows)
}

#[inline(always)]
pub(super) fn cells_mut(rows: &mut [Lanes]) -> &mut [f64] {
    bytemuck::cast_slice_mut(rows)
}

/// Lane-wise arithmetic in the instruction set `S`.
#[derive(Clone, Copy)]
pub(super) struct Vector<S>(pub(super) S);

/// A macro, because a closure would not inherit the caller's instruction set.
macro_rules! lanewise {
    ($S:ident, |$($input:ident),*| $body:expr) => {{
        let mut output = Lanes::ZERO;
        $(let $input = $S::as_simd_f64s(&$input.0).0;)*
        for (index, register) in $S::as_mut_simd_f64s(&mut output.0).0.iter_mut().enumerate() {
            $(let $input = $input[index];)*
            *register = $body;
        }
        output
    }};
}

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub(super) fn splat(self, value: f64) -> Lanes {
        let mut output = Lanes::ZERO;
        S::as_mut_simd_f64s(&mut output.0)
            .0
            .fill(self.0.splat_f64s(value));
        output
    }

    #[inline(always)]
    pub(super) fn add(self, a: Lanes, b: Lanes) -> Lanes {
        lanewise!(S, |a, b| self.0.add_f64s(a, b))
    }

    #[inline(always)]
    pub(super) fn sub(self, a: Lanes, b: Lanes) -> Lanes {
        lanewise!(S, |a, b| self.0.sub_f64s(a, b))
    }

    #[inline(always)]
    pub(super) fn mul(self, a: Lanes, b: Lanes) -> Lanes {
        lanewise!(S, |a, b| self.0.mul_f64s(a, b))
    }

    #[inline(always)]
    pub(super) fn div(self, a: Lanes, b: Lanes) -> Lanes {
        lanewise!(S, |a, b| self.0.div_f64s(a, b))
    }

    /// `a + b c`.
    #[inline(always)]
    pub(super) fn add_product(self, a: Lanes, b: Lanes, c: Lanes) -> Lanes {
        self.add(a, self.mul(b, c))
    }

    /// `yes` where `a > b`, and `no` elsewhere.
    #[inline(always)]
    pub(super) fn if_above(self, a: Lanes, b: Lanes, yes: Lanes, no: Lanes) -> Lanes {
        lanewise!(S, |a, b, yes, no| self.0.select_f64s(
            self.0.greater_than_f64s(a, b),
            yes,
            no
        ))
    }

    #[inline(always)]
    pub(super) fn positive_part(self, a: Lanes) -> Lanes {
        self.if_above(a, Lanes::ZERO, a, Lanes::ZERO)
    }
}
