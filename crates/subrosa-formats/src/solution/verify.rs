//! Checks a solution's claims by exact best response. This crate does not depend on any solver.

use subrosa_core::{Compiled, Evaluation, Game, Rational, Strategy};

use super::{Solution, SolutionError};

/// What a solution's strategies really achieve, in exact arithmetic, and where it claims otherwise.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verification {
    /// The names of the game's players.
    pub players: Vec<String>,
    /// Values, best responses and NashConv of the stored strategies.
    pub evaluation: Evaluation<Rational>,
    /// In a two-player constant-sum game, the least and the most that each player's equilibrium
    /// value can be. The first is what their stored strategy guarantees against any opponent.
    pub bounds: Option<[(Rational, Rational); 2]>,
    /// Each claim of the file that is false, as a sentence.
    pub failures: Vec<String>,
}

impl Verification {
    /// Whether every claim holds.
    pub fn passed(&self) -> bool {
        self.failures.is_empty()
    }
}

impl Solution {
    /// Recomputes the values and best responses of the stored strategies exactly.
    ///
    /// An exact solution must state its values exactly, and unless it states a positive NashConv
    /// must be an exact equilibrium. Stated floats may be off by 1e-9 of the payoffs' size, and
    /// NashConv may be lower than stated.
    pub fn verify<G: Game>(&self, game: &G, compiled: &Compiled<G>) -> Result<Verification, SolutionError> {
        let profile: Vec<Strategy<Rational>> = self.strategies(game, compiled)?;
        profile.iter().try_for_each(|strategy| strategy.check_digits(compiled, self.limits))?;
        let evaluation = compiled.evaluate(&profile)?;
        let bounds = compiled.constant_sum().filter(|_| profile.len() == 2).map(|sum| {
            [0, 1].map(|player| {
                (sum - &evaluation.best_responses[1 - player], evaluation.best_responses[player].clone())
            })
        });

        // A float's error grows with the terms that were summed, and not with the result.
        let sizes = compiled
            .payoffs()
            .coefficients::<Rational>()
            .iter()
            .chain(&evaluation.best_responses)
            .chain(compiled.constant_sum());
        let tolerance = sizes.map(Rational::abs).max().unwrap_or_default() * Rational::new(1, 1_000_000_000);
        let failures = self.false_claims(&compiled.summary().players, &evaluation, &tolerance);
        Ok(Verification { players: compiled.summary().players.clone(), evaluation, bounds, failures })
    }

    fn false_claims(
        &self,
        players: &[String],
        found: &Evaluation<Rational>,
        tolerance: &Rational,
    ) -> Vec<String> {
        let (exact, floats) = (self.exact_values(), self.document.values.as_ref());
        let mut failures = Vec::new();
        for stated in
            exact.iter().map(Vec::len).chain(floats.map(Vec::len)).filter(|&stated| stated != players.len())
        {
            failures.push(format!("the file states {stated} values for {} players", players.len()));
        }
        let claims_equilibrium = exact.is_some() && self.nash_conv().is_none_or(|nash_conv| nash_conv <= 0.0);
        for (player, (name, value)) in players.iter().zip(&found.values).enumerate() {
            let stated_float =
                floats.and_then(|floats| *floats.get(player)?).filter(|&stated| stated != value.to_f64());
            if let Some(stated) =
                exact.as_ref().and_then(|exact| exact.get(player)).filter(|&stated| stated != value)
            {
                failures.push(format!("the value for {name} is {value}, and the file states {stated}"));
            } else if let Some(stated) = stated_float.filter(|&stated| {
                Rational::from_f64(stated).is_none_or(|stated| (stated - value).abs() > *tolerance)
            }) {
                failures.push(format!(
                    "the value for {name} is {}, and the file states {stated}",
                    value.to_f64()
                ));
            }
            let gain = &found.best_responses[player] - value;
            if claims_equilibrium && gain.is_positive() {
                failures.push(format!("not an equilibrium: a best response by {name} gains {gain}"));
            }
        }
        let understated = |&stated: &f64| {
            Rational::from_f64(stated).is_none_or(|stated| found.nash_conv > stated + tolerance)
        };
        if let Some(stated) = self.nash_conv().filter(understated).filter(|_| !claims_equilibrium) {
            failures
                .push(format!("NashConv is {:e}, and the file states {stated:e}", found.nash_conv.to_f64()));
        }
        failures
    }
}
