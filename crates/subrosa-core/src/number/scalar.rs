//! The two kinds of number in which strategies are evaluated.

use std::fmt::{Debug, Display};
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub};

use num_traits::{One, Zero};

use crate::Rational;

/// [`f64`] or [`Rational`]. No other type can implement it.
pub trait Scalar:
    sealed::Sealed
    + Clone
    + Debug
    + Display
    + PartialOrd
    + Zero
    + One
    + Send
    + Sync
    + 'static
    + Neg<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
    + for<'a> AddAssign<&'a Self>
    + for<'a> MulAssign<&'a Self>
{
    /// An exact number in this type, rounded if need be.
    fn from_rational(value: &Rational) -> Self;

    /// This number as a float.
    fn to_f64(&self) -> f64;

    /// A float in this type, exactly, or `None` if it is not finite.
    fn from_f64(value: f64) -> Option<Self>;

    /// This number, if its type is the exact one.
    fn as_exact(&self) -> Option<&Rational>;
}

mod sealed {
    use crate::Rational;

    pub trait Sealed: Sized {
        fn pick<'a>(exact: &'a [Rational], floats: &'a [f64]) -> &'a [Self];
    }

    impl Sealed for f64 {
        #[inline]
        fn pick<'a>(_: &'a [Rational], floats: &'a [f64]) -> &'a [Self] {
            floats
        }
    }

    impl Sealed for Rational {
        #[inline]
        fn pick<'a>(exact: &'a [Rational], _: &'a [f64]) -> &'a [Self] {
            exact
        }
    }
}

impl Scalar for f64 {
    #[inline]
    fn from_rational(value: &Rational) -> Self {
        value.to_f64()
    }

    #[inline]
    fn to_f64(&self) -> f64 {
        *self
    }

    fn from_f64(value: f64) -> Option<Self> {
        value.is_finite().then_some(value)
    }

    fn as_exact(&self) -> Option<&Rational> {
        None
    }
}

impl Scalar for Rational {
    #[inline]
    fn from_rational(value: &Rational) -> Self {
        value.clone()
    }

    #[inline]
    fn to_f64(&self) -> f64 {
        Rational::to_f64(self)
    }

    fn from_f64(value: f64) -> Option<Self> {
        Rational::from_f64(value)
    }

    fn as_exact(&self) -> Option<&Rational> {
        Some(self)
    }
}
