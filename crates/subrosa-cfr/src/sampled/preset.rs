//! What a sampling solver knows before its first pass: the held sets, and a warm start.
//!
//! A held set keeps its probabilities in both columns of its cells, and no pass changes them. The
//! held cells come first in the table, so one comparison tells them from the rest.

use subrosa_core::{Fixed, SequenceForm, Strategy, StrategyError};

use super::settings::Scheme;
use super::table::{AVERAGE, Slot};
use crate::CfrError;
use crate::start::{Analysis, digest};

/// A set's first regrets, in units of the noise that the profile's iterations would have left.
const STRENGTH: f64 = 10.0;
/// A profile counts as the iterations after which this multiple of the noise equals its NashConv.
const NOISE_MARGIN: f64 = 2.0;
/// Outcome sampling is about this many times as noisy as the other schemes.
const OUTCOME_NOISE: f64 = 3.0;
/// A profile counts as at most the square of this many iterations.
const LARGEST_ROOT: f64 = 1e6;

/// The first contents of the table.
#[derive(Default)]
pub(super) struct Preset {
    /// The player and index of each set, in the order of the cells.
    pub(super) sets: Vec<(usize, usize)>,
    pub(super) cells: Vec<[f64; 2]>,
    pub(super) held_cells: u32,
    pub(super) start: Option<Start>,
}

/// A warm start's part in the average.
///
/// The weight that a sampled iteration gives a set depends on how often chance leads there, which
/// the sequence form does not say. So the start is kept apart, and mixed in when the table is read.
pub(super) struct Start {
    pub(super) profile: Vec<Strategy<f64>>,
    pub(super) digest: String,
    /// By cell.
    pub(super) probabilities: Vec<f64>,
    /// The number of iterations that the profile counts as.
    pub(super) iterations: f64,
}

impl Start {
    /// Mixes the start into `average`, which is what `iterations` sampled ones gave at `slot`.
    pub(super) fn mix_in(
        &self,
        slot: Slot,
        cells: &[[f64; 2]],
        iterations: u64,
        average: &mut [f64],
    ) {
        let is_sampled = cells.iter().any(|cell| cell[AVERAGE] > 0.0);
        let sampled = if is_sampled { iterations as f64 } else { 0.0 };
        let share = sampled / (sampled + self.iterations);
        let given = self.probabilities.get(slot.range()).unwrap_or_default();
        for (probability, given) in average.iter_mut().zip(given) {
            *probability = share * *probability + (1.0 - share) * given;
        }
    }
}

impl Preset {
    pub(super) fn new(
        form: &SequenceForm,
        scheme: Scheme,
        fixed: Option<&Fixed>,
        profile: Option<&[Strategy<f64>]>,
    ) -> Result<Self, CfrError> {
        if fixed.is_some_and(|fixed| fixed.whole().fingerprint() != form.fingerprint()) {
            return Err(StrategyError::WrongGame(0).into());
        }
        let mut preset = Self::default();
        let mut free_sets = vec![Vec::new(); form.num_players()];
        for (player, free_sets) in free_sets.iter_mut().enumerate() {
            for infoset in 0..form.treeplex(player).num_infosets() {
                let Some(held) = fixed.and_then(|fixed| fixed.at(player, infoset)) else {
                    free_sets.push(infoset);
                    continue;
                };
                preset.sets.push((player, infoset));
                let cells = held.iter().map(|probability| [probability.to_f64(); 2]);
                preset.cells.extend(cells);
            }
        }
        preset.held_cells = preset.cells.len() as u32;
        let Some(profile) = profile else {
            return Ok(preset);
        };

        let (analysis, rest) = match fixed {
            Some(fixed) => {
                let restricted = fixed.restrict(profile)?;
                (Analysis::new(fixed.rest(), &restricted)?, fixed.rest())
            }
            None => (Analysis::new(form, profile)?, form),
        };
        // Sampling meets a set of small sensitivity seldom, but then at full size. So the noise of
        // one iteration goes as the square root of the sensitivity, and that of many as the square
        // root of their number.
        let is_outcome = matches!(scheme, Scheme::Outcome(_));
        let noisiness = if is_outcome { OUTCOME_NOISE } else { 1.0 };
        let noise = |sensitivity: f64| noisiness * sensitivity.sqrt() * analysis.size.sqrt();
        let relative_noise = analysis.total(rest, noise) / analysis.size.max(f64::MIN_POSITIVE);
        let root = (NOISE_MARGIN * relative_noise * analysis.quality).clamp(1.0, LARGEST_ROOT);
        let iterations = root * root;
        let strength = STRENGTH * analysis.trust().sqrt() * root;

        let mut probabilities: Vec<f64> = preset.cells.iter().map(|cell| cell[0]).collect();
        for (player, free_sets) in free_sets.iter().enumerate() {
            for (&infoset, &sensitivity) in free_sets.iter().zip(&analysis.sensitivities[player]) {
                preset.sets.push((player, infoset));
                for &probability in profile[player].at(form, infoset) {
                    let regret = strength * noise(sensitivity) * probability;
                    preset.cells.push([regret, 0.0]);
                    probabilities.push(probability);
                }
            }
        }
        preset.start = Some(Start {
            profile: profile.to_vec(),
            digest: digest(form, profile),
            probabilities,
            iterations,
        });
        Ok(preset)
    }
}
