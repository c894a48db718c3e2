//! What a cell holds: a number, a pair of numbers, or words.
//!
//! `3,1` may be a decimal or a pair, and `1,234` a decimal or a thousand and more. A file is taken
//! to write all its cells in one way, so its other cells decide. If none does, it is refused.

use std::borrow::Cow;

use subrosa_core::{ParseRationalError, Rational};

use super::cells::Cell;
use crate::read::Problem;
use crate::read::tokens::{Fault, excerpt, fault};

/// What programs write in place of a number that they lack, in lower case.
const MISSING: [&str; 9] = [
    "nan", "na", "n/a", "null", "inf", "infinity", "#n/a", "#div/0!", "#value!",
];

/// The typographic minus, and the dash that word processors put for it.
const MINUS_SIGNS: [char; 2] = ['\u{2212}', '\u{2013}'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Blank,
    /// A number or a pair, in some notation.
    Payoff,
    /// Neither, but too like one to pass for a heading: `$5`, `NaN`, `#REF!`.
    Spoilt,
    Words,
}

impl Kind {
    pub(super) fn of(text: &str) -> Self {
        if text.is_empty() {
            return Self::Blank;
        }
        let is_number = |text: &str| value(text).is_ok();
        if is_number(text) || halves(text).is_some_and(|halves| halves.into_iter().all(is_number)) {
            return Self::Payoff;
        }
        let word = text.trim_start_matches(['+', '-']);
        let is_missing = MISSING.iter().any(|known| word.eq_ignore_ascii_case(known));
        let is_formula_error = text.starts_with('#') && text.ends_with(['!', '?', '#']);
        let is_only_figures =
            text.contains(char::is_numeric) && !text.contains(char::is_alphabetic);
        if is_missing || is_formula_error || is_only_figures {
            Self::Spoilt
        } else {
            Self::Words
        }
    }
}

/// A number as a spreadsheet may show it: `−2`, `50%`, `0,5`.
pub(super) fn value(text: &str) -> Result<Rational, ParseRationalError> {
    let mut text = Cow::from(text);
    if text.contains(|c: char| c == ',' || !c.is_ascii()) {
        text = text.replace(MINUS_SIGNS, "-").replacen(',', ".", 1).into();
    }
    match text.strip_suffix('%') {
        Some(percent) => Ok(percent.trim_end().parse::<Rational>()? / Rational::from(100)),
        None => text.parse(),
    }
}

/// The two sides of `(3, 1)`, `(0,5; 1)` or `3, 1`.
fn halves(text: &str) -> Option<[&str; 2]> {
    let bracketed = text.strip_prefix('(').and_then(|t| t.strip_suffix(')'));
    let inside = bracketed.unwrap_or(text);
    let (first, second) = bracketed
        .and_then(|inside| inside.split_once(';'))
        .or_else(|| inside.split_once(", "))
        .or_else(|| {
            inside
                .split_once(',')
                .filter(|(_, rest)| !rest.contains(','))
        })?;
    Some([first.trim(), second.trim()])
}

/// What stands before and after `mark`, if `text` could be a decimal with that mark.
fn around(text: &str, mark: char) -> Option<(&str, &str)> {
    let (whole, fraction) = text.split_once(mark)?;
    let whole = whole
        .trim_start_matches(['+', '-'])
        .trim_start_matches(MINUS_SIGNS);
    let is_decimal = whole.bytes().all(|byte| byte.is_ascii_digit())
        && fraction.starts_with(|c: char| c.is_ascii_digit())
        && !fraction.contains(['.', ',', ';', '/']);
    is_decimal.then_some((whole, fraction))
}

/// Whether `mark` in `text` may set off thousands, as in `1,234`.
fn may_group(text: &str, mark: char) -> bool {
    around(text, mark).is_some_and(|(whole, fraction)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && fraction.len() == 3
            && fraction.bytes().all(|byte| byte.is_ascii_digit())
    })
}

