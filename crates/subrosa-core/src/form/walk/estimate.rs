//! Refuses a vast tree without walking it.
//!
//! Along a uniformly random play, the sum of the running products of branching factors has the
//! number of nodes as its mean (Knuth, "Estimating the efficiency of backtrack programs"). Such
//! probes are averaged in batches. In a tree within the limit, the running product of the batches'
//! means over the limit is a supermartingale. By Ville's inequality it ever reaches 2³² with
//! probability at most 2⁻³², so that is where a tree is refused.
//!
//! The batches start small, since a game's moves may be slow and a few probes settle most trees.

use crate::{Game, Random, moves};

const BATCHES: usize = 40;
/// The probes in the first batch. Each batch has twice those of the last, up to the largest.
const FIRST_BATCH: usize = 8;
const LARGEST_BATCH: usize = 256;
/// Cutting a probe short only lowers its estimate.
const PROBE_DEPTH: usize = 1_000;
const MOST_KEPT_MOVES: usize = 1 << 18;
/// The product at which a tree is refused.
const PROOF: f64 = (1_u64 << 32) as f64;

/// The estimated number of nodes, if that is surely more than `limit`.
pub(super) fn size_if_past<G: Game>(game: &G, limit: u64) -> Option<f64> {
    let mut prober = Prober::new(game, f64::INFINITY);
    let rough = test(&mut prober, limit, LARGEST_BATCH)?;
    // Few probes seldom meet the rare long plays that hold most of an uneven tree's nodes.
    Some(rough.max(prober.mean(2 * LARGEST_BATCH)))
}

/// The same from as few moves as will do, which may miss a tree that is only just past the limit.
/// The estimate is infinite if a play was cut short for showing enough by itself.
pub(super) fn size_if_far_past<G: Game>(game: &G, limit: u64) -> Option<f64> {
    let enough = limit as f64 * PROOF * FIRST_BATCH as f64;
    test(&mut Prober::new(game, enough), limit, FIRST_BATCH)
}

fn test<G: Game>(prober: &mut Prober<'_, G>, limit: u64, largest_batch: usize) -> Option<f64> {
    let mut evidence = 1.0;
    let mut batch = FIRST_BATCH;
    let mut probes = 0;
    let mut total = 0.0;
    for _ in 0..BATCHES {
        let mean = prober.mean(batch);
        probes += batch;
        total += mean * batch as f64;
        evidence *= mean / limit as f64;
        if evidence >= PROOF {
            return Some(total / probes as f64);
        }
        if evidence <= 1.0 / PROOF {
            break;
        }
        batch = largest_batch.min(2 * batch);
    }
    None
}

/// Random plays that list the moves of a node only once, since near the root that may be costly.
struct Prober<'g, G: Game> {
    game: &'g G,
    rng: Random,
    /// A probe that passes this many nodes ends there, and counts as infinite.
    enough: f64,
    /// The nodes met so far, from the root on, until they hold [`MOST_KEPT_MOVES`].
    nodes: Vec<Vec<Edge<G::Action>>>,
    kept_moves: usize,
}

/// A move, and the index of the node that it leads to if that is kept.
type Edge<A> = (A, Option<usize>);

impl<'g, G: Game> Prober<'g, G> {
    fn new(game: &'g G, enough: f64) -> Self {
        Self {
            game,
            rng: Random::new(0),
            enough,
            nodes: Vec::new(),
            kept_moves: 0,
        }
    }

    /// The mean of so many probes. An infinite one settles it, and is the last.
    fn mean(&mut self, probes: usize) -> f64 {
        let mut total = 0.0;
        for _ in 0..probes {
            total += self.probe();
            if total == f64::INFINITY {
                break;
            }
        }
        total / probes as f64
    }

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
            if nodes > self.enough {
                return f64::INFINITY;
            }
            *child = child.or(has_room.then_some(unused));
            kept = *child;
            self.game.apply(&mut state, *action);
        }
        nodes
    }
}
