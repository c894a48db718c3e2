//! The operators: machine words first, then 128 bits with a reduction, then big numbers.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use super::{Rational, Repr, big};

impl Rational {
    /// The numerator and denominator of a small number as they are stored, perhaps not reduced.
    #[inline]
    pub(crate) fn stored_pair(&self) -> Option<(i64, i64)> {
        match self.0 {
            Repr::Small(numerator, denominator) => Some((numerator, denominator.get())),
            Repr::Big(_) => None,
        }
    }
}

/// `[a, b, c, d]`, if the numbers are the small fractions a/b and c/d.
#[inline]
fn parts(left: &Rational, right: &Rational) -> Option<[i64; 4]> {
    match (&left.0, &right.0) {
        (&Repr::Small(a, b), &Repr::Small(c, d)) => Some([a, b.get(), c, d.get()]),
        _ => None,
    }
}

/// The fraction, reduced only if it does not fit in 64 bits as it is.
#[inline]
fn narrow(numerator: i128, denominator: i128) -> Rational {
    match (i64::try_from(numerator), i64::try_from(denominator)) {
        (Ok(0), Ok(d)) if d != 0 => Rational::ZERO,
        (Ok(n), Ok(d)) => Rational::new(n, d),
        _ => Rational::from_wide(numerator, denominator),
    }
}

#[inline]
fn add_signed(left: &Rational, right: &Rational, subtract: bool) -> Rational {
    let Some(parts) = parts(left, right) else {
        return big::add(left, right, subtract);
    };
    let [a, b, c, d] = parts.map(i128::from);
    let c = if subtract { -c } else { c };
    if b == d {
        narrow(a + c, b)
    } else {
        narrow(a * d + c * b, b * d)
    }
}

#[inline]
fn add(left: &Rational, right: &Rational) -> Rational {
    add_signed(left, right, false)
}

#[inline]
fn sub(left: &Rational, right: &Rational) -> Rational {
    add_signed(left, right, true)
}

#[inline]
fn mul(left: &Rational, right: &Rational) -> Rational {
    match parts(left, right).map(|parts| parts.map(i128::from)) {
        Some([a, b, c, d]) => narrow(a * c, b * d),
        None => big::multiply(left, right, false),
    }
}

#[inline]
fn div(left: &Rational, right: &Rational) -> Rational {
    match parts(left, right).map(|parts| parts.map(i128::from)) {
        Some([a, b, c, d]) => narrow(a * d * c.signum(), b * c.abs()),
        None => big::multiply(left, right, true),
    }
}

macro_rules! operator {
    ($Op:ident $op:ident, $Assign:ident $assign:ident) => {
        operator!(@binary $Op $op, Rational, Rational);
        operator!(@binary $Op $op, Rational, &Rational);
        operator!(@binary $Op $op, &Rational, Rational);
        operator!(@binary $Op $op, &Rational, &Rational);
        operator!(@assign $Assign $assign $op, Rational);
        operator!(@assign $Assign $assign $op, &Rational);
    };
    (@binary $Op:ident $op:ident, $Left:ty, $Right:ty) => {
        impl $Op<$Right> for $Left {
            type Output = Rational;
            #[inline]
            fn $op(self, right: $Right) -> Rational {
                $op(&self, &right)
            }
        }
    };
    (@assign $Assign:ident $assign:ident $op:ident, $Right:ty) => {
        impl $Assign<$Right> for Rational {
            #[inline]
            fn $assign(&mut self, right: $Right) {
                *self = $op(self, &right);
            }
        }
    };
}
operator!(Add add, AddAssign add_assign);
operator!(Sub sub, SubAssign sub_assign);
operator!(Mul mul, MulAssign mul_assign);
operator!(Div div, DivAssign div_assign);

impl Neg for &Rational {
    type Output = Rational;
    #[inline]
    fn neg(self) -> Rational {
        match &self.0 {
            &Repr::Small(n, d) => narrow(-i128::from(n), d.get().into()),
            Repr::Big(big) => Rational::from_reduced(-&**big),
        }
    }
}

impl Neg for Rational {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        -&self
    }
}

impl Sum for Rational {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |total, term| total + term)
    }
}

impl<'a> Sum<&'a Rational> for Rational {
    #[inline]
    fn sum<I: Iterator<Item = &'a Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |total, term| total + term)
    }
}

impl Product for Rational {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::ONE, |total, factor| total * factor)
    }
}

impl num_traits::Zero for Rational {
    #[inline]
    fn zero() -> Self {
        Self::ZERO
    }

    #[inline]
    fn is_zero(&self) -> bool {
        Rational::is_zero(self)
    }
}

impl num_traits::One for Rational {
    #[inline]
    fn one() -> Self {
        Self::ONE
    }
}
