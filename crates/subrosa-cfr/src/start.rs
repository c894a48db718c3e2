//! Warm starts: from a given profile to the regrets and average of a run that had produced it.
//!
//! As in Brown and Sandholm's "Strategy-Based Warm Starting for Regret Minimization in Games", the
//! profile alone is not enough. Regrets act as an inverse step size, so without regrets of the
//! right size the first iteration jumps far away. And the nearer the profile is to an equilibrium,
//! the more iterations it should count as in the average.
//!
//! The sizes here are not that paper's. Each information set starts with regrets in proportion to
//! its given probabilities, so the first iteration plays the profile itself. Their total is a
//! multiple of the set's *sensitivity*: the regret that it meets when the opponents stray from the
//! profile at random. The profile's *quality* is the sum of the sensitivities over its NashConv,
//! and sets both that multiple and the profile's weight. Neither depends on the payoffs' unit or
//! origin. The constants were tuned on Kuhn and Leduc poker, Liar's dice, The Resistance and random
//! matrices. The regrets are a bounded head start, so CFR's guarantees hold from any profile.

use subrosa_core::{Fingerprint, Random, SequenceForm, Strategy};

use crate::CfrError;

/// The weight of uniform play in each pair of probes. The large ones give a sensitivity to sets
/// that the opponents never lead to, and the small ones to those where the choice is close.
const TREMBLES: [f64; 6] = [0.5, 0.125, 0.025, 0.0, 0.005, 0.0];
const PROBES: usize = 2 * TREMBLES.len();
/// A probe scales each probability by a factor at most this far from 1.
const LARGEST_STRAY: f64 = 0.95;
/// The quality of an exact equilibrium.
const HIGHEST_QUALITY: f64 = 1e12;
/// A profile of this quality gets half the full regrets. Uniform play has a quality of about 1.
const FAIR_QUALITY: f64 = 16.0;
/// A total of regrets that is too small to matter, but which regret matching still follows.
const LEAST_REGRET: f64 = 1e-200;

/// What a warm start needs to know about a profile.
pub(crate) struct Analysis {
    /// Each player's realization plan.
    pub(crate) plans: Vec<Vec<f64>>,
    /// By player and information set. It is positive.
    pub(crate) sensitivities: Vec<Vec<f64>>,
    /// The sum of the sensitivities, as [`total`](Self::total) takes it.
    pub(crate) size: f64,
    /// From 1 to [`HIGHEST_QUALITY`].
    pub(crate) quality: f64,
}

impl Analysis {
    pub(crate) fn new(form: &SequenceForm, profile: &[Strategy<f64>]) -> Result<Self, CfrError> {
        let nash_conv = form.evaluate(profile)?.nash_conv;
        let plans = profile
            .iter()
            .map(|strategy| strategy.realization_plan(form))
            .collect::<Result<_, _>>()?;
        let mut sensitivities: Vec<_> = (0..form.num_players())
            .map(|player| vec![LEAST_REGRET; form.treeplex(player).num_infosets()])
            .collect();
        for probe in 0..PROBES {
            let strayed: Vec<_> = profile
                .iter()
                .map(|strategy| strayed_plan(form, strategy, probe))
                .collect();
            for (strategy, totals) in profile.iter().zip(&mut sensitivities) {
                add_regrets(form, strategy, &strayed, totals);
            }
        }
        let mut analysis = Self {
            plans,
            sensitivities,
            size: 0.0,
            quality: HIGHEST_QUALITY,
        };
        analysis.size = analysis.total(form, |sensitivity| sensitivity);
        if nash_conv > 0.0 {
            analysis.quality = (analysis.size / nash_conv).clamp(1.0, HIGHEST_QUALITY);
        }
        Ok(analysis)
    }

    /// The share of the full regrets that the profile gets. It is near 0 for a poor profile, which
    /// is then quickly left behind.
    pub(crate) fn trust(&self) -> f64 {
        let doubt = FAIR_QUALITY / self.quality;
        let squared = doubt * doubt;
        1.0 / (1.0 + squared * squared)
    }

    /// The sum of `amount(sensitivity)` over all sets, each weighted by its player's own
    /// probability of getting there.
    pub(crate) fn total(&self, form: &SequenceForm, amount: impl Fn(f64) -> f64) -> f64 {
        let mut total = 0.0;
        for (player, plan) in self.plans.iter().enumerate() {
            let sets = form.treeplex(player).infosets();
            for ((parent, _), &sensitivity) in sets.zip(&self.sensitivities[player]) {
                total += plan[parent] * amount(sensitivity);
            }
        }
        total
    }
}

/// The realization plan of `strategy` with a tremble added, and each probability scaled at random.
/// Probes come in pairs that stray in opposite directions.
fn strayed_plan(form: &SequenceForm, strategy: &Strategy<f64>, probe: usize) -> Vec<f64> {
    let pair = probe / 2;
    let treeplex = form.treeplex(strategy.player());
    let mut random = Random::stream(pair as u64, strategy.player() as u64);
    let direction = if probe.is_multiple_of(2) { 1.0 } else { -1.0 };
    let mut plan = vec![1.0; treeplex.num_sequences()];
    for (infoset, (parent, sequences)) in treeplex.infosets().enumerate() {
        let reach = plan[parent];
        let weights = &mut plan[sequences];
        let floor = TREMBLES[pair] / weights.len() as f64;
        for (weight, probability) in weights.iter_mut().zip(strategy.at(form, infoset)) {
            let stray = direction * LARGEST_STRAY * (2.0 * random.unit() - 1.0);
            *weight = (probability + floor) * (1.0 + stray);
        }
        let scale = reach / weights.iter().sum::<f64>();
        for weight in weights {
            *weight *= scale;
        }
    }
    plan
}

/// Adds to `totals` one probe's share of each set's largest counterfactual regret against `plans`.
fn add_regrets(
    form: &SequenceForm,
    strategy: &Strategy<f64>,
    plans: &[Vec<f64>],
    totals: &mut [f64],
) {
    let player = strategy.player();
    let treeplex = form.treeplex(player);
    let coefficients = form.payoffs().coefficients::<f64>();
    let mut values = vec![0.0; treeplex.num_sequences()];
    for entry in form.payoffs().entries() {
        let opponents = (0..plans.len()).filter(|&other| other != player);
        let reach: f64 = opponents
            .map(|other| plans[other][entry.sequence(other)])
            .product();
        values[entry.sequence(player)] += reach * coefficients[entry.coefficient(player)];
    }
    for (infoset, (parent, sequences)) in treeplex.infosets().enumerate().rev() {
        let action_values = &values[sequences];
        let terms = action_values.iter().zip(strategy.at(form, infoset));
        let value: f64 = terms.map(|(value, probability)| value * probability).sum();
        let best = action_values.iter().copied().fold(value, f64::max);
        totals[infoset] += (best - value) / PROBES as f64;
        values[parent] += value;
    }
}

/// A short digest of `profile`, by which a checkpoint is tied to its start.
pub(crate) fn digest(form: &SequenceForm, profile: &[Strategy<f64>]) -> String {
    let mut bytes = Vec::new();
    for strategy in profile {
        for infoset in 0..form.treeplex(strategy.player()).num_infosets() {
            let probabilities = strategy.at(form, infoset).iter();
            bytes.extend(probabilities.flat_map(|probability| probability.to_le_bytes()));
        }
    }
    abbreviated(Fingerprint::of_bytes(&bytes))
}

/// The first 16 digits of `fingerprint`, which are enough for a line of settings.
pub(crate) fn abbreviated(fingerprint: Fingerprint) -> String {
    fingerprint.to_string()[..16].to_owned()
}
