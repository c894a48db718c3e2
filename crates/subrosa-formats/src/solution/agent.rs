//! Playing a solution of a game that is too large to compile.

use std::sync::Arc;

use foldhash::HashMap;
use subrosa_core::{Agent, Fingerprint, Game, Observed, Random, View};

use super::json::{ActionRecord, Probability};
use super::{Solution, SolutionError};

/// Plays a [partial](Solution::partial) solution by the labels of its information sets, and evenly
/// wherever that says nothing. Clones share the strategy.
#[derive(Clone, Debug)]
pub struct PartialAgent(Arc<HashMap<(usize, String), Vec<ActionRecord>>>);

impl Solution {
    /// The agent for a partial solution of `game`, or `None` if the solution is whole: then
    /// [`strategies`](Self::strategies) gives what a `StrategyAgent` plays.
    pub fn partial_agent<G: Game>(&self, game: &G) -> Result<Option<PartialAgent>, SolutionError> {
        if !self.document.partial {
            return Ok(None);
        }
        let records = self.records_for(Fingerprint::of_tree(game))?.iter();
        Ok(Some(PartialAgent(Arc::new(
            records
                .map(|record| {
                    (
                        (record.player, record.infoset.clone()),
                        record.actions.clone(),
                    )
                })
                .collect(),
        ))))
    }
}

impl<G: Observed> Agent<G> for PartialAgent {
    fn act(&mut self, game: &G, view: &View<G>, random: &mut Random) -> G::Action {
        let odds = |action: &ActionRecord| match &action.probability {
            Probability::Exact(exact) => exact.to_f64(),
            Probability::Float(float) => *float,
        };
        let stored = view
            .infoset()
            .and_then(|infoset| self.0.get(&(view.seat(), game.infoset_label(infoset))));
        let drawn = stored.and_then(|actions| {
            view.actions()
                .get(actions.get(random.index(actions.iter().map(odds)))?.index)
        });
        drawn
            .copied()
            .unwrap_or_else(|| random.pick(view.actions()))
    }
}
