//! A local search, in floats, for pure equilibria that pay well.
//!
//! To find the best one in a tree is NP-hard, even if the players share their payoffs. A *climb*
//! has the players respond in turn to each other. At first the other trembles, so that a player
//! also learns what to do after moves that are not made yet, which is how a better convention is
//! found. Then they respond without trembles, and if neither gains it is an equilibrium.

use subrosa_core::{Interrupted, Meter, Random};

use super::payoffs::{Payoffs, dot, is_common};
use crate::linear::TOLERANCE;
use crate::response::Response;
use crate::trembles::Perturbed;

/// The search reads about this many entries and sequences, or makes `FEWEST_RESPONSES`.
const EFFORT: usize = 1 << 22;
const FEWEST_RESPONSES: usize = 32;
/// Each half of a climb makes at most this many responses.
const LONGEST_CLIMB: usize = 16;
/// The search ends after this many climbs without a better equilibrium. With common payoffs every
/// climb leads to one, and the best equilibrium of all is pure, so more climbs are worth making.
const PATIENCE: usize = 8;
const COMMON_PATIENCE: usize = 128;
/// Climbs take these in turn: the share of sets at which the best profile so far is drawn afresh,
/// and the most that a set's other actions get when a player trembles.
const REDRAWN: [f64; 4] = [0.0, 1.0, 0.0, 0.25];
const TREMBLES: [f64; 3] = [0.01, 0.1, 0.5];
/// A player keeps an action that is within this share of the best.
const INERTIA: f64 = 1e-12;

/// Each player's sequence at each information set.
pub(super) type Profile = [Vec<usize>; 2];

struct Climber<'a> {
    payoffs: &'a Payoffs<'a, f64>,
    meter: &'a Meter<'a>,
    random: Random,
    profile: Profile,
    responses: usize,
}

/// The pure equilibrium with the greatest sum of payoffs that climbs from `first` find.
pub(super) fn best_pure<'a>(
    payoffs: &'a Payoffs<'a, f64>,
    first: Profile,
    meter: &'a Meter<'a>,
) -> Result<Option<Profile>, Interrupted> {
    let mut climber = Climber {
        payoffs,
        meter,
        random: Random::new(0),
        profile: first,
        responses: 0,
    };
    let form = payoffs.form;
    if form.constant_sum().is_some() {
        // Every equilibrium pays the same, and responses in turn seldom settle.
        return Ok(climber.settle(2)?.then_some(climber.profile));
    }
    let is_common = is_common(form);
    let sequences = form.summary().total_sequences();
    let patience = if is_common {
        COMMON_PATIENCE.min(2 * sequences)
    } else {
        PATIENCE.min(sequences / 2)
    };
    let most_responses = FEWEST_RESPONSES.max(EFFORT / payoffs.size());

    let mut best: Option<(f64, Profile)> = None;
    let mut latest_gain = 0;
    for climb in 0.. {
        if climber.settle(LONGEST_CLIMB)? {
            let welfare = payoffs.welfare(&plans(payoffs, &climber.profile), meter)?;
            let gain = best
                .as_ref()
                .map_or(f64::INFINITY, |(most, _)| welfare - most);
            if gain > TOLERANCE {
                latest_gain = climb;
            }
            // To move among equals leads on to better ones.
            if gain >= 0.0 {
                best = Some((welfare, climber.profile.clone()));
            }
        }
        if climb >= latest_gain + patience || climber.responses >= most_responses {
            break;
        }
        if let Some((_, profile)) = &best {
            climber.profile.clone_from(profile);
        }
        climber.redraw(REDRAWN[climb % REDRAWN.len()]);
        let is_joint = !is_common && climber.random.below(2) == 0;
        climber.tremble(TREMBLES[climb % TREMBLES.len()], is_joint)?;
    }
    Ok(best.map(|(_, profile)| profile))
}

