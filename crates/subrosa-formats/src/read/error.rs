//! What a reader refuses, and what it only warns of.

use std::{fmt, io};

use subrosa_core::{LimitExceeded, ParseRationalError, Rational};

use super::tokens::excerpt;

/// The most numbers of a list that a warning shows.
const LONGEST_LIST: usize = 10;

/// A place in a file. Both numbers count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Location {
    /// Where byte `offset` of `text` is. A line ends at LF, CRLF or a lone CR.
    pub(crate) fn of(text: &str, offset: usize) -> Self {
        let before = &text[..offset];
        let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let line_start = before.rfind(['\n', '\r']).map_or(0, |at| at + 1);
        Self {
            line: breaks + 1,
            column: before[line_start..].chars().count() + 1,
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// Why a game file was refused.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// It could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It has more bytes than this, which is a quarter of the memory limit.
    #[error("the file is larger than the limit of {0} bytes, a quarter of the memory limit")]
    FileTooLarge(u64),
    /// Its text is not a game.
    #[error("{location}: {problem}")]
    #[non_exhaustive]
    Invalid {
        /// Where.
        location: Location,
        /// What is wrong there.
        problem: Problem,
    },
    /// It is in a format that has to be converted first.
    #[error("this is {format}, which Subrosa does not read as a game; {advice}")]
    #[non_exhaustive]
    OtherFormat {
        /// What it is.
        format: &'static str,
        /// How to convert it.
        advice: &'static str,
    },
    /// It was to be [made constant-sum](crate::Reader::constant_sum), and is too far from that.
    #[error(
        "the game is not nearly constant-sum: a play's payoffs total from {} to {}",
        figure(least),
        figure(greatest)
    )]
    #[non_exhaustive]
    NotConstantSum {
        /// The least total of the payoffs in one play.
        least: Rational,
        /// The greatest.
        greatest: Rational,
    },
}

subrosa_core::debug_as_display!(ReadError);

/// What is wrong at one place in a game file.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// The grammar needs something else here.
    #[error("expected {expected}, found {found}")]
    #[non_exhaustive]
    Unexpected {
        /// What it needs.
        expected: &'static str,
        /// What is there.
        found: String,
    },
    /// A string has no closing quote.
    #[error("this string is never closed")]
    UnclosedString,
    /// This text is not a number.
    #[error("bad number {0:?}: {1}")]
    Number(String, ParseRationalError),
    /// A list has the wrong length.
    #[error("expected {expected} {what}, found {found}")]
    #[non_exhaustive]
    Count {
        /// What it lists.
        what: &'static str,
        /// The length that it needs.
        expected: u64,
        /// Its length.
        found: u64,
    },
    /// The game has no players, or more than 1,000.
    #[error("a game needs from 1 to {} players", super::MAX_PLAYERS)]
    Players,
    /// No player has this number.
    #[error("there is no player {0}")]
    UnknownPlayer(u64),
    /// An information set or outcome with this number is used before it is described.
    #[error("{0} {1} has not been described")]
    Undescribed(&'static str, u64),
    /// An information set or outcome with this number was described otherwise at that location.
    #[error("{0} {1} is described differently at {2}")]
    Conflict(&'static str, u64, Location),
    /// Outcome 0, which means no outcome, has a description.
    #[error("outcome 0 means no outcome, and cannot have a name or payoffs")]
    DescribedZero,
    /// A probability is negative.
    #[error("the probability {0} is negative")]
    NegativeOdds(Rational),
    /// Chance's probabilities have this total.
    #[error("the probabilities sum to {0}, not 1")]
    OddsSum(Rational),
    /// The game is complete, and the file goes on.
    #[error("the game is complete, but the file goes on; a list before this may be miscounted")]
    Leftover,
    /// A cell of a matrix can be read in two ways.
    #[error("{cell:?} {doubt}")]
    #[non_exhaustive]
    Ambiguous {
        /// Its text.
        cell: String,
        /// The two ways, and how to say which is meant.
        doubt: &'static str,
    },
    /// The game is past a limit.
    #[error(transparent)]
    TooLarge(#[from] LimitExceeded),
}

subrosa_core::debug_as_display!(Problem);

/// Something that a reader assumed or noticed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// Decimal probabilities missed 1 by their rounding, and were replaced by fractions that sum
    /// to 1.
    #[error(
        "{first}: rounded probabilities were replaced by nearby fractions that sum to 1: \
         {} became {} (chance nodes affected: {nodes})",
        listed(before),
        listed(after)
    )]
    #[non_exhaustive]
    RoundedOdds {
        /// The first such list.
        first: Location,
        /// How many there are.
        nodes: u64,
        /// The first list, as it is written.
        before: Vec<String>,
        /// The first list, as it was read.
        after: Vec<Rational>,
    },
    /// Some bytes are not UTF-8, and were read as Windows-1252.
    #[error("some bytes are not UTF-8, and were read as Windows-1252")]
    Windows1252,
    /// The payoffs miss a constant sum only by rounding, so the game as read is general-sum.
    #[error(
        "the payoffs' sum is constant to within {} (at {}), but not exactly",
        power_of_ten_above(within),
        figure(sum)
    )]
    #[non_exhaustive]
    NearlyConstantSum {
        /// The sum that they nearly have.
        sum: Rational,
        /// The most by which a play misses it.
        within: Rational,
    },
    /// A matrix can be laid out in two ways, and the likelier was taken.
    #[error("{location}: {reading}")]
    #[non_exhaustive]
    Layout {
        /// Where the doubt arises.
        location: Location,
        /// What was taken, and how to say otherwise.
        reading: &'static str,
    },
}

/// The start of a list, for a message.
fn listed(numbers: &[impl fmt::Display]) -> String {
    let mut words = Vec::new();
    for number in numbers.iter().take(LONGEST_LIST) {
        let text = number.to_string();
        let start = excerpt(&text);
        words.push(if start == text { text } else { start + "..." });
    }
    if numbers.len() > LONGEST_LIST {
        words.push("...".to_owned());
    }
    words.join(" ")
}

/// A number as a fraction if that is short, and otherwise as a decimal.
fn figure(number: &Rational) -> String {
    match number.to_i64_pair() {
        Some((_, denominator)) if denominator < 1_000 => number.to_string(),
        _ => format!("{:?}", number.to_f64()),
    }
}

/// The least power of ten that is not below `number`, such as `1e-16`.
fn power_of_ten_above(number: &Rational) -> String {
    let (numerator, denominator) = number.to_big().into_raw();
    let numerator = numerator.to_string();
    let denominator = denominator.to_string();
    let exponent = numerator.len() as i64 - denominator.len() as i64;
    // With the points lined up, digits compare as the numbers do.
    let is_above = numerator.trim_end_matches('0') > denominator.trim_end_matches('0');
    format!("1e{}", exponent + i64::from(is_above))
}
