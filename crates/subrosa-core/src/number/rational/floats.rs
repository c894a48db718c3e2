//! From floats to the fractions that they stand for.
//!
//! The float `0.1` is 3602879701896397/36028797018963968, which nobody means. The fraction of least
//! denominator in a small interval around it is 1/10, and continued fractions find it.

use super::Rational;

/// Relative errors, as powers of ½, from one rounding to the cancellation in `1.0 - 0.999999`.
const PRECISIONS: [u32; 3] = [51, 40, 30];
/// How far a list of floats may sum from 1.
const TOTAL_TOLERANCE: f64 = 1e-6;
/// A sum of simple fractions is given up once it is this long.
const LONGEST_SUM_BYTES: usize = 1_000;

/// A fraction is simple while its numerator times its denominator is at most this. About one random
/// float in a million is within rounding error of such a fraction.
const MOST_SIMPLE: f64 = (1_u64 << 31) as f64;
/// The most significant digits of a decimal that a person is likely to have written.
const MOST_WRITTEN_DIGITS: usize = 12;

/// Why floats are not a probability distribution.
#[derive(Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProbabilityError {
    /// One of them is negative, infinite or not a number.
    #[error("the probability at index {index} is {value}, and must be finite and not negative")]
    #[non_exhaustive]
    OutOfRange {
        /// Its place in the list, from 0.
        index: usize,
        /// Its value.
        value: f64,
    },
    /// They have this total, which is not within a millionth of 1.
    #[error("the probabilities sum to {0}, not 1")]
    Total(f64),
}

crate::debug_as_display!(ProbabilityError);

impl Rational {
    /// The payoff that a float stands for, or `None` if it is not finite: a simple fraction within
    /// its rounding error, or else a decimal of up to 12 digits, or else its exact value.
    ///
    /// Giving every float its simplest fraction would give a table of measured numbers as many
    /// denominators as cells, which makes exact solving far slower.
    ///
    /// ```
    /// use subrosa_core::Rational;
    ///
    /// assert_eq!(Rational::from_payoff(-2.0 / 3.0), Some(Rational::new(-2, 3)));
    /// assert_eq!(Rational::from_payoff(0.1 + 0.2), Some(Rational::new(3, 10)));
    /// assert_eq!(Rational::from_payoff(1234.56789), "1234.56789".parse().ok());
    /// assert_eq!(Rational::from_payoff(2_f64.sqrt()), Rational::from_f64(2_f64.sqrt()));
    /// ```
    #[doc(alias = "rationalize", alias = "approximate")]
    pub fn from_payoff(value: f64) -> Option<Self> {
        // Every integer up to this is a float, so none of them is the rounding of another.
        const EXACT_INTEGERS: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
        if value.fract() == 0.0 && value.abs() <= EXACT_INTEGERS {
            return Some((value as i64).into());
        }
        simple_fraction(value)
            .or_else(|| short_decimal(value))
            .or_else(|| Self::from_f64(value))
    }

    /// Exact probabilities that sum to 1, as chance's must, from floats that nearly do.
    ///
    /// Each float becomes the simplest fraction within its rounding error. If those do not sum
    /// to 1, the floats are divided by their total instead. A positive probability stays positive.
    /// This is slow beside a move, so convert once, when the game is made.
    ///
    /// ```
    /// use subrosa_core::Rational;
    ///
    /// let exact = Rational::from_probabilities(&[0.7, 1.0 - 0.7])?;
    /// assert_eq!(exact, [Rational::new(7, 10), Rational::new(3, 10)]);
    /// # Ok::<(), subrosa_core::ProbabilityError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a float is negative or not finite, or their total is not within a millionth of 1.
    #[doc(alias = "odds")]
    pub fn from_probabilities(floats: &[f64]) -> Result<Vec<Self>, ProbabilityError> {
        let mut exact = Vec::with_capacity(floats.len());
        for (index, &value) in floats.iter().enumerate() {
            match Self::from_f64(value) {
                Some(number) if value >= 0.0 => exact.push(number),
                _ => return Err(ProbabilityError::OutOfRange { index, value }),
            }
        }
        let total: Self = exact.iter().sum();
        if (total.to_f64() - 1.0).abs() > TOTAL_TOLERANCE {
            return Err(ProbabilityError::Total(total.to_f64()));
        }
        for precision in PRECISIONS {
            let simple: Vec<Self> = exact.iter().map(|p| p.simplified(precision)).collect();
            if sums_to_one(&simple) {
                return Ok(simple);
            }
        }
        Ok(exact.iter().map(|number| number / &total).collect())
    }

