//! The sequence-form LCP of a two-player game (Koller, Megiddo and von Stengel).
//!
//! For the first player, with plan `x`, payoffs `A` and a free value `p` for each information
//! set: `w = Eᵀp − A y ≥ 0`, `x ≥ 0`, `xᵀw = 0` and `E x = e`; the same for the second.
//!
//! The path starts from a pure strategy for each player, and `z₀` is a fine on every other action.
//! So the plans stay in their bounded polytopes, and with a large fine the start is the only
//! equilibrium. The path therefore cannot end on a ray, whatever the signs of the payoffs.

use subrosa_core::{Random, Rational, SequenceForm};

use super::path::System;
use crate::guide::Guide;
use crate::linear::{Columns, Exact};

/// Pairs are the first player's sequences, the second's, then each player's constraints.
pub(super) fn system<F: Exact>(form: &SequenceForm, guides: &[Guide; 2]) -> System<F> {
    let [sequences, infosets] = [&form.summary().sequences, &form.summary().infosets];
    let first_sequence = [0, sequences[0]];
    let first_equation = sequences[0] + sequences[1];
    let root = [first_equation, first_equation + 1 + infosets[0]];
    let n = root[1] + 1 + infosets[1];
    let mut rng = Random::new(0);

    let coefficients: Vec<F> = form
        .payoffs()
        .coefficients()
        .iter()
        .map(F::from_rational)
        .collect();
    let mut entries: Vec<_> = (0..n)
        .map(|row| (row, row as u32, F::from_integer(1)))
        .collect();
    let (mut q, mut starts_with_z) = (vec![F::zero(); n], vec![true; n]);
    for player in 0..2 {
        let (own, other) = (first_sequence[player], first_sequence[1 - player]);
        let payoffs = form.payoffs().entries().map(|entry| {
            (
                n + other + entry.sequence(1 - player),
                (own + entry.sequence(player)) as u32,
                coefficients[entry.coefficient(player)].clone(),
            )
        });
        entries.extend(payoffs.filter(|(.., value)| !value.is_zero()));

        let mut flow = |constraint: usize, sequence: usize, sign: i64| {
            entries.push((n + own + sequence, constraint as u32, F::from_integer(sign)));
            entries.push((
                n + constraint,
                (own + sequence) as u32,
                F::from_integer(-sign),
            ));
        };
        flow(root[player], 0, 1);
        q[root[player]] = F::from_integer(1);
        for ((parent, sequences), constraint) in
            form.treeplex(player).infosets().zip(root[player] + 1..)
        {
            flow(constraint, parent, -1);
            sequences.for_each(|sequence| flow(constraint, sequence, 1));
        }
        for (sequence, fine) in fines(form, &guides[player]) {
            starts_with_z[own + sequence] = false;
            entries.push((2 * n, (own + sequence) as u32, F::from_integer(-fine)));
        }
    }
    // Positive on the constraints, it gives every information set some weight of its own.
    let tie_breaker = (0..n)
        .map(|_| F::from_integer(1 + rng.below(1 << 16) as i64))
        .collect();
    System {
        columns: Columns::collect(2 * n + 1, F::zero(), entries.iter().cloned()),
        q,
        tie_breaker,
        starts_with_z,
        first_equation,
    }
}

/// Each sequence off the starting strategy, and its fine. Actions that the guide plays come
/// cheap, so the path tries those first and is several times shorter.
fn fines<'g>(form: &'g SequenceForm, guide: &'g Guide) -> impl Iterator<Item = (usize, i64)> {
    form.treeplex(guide.strategy.player())
        .infosets()
        .enumerate()
        .flat_map(move |(infoset, (_, sequences))| {
            let others = sequences
                .zip(guide.strategy.at(form, infoset))
                .filter(move |&(sequence, _)| sequence != guide.likeliest[infoset]);
            others.map(|(sequence, &odds)| (sequence, if odds > 0.01 { 1 } else { 1 << 16 }))
        })
}

/// The two realization plans in a solution.
pub(super) fn plans<F: Exact>(form: &SequenceForm, values: &[F]) -> [Vec<Rational>; 2] {
    let mut weights = values[values.len() / 2..].iter().map(F::to_rational);
    [0, 1].map(|player| {
        weights
            .by_ref()
            .take(form.treeplex(player).num_sequences())
            .collect()
    })
}
