//! Moves as text, as records hold them and as people type them.

use std::collections::HashMap;

use subrosa_core::{Game, Turn, moves};

/// A seat from 1, or `chance`.
pub(crate) fn mover(turn: Turn) -> String {
    match turn.player() {
        Some(seat) => (seat + 1).to_string(),
        None => "chance".to_owned(),
    }
}

/// The possible moves and their labels. A label that repeats gets ` #2`, ` #3` and so on.
pub(crate) fn labelled<G: Game>(
    game: &G,
    state: &G::State,
) -> impl Iterator<Item = (G::Action, String)> {
    let mut counts = HashMap::<String, usize>::new();
    let possible = moves(game, state)
        .into_iter()
        .filter(|(_, probability)| probability.is_positive());
    possible.map(move |(action, _)| {
        let label = game.action_label(action);
        let count = counts.entry(label.clone()).or_default();
        *count += 1;
        match *count {
            1 => (action, label),
            count => (action, format!("{label} #{count}")),
        }
    })
}

/// Each move of a play as `MOVER: LABEL`.
pub(crate) fn describe<G: Game>(game: &G, played: &[G::Action]) -> Vec<String> {
    let mut state = game.root();
    let mut texts = Vec::with_capacity(played.len());
    for &action in played {
        let found = labelled(game, &state).find(|(legal, _)| *legal == action);
        let label = found.map(|(_, label)| label).unwrap_or_default();
        texts.push(format!("{}: {label}", mover(game.turn(&state))));
        game.apply(&mut state, action);
    }
    texts
}

/// `text` without case or spaces, and with any list of numbers at its end in one order.
fn loose(text: &str) -> String {
    let text = text.split_whitespace().collect::<String>().to_lowercase();
    let words = text.trim_end_matches(|c: char| c.is_ascii_digit() || c == ',');
    let mut numbers: Vec<&str> = text[words.len()..].split(',').collect();
    numbers.sort_unstable();
    words.to_owned() + &numbers.join(",")
}

/// The one of `mover`'s `legal` moves that a record means by `text`.
pub(crate) fn find_recorded<A: Copy>(mover: &str, legal: &[(A, String)], text: &str) -> Option<A> {
    let exact = text.strip_prefix(&format!("{mover}: "));
    let typed = loose(text);
    let without_mover = typed.strip_prefix(&format!("{mover}:"));
    let is_close = |label: &str| {
        let label = loose(label);
        label == typed || Some(&*label) == without_mover
    };
    let found = legal.iter().find(|(_, label)| Some(&**label) == exact);
    let found = found.or_else(|| legal.iter().find(|(_, label)| is_close(label)));
    found.map(|&(action, _)| action)
}

/// The index of the label that a person means by `text`: that label, or its last word if that is
/// a list of seats, in any case, spacing and order of the list.
///
/// ```
/// let labels = ["propose 1,2", "propose 1,3"].map(String::from);
/// assert_eq!(subrosa_arena::find_label(&labels, "3 1"), Some(1));
/// ```
pub fn find_label(labels: &[String], text: &str) -> Option<usize> {
    let seats: Vec<_> = text
        .split([',', ' '])
        .filter(|seat| !seat.is_empty())
        .collect();
    let is_list = |label: &str| {
        let last_word = label.rsplit(' ').next().unwrap_or_default();
        seats.len() > 1 && loose(last_word) == loose(&seats.join(","))
    };
    let exact = labels.iter().position(|label| label == text);
    exact.or_else(|| {
        labels
            .iter()
            .position(|label| loose(label) == loose(text) || is_list(label))
    })
}
