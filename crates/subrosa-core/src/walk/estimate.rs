//! Refuses a vast tree without walking it.
//!
//! Along a uniformly random play, the sum of the running products of branching factors has the
//! number of nodes as its mean (Knuth, "Estimating the efficiency of backtrack programs"). By
//! Markov's inequality a batch of such probes averages over twice the true size at most half the
//! time. So when all 32 batches exceed twice the limit, a tree within it is refused with
//! probability below 2⁻³².

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{Game, Turn};

const BATCHES: usize = 32;
const PROBES: usize = 256;
/// Cutting a probe short only lowers its estimate.
const PROBE_DEPTH: usize = 1_000;

/// The estimated number of nodes, if that is surely more than `limit`.
pub(super) fn size_if_past<G: Game>(game: &G, limit: u64) -> Option<f64> {
    let mut rng = Pcg64Mcg::seed_from_u64(0);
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

fn probe<G: Game>(game: &G, rng: &mut Pcg64Mcg) -> f64 {
    let (mut actions, mut outcomes) = (Vec::new(), Vec::new());
    let mut state = game.root();
    let (mut width, mut nodes) = (1.0, 1.0);
    for _ in 0..PROBE_DEPTH {
        actions.clear();
        match game.turn(&state) {
            Turn::Terminal => {}
            Turn::Player(_) => game.actions(&state, &mut actions),
            Turn::Chance => {
                game.outcomes(&state, &mut outcomes);
                actions.extend(outcomes.drain(..).map(|(action, _)| action));
            }
        }
        if actions.is_empty() {
            break;
        }
        width *= actions.len() as f64;
        nodes += width;
        game.apply(&mut state, actions[rng.random_range(0..actions.len())]);
    }
    nodes
}
