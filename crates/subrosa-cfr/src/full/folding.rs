//! CFR on a game's quotient by its symmetries.
//!
//! From a symmetric start, CFR treats all sequences of one class alike for ever. An action of the
//! quotient stands for `m` actions of a set, its *multiplicity*, and its regret here is `m` times
//! each one's. Regret matching then gives it their total probability, and with no positive regret
//! actions are played in proportion to `m`. So but for rounding, the iterates are the whole game's.

use subrosa_core::{Fold, SequenceForm, Strategy};

use super::lanes::{Lanes, WIDTH, cells_mut};
use super::layout::Layout;

/// Probabilities that differ by no more than this differ by rounding, as in a solution file.
const ROUNDING: f64 = 1e-14;

/// The multiplicities by row of `player`'s layout of the quotient, or nothing if they are all 1.
pub(super) fn multiplicities(fold: &Fold, player: usize, layout: &Layout) -> Vec<Lanes> {
    let mut rows = Vec::new();
    for (_, sequences) in fold.form().treeplex(player).infosets() {
        // A set with one action has no cells of its own.
        if sequences.len() == 1 {
            continue;
        }
        for sequence in sequences {
            let multiplicity = fold.multiplicity(player, sequence);
            if multiplicity > 1 {
                rows.resize(layout.num_rows(), Lanes([1.0; WIDTH]));
                cells_mut(&mut rows)[layout.cells[sequence] as usize] = multiplicity.into();
            }
        }
    }
    rows
}

/// Gives each set of the quotient that has no weight in `plan` the whole game's uniform strategy.
pub(super) fn fill_unplayed(fold: &Fold, player: usize, plan: &mut [f64]) {
    for (_, sequences) in fold.form().treeplex(player).infosets() {
        if plan[sequences.clone()].iter().all(|&weight| weight == 0.0) {
            for sequence in sequences {
                plan[sequence] = fold.multiplicity(player, sequence).into();
            }
        }
    }
}

/// Whether `profile`, which must be of `whole`, plays all the sequences of a class alike.
pub(super) fn is_symmetric(fold: &Fold, whole: &SequenceForm, profile: &[Strategy<f64>]) -> bool {
    for (player, strategy) in profile.iter().enumerate() {
        let mut firsts = vec![None; fold.form().treeplex(player).num_sequences()];
        for (infoset, (_, sequences)) in whole.treeplex(player).infosets().enumerate() {
            for (sequence, &probability) in sequences.zip(strategy.at(whole, infoset)) {
                let first = firsts[fold.class(player, sequence)].get_or_insert(probability);
                if (*first - probability).abs() > ROUNDING {
                    return false;
                }
            }
        }
    }
    true
}
