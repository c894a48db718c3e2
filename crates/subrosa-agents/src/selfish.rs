//! Reinhardt's Selfish agent (his Algorithm 1).

use subrosa_core::{Agent, Random, View};
use subrosa_games::SecretHitler;
use subrosa_games::secret_hitler::Action;

/// Enacts its own party's policy and discards the other's whenever it can, and is otherwise
/// random. As in Reinhardt's program, it never proposes a veto.
#[derive(Clone, Copy, Debug, Default)]
pub struct Selfish;

impl Agent<SecretHitler> for Selfish {
    fn act(&mut self, _: &SecretHitler, view: &View<SecretHitler>, random: &mut Random) -> Action {
        let party = view.infoset().map(|infoset| infoset.role().party());
        let helps = |action: &&Action| match **action {
            Action::Enact(policy, _) => Some(policy) == party,
            Action::Discard(policy, _) => Some(policy) != party,
            _ => false,
        };
        let actions = view
            .actions()
            .strip_suffix(&[Action::Veto])
            .unwrap_or(view.actions());
        actions
            .iter()
            .find(helps)
            .copied()
            .unwrap_or_else(|| random.pick(actions))
    }
}
