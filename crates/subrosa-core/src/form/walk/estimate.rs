//! Refuses a vast tree without walking it.
//!
//! Along a uniformly random play, the sum of the running products of branching factors has the
//! number of nodes as its mean (Knuth, "Estimating the efficiency of backtrack programs"). By
//! Markov's inequality a batch of such probes averages over twice the true size at most half the
//! time. So when all 32 batches exceed twice the limit, a tree within it is refused with
//! probability below 2⁻³².

use crate::{Game, Random, moves};

const BATCHES: usize = 32;
const PROBES: usize = 256;
/// Cutting a probe short only lowers its estimate.
const PROBE_DEPTH: usize = 1_000;
const MOST_KEPT_MOVES: usize = 1 << 18;

/// The estimated number of nodes, if that is surely more than `limit`.
pub(super) fn size_if_past<G: Game>(game: &G, limit: u64) -> Option<f64> {
    let mut prober = Prober {
        game,
        rng: Random::new(0),
        nodes: Vec::new(),
        kept_moves: 0,
    };
    let mut total = 0.0;
    for _ in 0..BATCHES {
        let mean = (0..PROBES).map(|_| prober.probe()).sum::<f64>() / PROBES as f64;
        if mean <= 2.0 * limit as f64 {
            return None;
        }
        total += mean;
    }
    Some(total / BATCHES as f64)
}

/// Random plays that list the moves of a node only once, since near the root that may be costly.
struct Prober<'g, G: Game> {
    game: &'g G,
    rng: Random,
    /// The nodes met so far, from the root on, until they hold [`MOST_KEPT_MOVES`].
    nodes: Vec<Vec<Edge<G::Action>>>,
    kept_moves: usize,
}

/// A move, and the index of the node that it leads to if that is kept.
type Edge<A> = (A, Option<usize>);

impl<G: Game> Prober<'_, G> {
    /// The nodes that the tree would have if every path branched as one random play does.
    fn probe(&mut self) -> f64 {
        let mut state = self.game.root();
        let mut width = 1.0;
        let mut nodes = 1.0;
        let mut kept = Some(0);
        for steps_left in (0..PROBE_DEPTH).rev() {
            let mut listed = Vec::new();
            if kept.is_none_or(|node| node == self.nodes.len()) {
                let moves = moves(self.game, &state).into_iter();
                listed.extend(moves.map(|(action, _)| (action, None)));
                if kept.is_some() {
                    self.kept_moves += 1 + listed.len();
                    self.nodes.push(std::mem::take(&mut listed));
                }
            }
            // A child gets an index only if the next step will list its moves.
            let has_room = kept.is_some() && steps_left > 0 && self.kept_moves < MOST_KEPT_MOVES;
            let unused = self.nodes.len();
            let edges = kept.map_or(&mut listed, |node| &mut self.nodes[node]);
            width *= edges.len() as f64;
            let index = self.rng.below(edges.len());
            let Some((action, child)) = edges.get_mut(index) else {
                break;
            };
            nodes += width;
            *child = child.or(has_room.then_some(unused));
            kept = *child;
            self.game.apply(&mut state, *action);
        }
        nodes
    }
}
