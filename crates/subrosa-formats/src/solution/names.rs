//! A compiled game's words for its information sets and actions, without the game's types.
//!
//! All that reads or writes a solution goes through this, so it is compiled once and not for
//! each game.

use subrosa_core::text::describe_infoset;
use subrosa_core::{Compiled, Fingerprint, Game, SequenceForm};

/// Information sets are given by their player and their index in the sequence form.
pub(super) trait Names {
    fn form(&self) -> &SequenceForm;
    fn tree_fingerprint(&self) -> Fingerprint;
    fn label(&self, player: usize, infoset: usize) -> String;
    fn name(&self, player: usize, infoset: usize) -> Option<String>;
    fn action_label(&self, player: usize, infoset: usize, action: usize) -> String;
}

impl dyn Names + '_ {
    pub(super) fn player_name(&self, player: usize) -> &str {
        &self.form().summary().players[player]
    }

    pub(super) fn describe(&self, player: usize, infoset: usize) -> String {
        let name = self.name(player, infoset);
        let label = self.label(player, infoset);
        describe_infoset(self.player_name(player), &label, name.as_deref())
    }
}

pub(super) struct GameNames<'g, G: Game> {
    pub(super) game: &'g G,
    pub(super) compiled: &'g Compiled<G>,
}

impl<G: Game> Names for GameNames<'_, G> {
    fn form(&self) -> &SequenceForm {
        self.compiled
    }

    fn tree_fingerprint(&self) -> Fingerprint {
        Fingerprint::of_tree(self.game)
    }

    fn label(&self, player: usize, infoset: usize) -> String {
        let key = &self.compiled.infosets(player)[infoset];
        self.game.infoset_label(key)
    }

    fn name(&self, player: usize, infoset: usize) -> Option<String> {
        let key = &self.compiled.infosets(player)[infoset];
        self.game.infoset_name(player, key)
    }

    fn action_label(&self, player: usize, infoset: usize, action: usize) -> String {
        let action = self.compiled.actions(player, infoset)[action];
        self.game.action_label(action)
    }
}
