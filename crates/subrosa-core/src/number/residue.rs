//! Arithmetic modulo a prime, in Montgomery's form ("Modular multiplication without trial
//! division").
//!
//! Taking residues keeps sums and products of fractions. So one machine word can stand for a sum of
//! any length when sums are only compared, and for one digit of a solution when it is lifted.

use std::ops::{Add, Mul, Neg, Sub};

use foldhash::HashMap;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::mix;
use crate::Rational;

const PRIME: u64 = Residue::PRIME;
/// The inverse of the prime modulo 2⁶⁴.
const PRIME_INVERSE: u64 = Residue::PRIME_INVERSE as u64;
/// 2¹²⁸ modulo the prime.
const SQUARED_RADIX: u64 = ((u128::MAX % PRIME as u128 + 1) % PRIME as u128) as u64;

/// A number modulo [`Residue::PRIME`], stored as its product with 2⁶⁴.
///
/// It is shared by Subrosa's own crates, and is not part of the stable API.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd)]
pub struct Residue(u64);

impl Residue {
    /// A prime of 62 bits with no pattern, so that no game has it in a payoff by accident.
    pub const PRIME: u64 = 0x3d8a_71c5_9be4_2f17;
    /// The inverse of the prime modulo 2¹²⁸, by Newton's method, which doubles the right bits.
    pub const PRIME_INVERSE: u128 = {
        let prime = Self::PRIME as u128;
        let mut inverse = prime;
        while prime.wrapping_mul(inverse) != 1 {
            inverse = inverse.wrapping_mul(2_u128.wrapping_sub(prime.wrapping_mul(inverse)));
        }
        inverse
    };
    /// The residue of 0.
    pub const ZERO: Self = Self(0);

    /// A residue that looks random, and is the same for the same `key`.
    #[inline]
    pub(crate) fn scrambled(key: u64) -> Self {
        // Three bits fewer than a word are below the prime.
        Self(mix(key) >> 3)
    }

    /// A word that differs between residues.
    #[inline]
    pub(crate) fn key(self) -> u64 {
        self.0
    }

    /// The residue of an integer.
    #[inline]
    pub fn from_integer(value: i128) -> Self {
        let size = value.unsigned_abs();
        let size = u64::try_from(size).unwrap_or_else(|_| (size % u128::from(PRIME)) as u64);
        let residue = Self(size) * Self(SQUARED_RADIX);
        if value < 0 { -residue } else { residue }
    }

    /// The residue of an integer of any size.
    pub fn from_big(value: &BigInt) -> Self {
        let rest = value.mod_floor(&PRIME.into());
        Self::from_integer(rest.to_i128().unwrap_or(0))
    }

    /// The integer from 0 to below the prime that has this residue.
    #[inline]
    pub fn to_integer(self) -> u64 {
        (self * Self(1)).0
    }

    /// The residue whose product with this is 1, by Fermat's little theorem. It is 0 for 0.
    pub fn inverse(self) -> Self {
        let mut result = Self::from_integer(1);
        let mut power = self;
        let mut exponent = PRIME - 2;
        while exponent > 0 {
            if exponent % 2 == 1 {
                result = result * power;
            }
            power = power * power;
            exponent /= 2;
        }
        result
    }
}

impl Add for Residue {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let sum = self.0 + other.0;
        Self(sum.min(sum.wrapping_sub(PRIME)))
    }
}

impl Sub for Residue {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        let difference = self.0.wrapping_sub(other.0);
        Self(difference.min(difference.wrapping_add(PRIME)))
    }
}

impl Neg for Residue {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl Mul for Residue {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        // Taking off a multiple of the prime that has the same low word leaves the high words.
        let product = u128::from(self.0) * u128::from(other.0);
        let times = (product as u64).wrapping_mul(PRIME_INVERSE);
        let multiple = u128::from(times) * u128::from(PRIME);
        Self((product >> 64) as u64) - Self((multiple >> 64) as u64)
    }
}

/// Takes the residues of fractions, and remembers the inverses of their denominators.
///
/// It is shared by Subrosa's own crates, and is not part of the stable API.
#[derive(Debug, Default)]
pub struct Residues {
    inverses: HashMap<u64, Residue>,
}

impl Residues {
    /// The residue of `value`, unless the prime divides its denominator.
    pub fn of(&mut self, value: &Rational) -> Option<Residue> {
        let [numerator, denominator] = match value.to_i64_pair() {
            Some((numerator, 1)) => return Some(Residue::from_integer(numerator.into())),
            Some(pair) => <[i64; 2]>::from(pair).map(|part| Residue::from_integer(part.into())),
            None => {
                let big = value.to_big();
                [big.numer(), big.denom()].map(Residue::from_big)
            }
        };
        let inverse = self.inverses.entry(denominator.key());
        let inverse = *inverse.or_insert_with(|| denominator.inverse());
        (inverse != Residue::ZERO).then(|| numerator * inverse)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn residues_agree_with_wide_integers() {
        let prime = i128::from(PRIME);
        let mut random = Random::new(1);
        let mut samples = vec![0, 1, -1, prime - 1, prime, i128::from(i64::MIN)];
        samples.extend((0..50).map(|_| i128::from(random.bits() as i64)));
        for &a in &samples {
            for &b in &samples {
                let x = Residue::from_integer(a);
                let y = Residue::from_integer(b);
                for (residue, wide) in [(x + y, a + b), (x - y, a - b), (x * y, a * b)] {
                    assert_eq!(i128::from(residue.to_integer()), wide.rem_euclid(prime));
                    assert_eq!(residue, Residue::from_integer(wide));
                    assert_eq!(residue, Residue::from_big(&wide.into()));
                }
                if b != 0 {
                    let quotient = Residues::default().of(&(Rational::from(a) / b));
                    let is_defined = y != Residue::ZERO || a % b == 0;
                    assert_eq!(quotient.is_some(), is_defined);
                    assert!(quotient.is_none_or(|quotient| quotient * y == x));
                }
            }
        }
    }
}
