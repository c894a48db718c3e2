//! Whether a floating-point answer is near enough to be called one.
//!
//! A back end works to about 1e-8 of the largest payoff, and calls that success. If the largest is
//! a blunder that nobody makes, the error can dwarf every payoff that matters. So best responses
//! bound the value from both sides, and the gap is set against the payoffs of the play itself.

use subrosa_core::{SequenceForm, Strategy, StrategyError};

use crate::SolveError;

/// The gap may be this share of the value, or of the smallest payoff if that is larger.
const SHARE_OF_VALUE: f64 = 1e-3;
/// Or it may be this share of the stakes, which serves where wins and losses cancel.
const SHARE_OF_STAKES: f64 = 1e-4;
/// An interior-point method leaves probabilities below this where it means zero.
const RESIDUE: f64 = 1e-6;

/// The strategies of `plans`, if they are near an equilibrium as they are or without their residue.
pub(super) fn checked(
    form: &SequenceForm,
    plans: [Vec<f64>; 2],
) -> Result<Vec<Strategy<f64>>, SolveError> {
    let unusable = |error: StrategyError| SolveError::Backend(error.to_string());
    let mut profile = Vec::new();
    for (player, plan) in plans.into_iter().enumerate() {
        profile.push(Strategy::from_realization_plan(form, player, plan).map_err(unusable)?);
    }
    let Some(error) = inaccuracy(form, &profile).map_err(unusable)? else {
        return Ok(profile);
    };
    let cleaned = without_residue(form, &profile).map_err(unusable)?;
    match inaccuracy(form, &cleaned) {
        Ok(None) => Ok(cleaned),
        _ => Err(error),
    }
}

/// The error that `profile` deserves, if it is too far from an equilibrium.
fn inaccuracy(
    form: &SequenceForm,
    profile: &[Strategy<f64>],
) -> Result<Option<SolveError>, StrategyError> {
    // The first player's coefficients are their payoffs. The second's are offset by the sum, which
    // could round the gap away, so both bounds are taken from the first player's side.
    let evaluation = form.evaluate(profile)?;
    let value = evaluation.values[0];
    let upper = evaluation.best_responses[0];
    let first = profile[0].realization_plan(form)?;
    let second = profile[1].realization_plan(form)?;

    let coefficients = form.payoffs().coefficients::<f64>();
    let mut stakes = 0.0;
    let mut smallest = f64::INFINITY;
    let mut by_response = vec![0.0; second.len()];
    for entry in form.payoffs().entries() {
        let payoff = coefficients[entry.coefficient(0)];
        let weighted = payoff * first[entry.sequence(0)];
        by_response[entry.sequence(1)] += weighted;
        stakes += weighted.abs() * second[entry.sequence(1)];
        smallest = smallest.min(payoff.abs());
    }
    for (parent, sequences) in form.treeplex(1).infosets().rev() {
        let payoffs = by_response[sequences].iter().copied();
        by_response[parent] += payoffs.fold(f64::INFINITY, f64::min);
    }
    let lower = by_response[0];

    let gap = upper - lower;
    let allowed = (SHARE_OF_VALUE * value.abs().max(smallest)).max(SHARE_OF_STAKES * stakes);
    Ok((gap > allowed).then_some(SolveError::Inaccurate { lower, upper, gap }))
}

fn without_residue(
    form: &SequenceForm,
    profile: &[Strategy<f64>],
) -> Result<Vec<Strategy<f64>>, StrategyError> {
    let clean = |strategy: &Strategy<f64>| {
        Strategy::from_weights(form, strategy.player(), |infoset, action| {
            let probabilities = strategy.at(form, infoset);
            // The threshold is relative to uniform play, so that some action always stays.
            if probabilities[action] * probabilities.len() as f64 > RESIDUE {
                probabilities[action]
            } else {
                0.0
            }
        })
    };
    profile.iter().map(clean).collect()
}
