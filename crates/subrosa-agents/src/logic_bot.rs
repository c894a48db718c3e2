//! LogicBot, from the appendix of Serrino, Kleiman-Weiner, Parkes and Tenenbaum.

use subrosa_core::{Agent, Drawable, Random, View};
use subrosa_games::voting::{Action, Role};
use subrosa_games::{Seats, VotingGame};

use crate::choices::{Decision, LAST_PROPOSAL, team, vote};

/// Draws, for each decision, one set of evil seats uniformly from those that logic allows.
///
/// When good, it proposes a team that is clean under that set, and approves a team if its members
/// and leader are. When evil, it proposes at random, votes the other way, always fails, and
/// assassinates at random. Either way it approves the fifth proposal.
///
/// ```
/// use subrosa_agents::LogicBot;
/// use subrosa_core::Play;
/// use subrosa_games::VotingGame;
/// use subrosa_games::resistance::Table;
///
/// let game = VotingGame::avalon(Table::official(5)?, &[])?;
/// let mut play = Play::new(&game, 1);
/// while play.next_seat()?.is_some() {
///     play.ask(&mut LogicBot)?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
            Decision::Propose(size) if !is_evil => {
                let good = Seats::all(game.table().players()).difference(evil);
                team(game, size, &[good], random)
            }
            Decision::Vote(leader, team) => {
                let is_clean = team.with(leader).intersection(evil).is_empty();
                vote(belief.proposals_this_round() == LAST_PROPOSAL || is_clean != is_evil)
            }
            Decision::Sabotage(_) => Action::Fail,
            Decision::Propose(_) | Decision::Other => random.pick(view.actions()),
        }
    }
}
