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

/// The estimated number of nodes, if that is surely more than `limit`.
pub(super) fn size_if_past<G: Game>(game: &G, limit: u64) -> Option<f64> {
    let mut rng = Random::new(0);
    let mut total = 0.0;
    for _ in 0..BATCHES {
        let mean = (0..PROBES).map(|_| probe(game, &mut rng)).sum::<f64>() / PROBES as f64;
        if mean <= 2.0 * limit as f64 {
            return None;
        }
        total += mean;
    }
    Some(total / BATCHES as f64)
}

/// The nodes that the tree would have if every path branched as one random play does.
fn probe<G: Game>(game: &G, rng: &mut Random) -> f64 {
    let mut state = game.root();
    let mut width = 1.0;
    let mut nodes = 1.0;
    for _ in 0..PROBE_DEPTH {
        let moves = moves(game, &state);
        let Some(&(action, _)) = moves.get(rng.below(moves.len())) else {
            break;
        };
        width *= moves.len() as f64;
        nodes += width;
        game.apply(&mut state, action);
    }
    nodes
}
