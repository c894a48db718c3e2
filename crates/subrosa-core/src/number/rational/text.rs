//! Reading and writing exact numbers as text, never by way of a float.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;

use super::Rational;

const MAX_EXPONENT: u32 = 1_000;
const MAX_LENGTH: usize = 100_000;

/// Why a text is not a [`Rational`].
#[derive(Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseRationalError {
    /// It is not an integer, a fraction or a decimal.
    #[error("expected an integer, a fraction such as -3/4, or a decimal")]
    Malformed,
    /// It is a fraction over zero.
    #[error("the denominator is zero")]
    ZeroDenominator,
    /// Its exponent is past ±1,000.
    #[error("the exponent is past the limit of ±{MAX_EXPONENT}")]
    ExponentTooLarge,
    /// It has more than 100,000 characters.
    #[error("the number is longer than the limit of {MAX_LENGTH} characters")]
    TooLong,
}

crate::debug_as_display!(ParseRationalError);

/// Reads `7`, `-3/4`, `1.5`, `.5`, `5.` and `+1.5e-3`.
impl FromStr for Rational {
    type Err = ParseRationalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.len() > MAX_LENGTH {
            return Err(ParseRationalError::TooLong);
        }
        if let Ok(integer) = text.parse::<i64>() {
            return Ok(integer.into());
        }
        let (negative, text) = split_sign(text);
        let magnitude = match text.split_once('/') {
            Some((numerator, denominator)) => {
                let numerator = digits(numerator)?;
                let denominator = digits(denominator)?;
                if denominator.is_zero() {
                    return Err(ParseRationalError::ZeroDenominator);
                }
                numerator / denominator
            }
            None => decimal(text)?,
        };
        Ok(if negative { -magnitude } else { magnitude })
    }
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn digits(text: &str) -> Result<Rational, ParseRationalError> {
    if !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(ParseRationalError::Malformed);
    }
    match text.parse::<i64>() {
        Ok(small) => Ok(small.into()),
        Err(_) => text
            .parse::<BigInt>()
            .map(Rational::from)
            .map_err(|_| ParseRationalError::Malformed),
    }
}

fn decimal(text: &str) -> Result<Rational, ParseRationalError> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let value = digits(&[whole, fraction].concat())?;
    let (negative, exponent) = split_sign(exponent);
    let exponent = match digits(exponent)?.to_i64_pair() {
        Some((size, _)) if size <= MAX_EXPONENT.into() => size,
        _ => return Err(ParseRationalError::ExponentTooLarge),
    };
    let power = if negative { -exponent } else { exponent } - fraction.len() as i64;
    let size = power.unsigned_abs() as u32;
    let scale = 10_i64
        .checked_pow(size)
        .map_or_else(|| BigInt::from(10).pow(size).into(), Rational::from);
    Ok(if power < 0 {
        value / scale
    } else {
        value * scale
    })
}

/// Writes lowest terms: `-3/4`, or `7` for an integer.
impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self.to_i64_pair() {
            Some((n, 1)) => n.abs_diff(0).to_string(),
            Some((n, d)) => format!("{}/{d}", n.abs_diff(0)),
            None => self.abs().as_big().to_string(),
        };
        f.pad_integral(!self.is_negative(), "", &text)
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Serializes as the text that `Display` writes, so that no format rounds it.
#[cfg(feature = "serde")]
impl serde::Serialize for Rational {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Deserializes from any text that `FromStr` reads.
#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Rational {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse().map_err(serde::de::Error::custom)
    }
}
