//! Why a log, a model or a request was refused.

use std::fmt;
use std::io;

use subrosa_core::Interrupted;
use subrosa_core::spec::SpecError;
use subrosa_games::SetupError;

/// A quoted line is cut to this many characters.
const LONGEST_QUOTE: usize = 80;

/// Why a log, a model or a request was refused.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum AdviceError {
    /// A table log is wrong at one place.
    #[error("{place}: {fault}")]
    #[non_exhaustive]
    Log {
        /// Where.
        place: Box<Place>,
        /// How.
        fault: Fault,
    },
    /// A file holds this many table logs, where one is needed.
    #[error("expected one table log, found {0}")]
    NotOneTable(usize),
    /// A player's seat, role or sight does not fit the game, for this reason.
    #[error("{0}")]
    Player(String),
    /// A file is no model, for this reason.
    #[error("not a model of players: {0}")]
    Model(String),
    /// A setting is outside its range.
    #[error("{setting} must be {expected}")]
    #[non_exhaustive]
    BadSetting {
        /// The setting's name.
        setting: &'static str,
        /// What would do.
        expected: &'static str,
    },
    /// The game has this many players, who are more than the model covers.
    #[error("the model covers up to {most} players, and the game has {0}", most = crate::MOST_SEATS)]
    TooManyPlayers(usize),
    /// No table says who had which role.
    #[error("no table has its roles, so there is nothing to learn from")]
    NothingToFit,
    /// A file has more than this many bytes, once it is unpacked.
    #[error("the file has more than {0} bytes")]
    FileTooLarge(u64),
    /// A file cannot be read or written.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The work was stopped.
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

/// What is wrong at one place in a table log.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The game's name, a key or a value is wrong.
    #[error(transparent)]
    Spec(#[from] SpecError),
    /// The settings describe no game.
    #[error(transparent)]
    Setup(#[from] SetupError),
    /// The text is not in the notation, for this reason.
    #[error("{0}")]
    Notation(String),
    /// The event breaks this rule.
    #[error("{0}")]
    Rule(String),
    /// The roles or the secrets do not fit the game or its log, for this reason.
    #[error("{0}")]
    Secrets(String),
    /// The event cannot happen under what the advised player knows.
    #[error("no deal fits both this and the player's role and sight")]
    AgainstPlayer,
    /// A limit on size is passed.
    #[error("there are more than {allowed} {what}")]
    #[non_exhaustive]
    TooMany {
        /// What is counted, such as `events`.
        what: &'static str,
        /// The limit.
        allowed: usize,
    },
}

subrosa_core::debug_as_display!(AdviceError, Fault);

/// A place in a file of table logs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line, from 1.
    pub line: usize,
    /// In JSON, the event's number in its log, from 1.
    pub event: Option<usize>,
    /// The text there, or its start.
    pub text: Option<String>,
}

impl Place {
    pub(crate) fn line(line: usize) -> Self {
        Self {
            line,
            event: None,
            text: None,
        }
    }

    pub(crate) fn quoting(self, text: &str) -> Self {
        Self {
            text: Some(shortened(text.trim())),
            ..self
        }
    }

    pub(crate) fn has(self, fault: impl Into<Fault>) -> AdviceError {
        AdviceError::Log {
            place: Box::new(self),
            fault: fault.into(),
        }
    }
}

/// As much of a user's text as an error should repeat.
pub(crate) fn shortened(text: &str) -> String {
    subrosa_core::text::shortened(text, LONGEST_QUOTE)
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}", self.line)?;
        if let Some(event) = self.event {
            write!(f, ", event {event}")?;
        }
        match &self.text {
            Some(text) => write!(f, " ({text:?})"),
            None => Ok(()),
        }
    }
}

/// Why JSON was refused. A parser's message repeats a value that it did not expect, however long.
pub(crate) fn json_reason(error: &serde_json::Error) -> String {
    const LONGEST_REASON: usize = 200;
    let reason = error.to_string();
    if reason.len() <= LONGEST_REASON {
        return reason;
    }
    let place = format!("line {} column {}", error.line(), error.column());
    format!("{} at {place}", shortened(&reason))
}
