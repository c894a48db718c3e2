//! Checking a record against the rules.

use subrosa_core::{Game, Limit, Limits, Roles, Turn};

use crate::Record;
use crate::labels::{find_recorded, labelled, mover};

/// The most legal moves that an error lists.
const MOST_SHOWN: usize = 12;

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

/// How far a record that keeps the rules goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Replayed {
    /// To the end of its game.
    Finished,
    /// It stops before the end, and states no result.
    Unfinished,
}

/// Plays a finished game's moves, and checks each of them and every result that the record states.
/// Returns the final state.
///
/// A move may leave out its `SEAT: ` or `chance: `, and may differ in case, spacing and the order
/// of a team. A move of chance that has only one outcome, such as a shuffle, may be left out.
///
/// ```
/// use subrosa_arena::{RecordReader, replay};
/// use subrosa_core::Roles;
/// use subrosa_core::adapters::InfosetViews;
///
/// let game = InfosetViews::new(subrosa_games::Kuhn::default());
/// let line = br#"{"moves": ["K", "Q", "1: bet", "2: pass"]}"#;
/// let record = RecordReader::new(&line[..])?.next_record()?.ok_or("no record")?;
/// assert_eq!(game.winners(&replay(&game, &record)?), [0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// At the first illegal move or wrong result, and if the game is not over.
pub fn replay<G: Roles>(game: &G, record: &Record) -> Result<G::State, ReplayError> {
    let (state, _) = play_moves(game, record)?;
    if game.turn(&state) != Turn::Terminal {
        return Err(ReplayError::Unfinished(record.moves.len()));
    }
    check_results(game, &state, record)?;
    Ok(state)
}

/// Checks a record as [`replay`] does, but also takes one that stops before the end.
///
/// ```
/// use subrosa_arena::{RecordReader, Replayed, check_record};
/// use subrosa_core::adapters::InfosetViews;
///
/// let game = InfosetViews::new(subrosa_games::Kuhn::default());
/// let line = br#"{"moves": ["K", "Q", "bet"]}"#;
/// let record = RecordReader::new(&line[..])?.next_record()?.ok_or("no record")?;
/// assert_eq!(check_record(&game, &record)?, Replayed::Unfinished);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// At the first illegal move or wrong result. An unfinished game may state no ending, winner or
/// payoff.
pub fn check_record<G: Roles>(game: &G, record: &Record) -> Result<Replayed, ReplayError> {
    let (state, is_dealt) = play_moves(game, record)?;
    if game.turn(&state) == Turn::Terminal {
        check_results(game, &state, record)?;
        return Ok(Replayed::Finished);
    }
    let has_result = record
        .seats
        .iter()
        .any(|seat| seat.won || seat.payoff.is_some());
    if has_result || record.ending.is_some() {
        return Err(ReplayError::Unfinished(record.moves.len()));
    }
    if is_dealt {
        check_roles(game, &state, record)?;
    }
    Ok(Replayed::Unfinished)
}

/// The state after the record's moves, and whether any player has had a turn, by when the roles
/// are known.
fn play_moves<G: Game>(game: &G, record: &Record) -> Result<(G::State, bool), ReplayError> {
    let mut state = game.root();
    let mut is_dealt = false;
    // A flawed game could have certain moves for ever.
    let mut unspoken = 0..Limits::new().get(Limit::Depth);
    let mut texts = record.moves.iter().zip(1..).peekable();
    loop {
        let turn = game.turn(&state);
        is_dealt |= turn.player().is_some();
        let legal: Vec<_> = labelled(game, &state).collect();
        let next = texts.peek().copied();
        let stated = next.and_then(|(text, _)| find_recorded(&mover(turn), &legal, text));
        let certain = match &legal[..] {
            [(action, label)] if turn == Turn::Chance => {
                // `draw FFF` where only `draw LLL` can come is a wrong draw, not one left out.
                let is_contradicted = next.is_some_and(|(text, _)| is_same_kind(text, label));
                Some(*action).filter(|_| !is_contradicted)
            }
            _ => None,
        };
        if let Some(action) = stated {
            texts.next();
            game.apply(&mut state, action);
        } else if let Some(action) = certain
            && unspoken.next().is_some()
        {
            game.apply(&mut state, action);
        } else if let Some((text, number)) = next {
            let labels: Vec<_> = legal.into_iter().map(|(_, label)| label).collect();
            return Err(ReplayError::IllegalMove {
                number,
                text: text.clone(),
                reason: expected(turn, &labels),
            });
        } else {
            return Ok((state, is_dealt));
        }
    }
}

/// Whether a recorded move starts with the first word of a label that has more.
fn is_same_kind(text: &str, label: &str) -> bool {
    let text = text.to_lowercase();
    let word = text
        .trim_start()
        .trim_start_matches("chance:")
        .split_whitespace()
        .next();
    label
        .split_once(' ')
        .is_some_and(|(kind, _)| Some(&*kind.to_lowercase()) == word)
}

/// What would have been legal.
fn expected(turn: Turn, labels: &[String]) -> String {
    let whose = match turn {
        Turn::Terminal => return "the game is over".to_owned(),
        Turn::Chance => "chance".to_owned(),
        Turn::Player(seat) => format!("seat {}", seat + 1),
    };
    let shown: Vec<_> = labels
        .iter()
        .take(MOST_SHOWN)
        .map(|label| format!("{label:?}"))
        .collect();
    let more = if labels.len() > MOST_SHOWN {
        " and more"
    } else {
        ""
    };
    format!("{whose} is to move, with {}{more}", shown.join(", "))
}

fn compare(what: &str, found: &str, stated: &str) -> Result<(), ReplayError> {
    if found.eq_ignore_ascii_case(stated) {
        Ok(())
    } else {
        Err(ReplayError::WrongResult {
            what: what.to_owned(),
            found: found.to_owned(),
            stated: stated.to_owned(),
        })
    }
}

fn check_roles<G: Roles>(game: &G, state: &G::State, record: &Record) -> Result<(), ReplayError> {
    if !record.seats.is_empty() {
        let stated = record.seats.len().to_string();
        compare(
            "the number of seats",
            &game.num_players().to_string(),
            &stated,
        )?;
    }
    for (seat, stated) in record.seats.iter().enumerate() {
        let what = format!("the role of seat {}", seat + 1);
        compare(&what, &game.role(state, seat), &stated.role)?;
    }
    Ok(())
}

fn check_results<G: Roles>(game: &G, state: &G::State, record: &Record) -> Result<(), ReplayError> {
    if let Some(stated) = &record.ending {
        compare("the ending", &game.ending(state), stated)?;
    }
    check_roles(game, state, record)?;
    let winners = game.winners(state);
    let result = |won| if won { "a win" } else { "no win" };
    for (seat, stated) in record.seats.iter().enumerate() {
        let what = format!("the result of seat {}", seat + 1);
        compare(&what, result(winners.contains(&seat)), result(stated.won))?;
        let found = game.payoff(state, seat);
        // Another program can give 1/3 only as the nearest float.
        let nearest = || found.to_f64().to_string().parse().ok();
        if let Some(payoff) = &stated.payoff
            && *payoff != found
            && stated.payoff != nearest()
        {
            let what = format!("the payoff of seat {}", seat + 1);
            compare(&what, &found.to_string(), &payoff.to_string())?;
        }
    }
    Ok(())
}
