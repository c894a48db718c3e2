//! Inference from earlier searches.
//!
//! An MT-ISMCTS search leaves visit counts at the other players' information sets, which are a
//! guess at their strategies (Cowling, Whitehouse and Powley, 2015). A history that was drawn as if
//! they chose uniformly gets an importance weight: the ratio of its probability under that guess to
//! its probability under uniform play.

use std::collections::HashMap;

use subrosa_core::{Game, Turn};

use crate::forest::Forest;
use crate::key::infoset_key;

/// A node with fewer visits than this for each move has hardly begun to prefer one.
const FEWEST_VISITS: u64 = 4;

/// The visits of each move, by the key of the information set.
#[derive(Clone, Debug)]
pub(crate) struct Memory<A> {
    visits: HashMap<u64, Vec<(A, u64)>>,
    legal: Vec<A>,
}

impl<A: Copy + Eq> Memory<A> {
    pub(crate) fn new() -> Self {
        Self {
            visits: HashMap::default(),
            legal: Vec::new(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.visits.is_empty()
    }

    /// Keeps the well-visited nodes of a search, in place of what was known of them.
    pub(crate) fn learn(&mut self, forest: &Forest<A>) {
        for (key, edges) in forest.iter() {
            let visits: u64 = edges.iter().map(|edge| u64::from(edge.visits)).sum();
            if visits >= FEWEST_VISITS * edges.len() as u64 {
                self.visits.insert(
                    key,
                    edges
                        .iter()
                        .map(|edge| (edge.action, edge.visits.into()))
                        .collect(),
                );
            }
        }
    }

    /// The logarithm of a history's weight, or `None` if no other seat made a choice in it.
    pub(crate) fn weigh<G: Game<Action = A>>(
        &mut self,
        game: &G,
        seat: usize,
        moves: &[A],
        trust: f64,
    ) -> Option<f64> {
        let mut state = game.root();
        let mut weight = None;
        for &action in moves {
            if let Turn::Player(player) = game.turn(&state)
                && player != seat
            {
                let weight = weight.get_or_insert(0.0);
                if let Some(visits) = self.visits.get(&infoset_key(game, &state, player)) {
                    self.legal.clear();
                    game.actions(&state, &mut self.legal);
                    let chosen = visits
                        .iter()
                        .find(|&&(tried, _)| tried == action)
                        .map_or(0, |&(_, visits)| visits);
                    let total: u64 = visits.iter().map(|&(_, visits)| visits).sum();
                    let share = chosen as f64 / total as f64;
                    *weight += libm::log(1.0 - trust + trust * share * self.legal.len() as f64);
                }
            }
            game.apply(&mut state, action);
        }
        weight
    }
}
