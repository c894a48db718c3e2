//! The games that a log can be of, and their referees.

use subrosa_core::spec::{Spec, SpecError, UnknownName};
use subrosa_games::{Seats, SecretHitler, VotingGame, named};

use super::event::Event;
use super::names::Names;
use crate::{Fault, avalon, secret_hitler};

const GAMES: [&str; 3] = ["avalon", "resistance-table", "secret-hitler"];

/// Follows a game, and refuses what its rules do not allow.
#[derive(Clone, Debug)]
pub(crate) enum Referee {
    Avalon(avalon::Referee),
    SecretHitler(secret_hitler::Referee),
}

/// The rules of one table.
#[derive(Clone, Copy)]
pub(crate) enum Rules<'a> {
    /// Avalon or The Resistance.
    Avalon(&'a VotingGame),
    SecretHitler(SecretHitler),
}

impl Referee {
    /// The referee of the game that `text` names, and that name in its usual spelling.
    pub(crate) fn of(text: &str) -> Result<(Self, String), Fault> {
        let spec = with_marks(text).parse::<Spec>()?.normalized()?;
        let referee = match spec.name() {
            "avalon" => {
                spec.check_keys(&["players", "fifth", "roles", "merlin", "assassin", "lady"])?;
                Self::Avalon(avalon::Referee::new(&named::avalon::<Fault>(&spec)?))
            }
            "resistance-table" | "resistance" | "the-resistance" => {
                spec.check_keys(&["players", "fifth"])?;
                let game = named::resistance_table::<Fault>(&spec)?;
                Self::Avalon(avalon::Referee::new(&game))
            }
            "secret-hitler" => {
                spec.check_keys(&["players", "rules"])?;
                let game = named::secret_hitler::<Fault>(&spec)?;
                Self::SecretHitler(secret_hitler::Referee::new(game))
            }
            other => return Err(SpecError::from(UnknownName::new("game", other, GAMES)).into()),
        };
        Ok((referee, spec.to_string().to_lowercase()))
    }

    pub(crate) fn rules(&self) -> Rules<'_> {
        match self {
            Self::Avalon(referee) => Rules::Avalon(referee.game()),
            Self::SecretHitler(referee) => Rules::SecretHitler(referee.game()),
        }
    }

    /// Plays `event`, or says which rule forbids it and stays as it was.
    pub(crate) fn admit(&mut self, event: Event, names: &Names) -> Result<(), String> {
        let mut next = self.clone();
        match &mut next {
            Self::Avalon(referee) => referee.admit(event, names)?,
            Self::SecretHitler(referee) => referee.admit(event, names)?,
        }
        *self = next;
        Ok(())
    }

    pub(crate) fn voters(&self) -> Seats {
        match self {
            Self::Avalon(referee) => Seats::all(referee.game().table().players()),
            Self::SecretHitler(referee) => referee.alive(),
        }
    }

    /// What comes next, with an example of how to write it, or `None` at the end.
    pub(crate) fn expected(&self, names: &Names) -> Option<String> {
        match self {
            Self::Avalon(referee) => referee.expected(names),
            Self::SecretHitler(referee) => referee.expected(names),
        }
    }
}

/// Puts in the colon and the commas of a spec that was typed with spaces, as `avalon players=7`.
fn with_marks(text: &str) -> String {
    let tight: Vec<&str> = text.split('=').map(str::trim).collect();
    let mut marked = String::new();
    for word in tight.join("=").split_whitespace() {
        let starts_with_key = word.split([':', ',']).next().unwrap_or("").contains('=');
        if starts_with_key && !marked.is_empty() {
            marked.push(if marked.contains(':') { ',' } else { ':' });
        } else {
            marked.push(' ');
        }
        marked += word;
    }
    marked
}

/// The message for an event that comes out of turn. `expected` is what should have come.
pub(crate) fn out_of_turn(expected: Option<String>) -> String {
    match expected {
        Some(expected) => format!("that cannot happen now; next comes {expected}"),
        None => "the game is over".to_owned(),
    }
}

/// Passes if the rule is kept, and otherwise gives its text.
pub(crate) fn require(is_kept: bool, rule: impl FnOnce() -> String) -> Result<(), String> {
    if is_kept { Ok(()) } else { Err(rule()) }
}
