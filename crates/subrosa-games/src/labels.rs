//! The text of information sets in the games of cards and dice.

use std::borrow::Borrow;

use subrosa_core::Game;

/// A label such as `K pass bet`: what the player was dealt, and then the public moves.
pub(crate) fn join_labels<G: Game>(
    game: &G,
    dealt: String,
    moves: impl Iterator<Item = G::Action>,
) -> String {
    let mut label = dealt;
    for action in moves {
        label.push(' ');
        label += &game.action_label(action);
    }
    label
}

/// A name such as `King after check, bet`, or just `King` before any move.
pub(crate) fn situation(holding: &str, moves: &[impl Borrow<str>]) -> String {
    if moves.is_empty() {
        holding.to_owned()
    } else {
        format!("{holding} after {}", moves.join(", "))
    }
}
