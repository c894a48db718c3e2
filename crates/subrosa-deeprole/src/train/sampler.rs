//! Random situations to learn from (the paper's Algorithm 4), and solving them.

use serde::{Deserialize, Serialize};
use subrosa_core::Random;

use crate::roles::{ASSIGNMENTS, PAIRS, SEATS, VIEWS, pair_of, view_of};
use crate::situation::teams_of_round;
use crate::{Belief, Networks, Situation, Solver, Stage};

/// The largest standard deviation of the logarithm of a tilt.
const STEEPEST: f64 = 1.5;

/// A belief with the first seat as leader, and good's chance under each assignment.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Sample {
    pub(super) belief: [f32; ASSIGNMENTS],
    pub(super) wins: [f32; ASSIGNMENTS],
}

/// One sample in ten is held out. None of those is tilted, so the held-out loss is on the paper's
/// distribution.
pub(super) fn is_held_out(number: u64) -> bool {
    number.is_multiple_of(10)
}

/// A draw from the exponential distribution. Normalised, several are a draw from the flat Dirichlet
/// distribution.
fn exponential(random: &mut Random) -> f64 {
    -libm::log(1.0 - random.unit()) + f64::EPSILON
}

/// A draw from the standard normal distribution, by the Box-Muller transform.
fn normal(random: &mut Random) -> f64 {
    (2.0 * exponential(random)).sqrt() * libm::cos(std::f64::consts::TAU * random.unit())
}

/// A belief as in the paper: some failed missions rule out evil pairs, and the pair and Merlin are
/// otherwise independent.
///
/// In play, each seat's moves multiply the belief by a factor for each of its viewpoints, which
/// sharpens it and ties Merlin to the pair. So a `tilted` belief gets random factors of that form.
fn draw(stage: Stage, tilted: bool, random: &mut Random) -> Belief {
    let mut rounds: Vec<usize> = (0..stage.successes() + stage.fails()).collect();
    random.shuffle(&mut rounds);
    let failed: Vec<u8> = rounds[..stage.fails()]
        .iter()
        .map(|&round| random.pick(teams_of_round(round)))
        .collect();
    let pairs = PAIRS.map(|pair| {
        if failed.iter().all(|team| team & pair != 0) {
            exponential(random)
        } else {
            0.0
        }
    });
    let merlins = [(); SEATS].map(|()| exponential(random));
    let steepness = if tilted {
        STEEPEST * random.unit()
    } else {
        0.0
    };
    let tilts =
        [[(); VIEWS]; SEATS].map(|views| views.map(|()| libm::exp(steepness * normal(random))));
    let tilt = |assignment| {
        tilts
            .iter()
            .enumerate()
            .map(|(seat, tilts)| tilts[view_of(seat, assignment)])
            .product::<f64>()
    };
    // Two failed teams always leave a pair.
    Belief::new(|assignment| {
        pairs[pair_of(assignment.0)] * merlins[assignment.merlin()] * tilt(assignment.0)
    })
    .unwrap_or_else(|_| Belief::uniform())
}

/// The sample with this number. Those with odd numbers are tilted.
pub(super) fn solve(
    stage: Stage,
    number: u64,
    seed: u64,
    solver: Solver,
    networks: &mut Networks,
) -> Sample {
    let mut random = Random::stream(seed, (stage.index() as u64) << 32 | number);
    let belief = draw(stage, number % 2 == 1, &mut random);
    let situation = Situation {
        stage,
        leader: 0,
        belief,
    };
    let solution = solver.solve(&situation, networks);
    Sample {
        belief: belief.0.map(|probability| probability as f32),
        wins: solution.wins.map(|win| win as f32),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A failed team of two leaves 7 of the 10 pairs, and one of three leaves 9.
    #[test]
    fn a_failed_mission_rules_out_the_pairs_that_were_not_on_it() {
        let mut random = Random::new(0);
        let mut possible = |stage, tilted| {
            draw(stage, tilted, &mut random)
                .0
                .iter()
                .filter(|&&probability| probability > 0.0)
                .count()
                / 3
        };
        for tilted in [false, true] {
            assert_eq!(possible(Stage::new(2, 0, 0).unwrap(), tilted), 10);
            assert_eq!(possible(Stage::new(0, 1, 3).unwrap(), tilted), 7);
            let sevens = (0..1000)
                .map(|_| possible(Stage::new(1, 1, 0).unwrap(), tilted))
                .inspect(|&pairs| assert!(pairs == 7 || pairs == 9));
            assert!((430..570).contains(&sevens.filter(|&pairs| pairs == 7).count()));
        }
    }
}