/// Whether a cell is a pair, or `None` if it is like `3,1` or `1,234.5` and may also be one number.
fn is_pair(text: &str) -> Option<bool> {
    if let Some((_, fraction)) = around(text, ',') {
        // Nobody writes half of a pair as `-0` or `05`.
        let is_decimal =
            text.starts_with("-0,") || (fraction.len() > 1 && fraction.starts_with('0'));
        return is_decimal.then_some(false);
    }
    let before = |mark| text.split(mark).next().unwrap_or_default();
    let has_thousands = may_group(before('.'), ',') || may_group(before(','), '.');
    match halves(text) {
        Some(_) if has_thousands && !text.contains([' ', ';']) => None,
        halves => Some(halves.is_some()),
    }
}

/// How a file writes its payoffs, as far as its cells show.
pub(super) struct Notation {
    has_pairs: Option<bool>,
    decimal_mark: Option<char>,
}

impl Notation {
    pub(super) fn of<'c>(
        cells: impl Iterator<Item = &'c Cell<'c>> + Clone,
        separator: char,
    ) -> Self {
        let texts = cells
            .filter(|cell| cell.kind == Kind::Payoff)
            .map(|cell| &*cell.text);
        // As pairs, `0,5` and `0,25` would give the row player nothing to play for.
        let all_below_one = || texts.clone().all(|text| text.starts_with("0,"));
        let has_pairs = texts.clone().find_map(is_pair);
        let has_pairs = has_pairs.or_else(|| all_below_one().then_some(false));

        let numbers = texts.flat_map(|text| match halves(text) {
            Some(halves) if has_pairs == Some(true) => halves,
            _ => [text, ""],
        });
        let shown_mark = |number: &str| {
            ['.', ',']
                .into_iter()
                .find(|&mark| around(number, mark).is_some() && !may_group(number, mark))
        };
        // Semicolons come from the countries that write a decimal comma, where `1.234` is 1234.
        let usual_mark = (separator != ';').then_some('.');
        let decimal_mark = numbers.filter_map(shown_mark).next().or(usual_mark);
        Self {
            has_pairs,
            decimal_mark,
        }
    }

    /// The row player's payoff and the column player's.
    pub(super) fn payoffs(&self, cell: &Cell<'_>) -> Result<[Rational; 2], Fault> {
        let text = &*cell.text;
        let unexpected = |expected| {
            let found = match cell.kind {
                Kind::Blank => "an empty cell".to_owned(),
                _ => format!("{:?}", excerpt(text)),
            };
            fault(cell.offset, Problem::Unexpected { expected, found })
        };
        match (cell.kind, self.has_pairs) {
            (Kind::Payoff, None) => Err(ambiguous(
                cell,
                "may be one number or a pair; write a number as 1234.5, and a pair as (3, 1)",
            )),
            (Kind::Payoff, Some(true)) => {
                let expected = "a pair of payoffs, as in the other cells";
                let [first, second] = halves(text).ok_or_else(|| unexpected(expected))?;
                Ok([self.number(first, cell)?, self.number(second, cell)?])
            }
            (Kind::Payoff, Some(false)) if is_pair(text) == Some(true) => {
                Err(unexpected("one payoff, as in the other cells"))
            }
            (Kind::Payoff, Some(false)) => {
                let payoff = self.number(text, cell)?;
                Ok([payoff.clone(), -payoff])
            }
            _ => Err(unexpected(
                "a payoff such as -2, 0.5 or 1/3, or a pair such as (3, 1)",
            )),
        }
    }

    fn number(&self, text: &str, cell: &Cell<'_>) -> Result<Rational, Fault> {
        if text.contains('.') && text.contains(',') {
            let doubt = "has a point and a comma; write thousands without a separator";
            return Err(ambiguous(cell, doubt));
        }
        for mark in ['.', ','] {
            if !text.contains(mark) || self.decimal_mark == Some(mark) {
                continue;
            }
            if may_group(text, mark) {
                let doubt = "may be a decimal or a number of thousands; write thousands without a \
                             separator, and a decimal with one more 0 at its end";
                return Err(ambiguous(cell, doubt));
            }
            if self.decimal_mark.is_some() {
                let doubt = "has another decimal mark than the other cells; use one throughout";
                return Err(ambiguous(cell, doubt));
            }
        }
        value(text).map_err(|error| fault(cell.offset, Problem::Number(excerpt(text), error)))
    }
}

pub(super) fn ambiguous(cell: &Cell<'_>, doubt: &'static str) -> Fault {
    let text = excerpt(&cell.text);
    fault(cell.offset, Problem::Ambiguous { cell: text, doubt })
}
