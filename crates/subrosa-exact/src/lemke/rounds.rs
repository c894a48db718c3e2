//! Lemke's path on a restricted game that grows, as in a double-oracle method.
//!
//! Each round follows a path to an equilibrium of the restricted game, and then admits the
//! sequences of better responses to it. If there are none, it is an equilibrium of the whole game.
//! The next round starts from the last basis, and from pure strategies if that leads to a ray.

use subrosa_core::Random;

use super::game::{Layout, Start};
use super::path::{End, Halt, follow};
use super::payoffs::Payoffs;
use crate::budget::Budget;
use crate::linear::Field;
use crate::response::Response;
use crate::restriction::Restriction;

/// The realization plans of an equilibrium, whose basis is left in `restricted`. It gives up when
/// the budget's count of pivots reaches `cutoff`. Exact numbers are never misled.
pub(super) fn solve<F: Field>(
    payoffs: &Payoffs<'_, F>,
    restricted: &mut [Restriction<'_>; 2],
    mut start: Start,
    cutoff: u64,
    budget: &mut Budget<'_>,
) -> Result<[Vec<F>; 2], Halt> {
    let mut random = Random::new(budget.pivots);
    let mut latest: Option<[Vec<F>; 2]> = None;
    loop {
        let layout = Layout::new(restricted);
        let mut system = layout.system(payoffs, restricted, &budget.meter)?;
        layout.start(&mut system, &start, &mut random, &budget.meter)?;
        let end = match follow(&system, cutoff, budget) {
            Ok(end @ End { ray: None, .. }) => end,
            Ok(_) | Err(Halt::Misled) if matches!(start, Start::Pure(_)) => {
                return Err(Halt::Misled);
            }
            Ok(_) | Err(Halt::Misled) => {
                start = Start::Pure([0, 1].map(|player| {
                    match &latest {
                        Some(plans) => plans[player].iter().map(F::to_f64).collect(),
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
        let plans = layout.plans(&end.values);

        let mut has_grown = false;
        for (player, restriction) in restricted.iter_mut().enumerate() {
            let earnings = payoffs.against(player, &plans[1 - player], &budget.meter)?;
            let response = Response::new(restriction.treeplex, earnings, &budget.meter)?;
            has_grown |= restriction.grow(&response, &budget.meter)?;
        }
        if !has_grown {
            return Ok(plans);
        }
        start = Start::Grown(layout);
        latest = Some(plans);
    }
}
