//! Restores probabilities that were rounded to decimals, such as `0.3333` three times.
//!
//! Each decimal stands for an interval. If the simplest fractions in those intervals sum to 1, they
//! are what the author meant. Otherwise the decimals are divided by their total. So a number either
//! moves by at most half its last place or keeps its share, and a positive one stays positive.

use subrosa_core::{BigInt, Rational};

/// Longer decimals are not the output of a program that rounds.
const MOST_PLACES: i64 = 400;
/// A sum of fractions that grows longer than this was not the author's.
const LONGEST_SUM_BYTES: usize = 1_000;

/// Probabilities that sum to 1.
pub(super) struct Restored {
    pub(super) probabilities: Vec<Rational>,
    /// What release 0.1.0 took, where that differs. The files that it stored are tied to these.
    pub(super) legacy: Option<Vec<Rational>>,
}

impl From<Vec<Rational>> for Restored {
    fn from(probabilities: Vec<Rational>) -> Self {
        Self {
            probabilities,
            legacy: None,
        }
    }
}

/// Probabilities near `written` that sum to 1, if rounding explains why `written` do not.
pub(super) fn restore(written: &[Rational], texts: &[&str]) -> Option<Restored> {
    let shapes: Vec<_> = texts.iter().map(|text| shape(text)).collect();
    let most_places = shapes.iter().flatten().map(|shape| shape.places).max()?;
    let most_digits = shapes.iter().flatten().map(|shape| shape.digits).max()?;
    if most_places > MOST_PLACES {
        return None;
    }

    // A program prints a whole list to a fixed number either of places or of significant digits,
    // and may drop trailing zeros. So `0.5` beside `0.3333` is as precise as that is.
    let shared_places = |shape: &Shape| most_places.min(shape.places + most_digits - shape.digits);
    let shared = errors(written, &shapes, shared_places, &precision_of_a_double());
    // A person may mix precisions, which is believed while the total is within 0.01.
    let own_places = |shape: &Shape| shape.places;
    let own = errors(written, &shapes, own_places, &precision_of_a_double());

    let total: Rational = written.iter().sum();
    let miss = (&total - Rational::ONE).abs();
    let is_explained = miss < shared.iter().sum()
        || miss <= own.iter().sum::<Rational>().min(Rational::new(1, 100));
    if !is_explained || miss > Rational::new(1, 10) {
        return None;
    }
    if miss > Rational::new(1, 20) {
        // One decimal place can excuse nearly anything, so it is believed only of simple fractions.
        return simplest(written, &shared).map(Restored::from);
    }
    if let Some(fractions) = simplest(written, &shared).or_else(|| simplest(written, &own)) {
        return Some(fractions.into());
    }

    // Digits may have been cut off and not rounded, or come from arithmetic on doubles. Either
    // doubles the error, but a number may still move no further than its own last place allows.
    let doubled: Vec<_> = shared.iter().map(|error| error + error).collect();
    let after_arithmetic = precision_of_a_double() + precision_of_a_double();
    let allowed = errors(written, &shapes, own_places, &after_arithmetic);
    let is_allowed = |fractions: &[Rational]| {
        (0..written.len()).all(|i| (&fractions[i] - &written[i]).abs() <= allowed[i])
    };
    match simplest(written, &doubled) {
        Some(fractions) if is_allowed(&fractions) => Some(fractions.into()),
        too_far => {
            let divided: Vec<_> = written.iter().map(|number| number / &total).collect();
            Some(Restored {
                legacy: too_far.filter(|fractions| *fractions != divided),
                probabilities: divided,
            })
        }
    }
}

/// However many digits it is printed with, a double may be off by this part of itself.
fn precision_of_a_double() -> Rational {
    Rational::new(1, 1 << 52)
}

/// How far each number may be from what was meant: half of the last of its `places`, and at least
/// the part `relative` of itself. Integers and fractions are exact.
fn errors(
    written: &[Rational],
    shapes: &[Option<Shape>],
    places: impl Fn(&Shape) -> i64,
    relative: &Rational,
) -> Vec<Rational> {
    let error = |(number, shape): (&Rational, &Option<Shape>)| match shape {
        Some(shape) => half_unit(places(shape)).max(number * relative),
        None => Rational::ZERO,
    };
    written.iter().zip(shapes).map(error).collect()
}

/// The simplest fraction within its error of each number, if those sum to 1.
fn simplest(written: &[Rational], errors: &[Rational]) -> Option<Vec<Rational>> {
    let mut fractions = Vec::with_capacity(written.len());
    let mut total = Rational::ZERO;
    for (number, error) in written.iter().zip(errors) {
        let fraction = (number - error).simplest_between(&(number + error));
        total += &fraction;
        if total.heap_bytes() >= LONGEST_SUM_BYTES {
            return None;
        }
        fractions.push(fraction);
    }
    (total == Rational::ONE).then_some(fractions)
}

/// How a decimal is written.
struct Shape {
    places: i64,
    /// The significant digits.
    digits: i64,
}

/// `None` for an integer or a fraction, which is exact.
fn shape(text: &str) -> Option<Shape> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (_, fraction) = mantissa.split_once('.').unwrap_or_default();
    let places = fraction.len() as i64 - exponent.parse::<i64>().ok()?;
    let digits = mantissa
        .bytes()
        .filter(u8::is_ascii_digit)
        .skip_while(|&digit| digit == b'0')
        .count() as i64;
    (places > 0).then_some(Shape { places, digits })
}

fn half_unit(places: i64) -> Rational {
    Rational::new(1, 2) / Rational::from(BigInt::from(10).pow(places as u32))
}