    /// The fraction of least denominator from `self` to `other`, ends included. Among integers it
    /// is the one nearest to zero.
    ///
    /// ```
    /// use subrosa_core::Rational;
    ///
    /// let low: Rational = "0.3332".parse()?;
    /// assert_eq!(low.simplest_between(&"0.3334".parse()?), Rational::new(1, 3));
    /// # Ok::<(), subrosa_core::ParseRationalError>(())
    /// ```
    pub fn simplest_between(&self, other: &Self) -> Self {
        let mut low = self.min(other).clone();
        let mut high = self.max(other).clone();
        if high.is_negative() {
            return -high.abs().simplest_between(&low.abs());
        }
        if !low.is_positive() {
            return Self::ZERO;
        }
        // The two ends share the first terms of their continued fractions. The least integer
        // between what remains of them is the last term.
        let mut terms = Vec::new();
        let mut fraction = loop {
            let whole = Self::from(low.to_big().to_integer());
            if whole == low {
                break whole;
            }
            let next = &whole + 1;
            if next <= high {
                break next;
            }
            (low, high) = (Self::ONE / (high - &whole), Self::ONE / (low - &whole));
            terms.push(whole);
        };
        for term in terms.into_iter().rev() {
            fraction = term + Self::ONE / fraction;
        }
        fraction
    }

    /// The simplest fraction within a relative error of 2 to the power `-precision`.
    fn simplified(&self, precision: u32) -> Self {
        if self.to_big().is_integer() {
            return self.clone();
        }
        let error = self / (1_u64 << precision);
        (self - &error).simplest_between(&(self + &error))
    }
}

/// The first convergent of `value`'s continued fraction that is within its rounding error, if that
/// is simple. It works in floats, which hold such small numerators and denominators exactly.
fn simple_fraction(value: f64) -> Option<Rational> {
    let size = value.abs();
    let error = size / (1_u64 << PRECISIONS[0]) as f64;
    let mut before = (0.0, 1.0);
    let mut latest = (1.0, 0.0);
    let mut rest = size;
    loop {
        let term = rest.floor();
        let numerator = term * latest.0 + before.0;
        let denominator = term * latest.1 + before.1;
        if !(0.0..=MOST_SIMPLE).contains(&(numerator * denominator)) {
            return None;
        }
        if (numerator / denominator - size).abs() <= error {
            let numerator = numerator.copysign(value);
            return Some(Rational::new(numerator as i64, denominator as i64));
        }
        before = latest;
        latest = (numerator, denominator);
        rest = 1.0 / (rest - term);
    }
}

/// The shortest decimal that rounds to `value`, if it has few digits.
fn short_decimal(value: f64) -> Option<Rational> {
    let text = format!("{value:e}");
    let (mantissa, _) = text.split_once('e')?;
    let digits = mantissa.bytes().filter(u8::is_ascii_digit).count();
    if digits > MOST_WRITTEN_DIGITS {
        return None;
    }
    text.parse().ok()
}

fn sums_to_one(fractions: &[Rational]) -> bool {
    let mut total = Rational::ZERO;
    for fraction in fractions {
        total += fraction;
        if total.heap_bytes() > LONGEST_SUM_BYTES {
            return false;
        }
    }
    total == Rational::ONE
}
