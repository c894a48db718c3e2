//! LogicBot, from the appendix of Serrino, Kleiman-Weiner, Parkes and Tenenbaum.

use subrosa_core::{Agent, Drawable, Random, View};
use subrosa_games::voting::{Action, Role};
use subrosa_games::{Seats, VotingGame};

use crate::choices::{Decision, team, vote};

/// Draws, for each decision, one set of evil seats evenly from those that logic allows.
///
/// When good, it proposes a team that is clean under that set, and approves a team if its members
/// and leader are. When evil, it proposes at random, votes the other way, always fails, and
/// assassinates at random. Either way it approves the fifth proposal.
#[derive(Clone, Copy, Debug, Default)]
pub struct LogicBot;

impl Agent<VotingGame> for LogicBot {
    fn act(&mut self, game: &VotingGame, view: &View<VotingGame>, random: &mut Random) -> Action {
        let belief = game.belief(view);
        let is_evil = belief.role().is_some_and(Role::is_evil);
        let evil = belief
            .suspects()
            .get(random.below(belief.suspects().len()))
            .map(|&(evil, _)| evil)
            .unwrap_or_default();
        match Decision::of(view, &belief) {
            Decision::Propose(size) if !is_evil => team(
                game,
                size,
                &[Seats::all(game.table().players()).difference(evil)],
                random,
            ),
            Decision::Vote(leader, team) => vote(
                belief.proposals_this_round() == 5
                    || team.with(leader).intersection(evil).is_empty() != is_evil,
            ),
            Decision::Sabotage(_) => Action::Fail,
            Decision::Propose(_) | Decision::Other => random.pick(view.actions()),
        }
    }
}
