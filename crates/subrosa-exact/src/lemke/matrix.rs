//! The pure equilibria of a matrix game, which are the cells that pay the row player the most in
//! their column and the column player the most in their row.

use subrosa_core::{Interrupted, Meter, Rational, SequenceForm};

use super::climb::Profile;
use crate::linear::Element;

/// Whether each player has one information set, and every payoff depends on both their actions.
pub(super) fn is_matrix(form: &SequenceForm) -> bool {
    let summary = form.summary();
    let mut entries = form.payoffs().entries();
    summary.infosets == [1, 1]
        && cells(form) <= summary.nodes
        && entries.all(|entry| entry.sequence(0) > 0 && entry.sequence(1) > 0)
}

/// Whether it is a matrix whose table leaves out no cell.
pub(super) fn is_full(form: &SequenceForm) -> bool {
    is_matrix(form) && cells(form) == form.payoffs().entries().len() as u64
}

fn cells(form: &SequenceForm) -> u64 {
    let sequences = form.summary().sequences.iter();
    sequences.map(|&count| count as u64 - 1).product()
}

/// The pure equilibrium of a [matrix game](is_matrix) that has the greatest sum of payoffs.
pub(super) fn best_pure(
    form: &SequenceForm,
    meter: &Meter<'_>,
) -> Result<Option<Profile>, Interrupted> {
    // The most that each player can earn against each opposing sequence.
    let mut most: [Vec<Option<&Rational>>; 2] =
        [1, 0].map(|opponent| vec![None; form.treeplex(opponent).num_sequences()]);
    for_each_cell(form, meter, |cell, payoffs| {
        for player in 0..2 {
            let most = &mut most[player][cell[1 - player]];
            *most = (*most).max(Some(payoffs[player]));
        }
    })?;

    let mut best: Option<(Rational, [usize; 2])> = None;
    for_each_cell(form, meter, |cell, payoffs| {
        if (0..2).all(|player| most[player][cell[1 - player]] == Some(payoffs[player])) {
            let welfare = payoffs[0] + payoffs[1];
            if best.as_ref().is_none_or(|(rival, _)| welfare > *rival) {
                best = Some((welfare, cell));
            }
        }
    })?;
    Ok(best.map(|(_, cell)| cell.map(|sequence| vec![sequence])))
}

/// Visits each pair of sequences with its two payoffs.
fn for_each_cell<'f>(
    form: &'f SequenceForm,
    meter: &Meter<'_>,
    mut visit: impl FnMut([usize; 2], [&'f Rational; 2]),
) -> Result<(), Interrupted> {
    static ZERO: Rational = Rational::ZERO;
    let coefficients = form.payoffs().coefficients::<Rational>();
    // The table is in this order, without the cells that pay nothing.
    let mut entries = form.payoffs().entries().peekable();
    for row in form.treeplex(0).sequences(0) {
        for column in form.treeplex(1).sequences(0) {
            let entry =
                entries.next_if(|entry| entry.sequence(0) == row && entry.sequence(1) == column);
            let payoffs = [0, 1].map(|player| {
                entry.map_or(&ZERO, |entry| &coefficients[entry.coefficient(player)])
            });
            payoffs[0].charge(meter)?;
            payoffs[1].charge(meter)?;
            visit([row, column], payoffs);
        }
    }
    Ok(())
}
