//! The simplest fraction in an interval, by continued fractions.
//!
//! It has the terms that the continued fractions of the two ends share, and then the least whole
//! number between what is left of them.

use subrosa_core::Rational;

/// The fraction from `low` to `high` with the least denominator, and of those the nearest to zero.
pub(super) fn simplest_between(mut low: Rational, mut high: Rational) -> Rational {
    if high.is_negative() {
        return -simplest_between(-high, -low);
    }
    if !low.is_positive() {
        return Rational::ZERO;
    }
    let mut terms = Vec::new();
    let mut fraction = loop {
        let whole = Rational::from(low.to_big().to_integer());
        if whole == low {
            break whole;
        }
        if &whole + Rational::ONE <= high {
            break whole + Rational::ONE;
        }
        // Taking reciprocals turns the interval round.
        let next_low = Rational::ONE / (high - &whole);
        high = Rational::ONE / (low - &whole);
        low = next_low;
        terms.push(whole);
    };
    for term in terms.into_iter().rev() {
        fraction = term + Rational::ONE / fraction;
    }
    fraction
}
