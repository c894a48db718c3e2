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
    /// The simplest fraction within rounding error of `value`, or `None` if it is not finite.
    ///
    /// ```
    /// use subrosa_core::Rational;
    ///
    /// assert_eq!(Rational::approximate(0.1), Some(Rational::new(1, 10)));
    /// assert_eq!(Rational::approximate(-2.0 / 3.0), Some(Rational::new(-2, 3)));
    /// ```
    #[doc(alias = "rationalize")]
    pub fn approximate(value: f64) -> Option<Self> {
        Self::from_f64(value).map(|exact| exact.simplified(PRECISIONS[0]))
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
