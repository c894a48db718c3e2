//! Labels and numbers that both Gambit and OpenSpiel read as they are meant.

use foldhash::HashSet;
use subrosa_core::{BigInt, Game, Rational};

/// `text` with no quote, backslash, control character or odd spacing.
pub(super) fn clean(text: &str) -> String {
    let words = text
        .split(|c: char| c.is_whitespace() || c.is_control())
        .filter(|word| !word.is_empty());
    words
        .collect::<Vec<_>>()
        .join(" ")
        .replace('"', "'")
        .replace('\\', "/")
}

/// Cleans labels, and numbers those that are empty or `taken` already.
pub(super) fn distinct(
    labels: impl Iterator<Item = String>,
    mut taken: HashSet<String>,
) -> impl Iterator<Item = String> {
    labels.zip(1..).map(move |(label, position): (_, usize)| {
        let mut label = clean(&label);
        while label.is_empty() || !taken.insert(label.clone()) {
            label = format!("{label}_{position}");
        }
        label
    })
}

/// The title and the list of players.
pub(super) fn header<G: Game>(title: &str, game: &G) -> String {
    let names = (0..game.num_players()).map(|player| game.player_name(player));
    let names: String = distinct(names, HashSet::from_iter(["Chance".to_owned()]))
        .map(|name| format!("\"{name}\" "))
        .collect();
    format!("R \"{}\" {{ {names}}}", clean(title))
}

/// A fraction, unless a part of it is past the 32 bits that OpenSpiel reads and a decimal is exact.
pub(super) fn number(value: &Rational) -> String {
    let fits = value
        .to_i64_pair()
        .is_some_and(|(n, d)| i32::try_from(n).is_ok() && i32::try_from(d).is_ok());
    if fits {
        value.to_string()
    } else {
        decimal_if_exact(value)
    }
}

/// A decimal if one is exact, and otherwise a fraction.
fn decimal_if_exact(value: &Rational) -> String {
    let (numerator, denominator) = value.abs().to_big().into_raw();
    let places = denominator.bits() as usize;
    let scale = BigInt::from(10).pow(places as u32);
    if &scale % &denominator != BigInt::ZERO {
        return value.to_string();
    }
    let digits = (numerator * scale / denominator).to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if value.is_negative() { "-" } else { "" };
    format!("{sign}{whole}.{fraction}")
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}
