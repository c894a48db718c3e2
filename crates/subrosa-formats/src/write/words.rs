//! Labels and numbers that both Gambit and OpenSpiel read as they are meant.

use foldhash::HashSet;
use subrosa_core::{BigInt, Rational};

use super::warning::{ExportWarning, Warnings};

/// `text` with no quote, backslash, control character or odd spacing.
pub(super) fn clean(text: &str) -> String {
    let words: Vec<&str> = text
        .split(|c: char| c.is_whitespace() || c.is_control())
        .filter(|word| !word.is_empty())
        .collect();
    words.join(" ").replace('"', "'").replace('\\', "/")
}

/// Cleans labels, and numbers those that are empty or `taken` already.
pub(super) fn distinct(
    labels: impl Iterator<Item = String>,
    mut taken: HashSet<String>,
) -> impl Iterator<Item = String> {
    labels
        .zip(1..)
        .map(move |(label, position)| claim(clean(&label), position, &mut taken))
}

/// Adds `position` to `label` until it is neither empty nor `taken`, and takes it.
pub(super) fn claim(mut label: String, position: usize, taken: &mut HashSet<String>) -> String {
    while label.is_empty() || !taken.insert(label.clone()) {
        label = format!("{label}_{position}");
    }
    label
}

/// Whether two labels are the same but for what [`clean`] and [`claim`] do at this `position`.
pub(crate) fn is_same_exported(one: &str, other: &str, position: usize) -> bool {
    let suffix = format!("_{position}");
    one == other || clean(one).trim_end_matches(&suffix) == clean(other).trim_end_matches(&suffix)
}

/// The title and the list of players.
pub(super) fn header(title: &str, players: Vec<String>, warnings: &mut Warnings) -> String {
    let reserved = HashSet::from_iter(["Chance".to_owned()]);
    let mut header = format!("R \"{}\" {{ ", clean(title));
    for name in distinct(players.into_iter(), reserved) {
        header += &quoted(&name, warnings);
        header.push(' ');
    }
    header + "}"
}

/// A clean label in its quotes.
pub(super) fn quoted(label: &str, warnings: &mut Warnings) -> String {
    if !label.is_ascii() {
        warnings.add(ExportWarning::NotAscii(label.to_owned()));
    }
    format!("\"{label}\"")
}

/// A fraction, unless a part of it is past the 32 bits that OpenSpiel reads and a decimal is exact.
pub(super) fn number(value: &Rational, warnings: &mut Warnings) -> String {
    let fits = value
        .to_i64_pair()
        .is_some_and(|(n, d)| i32::try_from(n).is_ok() && i32::try_from(d).is_ok());
    if fits {
        return value.to_string();
    }
    exact_decimal(value).unwrap_or_else(|| {
        warnings.add(ExportWarning::LongFraction(value.clone()));
        value.to_string()
    })
}

/// `value` as a decimal, if one is exact.
fn exact_decimal(value: &Rational) -> Option<String> {
    let (numerator, denominator) = value.abs().to_big().into_raw();
    // A denominator has fewer factors of 2 or 5 than it has bits.
    let places = denominator.bits() as usize;
    let scale = BigInt::from(10).pow(places as u32);
    if &scale % &denominator != BigInt::ZERO {
        return None;
    }
    let digits = (numerator * scale / denominator).to_string();
    let sign = if value.is_negative() { "-" } else { "" };
    Some(format!("{sign}{}", with_point(&digits, places)))
}

/// The decimal of the whole number with these `digits`, divided by 10 to the power of `places`.
pub(super) fn with_point(digits: &str, places: usize) -> String {
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    match fraction.trim_end_matches('0') {
        "" => whole.to_owned(),
        fraction => format!("{whole}.{fraction}"),
    }
}
