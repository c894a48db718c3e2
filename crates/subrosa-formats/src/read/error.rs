//! What a reader refuses, and what it only warns of.

use std::{fmt, io};

use subrosa_core::{LimitExceeded, ParseRationalError, Rational};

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
        Self {
            line: breaks + 1,
            column: before
                .chars()
                .rev()
                .take_while(|c| !matches!(c, '\n' | '\r'))
                .count()
                + 1,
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
    /// The game is past a limit.
    #[error(transparent)]
    TooLarge(#[from] LimitExceeded),
}

subrosa_core::debug_as_display!(Problem);

/// Something that a reader assumed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// Decimal probabilities missed 1 by their rounding, and were replaced by fractions that sum to 1.
    #[error(
        "{first}: rounded probabilities were replaced by nearby fractions that sum to 1 (chance nodes affected: {nodes})"
    )]
    #[non_exhaustive]
    RoundedOdds {
        /// The first such list.
        first: Location,
        /// How many there are.
        nodes: u64,
    },
    /// Some bytes are not UTF-8, and were read as Windows-1252.
    #[error("some bytes are not UTF-8, and were read as Windows-1252")]
    Windows1252,
}
