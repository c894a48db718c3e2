//! CFRBot, from the appendix of Serrino, Kleiman-Weiner, Parkes and Tenenbaum.

mod buckets;
mod training;

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use subrosa_core::{Agent, Random, View};
use subrosa_games::VotingGame;
use subrosa_games::voting::Action;

use buckets::{SEATS, Tally};
pub use training::{CfrBotError, CfrBotTraining};

/// Plays the average strategy of external-sampling Monte Carlo CFR on buckets, at a table of five.
///
/// A bucket is the seat's role and whom it sees, the round, and for each seat the failed missions
/// that it went on and that it proposed. Votes and cards also see the team. Clones share the
/// strategy. [`CfrBotTraining`] makes one.
#[derive(Clone)]
pub struct CfrBot(Arc<HashMap<(usize, u64), Vec<f64>>>);

impl CfrBot {
    fn policy(&self, view: &View<VotingGame>) -> Option<&Vec<f64>> {
        let mut tally = Tally::default();
        for &observation in view.observations() {
            tally.note(observation);
        }
        let bucket = tally.bucket(view.seat(), view.infoset()?);
        self.0.get(&(view.seat(), bucket))
    }
}

impl Agent<VotingGame> for CfrBot {
    fn act(&mut self, game: &VotingGame, view: &View<VotingGame>, random: &mut Random) -> Action {
        if game.table().players() == SEATS
            && let Some(policy) = self.policy(view)
            && policy.len() == view.actions().len()
        {
            view.actions()[random.index(policy.iter().copied())]
        } else {
            random.pick(view.actions())
        }
    }
}

impl fmt::Debug for CfrBot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CfrBot")
            .field("buckets", &self.0.len())
            .finish()
    }
}
