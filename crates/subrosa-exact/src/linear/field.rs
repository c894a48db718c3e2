//! The numbers in which pivots are made.

use subrosa_core::{Interrupted, Meter, Rational};

/// A float smaller than this is taken for rounding noise.
const NOISE: f64 = 1e-14;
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

/// Floats or exact numbers, with the operations that pivoting needs.
pub(crate) trait Field: Clone + PartialOrd + std::fmt::Debug {
    const EXACT: bool;

    fn from_rational(value: &Rational) -> Self;
    fn to_f64(&self) -> f64;
    fn zero() -> Self;
    /// For floats, whether it is small enough to be rounding noise.
    fn is_zero(&self) -> bool;
    /// Whether it is above zero, or for floats above `tolerance`.
    fn exceeds(&self, tolerance: f64) -> bool;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    /// `self -= a b`.
    fn sub_product(&mut self, a: &Self, b: &Self);

    /// The bytes of digits on the heap, which are none while it fits machine words.
    fn heap_bytes(&self) -> usize;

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

    /// Counts an operation on this number against `meter`.
    ///
    /// Exact numbers grow without bound, so every loop over them calls this. For floats it compiles
    /// to nothing, and their work is counted by the pivot and by the column.
    #[inline(always)]
    fn charge(&self, meter: &Meter<'_>) -> Result<(), Interrupted> {
        if Self::EXACT {
            meter.count(1 + self.heap_bytes())
        } else {
            Ok(())
        }
    }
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

impl Field for f64 {
    const EXACT: bool = false;

    #[inline]
    fn from_rational(value: &Rational) -> Self {
        value.to_f64()
    }
    #[inline]
    fn to_f64(&self) -> f64 {
        *self
    }
    #[inline]
    fn zero() -> Self {
        0.0
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.abs() < NOISE
    }
    #[inline]
    fn exceeds(&self, tolerance: f64) -> bool {
        *self > tolerance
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
    fn heap_bytes(&self) -> usize {
        0
    }
}

impl Field for Rational {
    const EXACT: bool = true;

    fn from_rational(value: &Rational) -> Self {
        value.clone()
    }
    fn to_f64(&self) -> f64 {
        Rational::to_f64(self)
    }
    #[inline]
    fn zero() -> Self {
        Self::ZERO
    }
    #[inline]
    fn is_zero(&self) -> bool {
        Rational::is_zero(self)
    }
    #[inline]
    fn exceeds(&self, _: f64) -> bool {
        self.is_positive()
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
    #[inline]
    fn heap_bytes(&self) -> usize {
        Rational::heap_bytes(self)
    }
}

impl Exact for Rational {
    fn to_rational(&self) -> Rational {
        self.clone()
    }
}
