//! The first restricted game, which holds the sequences that the guide plays.

use subrosa_core::SequenceForm;

use crate::guide::Guide;
use crate::restriction::Restriction;

/// The guide suggests a sequence whose weight is more than this share of what it would be if each
/// of its moves were the likeliest at its set.
const LEAST_SHARE: f64 = 0.01;
/// A guide is diffuse if it suggests more than this many choices for each of the other's, and this
/// many more.
const DIFFUSE_RATIO: usize = 4;
const DIFFUSE_SURPLUS: usize = 10_000;
/// Of a diffuse guide's suggestions, only those with more than this weight are taken.
const LEAST_WEIGHT: f64 = 0.01;

/// What both players' guides suggest.
pub(super) struct Suggestion<'f> {
    pub(super) restricted: [Restriction<'f>; 2],
    /// Whether a guide was diffuse. A basis has as many choices of one player as of the other, so
    /// a guide that suggests far more is mixing where nothing is at stake.
    pub(super) is_thinned: bool,
}

impl<'f> Suggestion<'f> {
    pub(super) fn new(form: &'f SequenceForm, guides: &[Guide; 2]) -> Self {
        let choices = guides.each_ref().map(|guide| choices(form, guide));
        let is_diffuse = [0, 1].map(|player| {
            choices[player].len() > DIFFUSE_RATIO * choices[1 - player].len() + DIFFUSE_SURPLUS
        });
        let restricted = [0, 1].map(|player| {
            let likeliest = &guides[player].likeliest;
            let mut restriction = Restriction::new(form.treeplex(player), likeliest);
            for &(sequence, weight) in &choices[player] {
                if !is_diffuse[player] || weight > LEAST_WEIGHT {
                    restriction.admit(sequence, likeliest);
                }
            }
            restriction
        });
        Self {
            restricted,
            is_thinned: is_diffuse.contains(&true),
        }
    }
}

/// The sequences that a guide suggests beside the likeliest at each set, with their weights. Each
/// comes after those that lead to it.
fn choices(form: &SequenceForm, guide: &Guide) -> Vec<(usize, f64)> {
    let treeplex = form.treeplex(guide.strategy.player());
    let mut choices = Vec::new();
    let mut pending = vec![(0, 1.0, 1.0)];
    while let Some((parent, parent_share, parent_weight)) = pending.pop() {
        for infoset in treeplex.children(parent) {
            let probabilities = guide.strategy.at(form, infoset);
            let largest = probabilities.iter().copied().fold(0.0, f64::max);
            for (sequence, probability) in treeplex.sequences(infoset).zip(probabilities) {
                let share = parent_share * probability / largest;
                let weight = parent_weight * probability;
                if share > LEAST_SHARE {
                    pending.push((sequence, share, weight));
                    if sequence != guide.likeliest[infoset] {
                        choices.push((sequence, weight));
                    }
                }
            }
        }
    }
    choices
}