/// The realization plans of a profile.
pub(super) fn plans(payoffs: &Payoffs<'_, f64>, profile: &Profile) -> [Vec<f64>; 2] {
    [0, 1].map(|player| plan(payoffs, profile, player, |_| 0.0))
}

/// `player`'s realization plan, if each sequence outside `profile` has the probability `slip`.
fn plan(
    payoffs: &Payoffs<'_, f64>,
    profile: &Profile,
    player: usize,
    slip: impl Fn(usize) -> f64,
) -> Vec<f64> {
    let treeplex = payoffs.form.treeplex(player);
    let mut plan = vec![0.0; treeplex.num_sequences()];
    plan[0] = 1.0;
    for ((parent, sequences), &chosen) in treeplex.infosets().zip(&profile[player]) {
        let mut rest = plan[parent];
        for sequence in sequences.filter(|&sequence| sequence != chosen) {
            plan[sequence] = plan[parent] * slip(sequence);
            rest -= plan[sequence];
        }
        plan[chosen] = rest;
    }
    plan
}

impl Climber<'_> {
    /// Draws a new action at about this share of the sets.
    fn redraw(&mut self, share: f64) {
        for (player, choices) in self.profile.iter_mut().enumerate() {
            let sets = self.payoffs.form.treeplex(player).infosets();
            for ((_, sequences), choice) in sets.zip(choices) {
                if self.random.unit() < share {
                    *choice = sequences.start + self.random.below(sequences.len());
                }
            }
        }
    }

    /// Has the players respond in turn to each other's trembles, until nothing changes. If it
    /// `is_joint`, each seeks the sum of their payoffs.
    fn tremble(&mut self, size: f64, is_joint: bool) -> Result<(), Interrupted> {
        let slips = [0, 1].map(|player| {
            let mut slips = vec![0.0];
            for (_, sequences) in self.payoffs.form.treeplex(player).infosets() {
                let most = size / sequences.len() as f64;
                slips.extend(sequences.map(|_| most * self.random.unit()));
            }
            slips
        });
        let mut player = self.random.below(2);
        for turn in 0..LONGEST_CLIMB {
            let slip = |sequence: usize| slips[1 - player][sequence];
            let opposing = plan(self.payoffs, &self.profile, 1 - player, slip);
            let earnings = if is_joint {
                self.payoffs
                    .jointly_against(player, &opposing, self.meter)?
            } else {
                self.payoffs.against(player, &opposing, self.meter)?
            };
            let response = self.response(player, earnings)?;
            if !self.adopt(player, &response) && turn > 0 {
                break;
            }
            player = 1 - player;
        }
        Ok(())
    }

    /// Has the players respond in turn, and says whether within `turns` neither gains any more.
    fn settle(&mut self, turns: usize) -> Result<bool, Interrupted> {
        let mut plans = plans(self.payoffs, &self.profile);
        for turn in 0..turns {
            let player = turn % 2;
            let earnings = self
                .payoffs
                .against(player, &plans[1 - player], self.meter)?;
            let value = dot(&earnings, &plans[player]);
            let response = self.response(player, earnings)?;
            if response.values[0] > value + TOLERANCE {
                self.adopt(player, &response);
                plans[player] = plan(self.payoffs, &self.profile, player, |_| 0.0);
            } else if turn > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn response(
        &mut self,
        player: usize,
        earnings: Vec<f64>,
    ) -> Result<Response<f64>, Interrupted> {
        self.responses += 1;
        Response::new(self.payoffs.form.treeplex(player), earnings, self.meter)
    }

    /// Switches `player` to `response` at the sets where it is better, and says if there were any.
    fn adopt(&mut self, player: usize, response: &Response<f64>) -> bool {
        let mut has_changed = false;
        for (choice, &best) in self.profile[player].iter_mut().zip(&response.best) {
            let most = response.values[best];
            if most - response.values[*choice] > INERTIA * most.abs() {
                *choice = best;
                has_changed = true;
            }
        }
        has_changed
    }
}
