//! Exact pivoting in GMP.

use std::cmp::Ordering;

use rug::Integer;
use rug::integer::Order;
use subrosa_core::{BigInt, BigRational, Rational};

use super::{Exact, Field};

/// A GMP fraction, with zero as `None` because most numbers are zero and GMP allocates for each.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Gmp(Option<rug::Rational>);

impl Gmp {
    fn new(value: impl Into<rug::Rational>) -> Self {
        Self(Some(value.into()).filter(|value| !value.is_zero()))
    }
}

impl PartialOrd for Gmp {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(match (&self.0, &other.0) {
            (Some(a), Some(b)) => a.cmp(b),
            (Some(a), None) => a.cmp0(),
            (None, Some(b)) => b.cmp0().reverse(),
            (None, None) => Ordering::Equal,
        })
    }
}

impl Field for Gmp {
    const EXACT: bool = true;

    fn from_rational(value: &Rational) -> Self {
        if let Some(pair) = value.to_i64_pair() {
            return Self::new(pair);
        }
        let size = |part: &BigInt| Integer::from_digits(&part.magnitude().to_u32_digits(), Order::Lsf);
        let big = value.to_big();
        let size = Self::new((size(big.numer()), size(big.denom())));
        if value.is_negative() { size.negated() } else { size }
    }
    fn to_f64(&self) -> f64 {
        self.0.as_ref().map_or(0.0, rug::Rational::to_f64)
    }
    #[inline]
    fn zero() -> Self {
        Self(None)
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.0.is_none()
    }
    #[inline]
    fn exceeds(&self, _: f64) -> bool {
        self.0.as_ref().is_some_and(|value| value.is_positive())
    }
    fn plus(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) => Self::new(a + b),
            (a, b) => Self(a.as_ref().or(b.as_ref()).cloned()),
        }
    }
    fn times(&self, other: &Self) -> Self {
        Self(self.0.as_ref().zip(other.0.as_ref()).map(|(a, b)| (a * b).into()))
    }
    fn over(&self, other: &Self) -> Self {
        let divisor = other.0.as_ref().expect("a pivot is not zero");
        Self(self.0.as_ref().map(|value| (value / divisor).into()))
    }
    fn negated(&self) -> Self {
        Self(self.0.clone().map(|value| -value))
    }
    fn sub_product(&mut self, a: &Self, b: &Self) {
        if let Some(product) = a.times(b).0 {
            *self = Self::new(match self.0.take() {
                Some(value) => value - product,
                None => -product,
            });
        }
    }
}

impl Exact for Gmp {
    fn to_rational(&self) -> Rational {
        let Some(value) = &self.0 else {
            return Rational::ZERO;
        };
        let size =
            |part: &Integer| BigInt::from_signed_bytes_le(&[part.to_digits(Order::Lsf), vec![0_u8]].concat());
        let size = Rational::from(BigRational::new_raw(size(value.numer()), size(value.denom())));
        if value.is_negative() { -size } else { size }
    }
}
