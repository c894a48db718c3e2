//! Lemke's path on a restricted game that grows, as in a double-oracle method.
//!
//! Each round follows a path to an equilibrium of the restricted game, and then admits the
//! sequences of better responses to it. If there are none, it is an equilibrium of the whole game.
//! The next round starts from the last basis, and from pure strategies if that leads to a ray.

use subrosa_core::{Random, Treeplex};

use super::game::{Layout, Start};
use super::path::{End, Halt, follow};
use super::payoffs::Payoffs;
use crate::budget::Budget;
use crate::linear::{Field, TOLERANCE};
use crate::restriction::Restriction;
use crate::trembles::{Orders, Perturbed};

/// The realization plans of an equilibrium, whose basis is left in `restricted`. It gives up when
/// the budget's count of pivots reaches `cutoff`. Exact numbers are never misled.
pub(super) fn solve<F: Field>(
    payoffs: &Payoffs<'_, F>,
    restricted: &mut [Restriction<'_>; 2],
    mut start: Start,
    cutoff: u64,
    budget: &mut Budget<'_>,
) -> Result<[Orders<F>; 2], Halt> {
    let mut random = Random::new(budget.pivots);
    let mut latest: Option<[Orders<F>; 2]> = None;
    loop {
        let layout = Layout::new(restricted);
        let forced = payoffs.forced(restricted, &layout.compact, &budget.meter)?;
        let mut system = layout.system(payoffs, restricted, &forced, &budget.meter)?;
        layout.start(&mut system, &start, &mut random, &budget.meter)?;
        let end = match follow(&system, cutoff, budget) {
            Ok(end @ End { ray: None, .. }) => end,
            Ok(_) | Err(Halt::Misled) if matches!(start, Start::Pure(_)) => {
                return Err(Halt::Misled);
            }
            Ok(_) | Err(Halt::Misled) => {
                start = Start::Pure([0, 1].map(|player| {
                    match &latest {
                        Some(plans) => leading_terms(restricted[player].treeplex, &plans[player]),
                        None => restricted[player]
                            .basic
                            .iter()
                            .map(|&basic| basic.into())
                            .collect(),
                    }
                }));
                continue;
            }
            Err(halt) => return Err(halt),
        };
        layout.store(&end.members, restricted);
        let plans = layout.plans(forced, &end.values);

        let mut has_grown = false;
        for (player, restriction) in restricted.iter_mut().enumerate() {
            has_grown |= payoffs.grow(player, restriction, &plans[1 - player], &budget.meter)?;
        }
        if !has_grown {
            return Ok(plans);
        }
        start = Start::Grown(layout);
        latest = Some(plans);
    }
}

/// Each sequence's weight at the first order of `plan` that reaches its set.
fn leading_terms<F: Field>(treeplex: &Treeplex, plan: &Orders<F>) -> Vec<f64> {
    let mut weights = vec![1.0; treeplex.num_sequences()];
    for (parent, sequences) in treeplex.infosets() {
        let reaching = plan.iter().find(|order| order[parent].exceeds(TOLERANCE));
        for sequence in sequences {
            weights[sequence] = reaching.unwrap_or(&plan[0])[sequence].to_f64();
        }
    }
    weights
}
