//! What the seats are called.

use subrosa_core::spec::UnknownName;
use subrosa_games::Seats;

use super::words::{is_reserved, split};
use crate::error::shortened;

const LONGEST_NAME: usize = 40;

/// The seats of one table, which go by their numbers from 1 unless they were given names.
#[derive(Clone, Debug)]
pub(crate) struct Names {
    players: usize,
    /// For each seat, if they were named: the name as typed, and its words.
    given: Vec<(String, Vec<String>)>,
}

impl Names {
    pub(crate) fn numbers(players: usize) -> Self {
        Self {
            players,
            given: Vec::new(),
        }
    }

    /// Takes one name for each seat. None may be mistaken for another, or for a part of an event.
    pub(crate) fn new(players: usize, names: &[&str]) -> Result<Self, String> {
        if names.len() != players {
            return Err(format!(
                "the game has players={players}, and this is a list of {}",
                names.len()
            ));
        }
        let mut given: Vec<(String, Vec<String>)> = Vec::new();
        for name in names.iter().map(|name| name.trim()) {
            if name.chars().count() > LONGEST_NAME {
                let name = shortened(name);
                return Err(format!("{name:?} is over {LONGEST_NAME} characters"));
            }
            let words = split(name);
            let is_number = |word: &String| word.bytes().all(|byte| byte.is_ascii_digit());
            if words.first().is_none_or(is_number) || name.contains(['#', ',']) {
                return Err(format!(
                    "{name:?} cannot be a name: it must start with a word, and have no comma or #"
                ));
            }
            if let [only] = &words[..]
                && is_reserved(only)
            {
                return Err(format!(
                    "{name:?} cannot be a name, since it is a word of the notation"
                ));
            }
            if given.iter().any(|(_, known)| *known == words) {
                return Err(format!("two seats are named {name:?}"));
            }
            given.push((name.to_owned(), words));
        }
        // Commas are not read, so `Ann, Marie` must not be a way to write one name.
        for (name, words) in &given {
            for (_, first) in &given {
                let rest = words.strip_prefix(&first[..]).unwrap_or_default();
                if given
                    .iter()
                    .any(|(_, second)| rest.first() == second.first())
                {
                    return Err(format!("{name:?} could be read as two of the other names"));
                }
            }
        }
        Ok(Self { players, given })
    }

    pub(crate) fn players(&self) -> usize {
        self.players
    }

    /// `Ann`, or `3`.
    pub(crate) fn short(&self, seat: usize) -> String {
        match self.given.get(seat) {
            Some((name, _)) => name.clone(),
            None => (seat + 1).to_string(),
        }
    }

    /// `Ann`, or `seat 3`.
    pub(crate) fn of(&self, seat: usize) -> String {
        match self.given.get(seat) {
            Some((name, _)) => name.clone(),
            None => format!("seat {}", seat + 1),
        }
    }

    /// `Ann`, or `Seat 3`, to start a sentence.
    pub(crate) fn subject(&self, seat: usize) -> String {
        match self.given.get(seat) {
            Some((name, _)) => name.clone(),
            None => format!("Seat {}", seat + 1),
        }
    }

    /// `Ann, Cy`, or `1,3`, or `nobody`.
    pub(crate) fn list(&self, seats: Seats) -> String {
        if seats.is_empty() {
            return "nobody".to_owned();
        }
        let names: Vec<String> = seats.iter().map(|seat| self.short(seat)).collect();
        names.join(if self.given.is_empty() { "," } else { ", " })
    }

    /// The seat whose name is the longest start of `words`, and how many of them that takes.
    pub(super) fn starting(&self, words: &[String]) -> Option<(usize, usize)> {
        let fitting = self.given.iter().enumerate();
        fitting
            .filter(|(_, (_, name))| words.starts_with(name))
            .map(|(seat, (_, name))| (seat, name.len()))
            .max_by_key(|&(_, length)| length)
    }

    /// Why `word` is no seat.
    pub(super) fn unknown(&self, word: &str) -> String {
        let word = shortened(word);
        if self.given.is_empty() {
            return format!(
                "{word:?} is no seat; use the numbers 1 to {}, or first list the players in order, \
                 as in `names Ann, Bob, ...`",
                self.players
            );
        }
        let known: Vec<String> = self
            .given
            .iter()
            .map(|(_, words)| words.join(" "))
            .collect();
        UnknownName::new("player", &word, known.iter().map(String::as_str)).to_string()
    }
}
