//! Restores probabilities that were rounded to decimals, such as `0.3333` three times.

use subrosa_core::{BigInt, Rational};

/// Longer decimals are not the output of a program that rounds.
const MOST_PLACES: i64 = 400;

/// Probabilities near `odds` that sum to 1, if rounding explains why `odds` do not.
///
/// One program prints a whole list, to a fixed number either of places or of significant digits,
/// and may drop trailing zeros. So `0.5` beside `0.3333` is as precise as it is. A person may mix
/// precisions, which is believed while the total is within 0.01.
pub(super) fn restore(odds: &[Rational], texts: &[&str]) -> Option<Vec<Rational>> {
    let shapes: Vec<_> = texts.iter().map(|text| shape(text)).collect();
    let most_places = shapes
        .iter()
        .flatten()
        .map(|shape| shape.places)
        .max()
        .filter(|&places| places <= MOST_PLACES)?;
    let most_digits = shapes.iter().flatten().map(|shape| shape.digits).max()?;
    let errors = |places: &dyn Fn(&Shape) -> i64| -> Vec<Rational> {
        // However many digits it is printed with, a double is no better than this.
        let error = |(shape, odds): (&Option<Shape>, &Rational)| {
            shape.as_ref().map_or(Rational::ZERO, |shape| {
                half_unit(places(shape)).max(odds * Rational::new(1, 1 << 52))
            })
        };
        shapes.iter().zip(odds).map(error).collect()
    };
    let (uniform, own) = (
        errors(&|shape| most_places.min(shape.places + most_digits - shape.digits)),
        errors(&|shape| shape.places),
    );

    let total: Rational = odds.iter().sum();
    let miss = (&total - Rational::ONE).abs();
    let explained = miss < uniform.iter().sum()
        || miss <= own.iter().sum::<Rational>().min(Rational::new(1, 100));
    if !explained || miss > Rational::new(1, 10) {
        return None;
    }
    // The last is for digits that were cut off and not rounded.
    let doubled = uniform.iter().map(|error| error + error).collect();
    let simplest = |errors: Vec<Rational>| {
        let fractions: Vec<_> = odds
            .iter()
            .zip(errors)
            .map(|(odds, error)| simplest_between(odds - &error, odds + &error))
            .collect();
        sums_to_one(&fractions).then_some(fractions)
    };
    if miss > Rational::new(1, 20) {
        // One decimal place can excuse nearly anything, so it is believed only of simple fractions.
        return simplest(uniform);
    }
    [uniform, own, doubled]
        .into_iter()
        .find_map(simplest)
        .or_else(|| Some(odds.iter().map(|odds| odds / &total).collect()))
}

/// Gives up on a sum that grows long: such fractions were not the author's.
fn sums_to_one(fractions: &[Rational]) -> bool {
    fractions
        .iter()
        .try_fold(Rational::ZERO, |total, fraction| {
            Some(total + fraction).filter(|total| total.heap_bytes() < 1_000)
        })
        == Some(Rational::ONE)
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
    let places = mantissa
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.len() as i64)
        - exponent.parse::<i64>().ok()?;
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

/// The fraction with the least denominator from `low` to `high`, and not below zero.
fn simplest_between(mut low: Rational, mut high: Rational) -> Rational {
    if !low.is_positive() {
        return Rational::ZERO;
    }
    // The continued fraction that the two ends share, closed by the least whole number between them.
    let mut terms = Vec::new();
    let last = loop {
        let whole = Rational::from(low.to_big().to_integer());
        if whole == low {
            break whole;
        }
        if &whole + Rational::ONE <= high {
            break whole + Rational::ONE;
        }
        (low, high) = (
            Rational::ONE / (high - &whole),
            Rational::ONE / (low - &whole),
        );
        terms.push(whole);
    };
    terms
        .into_iter()
        .rev()
        .fold(last, |tail, term| term + Rational::ONE / tail)
}
