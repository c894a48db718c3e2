//! A path of moves from the root, as evidence in errors.

use std::fmt;

use crate::Game;

/// The moves from the root to one node.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct History {
    moves: Vec<Move>,
}

/// One move of a [`History`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The player who moved, or `None` for chance.
    pub player: Option<usize>,
    /// That player's name, or `chance`.
    pub mover: String,
    /// The move's position among those offered.
    pub index: usize,
    /// The move's label.
    pub label: String,
}

impl History {
    /// The moves, first to last.
    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// Appends `action`, offered at position `index` to `player`, or to chance for `None`.
    pub fn push<G: Game>(
        &mut self,
        game: &G,
        player: Option<usize>,
        index: usize,
        action: G::Action,
    ) {
        let mover = player.map_or_else(|| "chance".to_owned(), |player| game.player_name(player));
        self.moves.push(Move {
            player,
            mover,
            index,
            label: game.action_label(action),
        });
    }
}

/// Writes `chance: K > Player 1: bet`. A long history loses its middle.
impl fmt::Display for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The moves kept at each end.
        const END: usize = 20;
        if self.moves.is_empty() {
            return f.write_str("the start of the game");
        }
        let hidden = END..self.moves.len().saturating_sub(END);
        for (position, step) in self.moves.iter().enumerate() {
            let separator = if position == 0 { "" } else { " > " };
            if !hidden.contains(&position) {
                write!(f, "{separator}{}: {}", step.mover, step.label)?;
            } else if position == hidden.start {
                write!(f, "{separator}({} more moves)", hidden.len())?;
            }
        }
        Ok(())
    }
}
