//! The sequence-form LCP of a two-player game (Koller, Megiddo and von Stengel).
//!
//! For the first player, with plan `x`, payoffs `A` and a free value `p` for each information
//! set: `w = Eᵀp − A y ≥ 0`, `x ≥ 0`, `xᵀw = 0` and `E x = e`; the same for the second.
//!
//! The path starts from a pure strategy for each player, and `z₀` is a penalty on every other
//! action. So the plans stay in their bounded polytopes, and with a large penalty the start is the
//! only equilibrium. The path therefore cannot end on a ray, whatever the signs of the payoffs.

use subrosa_core::{Interrupted, Meter, Rational, SequenceForm};

use super::path::{System, tie_breaker};
use crate::guide::Guide;
use crate::linear::{Columns, Exact};

/// An action to which the guide gives more than this probability has the light penalty.
const LIKELY: f64 = 0.01;
const LIGHT_PENALTY: i64 = 1;
const HEAVY_PENALTY: i64 = 1 << 16;

/// Pairs are the first player's sequences, the second's, then each player's constraints.
pub(super) fn system<F: Exact>(
    form: &SequenceForm,
    guides: &[Guide; 2],
    meter: &Meter<'_>,
) -> Result<System<F>, Interrupted> {
    let sequences = &form.summary().sequences;
    let infosets = &form.summary().infosets;
    let first_sequence = [0, sequences[0]];
    let first_equation = sequences[0] + sequences[1];
    // The constraint that gives each player's empty sequence the weight 1. Their sets' follow it.
    let root = [first_equation, first_equation + 1 + infosets[0]];
    let n = root[1] + 1 + infosets[1];
    let artificial = 2 * n;

    // Each entry is a column, a row and a value. The columns of `w` come first.
    let mut entries: Vec<_> = (0..n)
        .map(|row| (row, row as u32, F::from_integer(1)))
        .collect();
    let coefficients = F::from_rationals(form.payoffs().coefficients(), meter)?;
    let mut q = vec![F::zero(); n];
    let mut starts_with_z = vec![true; n];
    for player in 0..2 {
        let own = first_sequence[player];
        let other = first_sequence[1 - player];
        for entry in form.payoffs().entries() {
            let payoff = &coefficients[entry.coefficient(player)];
            payoff.charge(meter)?;
            if !payoff.is_zero() {
                let column = n + other + entry.sequence(1 - player);
                let row = own + entry.sequence(player);
                entries.push((column, row as u32, payoff.clone()));
            }
        }

        // An entry of `E`, and the same of `−Eᵀ`.
        let mut flow = |constraint: usize, sequence: usize, sign: i64| {
            let pair = own + sequence;
            entries.push((n + pair, constraint as u32, F::from_integer(sign)));
            entries.push((n + constraint, pair as u32, F::from_integer(-sign)));
        };
        flow(root[player], 0, 1);
        q[root[player]] = F::from_integer(1);
        let sets = form.treeplex(player).infosets();
        for ((parent, sequences), constraint) in sets.zip(root[player] + 1..) {
            meter.count(sequences.len())?;
            flow(constraint, parent, -1);
            for sequence in sequences {
                flow(constraint, sequence, 1);
            }
        }

        for (sequence, penalty) in penalties(form, &guides[player]) {
            let pair = own + sequence;
            starts_with_z[pair] = false;
            entries.push((artificial, pair as u32, F::from_integer(-penalty)));
        }
    }
    meter.count(entries.len())?;
    Ok(System {
        columns: Columns::collect(artificial + 1, F::zero(), entries.iter().cloned()),
        q,
        // Positive on the constraints, it gives every information set some weight of its own.
        tie_breaker: tie_breaker(n),
        starts_with_z,
        first_equation,
    })
}

/// Each sequence off the starting strategy, and its penalty. Actions that the guide plays come
/// cheap, so the path tries those first and is several times shorter.
fn penalties<'g>(form: &'g SequenceForm, guide: &'g Guide) -> impl Iterator<Item = (usize, i64)> {
    let sets = form.treeplex(guide.strategy.player()).infosets();
    sets.enumerate().flat_map(move |(infoset, (_, sequences))| {
        sequences
            .zip(guide.strategy.at(form, infoset))
            .filter(move |&(sequence, _)| sequence != guide.likeliest[infoset])
            .map(|(sequence, &probability)| {
                if probability > LIKELY {
                    (sequence, LIGHT_PENALTY)
                } else {
                    (sequence, HEAVY_PENALTY)
                }
            })
    })
}

/// The two realization plans in a solution, which are the first of its `z`.
pub(super) fn plans<F: Exact>(
    form: &SequenceForm,
    values: &[F],
    meter: &Meter<'_>,
) -> Result<[Vec<Rational>; 2], Interrupted> {
    let z = &values[values.len() / 2..];
    let (first, rest) = z.split_at(form.treeplex(0).num_sequences());
    let second = &rest[..form.treeplex(1).num_sequences()];
    Ok([
        F::to_rationals(first, meter)?,
        F::to_rationals(second, meter)?,
    ])
}
