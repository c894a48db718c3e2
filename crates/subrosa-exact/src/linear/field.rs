//! The numbers in which pivots are made.

use std::borrow::Borrow;

use subrosa_core::{Interrupted, Meter, Rational, Residue};

/// A float smaller than this is taken for rounding noise.
pub(super) const NOISE: f64 = 1e-14;
/// Floats take a value or a reduced cost within this of zero as zero.
pub(crate) const TOLERANCE: f64 = 1e-10;

/// The library that does exact pivoting. It changes the speed, and never a game's value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arithmetic {
    /// `num-rational`, in pure Rust. The default without feature `gmp`.
    #[cfg_attr(not(feature = "gmp"), default)]
    Num,
    /// GMP, through `rug`. The default with feature `gmp`.
    #[cfg(feature = "gmp")]
    #[default]
    Gmp,
}

/// A number of any field in which a matrix can be factored: a float, a fraction or a residue.
pub(crate) trait Element: Clone + std::fmt::Debug {
    const EXACT: bool;

    fn zero() -> Self;
    fn one() -> Self;
    /// For floats, whether it is small enough to be rounding noise.
    fn is_zero(&self) -> bool;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    fn reciprocal(&self) -> Self;
    fn negated(&self) -> Self;
    /// `self -= a b`.
    fn sub_product(&mut self, a: &Self, b: &Self);

    /// How good a pivot it is. Without rounding, any but zero is as good as another.
    #[inline]
    fn size(&self) -> f64 {
        f64::from(u8::from(!self.is_zero()))
    }

    /// What a tolerance that suits `f64` becomes at this precision.
    #[inline]
    fn tolerance(tolerance: f64) -> f64 {
        if Self::EXACT { 0.0 } else { tolerance }
    }

    /// Counts an operation on this number against `meter`.
    ///
    /// Fractions grow without bound, so every loop over them calls this. For numbers of one size
    /// it compiles to nothing, and their work is counted by the pivot and by the column.
    #[inline(always)]
    fn charge(&self, _: &Meter<'_>) -> Result<(), Interrupted> {
        Ok(())
    }
}

/// Floats or fractions, which are ordered, as the choice of a pivot needs.
pub(crate) trait Field: Element + PartialOrd {
    fn from_rational(value: &Rational) -> Self;
    fn to_f64(&self) -> f64;
    /// Whether it is above zero, or for floats above `tolerance` at their precision.
    fn exceeds(&self, tolerance: f64) -> bool;

    /// Makes a float zero if it is within [`TOLERANCE`] of that. Rounding error at one order of ε
    /// would outweigh all that the later orders say.
    #[inline]
    fn drop_noise(&mut self) {
        if !Self::EXACT && self.size() <= Self::tolerance(TOLERANCE) {
            *self = Self::zero();
        }
    }

    /// `value` is finite.
    fn from_f64(value: f64) -> Self {
        Self::from_rational(&Rational::from_f64(value).unwrap_or_default())
    }

    fn from_integer(value: i64) -> Self {
        Self::from_rational(&value.into())
    }

    fn from_rationals(values: &[Rational], meter: &Meter<'_>) -> Result<Vec<Self>, Interrupted> {
        let mut converted = Vec::with_capacity(values.len());
        for value in values {
            value.charge(meter)?;
            converted.push(Self::from_rational(value));
        }
        Ok(converted)
    }
}

/// One order's part of a ratio test. Of the slots that are `falling`, each at a positive rate, it
/// keeps those whose `value` reaches zero first, as far as rounding lets that be told.
pub(crate) fn keep_first_to_block<'v, F: Field + 'v>(
    falling: &mut Vec<(usize, impl Borrow<F>)>,
    value: impl Fn(usize) -> &'v F,
    meter: &Meter<'_>,
) -> Result<(), Interrupted> {
    if falling.len() < 2 {
        return Ok(());
    }
    let slack = F::from_f64(F::tolerance(TOLERANCE) / 2.0);
    let mut limit = None;
    for (slot, rate) in falling.iter() {
        let step = value(*slot).plus(&slack).over(rate.borrow());
        step.charge(meter)?;
        if limit.as_ref().is_none_or(|limit| step < *limit) {
            limit = Some(step);
        }
    }
    if let Some(limit) = limit {
        falling.retain(|(slot, rate)| *value(*slot) <= limit.times(rate.borrow()).plus(&slack));
    }
    Ok(())
}

