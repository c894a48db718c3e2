//! One player's LP in the game restricted to two menus.
//!
//! With `x` the player's plan, `A` their payoffs, and `q` a value for each of the opponent's
//! information sets: `max q₀` subject to `Fᵀq − Aᵀx + s = 0`, `E x = e`, `x, s ≥ 0`. The duals of
//! the first rows are the opponent's plan. Columns are `q`, then `s`, then `x`; rows are the
//! opponent's sequences, then `x₀ = 1`, then the player's information sets.

use super::menu::{Folded, Menu};
use super::payoffs::Payoffs;
use super::simplex::{Halt, Program, optimise};
use crate::budget::Budget;
use crate::linear::{Columns, Field, Vector};

/// Pivots from the menus' basis to one that is optimal for `player`, and returns both plans.
///
/// The opponent's plan is then feasible. The player's may not be, since their constraints are
/// shifted to suit the first basis. That shows in the opponent's program as a column that gains,
/// so solving for each player in turn does the work of a dual simplex method.
pub(super) fn solve<F: Field>(
    payoffs: &Payoffs<'_, F>,
    menus: &mut [Menu<'_>; 2],
    player: usize,
    budget: &mut Budget<'_>,
) -> Result<[Vec<F>; 2], Halt> {
    let folded = menus.each_ref().map(Menu::fold);
    let (own, other) = (&folded[player], &folded[1 - player]);
    let (one, minus_one) = (F::from_integer(1), F::from_integer(-1));
    let root_row = other.sequences.len() as u32;

    let mut columns = Columns::new();
    columns.push([(0, one.clone())]);
    for (parent, sequences) in &other.infosets {
        columns.push(
            sequences
                .clone()
                .map(|row| (row, one.clone()))
                .chain([(*parent, minus_one.clone())]),
        );
    }
    let first_slack = columns.len();
    (0..root_row).for_each(|row| columns.push([(row, one.clone())]));
    let first_weight = columns.len();
    let flows = own
        .infosets
        .iter()
        .zip(root_row + 1..)
        .flat_map(|((parent, sequences), row)| {
            sequences
                .clone()
                .map(move |sequence| (sequence as usize, row, 1))
                .chain([(*parent as usize, row, -1)])
        });
    let flows = Columns::collect(own.sequences.len(), 0, flows.chain([(0, root_row, 1)]));
    let losses = losses(payoffs, &folded, menus, player);
    for sequence in 0..own.sequences.len() {
        let flows = flows
            .get(sequence)
            .iter()
            .map(|&(row, sign)| (row, F::from_integer(sign)));
        columns.push(losses.get(sequence).iter().cloned().chain(flows));
    }

    let mut is_basic = vec![true; first_slack];
    is_basic.extend(
        other
            .sequences
            .iter()
            .map(|&sequence| !menus[1 - player].played[sequence]),
    );
    is_basic.extend(
        own.sequences
            .iter()
            .map(|&sequence| menus[player].played[sequence]),
    );
    let program = Program {
        columns,
        rows: root_row as usize + 1 + own.infosets.len(),
        free: first_slack,
        unit_row: root_row as usize,
    };
    let optimum = optimise(&program, &mut is_basic, budget)?;

    other
        .sequences
        .iter()
        .zip(&is_basic[first_slack..])
        .for_each(|(&sequence, slack)| menus[1 - player].played[sequence] = !slack);
    own.sequences
        .iter()
        .zip(&is_basic[first_weight..])
        .for_each(|(&sequence, &basic)| menus[player].played[sequence] = basic);
    let duals: Vec<F> = optimum.costs[first_slack..first_weight]
        .iter()
        .map(F::negated)
        .collect();
    let mut plans = [
        own.unfold(&optimum.values[first_weight..], menus[player].played.len()),
        other.unfold(&duals, menus[1 - player].played.len()),
    ];
    plans.rotate_left(player);
    Ok(plans)
}

/// `−A` for `player`, with a column for each of their folded sequences.
fn losses<F: Field>(
    payoffs: &Payoffs<'_, F>,
    folded: &[Folded; 2],
    menus: &[Menu<'_>; 2],
    player: usize,
) -> Columns<F> {
    let owner = payoffs.pattern.owner;
    let (wide, narrow) = (&folded[owner], &folded[1 - owner]);
    let mut rows = vec![None; menus[1 - owner].played.len()];
    narrow
        .members
        .iter()
        .for_each(|&(sequence, index)| rows[sequence] = Some(index as usize));
    let groups = Columns::collect(
        wide.sequences.len(),
        (),
        wide.members
            .iter()
            .map(|&(sequence, index)| (index as usize, sequence as u32, ())),
    );
    let (mut columns, mut sum) = (Columns::new(), Vector::<F>::new());
    for group in 0..groups.len() {
        sum.reset(narrow.sequences.len());
        for &(other, coefficient) in groups
            .get(group)
            .iter()
            .flat_map(|&(sequence, ())| payoffs.pattern.columns.get(sequence as usize))
        {
            if let Some(row) = rows[other as usize] {
                sum.set(
                    row,
                    sum.values[row].plus(&payoffs.coefficients[coefficient as usize]),
                );
            }
        }
        columns.push(sum.iter().map(|(row, value)| {
            (
                row as u32,
                if player == owner {
                    value.negated()
                } else {
                    value.clone()
                },
            )
        }));
    }
    if player == owner {
        columns
    } else {
        columns.transposed(narrow.sequences.len(), F::zero())
    }
}
