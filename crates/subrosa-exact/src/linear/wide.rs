//! Floats with 256 bits of precision, for games whose payoffs differ past what `f64` can see, as
//! those computed in floats do. Raising the precision is far cheaper than pivoting in fractions
//! (Applegate, Cook, Dash and Espinoza, "Exact solutions to linear programming problems").
//!
//! These only propose, so results are cut off and not rounded, which keeps them short and quick.

use std::cmp::Ordering;

use subrosa_core::{BigInt, Rational};

use super::field::NOISE;
use super::{Element, Field};

const WORDS: usize = 4;
const BITS: i32 = 64 * WORDS as i32;
/// The precision is over this many times that of `f64`, so each tolerance is raised to this power.
const TOLERANCE_POWER: i32 = 4;
/// Each of Newton's steps doubles the right bits of a reciprocal, from those of an `f64`.
const NEWTON_STEPS: usize = 3;

/// An integer of 256 bits, as its high half and its low one.
type Mantissa = (u128, u128);

/// The number `± mantissa × 2^(exponent − 256)`. The mantissa's top bit is set unless it is zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide {
    is_negative: bool,
    exponent: i32,
    mantissa: Mantissa,
}

impl Wide {
    /// Its exponent is below any other, so that sizes compare by exponent first.
    const ZERO: Self = Self {
        is_negative: false,
        exponent: i32::MIN / 4,
        mantissa: (0, 0),
    };

    #[inline]
    fn normalised(is_negative: bool, exponent: i32, (high, low): Mantissa) -> Self {
        let (mantissa, shift) = match (high.leading_zeros(), low.leading_zeros()) {
            (0, _) => ((high, low), 0),
            (128, 128) => return Self::ZERO,
            (128, shift) => ((low << shift, 0), 128 + shift),
            (shift, _) => ((high << shift | low >> (128 - shift), low << shift), shift),
        };
        Self {
            is_negative,
            exponent: exponent - shift as i32,
            mantissa,
        }
    }

    fn from_big(value: &BigInt) -> Self {
        let dropped = value.bits().saturating_sub(BITS as u64);
        let mut words = [0; WORDS];
        for (word, digit) in words
            .iter_mut()
            .zip((value.magnitude() >> dropped).iter_u64_digits())
        {
            *word = digit;
        }
        let is_negative = *value < BigInt::ZERO;
        Self::normalised(is_negative, BITS + dropped as i32, from_words(&words))
    }

    #[inline]
    fn magnitude(&self) -> (i32, Mantissa) {
        (self.exponent, self.mantissa)
    }
}

#[inline]
fn shifted_right((high, low): Mantissa, shift: u32) -> Mantissa {
    match shift {
        0 => (high, low),
        1..128 => (high >> shift, low >> shift | high << (128 - shift)),
        128..256 => (0, high >> (shift - 128)),
        _ => (0, 0),
    }
}

/// The words of a mantissa, from the lowest.
#[inline]
fn to_words((high, low): Mantissa) -> [u64; WORDS] {
    [low, low >> 64, high, high >> 64].map(|word| word as u64)
}

#[inline]
fn from_words(words: &[u64]) -> Mantissa {
    let half = |index: usize| u128::from(words[index + 1]) << 64 | u128::from(words[index]);
    (half(2), half(0))
}

impl PartialOrd for Wide {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(match (self.is_negative, other.is_negative) {
            (false, false) => self.magnitude().cmp(&other.magnitude()),
            (true, true) => other.magnitude().cmp(&self.magnitude()),
            (is_negative, is_other_negative) => is_other_negative.cmp(&is_negative),
        })
    }
}

impl Element for Wide {
    const EXACT: bool = false;

    #[inline]
    fn zero() -> Self {
        Self::ZERO
    }

    fn one() -> Self {
        Self::from_f64(1.0)
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.size() < Self::tolerance(NOISE)
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let (large, small) = if self.magnitude() >= other.magnitude() {
            (self, other)
        } else {
            (other, self)
        };
        // Both are halved, which leaves room for a carry.
        let first = shifted_right(large.mantissa, 1);
        let second = shifted_right(small.mantissa, 1 + large.exponent.abs_diff(small.exponent));
        let mantissa = if large.is_negative == small.is_negative {
            let (low, carry) = first.1.overflowing_add(second.1);
            (first.0 + second.0 + u128::from(carry), low)
        } else {
            let (low, borrow) = first.1.overflowing_sub(second.1);
            (first.0 - second.0 - u128::from(borrow), low)
        };
        Self::normalised(large.is_negative, large.exponent + 1, mantissa)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let mut product = [0; 2 * WORDS];
        for (i, a) in to_words(self.mantissa).into_iter().enumerate() {
            let mut carry = 0;
            for (j, b) in to_words(other.mantissa).into_iter().enumerate() {
                let total = u128::from(a) * u128::from(b) + u128::from(product[i + j]) + carry;
                product[i + j] = total as u64;
                carry = total >> 64;
            }
            product[i + WORDS] = carry as u64;
        }
        Self::normalised(
            self.is_negative != other.is_negative,
            self.exponent + other.exponent,
            from_words(&product[WORDS..]),
        )
    }

