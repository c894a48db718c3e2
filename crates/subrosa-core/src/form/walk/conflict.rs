//! Shows two nodes of one information set that disagree.

use super::{Node, Walk};
use crate::text::describe_infoset;
use crate::{Control, Flaw, FlawKind, Game, GameError, History};

impl<G: Game> Walk<'_, G> {
    /// A flaw between the current node and the first node of its information set.
    #[cold]
    pub(super) fn conflict(
        &self,
        player: usize,
        infoset: usize,
        kind: fn(String) -> FlawKind,
    ) -> GameError {
        let key = &self.indexes[player].keys[infoset];
        let label = self.game.infoset_label(key);
        let name = self.game.infoset_name(player, key);
        let described = describe_infoset(&self.game.player_name(player), &label, name.as_deref());
        let other = self.first_visit(Node::Decision { player, infoset });
        GameError::Flawed(Box::new(Flaw {
            kind: kind(label),
            history: self.history(),
            other,
            infoset: Some(described),
        }))
    }

    /// Walks again as far as `target`, which spares every walk from storing a path for each set.
    #[cold]
    fn first_visit(&self, target: Node) -> Option<History> {
        let mut again = Self::new(self.game, self.limits, Control::new());
        again.next_tick = u64::MAX;
        let mut choices = self.sampled.iter().flatten();
        if self.sampled.is_some() {
            again.begin_play();
        }
        while again.nodes + 1 < self.nodes {
            match again.advance().ok()? {
                Some(node) if node == target => return Some(again.history()),
                Some(Node::Terminal) => {}
                Some(_) => {
                    if let Some(&child) = choices.next() {
                        again.keep_only(child);
                    }
                }
                None if self.sampled.is_some() => again.begin_play(),
                None => break,
            }
        }
        None
    }
}
