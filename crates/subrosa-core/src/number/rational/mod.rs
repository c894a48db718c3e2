//! Exact numbers that cost a few machine instructions while they are small.

mod big;
mod floats;
mod gcd;
mod integers;
mod ops;
mod text;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::num::NonZeroI64;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

pub use floats::ProbabilityError;
pub use text::ParseRationalError;

/// An exact fraction of any size.
///
/// While numerator and denominator fit in 64 bits, nothing allocates. Past that the number is a
/// shared [`BigRational`], to and from which it converts freely. Cloning never allocates.
/// The operators take integers on either side, and division by zero panics.
///
/// ```
/// use subrosa_core::Rational;
///
/// let third = Rational::new(2, 6);
/// assert_eq!((&third + 1).to_string(), "4/3");
/// assert_eq!(3 * &third * &third, third);
/// assert_eq!("0.1".parse(), Ok(Rational::new(1, 10)));
/// ```
#[derive(Clone)]
pub struct Rational(Repr);

#[derive(Clone)]
enum Repr {
    /// The denominator is positive. The fraction is reduced only when it would overflow, because
    /// a gcd costs more than everything else that a game does at a node.
    Small(i64, NonZeroI64),
    /// In lowest terms, and too large for `Small`.
    Big(Arc<BigRational>),
}

const UNIT: NonZeroI64 = NonZeroI64::new(1).unwrap();

impl Rational {
    /// The number 0.
    pub const ZERO: Self = Self(Repr::Small(0, UNIT));
    /// The number 1.
    pub const ONE: Self = Self(Repr::Small(1, UNIT));

    /// The fraction `numerator / denominator`.
    ///
    /// # Panics
    ///
    /// If the denominator is zero, as integer division does.
    #[inline]
    pub fn new(numerator: i64, denominator: i64) -> Self {
        match NonZeroI64::new(denominator) {
            Some(positive) if denominator > 0 => Self(Repr::Small(numerator, positive)),
            _ => Self::from_wide(numerator.into(), denominator.into()),
        }
    }

    /// The exact value of a float, or `None` for an infinity or a NaN.
    ///
    /// That of `0.1` is not 1/10. For the fraction that was meant, see
    /// [`from_payoff`](Self::from_payoff) and [`from_probabilities`](Self::from_probabilities).
    pub fn from_f64(value: f64) -> Option<Self> {
        BigRational::from_float(value).map(Self::from_reduced)
    }

    /// A float within a few units in the last place. It is infinite past the range of `f64`.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Small(n, d) => *n as f64 / d.get() as f64,
            Repr::Big(big) => big.to_f64().unwrap_or(f64::NAN),
        }
    }

    /// The same number in lowest terms.
    pub fn to_big(&self) -> BigRational {
        self.as_big().into_owned()
    }

    /// Numerator and denominator in lowest terms, if both fit.
    pub fn to_i64_pair(&self) -> Option<(i64, i64)> {
        let &Repr::Small(n, d) = &self.0 else {
            return None;
        };
        if d == UNIT {
            return Some((n, 1));
        }
        // The divisor is at most `d`, so it fits.
        let divisor = n.unsigned_abs().gcd(&d.get().unsigned_abs()) as i64;
        Some((n / divisor, d.get() / divisor))
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    /// Whether this is above 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        match &self.0 {
            Repr::Small(n, _) => *n > 0,
            Repr::Big(big) => big.is_positive(),
        }
    }

    /// Whether this is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        !self.is_zero() && !self.is_positive()
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// The bytes of digits that the number holds on the heap: 0 while it is small.
    #[inline]
    pub fn heap_bytes(&self) -> usize {
        match &self.0 {
            Repr::Small(..) => 0,
            Repr::Big(big) => ((big.numer().bits() + big.denom().bits()) / 8) as usize,
        }
    }

    /// The denominator in lowest terms. It is not part of the stable API.
    #[doc(hidden)]
    pub fn denominator(&self) -> Self {
        match self.to_i64_pair() {
            Some((_, denominator)) => denominator.into(),
            None => self.as_big().denom().clone().into(),
        }
    }

    /// The same number, stored in lowest terms.
    pub(crate) fn reduced(&self) -> Self {
        self.to_i64_pair()
            .map_or_else(|| self.clone(), |(n, d)| Self::new(n, d))
    }

    /// The number as a `BigRational`, borrowed if it already is one.
    fn as_big(&self) -> Cow<'_, BigRational> {
        match (&self.0, self.to_i64_pair()) {
            (Repr::Big(big), _) => Cow::Borrowed(big),
            (_, pair) => {
                let (n, d) = pair.unwrap_or((0, 1));
                Cow::Owned(BigRational::new_raw(n.into(), d.into()))
            }
        }
    }

    /// Reduces a fraction that may not fit in 64 bits.
    ///
    /// Both parts are sums of at most two products of 64-bit numbers, so negation cannot overflow.
    #[inline(never)]
    fn from_wide(numerator: i128, denominator: i128) -> Self {
        assert!(denominator != 0, "division by zero");
        let divisor = gcd::gcd_u128(numerator.unsigned_abs(), denominator.unsigned_abs()) as i128;
        let divisor = divisor * denominator.signum();
        let n = numerator / divisor;
        let d = denominator / divisor;
        match (i64::try_from(n), i64::try_from(d)) {
            (Ok(n), Ok(d)) => Self::new(n, d),
            _ => Self(Repr::Big(Arc::new(BigRational::new_raw(
                n.into(),
                d.into(),
            )))),
        }
    }

    fn from_reduced(big: BigRational) -> Self {
        match (big.numer().to_i64(), big.denom().to_i64()) {
            (Some(n), Some(d)) => Self::new(n, d),
            _ => Self(Repr::Big(Arc::new(big))),
        }
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_small_integer {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Rational {
            #[inline]
            fn from(value: $integer) -> Self {
                Self(Repr::Small(value.into(), UNIT))
            }
        }
    )*};
}
from_small_integer!(i8, i16, i32, i64, u8, u16, u32);

macro_rules! from_wide_integer {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Rational {
            #[inline]
            fn from(value: $integer) -> Self {
                i64::try_from(value).map_or_else(|_| BigInt::from(value).into(), Self::from)
            }
        }
    )*};
}
from_wide_integer!(u64, usize, isize, i128, u128);

impl From<BigInt> for Rational {
    fn from(value: BigInt) -> Self {
        Self::from_reduced(BigRational::from_integer(value))
    }
}

impl From<BigRational> for Rational {
    fn from(value: BigRational) -> Self {
        // `Ratio::new_raw` lets a caller make one that is not in lowest terms.
        let (numerator, denominator) = value.into_raw();
        Self::from(numerator) / Self::from(denominator)
    }
}

impl From<Rational> for BigRational {
    fn from(value: Rational) -> Self {
        value.to_big()
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (&Repr::Small(a, b), &Repr::Small(c, d)) => {
                (i128::from(a) * i128::from(d.get())).cmp(&(i128::from(c) * i128::from(b.get())))
            }
            _ => big::compare(self, other),
        }
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Rational {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Repr::Small(..), Repr::Small(..)) => self.cmp(other).is_eq(),
            (Repr::Big(a), Repr::Big(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            _ => false,
        }
    }
}

impl Eq for Rational {}

impl Hash for Rational {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Repr::Small(..) => self.to_i64_pair().hash(state),
            Repr::Big(big) => (big.numer(), big.denom()).hash(state),
        }
    }
}
