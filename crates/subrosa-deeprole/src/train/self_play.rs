//! The beliefs that networks reach in self-play, at every stage.
//!
//! Whole games would seldom come to a fourth rejection. So a population of situations moves forward
//! through the stages, as in a particle filter. Each stage solves a fixed number of those that have
//! arrived there, drawn by weight, and sends their outcomes on to later stages.

use std::collections::BTreeMap;

use subrosa_cluster::Cluster;
use subrosa_core::{Control, Random};

use crate::roles::ASSIGNMENTS;
use crate::situation::STAGES;
use crate::{
    Assignment, Belief, DeepRoleError, Networks, Proposal, Recipe, Situation, Solution, Solver,
    Stage,
};

/// A stage solves one situation for every this many samples of the recipe, within these bounds.
const SAMPLES_PER_SITUATION: u64 = 40;
const FEWEST_SITUATIONS: u64 = 2;
const MOST_SITUATIONS: u64 = 2_000;
/// The population that is held out is smaller by this factor.
const HELD_OUT_FACTOR: u64 = 4;
/// A stage keeps this many beliefs for each situation that it solves.
const KEPT_PER_SITUATION: u64 = 32;
/// The outcomes that a situation sends to each stage that can follow it.
const OUTCOMES: usize = 48;
/// Exploring weighs an outcome by its probability to this power, so that the beliefs after one
/// seat's deviation, on which its regrets depend, are about as common as those on the path.
const EXPLORING_POWER: f64 = 0.5;
/// The random streams of self-play have this bit set, and those of samples do not.
const STREAM_BIT: u64 = 1 << 62;

/// A belief with the first seat as leader.
pub(super) type Drawn = [f32; ASSIGNMENTS];

/// The beliefs that reach one stage.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Reached {
    /// In proportion to their probability. These are held out.
    pub(super) played: Vec<Drawn>,
    /// From another population, which explores. These are learned from.
    pub(super) explored: Vec<Drawn>,
}

/// One population's way through the stages.
struct Population<'a> {
    networks: &'a Networks,
    solver: Solver,
    seed: u64,
    /// It sets the two populations' random streams apart.
    stream: u64,
    situations: u64,
    power: f64,
}

/// What reaches each stage, in the order of training, when `networks` play for `recipe`.
pub(super) fn reached(
    networks: &Networks,
    solver: Solver,
    recipe: &Recipe,
    control: &Control,
) -> Result<Vec<Reached>, DeepRoleError> {
    let situations = recipe.samples / SAMPLES_PER_SITUATION;
    let exploring = Population {
        networks,
        solver,
        seed: recipe.seed,
        stream: STREAM_BIT | recipe.rounds << 48,
        situations: situations.clamp(FEWEST_SITUATIONS, MOST_SITUATIONS),
        power: EXPLORING_POWER,
    };
    let playing = Population {
        stream: exploring.stream | 1 << 47,
        situations: exploring.situations.div_ceil(HELD_OUT_FACTOR),
        power: 1.0,
        ..exploring
    };
    let both = playing
        .run(control)?
        .into_iter()
        .zip(exploring.run(control)?);
    Ok(both
        .map(|(played, explored)| Reached { played, explored })
        .collect())
}

impl Population<'_> {
    /// For each stage, beliefs that were drawn by weight from those that arrived.
    fn run(&self, control: &Control) -> Result<Vec<Vec<Drawn>>, DeepRoleError> {
        let mut arrived = vec![Vec::new(); STAGES];
        let opening = Belief::uniform().0.map(|probability| probability as f32);
        arrived[Stage::OPENING.index()].push((opening, 1.0));
        let mut kept = vec![Vec::new(); STAGES];
        let stages: Vec<Stage> = Stage::all().collect();
        for &stage in stages.iter().rev() {
            let stream = self.stream | (stage.index() as u64) << 32;
            let here = std::mem::take(&mut arrived[stage.index()]);
            let count = (KEPT_PER_SITUATION * self.situations) as usize;
            let drawn = resample(&here, count, &mut Random::stream(self.seed, stream));
            let total: f64 = here.iter().map(|(_, weight)| weight).sum();

            let mut sent = BTreeMap::new();
            Cluster::local().run(
                &[],
                0..self.situations,
                |number| {
                    control.check()?;
                    let mut random = Random::stream(self.seed, stream + 1 + number);
                    let solution = self.solve(stage, &drawn[number as usize])?;
                    Ok::<_, DeepRoleError>(self.outcomes(&solution, &mut random))
                },
                |number, outcomes| {
                    sent.insert(number, outcomes);
                    Ok(())
                },
            )?;
            for (next, weights, share) in sent.into_values().flatten() {
                arrived[next].push((weights, total * share / self.situations as f64));
            }
            kept[stage.index()] = drawn;
        }
        Ok(kept)
    }

    fn solve(&self, stage: Stage, weights: &Drawn) -> Result<Solution, DeepRoleError> {
        let belief = Belief::new(|assignment| weights[assignment.0].into())?;
        let situation = Situation::new(stage, 0, belief)?;
        Ok(self.solver.solve(&situation, &mut self.networks.clone()))
    }

    /// Draws of what follows, each as a stage's index, a belief and a share of the weight.
    fn outcomes(&self, solution: &Solution, random: &mut Random) -> Vec<(usize, Drawn, f64)> {
        let stage = solution.situation.stage;
        let mut by_stage: BTreeMap<usize, Vec<(Drawn, f64)>> = BTreeMap::new();
        for proposal in Proposal::all(stage) {
            let Some(next) = proposal.stage_after(stage) else {
                continue;
            };
            // The next leader becomes the first seat.
            let joint: [f64; ASSIGNMENTS] = std::array::from_fn(|index| {
                let assignment = Assignment(index).rotated(1);
                let likelihood = solution.likelihood(assignment, proposal).unwrap_or(0.0);
                solution.situation.belief.probability(assignment) * likelihood
            });
            let probability: f64 = joint.iter().sum();
            if probability > 0.0 {
                let belief = joint.map(|weight| (weight / probability) as f32);
                let weight = libm::pow(probability, self.power);
                let alike = by_stage.entry(next.index()).or_default();
                alike.push((belief, weight));
            }
        }
        let mut outcomes = Vec::new();
        for (next, alike) in by_stage {
            let total: f64 = alike.iter().map(|(_, weight)| weight).sum();
            for belief in resample(&alike, OUTCOMES, random) {
                outcomes.push((next, belief, total / OUTCOMES as f64));
            }
        }
        outcomes
    }
}

