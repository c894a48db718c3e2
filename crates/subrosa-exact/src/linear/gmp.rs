//! Exact pivoting in GMP.

use std::borrow::Cow;
use std::cmp::Ordering;

use rug::Integer;
use rug::integer::Order;
use subrosa_core::{BigInt, BigRational, Interrupted, Meter, Rational};

use super::{Element, Exact, Field};

/// GMP allocates for every number, and most of a game's are tiny, so those stay in machine words.
#[derive(Clone, Debug)]
pub(crate) enum Gmp {
    Small(Rational),
    /// Never zero.
    Big(rug::Rational),
}

impl Gmp {
    fn from_big(value: rug::Rational) -> Self {
        // Half words, so that the next operation does not send it straight back.
        match value.numer().to_i32().zip(value.denom().to_i32()) {
            Some((numerator, denominator)) => {
                Self::Small(Rational::new(numerator.into(), denominator.into()))
            }
            None => Self::Big(value),
        }
    }

    fn big(&self) -> Cow<'_, rug::Rational> {
        match self {
            Self::Big(value) => Cow::Borrowed(value),
            Self::Small(value) => Cow::Owned(to_gmp(value)),
        }
    }

    #[inline]
    fn combine(
        &self,
        other: &Self,
        small: fn(&Rational, &Rational) -> Rational,
        big: fn(&rug::Rational, &rug::Rational) -> rug::Rational,
    ) -> Self {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => Self::from_rational(&small(a, b)),
            _ => Self::from_big(big(&self.big(), &other.big())),
        }
    }
}

fn to_gmp(value: &Rational) -> rug::Rational {
    if let Some(pair) = value.to_i64_pair() {
        return pair.into();
    }
    let big = value.to_big();
    let size = |part: &BigInt| Integer::from_digits(&part.magnitude().to_u32_digits(), Order::Lsf);
    let size = rug::Rational::from((size(big.numer()), size(big.denom())));
    if value.is_negative() { -size } else { size }
}

impl PartialEq for Gmp {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Gmp {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(if let (Self::Small(a), Self::Small(b)) = (self, other) {
            a.cmp(b)
        } else {
            self.big().cmp(&other.big())
        })
    }
}

impl Element for Gmp {
    const EXACT: bool = true;

    #[inline]
    fn zero() -> Self {
        Self::Small(Rational::ZERO)
    }
    fn one() -> Self {
        Self::Small(Rational::ONE)
    }
    #[inline]
    fn is_zero(&self) -> bool {
        matches!(self, Self::Small(value) if value.is_zero())
    }
    fn plus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a + b, |a, b| (a + b).into())
    }
    fn times(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a * b, |a, b| (a * b).into())
    }
    fn over(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a / b, |a, b| (a / b).into())
    }
    fn negated(&self) -> Self {
        Self::zero().combine(self, |_, b| -b, |_, b| (-b).into())
    }
    fn sub_product(&mut self, a: &Self, b: &Self) {
        if !a.is_zero() && !b.is_zero() {
            *self = self.combine(&a.times(b), |a, b| a - b, |a, b| (a - b).into());
        }
    }
    fn reciprocal(&self) -> Self {
        Self::one().over(self)
    }
    #[inline]
    fn charge(&self, meter: &Meter<'_>) -> Result<(), Interrupted> {
        let bytes = |part: &Integer| part.significant_digits::<u8>();
        meter.count(match self {
            Self::Small(_) => 1,
            Self::Big(value) => 1 + bytes(value.numer()) + bytes(value.denom()),
        })
    }
}

impl Field for Gmp {
    #[inline]
    fn from_rational(value: &Rational) -> Self {
        if value.heap_bytes() == 0 {
            Self::Small(value.clone())
        } else {
            Self::Big(to_gmp(value))
        }
    }
    fn to_f64(&self) -> f64 {
        match self {
            Self::Small(value) => value.to_f64(),
            Self::Big(value) => value.to_f64(),
        }
    }
    #[inline]
    fn exceeds(&self, _: f64) -> bool {
        match self {
            Self::Small(value) => value.is_positive(),
            Self::Big(value) => value.is_positive(),
        }
    }
}

impl Exact for Gmp {
    fn to_rational(&self) -> Rational {
        let value = match self {
            Self::Small(value) => return value.clone(),
            Self::Big(value) => value,
        };
        let size = |part: &Integer| {
            BigInt::from_signed_bytes_le(&[part.to_digits(Order::Lsf), vec![0_u8]].concat())
        };
        let size = Rational::from(BigRational::new_raw(
            size(value.numer()),
            size(value.denom()),
        ));
        if value.is_negative() { -size } else { size }
    }
}