    fn over(&self, other: &Self) -> Self {
        self.times(&other.reciprocal())
    }

    /// It is zero for zero.
    fn reciprocal(&self) -> Self {
        if *self == Self::ZERO {
            return Self::ZERO;
        }
        let near_one = Self {
            exponent: 0,
            ..*self
        };
        let mut estimate = Self::from_f64(near_one.to_f64().recip());
        for _ in 0..NEWTON_STEPS {
            let error = near_one.times(&estimate).plus(&Self::one().negated());
            estimate = estimate.plus(&estimate.times(&error).negated());
        }
        estimate.exponent -= self.exponent;
        estimate
    }

    #[inline]
    fn negated(&self) -> Self {
        Self {
            is_negative: !self.is_negative && self.mantissa.0 != 0,
            ..*self
        }
    }

    #[inline]
    fn sub_product(&mut self, a: &Self, b: &Self) {
        if a.mantissa.0 != 0 && b.mantissa.0 != 0 {
            *self = self.plus(&a.times(b).negated());
        }
    }

    /// Past the range of `f64`, it is zero or infinite.
    #[inline]
    fn size(&self) -> f64 {
        let biased = (self.exponent - 64 + f64::MAX_EXP - 1).clamp(0, 2 * f64::MAX_EXP - 1);
        let scale = f64::from_bits((biased as u64) << (f64::MANTISSA_DIGITS - 1));
        (self.mantissa.0 >> 64) as u64 as f64 * scale
    }

    #[inline]
    fn tolerance(tolerance: f64) -> f64 {
        (0..TOLERANCE_POWER).map(|_| tolerance).product()
    }
}

impl Field for Wide {
    fn from_rational(value: &Rational) -> Self {
        if let Some((integer, 1)) = value.to_i64_pair() {
            return Self::normalised(integer < 0, BITS, (0, integer.unsigned_abs().into()));
        }
        let fraction = value.to_big();
        Self::from_big(fraction.numer()).over(&Self::from_big(fraction.denom()))
    }

    fn from_f64(value: f64) -> Self {
        let (mantissa, exponent, sign) = num_traits::Float::integer_decode(value);
        Self::normalised(sign < 0, BITS + i32::from(exponent), (0, mantissa.into()))
    }

    #[inline]
    fn to_f64(&self) -> f64 {
        if self.is_negative {
            -self.size()
        } else {
            self.size()
        }
    }

    #[inline]
    fn exceeds(&self, tolerance: f64) -> bool {
        self.to_f64() > Self::tolerance(tolerance)
    }
}

#[cfg(test)]
mod tests {
    use subrosa_core::Random;

    use super::*;

    fn exactly(value: Wide) -> Rational {
        if value == Wide::ZERO {
            return Rational::ZERO;
        }
        let (high, low) = value.mantissa;
        let size = Rational::from((BigInt::from(high) << 128) + low);
        let shift = value.exponent - BITS;
        let power = Rational::from(BigInt::from(1) << shift.unsigned_abs());
        let size = if shift < 0 {
            size / power
        } else {
            size * power
        };
        if value.is_negative { -size } else { size }
    }

    #[test]
    fn every_operation_is_within_a_few_last_bits_of_the_exact_one() {
        let mut random = Random::new(1);
        let mut samples = vec![
            Rational::ZERO,
            Rational::ONE,
            -Rational::ONE,
            i64::MIN.into(),
        ];
        for _ in 0..40 {
            let mut part =
                || Rational::from(BigInt::from(random.bits() as i64) << random.below(300));
            samples.push(part() / part());
        }
        let precision = 1 / Rational::from(BigInt::from(1) << 245);
        for a in &samples {
            let x = Wide::from_rational(a);
            assert!((x.to_f64() - a.to_f64()).abs() <= 1e-15 * a.to_f64().abs());
            assert_eq!(
                Some(exactly(Wide::from_f64(a.to_f64()))),
                Rational::from_f64(a.to_f64())
            );
            for b in &samples {
                let y = Wide::from_rational(b);
                let is_near = |found: Wide, exact: Rational, scale: Rational| {
                    (exactly(found) - exact).abs() <= scale.abs() * &precision
                };
                assert_eq!(x.partial_cmp(&y), a.partial_cmp(b));
                assert!(is_near(x.plus(&y), a + b, a.abs() + b.abs()));
                assert!(is_near(x.plus(&y.negated()), a - b, a.abs() + b.abs()));
                assert!(is_near(x.times(&y), a * b, a * b));
                assert!(b.is_zero() || is_near(x.over(&y), a / b, a / b));
            }
        }
    }
}