/// `count` draws by weight, in a random order. They are evenly spaced along the total weight, which
/// repeats fewer than independent draws would.
fn resample(weighted: &[(Drawn, f64)], count: usize, random: &mut Random) -> Vec<Drawn> {
    let total: f64 = weighted.iter().map(|(_, weight)| weight).sum();
    let offset = random.unit();
    let mut drawn = Vec::with_capacity(count);
    let mut passed = 0.0;
    for (index, (belief, weight)) in weighted.iter().enumerate() {
        passed += weight / total * count as f64;
        let is_last = index + 1 == weighted.len();
        while drawn.len() < count && (is_last || drawn.len() as f64 + offset < passed) {
            drawn.push(*belief);
        }
    }
    random.shuffle(&mut drawn);
    drawn
}

impl Reached {
    /// Appends both lists, each as its length and then its floats, in little-endian order.
    pub(super) fn write(&self, bytes: &mut Vec<u8>) {
        for beliefs in [&self.played, &self.explored] {
            bytes.extend((beliefs.len() as u32).to_le_bytes());
            bytes.extend(beliefs.as_flattened().iter().flat_map(|x| x.to_le_bytes()));
        }
    }

    /// Takes what [`write`](Self::write) wrote off the front of `bytes`.
    pub(super) fn read(bytes: &mut &[u8]) -> Option<Self> {
        let mut list = || {
            let (length, rest) = bytes.split_first_chunk()?;
            let length = u32::from_le_bytes(*length) as usize;
            let (floats, rest) = rest.split_at_checked(length.checked_mul(size_of::<Drawn>())?)?;
            *bytes = rest;
            Some(crate::weights::floats_of(floats).as_chunks().0.to_vec())
        };
        Some(Self {
            played: list()?,
            explored: list()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Settings;

    #[test]
    fn draws_are_in_proportion_to_the_weights() {
        let weighted = [0.5, 0.0, 1.5, 2.0].map(|weight| ([weight as f32; ASSIGNMENTS], weight));
        let drawn = resample(&weighted, 40, &mut Random::new(3));
        let count = |(belief, _): (Drawn, f64)| drawn.iter().filter(|&&x| x == belief).count();
        assert_eq!(weighted.map(count), [5, 0, 15, 20]);
    }

    /// The second leader is the first seat, so the first leader is the last.
    #[test]
    fn the_beliefs_after_the_opening_are_those_of_bayes_rule_turned_by_one_seat() {
        let solver = Solver::new(Settings::new().iterations(4)).unwrap();
        let mut networks = Networks::built_in();
        let reached = reached(&networks, solver, &Recipe::quick(), &Control::new()).unwrap();
        assert!(reached.iter().all(|stage| !stage.played.is_empty()));

        let opening = solver.solve(&Situation::opening(), &mut networks);
        let following: Vec<_> = Proposal::all(Stage::OPENING)
            .filter_map(|proposal| opening.next(proposal))
            .collect();
        let stage = Stage::new(0, 0, 1).unwrap();
        for weights in &reached[stage.index()].explored {
            let belief = Belief::new(|assignment| weights[assignment.0].into()).unwrap();
            let is_turned = |next: &Situation| {
                let error = |seat| (next.belief.evil((seat + 1) % 5) - belief.evil(seat)).abs();
                next.stage == stage && (0..5).all(|seat| error(seat) < 1e-5)
            };
            assert!(following.iter().any(is_turned));
        }

        let mut bytes = Vec::new();
        reached[0].write(&mut bytes);
        assert_eq!(Reached::read(&mut &bytes[..]).as_ref(), Some(&reached[0]));
        assert_eq!(Reached::read(&mut &bytes[..bytes.len() - 1]), None);
    }
}
