//! The situations to learn from, and solving them.
//!
//! The paper draws random beliefs (its Algorithm 4). Play tends instead to beliefs in which the evil
//! pair is nearly known and Merlin is not, and a network that has not seen those makes evil careless
//! of exposure. So most samples are sharp beliefs, or come from self-play.

use serde::{Deserialize, Serialize};
use subrosa_core::Random;

use super::self_play::Reached;
use crate::roles::{ASSIGNMENTS, PAIRS, SEATS, VIEWS, pair_of, view_of};
use crate::situation::teams_of_round;
use crate::{Belief, Networks, Recipe, Situation, Solver, Stage};

/// The largest standard deviation of the logarithm of a tilt.
const STEEPEST: f64 = 1.5;
/// The same for a belief from self-play.
const STEEPEST_BLUR: f64 = 0.6;
/// In a sharp belief, the logarithm of a pair's weight has a standard deviation of at least the first
/// of these, and up to the second more. That of each assignment's own factor is up to the third.
const LEAST_PAIR_SPREAD: f64 = 0.3;
const PAIR_SPREAD: f64 = 6.0;
const MERLIN_SPREAD: f64 = 1.0;

/// A belief with the first seat as leader, and good's chance under each assignment.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Sample {
    pub(super) belief: [f32; ASSIGNMENTS],
    pub(super) wins: [f32; ASSIGNMENTS],
}

/// Where a sample's belief comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Paper,
    /// The paper's, tilted as votes tilt a belief.
    Tilted,
    Sharp,
    /// Self-play, as it went.
    Played,
    /// Self-play that often leaves the likeliest path.
    Explored,
}

impl Source {
    pub(super) fn of(number: u64, recipe: &Recipe) -> Self {
        match (recipe.rounds, number % 20) {
            (0, place) if place % 2 == 1 => Self::Tilted,
            (0, _) | (1, 10) | (_, 0 | 1) => Self::Paper,
            (_, 2 | 3) => Self::Tilted,
            (1, _) | (_, 4..=9) => Self::Sharp,
            (_, 10) => Self::Played,
            _ => Self::Explored,
        }
    }
}

/// One sample in ten is held out. Each of those is the paper's, or from self-play as it went.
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

/// The teams of the failed missions at `stage`, drawn at random.
fn failed_teams(stage: Stage, random: &mut Random) -> Vec<u8> {
    let mut rounds: Vec<usize> = (0..stage.successes() + stage.fails()).collect();
    random.shuffle(&mut rounds);
    rounds[..stage.fails()]
        .iter()
        .map(|&round| random.pick(teams_of_round(round)))
        .collect()
}

/// A belief as in the paper: some failed missions rule out evil pairs, and the pair and Merlin are
/// otherwise independent. It may then be [tilted](tilts).
fn draw(stage: Stage, tilted: bool, random: &mut Random) -> Belief {
    let failed = failed_teams(stage, random);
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
    let tilts = tilts(steepness, random);
    // Two failed teams always leave a pair.
    Belief::new(|assignment| {
        pairs[pair_of(assignment.0)] * merlins[assignment.merlin()] * tilts[assignment.0]
    })
    .unwrap_or_else(|_| Belief::uniform())
}

/// A random factor for each assignment, of the form that play gives: each seat's moves multiply the
/// belief by a factor for each of its viewpoints, which sharpens it and ties Merlin to the pair.
fn tilts(steepness: f64, random: &mut Random) -> [f64; ASSIGNMENTS] {
    let factors =
        [[(); VIEWS]; SEATS].map(|views| views.map(|()| libm::exp(steepness * normal(random))));
    std::array::from_fn(|assignment| {
        let by_seat = factors.iter().enumerate();
        by_seat
            .map(|(seat, factors)| factors[view_of(seat, assignment)])
            .product()
    })
}

/// A belief whose pairs' weights often differ by orders of magnitude, and which says less of Merlin.
fn draw_sharp(stage: Stage, random: &mut Random) -> Belief {
    let failed = failed_teams(stage, random);
    let pair_spread = LEAST_PAIR_SPREAD + PAIR_SPREAD * random.unit() * random.unit();
    let merlin_spread = MERLIN_SPREAD * random.unit() * random.unit();
    let pairs = PAIRS.map(|pair| {
        let is_possible = failed.iter().all(|team| team & pair != 0);
        f64::from(is_possible) * libm::exp(pair_spread * normal(random))
    });
    Belief::new(|assignment| {
        pairs[pair_of(assignment.0)] * libm::exp(merlin_spread * normal(random))
    })
    .unwrap_or_else(|_| Belief::uniform())
}

/// `weights` as a belief, a little tilted if it is to be `blurred`. The solver asks about the beliefs
/// of all its iterations, which lie around those that play reaches.
fn draw_near(weights: &[f32; ASSIGNMENTS], blurred: bool, random: &mut Random) -> Belief {
    let steepness = f64::from(blurred) * STEEPEST_BLUR * random.unit();
    let tilts = tilts(steepness, random);
    Belief::new(|assignment| f64::from(weights[assignment.0]) * tilts[assignment.0])
        .unwrap_or_else(|_| Belief::uniform())
}

/// The sample with this number. `reached` is empty unless the recipe has a round before its last.
pub(super) fn solve(
    stage: Stage,
    number: u64,
    recipe: &Recipe,
    reached: &Reached,
    solver: Solver,
    networks: &mut Networks,
) -> Sample {
    let stream = recipe.rounds << 48 | (stage.index() as u64) << 32 | number;
    let random = &mut Random::stream(recipe.seed, stream);
    let mut one_of = |pool: &[[f32; ASSIGNMENTS]], blurred| {
        let index = random.below(pool.len());
        Some(draw_near(pool.get(index)?, blurred, random))
    };
    let belief = match Source::of(number, recipe) {
        Source::Paper => Some(draw(stage, false, random)),
        Source::Tilted => Some(draw(stage, true, random)),
        Source::Sharp => None,
        Source::Played => one_of(&reached.played, false),
        Source::Explored => one_of(&reached.explored, number % 2 == 1),
    };
    let belief = belief.unwrap_or_else(|| draw_sharp(stage, random));
    let situation = Situation {
        stage,
        leader: 0,
        belief,
    };
    let (solution, running_wins) = solver.solve_with_running_wins(&situation, networks);
    let wins = match recipe.rounds {
        0 => running_wins,
        _ => solution.wins,
    };
    Sample {
        belief: belief.0.map(|probability| probability as f32),
        wins: wins.map(|win| win as f32),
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
