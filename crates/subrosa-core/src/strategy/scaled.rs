//! Long fractions over a common denominator.
//!
//! Every sum of two long fractions takes a greatest common divisor, which is nearly all its cost.
//! A solver's fractions mostly share one denominator, and with that taken out the sums are of
//! integers.

use std::borrow::Cow;

use crate::{Interrupted, Meter, Rational, Scalar};

/// While no denominator is above this, sums mostly stay within machine words, and gain nothing.
const SHORT: i64 = 1 << 24;
/// A common denominator may be this many times as long as the longest of those that it replaces.
const MOST_GROWTH: usize = 4;
/// The bytes of a number that [`Rational::heap_bytes`] leaves out.
const INLINE_BYTES: usize = 8;

/// Numbers, each multiplied by `scale`.
pub(super) struct Scaled<'a, T: Clone> {
    pub(super) values: Cow<'a, [T]>,
    pub(super) scale: T,
}

impl<'a, T: Scalar> Scaled<'a, T> {
    /// The numbers as they are.
    pub(super) fn plain(values: impl Into<Cow<'a, [T]>>) -> Self {
        Self {
            values: values.into(),
            scale: T::one(),
        }
    }

    /// Whether these are exact numbers, of which some have a long denominator.
    pub(super) fn has_long_fractions(&self) -> bool {
        let exact = self.values.iter().map_while(T::as_exact);
        exact
            .filter(|value| !value.is_zero())
            .any(|value| value.denominator() > Rational::from(SHORT))
    }

    /// Makes the numbers integers, unless their denominators have too little in common.
    pub(super) fn clear_denominators(&mut self, meter: &Meter<'_>) -> Result<(), Interrupted> {
        let exact = || self.values.iter().map_while(T::as_exact);
        let longest = exact().map(Rational::heap_bytes).max().unwrap_or(0);
        let mut common = Rational::ONE;
        for value in exact().filter(|value| !value.is_zero()) {
            common *= (&common / value.denominator()).denominator();
            meter.count(1 + common.heap_bytes())?;
            if common.heap_bytes() > MOST_GROWTH * (longest + INLINE_BYTES) {
                return Ok(());
            }
        }
        for value in self.values.to_mut() {
            if let Some(exact) = value.as_exact().filter(|exact| !exact.is_zero()) {
                *value = T::from_rational(&(exact * &common).reduced());
                meter.count(1 + common.heap_bytes())?;
            }
        }
        self.scale *= &T::from_rational(&common);
        Ok(())
    }
}