/// A field without rounding.
pub(crate) trait Exact: Field {
    fn to_rational(&self) -> Rational;

    fn to_rationals(values: &[Self], meter: &Meter<'_>) -> Result<Vec<Rational>, Interrupted> {
        let mut converted = Vec::with_capacity(values.len());
        for value in values {
            value.charge(meter)?;
            converted.push(value.to_rational());
        }
        Ok(converted)
    }
}

impl Element for f64 {
    const EXACT: bool = false;

    #[inline]
    fn zero() -> Self {
        0.0
    }
    #[inline]
    fn one() -> Self {
        1.0
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.abs() < NOISE
    }
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    #[inline]
    fn over(&self, other: &Self) -> Self {
        self / other
    }
    #[inline]
    fn negated(&self) -> Self {
        -self
    }
    #[inline]
    fn sub_product(&mut self, a: &Self, b: &Self) {
        *self -= a * b;
    }
    #[inline]
    fn reciprocal(&self) -> Self {
        self.recip()
    }
    #[inline]
    fn size(&self) -> f64 {
        self.abs()
    }
}

impl Field for f64 {
    #[inline]
    fn from_f64(value: f64) -> Self {
        value
    }
    #[inline]
    fn from_rational(value: &Rational) -> Self {
        value.to_f64()
    }
    #[inline]
    fn to_f64(&self) -> f64 {
        *self
    }
    #[inline]
    fn exceeds(&self, tolerance: f64) -> bool {
        *self > tolerance
    }
}

impl Element for Rational {
    const EXACT: bool = true;

    #[inline]
    fn zero() -> Self {
        Self::ZERO
    }
    fn one() -> Self {
        Self::ONE
    }
    #[inline]
    fn is_zero(&self) -> bool {
        Rational::is_zero(self)
    }
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn over(&self, other: &Self) -> Self {
        self / other
    }
    fn negated(&self) -> Self {
        -self
    }
    fn sub_product(&mut self, a: &Self, b: &Self) {
        *self -= a * b;
    }
    fn reciprocal(&self) -> Self {
        1 / self
    }
    #[inline]
    fn charge(&self, meter: &Meter<'_>) -> Result<(), Interrupted> {
        meter.count(1 + self.heap_bytes())
    }
}

impl Field for Rational {
    fn from_rational(value: &Rational) -> Self {
        value.clone()
    }
    fn to_f64(&self) -> f64 {
        Rational::to_f64(self)
    }
    #[inline]
    fn exceeds(&self, _: f64) -> bool {
        self.is_positive()
    }
}

impl Exact for Rational {
    fn to_rational(&self) -> Rational {
        self.clone()
    }
}

impl Element for Residue {
    const EXACT: bool = true;

    #[inline]
    fn zero() -> Self {
        Self::ZERO
    }
    fn one() -> Self {
        Self::from_integer(1)
    }
    #[inline]
    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        *self * *other
    }
    fn over(&self, other: &Self) -> Self {
        *self * other.reciprocal()
    }
    fn reciprocal(&self) -> Self {
        // Most pivots of a game are 1 or −1.
        if *self * *self == Self::one() {
            *self
        } else {
            self.inverse()
        }
    }
    #[inline]
    fn negated(&self) -> Self {
        -*self
    }
    #[inline]
    fn sub_product(&mut self, a: &Self, b: &Self) {
        *self = *self - *a * *b;
    }
}
