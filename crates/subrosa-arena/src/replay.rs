//! Moves as text, and checking a record against the rules.

use subrosa_core::{Game, Roles, Turn, moves};

use crate::Record;

/// Where a record breaks the rules.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplayError {
    /// A move is not legal.
    #[error("move {number}, {text:?}, is illegal: {reason}")]
    #[non_exhaustive]
    IllegalMove {
        /// Its number, from 1.
        number: usize,
        /// The move as recorded.
        text: String,
        /// What would have been legal.
        reason: String,
    },
    /// The game is not over after the record's moves, of which there are this many.
    #[error("the game is not over after its {0} moves")]
    Unfinished(usize),
    /// The record states a result that the moves do not give.
    #[error("{what} is {found}, and the record states {stated}")]
    #[non_exhaustive]
    WrongResult {
        /// Which result.
        what: String,
        /// What the moves give.
        found: String,
        /// What the record states.
        stated: String,
    },
}

subrosa_core::debug_as_display!(ReplayError);

fn mover(turn: Turn) -> String {
    if let Turn::Player(seat) = turn {
        (seat + 1).to_string()
    } else {
        "chance".to_owned()
    }
}

/// The possible moves and their labels. A label that repeats gets ` #2`, ` #3` and so on.
fn labelled<G: Game>(game: &G, state: &G::State) -> impl Iterator<Item = (G::Action, String)> {
    let mut counts = std::collections::HashMap::<String, usize>::new();
    moves(game, state)
        .into_iter()
        .filter(|(_, odds)| odds.is_positive())
        .map(move |(action, _)| {
            let label = game.action_label(action);
            let count = *counts
                .entry(label.clone())
                .and_modify(|count| *count += 1)
                .or_insert(1);
            (
                action,
                if count == 1 {
                    label
                } else {
                    format!("{label} #{count}")
                },
            )
        })
}

pub(crate) fn describe<G: Game>(game: &G, played: &[G::Action]) -> Vec<String> {
    let mut state = game.root();
    let text = |&action: &G::Action| {
        let label = labelled(game, &state)
            .find(|(legal, _)| *legal == action)
            .map(|(_, label)| label);
        let text = format!(
            "{}: {}",
            mover(game.turn(&state)),
            label.unwrap_or_default()
        );
        game.apply(&mut state, action);
        text
    };
    played.iter().map(text).collect()
}

/// Plays a record's moves, and checks each of them and every result that the record states.
/// Returns the final state.
///
/// A move may leave out its `SEAT: ` or `chance: `, and may differ in case, spacing and the order of a team.
pub fn replay<G: Roles>(game: &G, record: &Record) -> Result<G::State, ReplayError> {
    let mut state = game.root();
    for (text, number) in record.moves.iter().zip(1..) {
        let action = find(game, &state, text).map_err(|reason| ReplayError::IllegalMove {
            number,
            text: text.clone(),
            reason,
        })?;
        game.apply(&mut state, action);
    }
    if game.turn(&state) != Turn::Terminal {
        return Err(ReplayError::Unfinished(record.moves.len()));
    }
    let same = |what: String, found: String, stated: String| {
        if found == stated {
            Ok(())
        } else {
            Err(ReplayError::WrongResult {
                what,
                found,
                stated,
            })
        }
    };
    record.ending.iter().try_for_each(|stated| {
        same("the ending".to_owned(), game.ending(&state), stated.clone())
    })?;
    if !record.seats.is_empty() {
        same(
            "the number of seats".to_owned(),
            game.num_players().to_string(),
            record.seats.len().to_string(),
        )?;
    }
    let (winners, result) = (game.winners(&state), |won: bool| {
        if won { "a win" } else { "no win" }.to_owned()
    });
    for (seat, stated) in record.seats.iter().enumerate() {
        same(
            format!("the role of seat {}", seat + 1),
            game.role(&state, seat),
            stated.role.clone(),
        )?;
        same(
            format!("the result of seat {}", seat + 1),
            result(winners.contains(&seat)),
            result(stated.won),
        )?;
    }
    Ok(state)
}

/// `text` without case or spaces, and with any list of numbers at its end in one order.
fn loose(text: &str) -> String {
    let text = text.split_whitespace().collect::<String>().to_lowercase();
    let (words, list) = text.split_at(
        text.trim_end_matches(|c: char| c.is_ascii_digit() || c == ',')
            .len(),
    );
    let mut numbers: Vec<&str> = list.split(',').collect();
    numbers.sort_unstable();
    words.to_owned() + &numbers.join(",")
}

/// The index of the label that a person means by `text`: that label, or its last word if that is
/// a list of seats, in any case, spacing and order of the list.
pub fn find_label(labels: &[String], text: &str) -> Option<usize> {
    let seats = text
        .split([',', ' '])
        .filter(|seat| !seat.is_empty())
        .collect::<Vec<_>>()
        .join(",");
    let is_list = |label: &String| {
        seats.contains(',')
            && label
                .rsplit(' ')
                .next()
                .is_some_and(|last| loose(last) == loose(&seats))
    };
    let exact = labels.iter().position(|label| label == text);
    exact.or_else(|| {
        labels
            .iter()
            .position(|label| loose(label) == loose(text) || is_list(label))
    })
}

fn find<G: Game>(game: &G, state: &G::State, text: &str) -> Result<G::Action, String> {
    const SHOWN: usize = 12;
    if game.turn(state) == Turn::Terminal {
        return Err("the game is over".to_owned());
    }
    let (mover, legal) = (
        mover(game.turn(state)),
        labelled(game, state).collect::<Vec<_>>(),
    );
    let (exact, typed) = (text.strip_prefix(&format!("{mover}: ")), loose(text));
    let close = |label: &str| {
        [Some(&*typed), typed.strip_prefix(&format!("{mover}:"))].contains(&Some(&loose(label)))
    };
    let found = legal
        .iter()
        .find(|(_, label)| Some(&**label) == exact)
        .or_else(|| legal.iter().find(|(_, label)| close(label)));
    found.map(|&(action, _)| action).ok_or_else(|| {
        let labels: Vec<_> = legal
            .iter()
            .take(SHOWN)
            .map(|(_, label)| format!("{label:?}"))
            .collect();
        let whose = if mover == "chance" {
            mover
        } else {
            format!("seat {mover}")
        };
        format!(
            "{whose} is to move, with {}{}",
            labels.join(", "),
            if legal.len() > SHOWN { " and more" } else { "" }
        )
    })
}
