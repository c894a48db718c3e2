//! Table logs: what everybody at a real table saw, in words that a player can type between turns.

pub(crate) mod event;
mod file;
mod live;
pub(crate) mod names;
pub(crate) mod referee;
pub(crate) mod revealed;
pub(crate) mod story;
mod words;

use serde_json::Value;
use subrosa_games::Seats;

use crate::{AdviceError, Fault, Place};
use event::Event;
pub use live::LiveLog;
use names::Names;
use referee::{Referee, Rules};

/// Five times the events of the longest game that the published rules allow.
const MOST_EVENTS: usize = 1_000;
const LONGEST_LINE: usize = 1_000;

/// The record of one game at a real table, checked against the rules. It may stop anywhere.
///
/// ```
/// use subrosa_advice::TableLog;
///
/// let mut log = TableLog::new("secret-hitler:players=7")?;
/// log.push("3 nominates 5")?;
/// log.push("nein 1, 2")?;
/// let error = log.push("4 nominates 6").unwrap_err();
/// assert!(error.to_string().contains("next comes the policy"));
/// # Ok::<(), subrosa_advice::AdviceError>(())
/// ```
#[derive(Clone, Debug)]
pub struct TableLog {
    game: String,
    names: Names,
    entries: Vec<Entry>,
    /// The game after all the entries.
    referee: Referee,
    /// What came out afterwards. Only a fit or a review looks inside these, so they stay as read.
    roles: Value,
    secrets: Value,
    /// The line that has the game, the one that has the roles, and the last one read.
    first_line: usize,
    roles_line: usize,
    last_line: usize,
    is_json: bool,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    event: Event,
    /// Its line in a text, or its number in a JSON list.
    number: usize,
}

impl TableLog {
    /// An empty log of `avalon`, `resistance-table` or `secret-hitler`, with any of its keys.
    ///
    /// # Errors
    ///
    /// If that names no such game.
    pub fn new(game: &str) -> Result<Self, AdviceError> {
        Self::starting_at(1, game)
    }

    fn starting_at(line: usize, game: &str) -> Result<Self, AdviceError> {
        let read = content(game).and_then(Referee::of);
        let (referee, game) = read.map_err(|fault| Place::line(line).quoting(game).has(fault))?;
        Ok(Self {
            game,
            names: Names::numbers(referee.voters().len()),
            entries: Vec::new(),
            referee,
            roles: Value::Null,
            secrets: Value::Null,
            first_line: line,
            roles_line: line,
            last_line: line,
            is_json: false,
        })
    }

    /// Adds a line: an event, a comment, the seats' `names`, or their `roles` after the game.
    ///
    /// # Errors
    ///
    /// If the line is not in the notation, or breaks a rule. The log then stays as it was.
    pub fn push(&mut self, line: &str) -> Result<(), AdviceError> {
        let number = self.last_line + 1;
        let read = self.read(line, number);
        read.map_err(|fault| self.place(number).quoting(line).has(fault))?;
        self.last_line = number;
        Ok(())
    }

    fn read(&mut self, line: &str, number: usize) -> Result<(), Fault> {
        let line = content(line)?;
        let words = words::split(line);
        let Some(first) = words.first().map(String::as_str) else {
            return Ok(());
        };
        let is_name = self.names.starting(&words).is_some();
        if !is_name && words::NAMES.contains(&first) {
            let names = Names::new(self.players(), &listed(line));
            self.names = names.map_err(Fault::Notation)?;
        } else if !is_name && words::ROLES.contains(&first) {
            let roles = listed(line);
            if self.is_empty() && roles.len() != self.players() {
                let reason = "this line gives each seat's role, after the game; the roles in play \
                              go on the first line, as in avalon:roles=percival-morgana";
                return Err(Fault::Notation(reason.to_owned()));
            }
            self.roles = roles.into();
            self.roles_line = self.place(number).line;
        } else if self.entries.len() == MOST_EVENTS {
            return Err(Fault::TooMany {
                what: "events",
                allowed: MOST_EVENTS,
            });
        } else {
            let event = words::event(&words, &self.names, self.referee.voters());
            let event = event.map_err(Fault::Notation)?;
            let admitted = self.referee.admit(event, &self.names);
            admitted.map_err(Fault::Rule)?;
            self.entries.push(Entry { event, number });
        }
        Ok(())
    }

    /// The game, with its keys.
    pub fn game(&self) -> &str {
        &self.game
    }

    /// The number of seats.
    pub fn players(&self) -> usize {
        self.names.players()
    }

    /// The number of events.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether nothing has happened yet.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// What comes next, with an example of how to write it, or `None` if the game is over.
    pub fn expected(&self) -> Option<String> {
        self.referee.expected(&self.names)
    }

    /// The seat, from 0, that has this name or this number from 1.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn seat(&self, name: &str) -> Result<usize, AdviceError> {
        words::seat(name, &self.names).map_err(AdviceError::Player)
    }

    /// The seats of a list such as `2,5` or `Ann, Bob`.
    ///
    /// # Errors
    ///
    /// If one is not at the table.
    pub fn seats(&self, names: &str) -> Result<Seats, AdviceError> {
        words::seats(names, &self.names).map_err(AdviceError::Player)
    }

    /// The line of its file on which it starts, from 1.
    #[doc(hidden)]
    pub fn line(&self) -> usize {
        self.first_line
    }

    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    pub(crate) fn rules(&self) -> Rules<'_> {
        self.referee.rules()
    }

    pub(crate) fn events(&self) -> impl Iterator<Item = Event> {
        self.entries.iter().map(|entry| entry.event)
    }

    /// Where the event at `index` stands in the file.
    pub(crate) fn place_of(&self, index: usize) -> Place {
        self.place(self.entries[index].number)
    }

    fn place(&self, number: usize) -> Place {
        if self.is_json {
            Place {
                event: Some(number),
                ..Place::line(self.first_line)
            }
        } else {
            Place::line(number)
        }
    }
}

/// A line without its comment.
fn content(line: &str) -> Result<&str, Fault> {
    let content = line.split('#').next().unwrap_or_default().trim();
    if content.len() > LONGEST_LINE {
        return Err(Fault::TooMany {
            what: "bytes in the line",
            allowed: LONGEST_LINE,
        });
    }
    Ok(content)
}

/// The items after a line's first word: between commas if it has any, and otherwise between spaces.
fn listed(line: &str) -> Vec<&str> {
    let is_gap = |c: char| c == ':' || c.is_whitespace();
    let (_, list) = line.split_once(is_gap).unwrap_or_default();
    let list = list.trim_start_matches(is_gap);
    let items: Vec<&str> = if list.contains([',', ';']) {
        let parts = list.split([',', ';']);
        parts.flat_map(|part| part.split(" and ")).collect()
    } else {
        list.split_whitespace().collect()
    };
    let items = items.into_iter().map(str::trim);
    items.filter(|item| !matches!(*item, "" | "and")).collect()
}
