//! Checks a solution's claims by exact best response. This crate does not depend on any solver.

use subrosa_core::{Compiled, Evaluation, Game, Rational, SequenceForm, Strategy};

use super::json::Probability;
use super::{Solution, SolutionError};

const TOLERANCE: f64 = 1e-9;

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
    /// Exact strategies must be an exact equilibrium, with exactly the stated values. Floats must
    /// give the stated values, and no more than the stated NashConv, to within 1e-9 of the payoffs
    /// that they play into.
    pub fn verify<G: Game>(
        &self,
        game: &G,
        compiled: &Compiled<G>,
    ) -> Result<Verification, SolutionError> {
        let profile: Vec<Strategy<Rational>> = self.strategies(game, compiled)?;
        profile
            .iter()
            .try_for_each(|strategy| strategy.check_digits(compiled, self.limits))?;
        let evaluation = compiled.evaluate(&profile)?;
        let bounds = compiled
            .constant_sum()
            .filter(|_| profile.len() == 2)
            .map(|sum| {
                [0, 1].map(|player| {
                    (
                        sum - &evaluation.best_responses[1 - player],
                        evaluation.best_responses[player].clone(),
                    )
                })
            });

        let players = compiled.summary().players.clone();
        let counts = [
            self.exact_values().map(|values| values.len()),
            self.document.values.as_ref().map(Vec::len),
        ];
        let miscounted = counts
            .into_iter()
            .flatten()
            .filter(|&stated| stated != players.len());
        let mut failures: Vec<_> = miscounted
            .map(|stated| {
                format!(
                    "the file states {stated} values for {} players",
                    players.len()
                )
            })
            .collect();
        if self.is_exact() {
            self.check_exact_claims(&players, &evaluation, &mut failures);
        } else {
            self.check_float_claims(compiled, &self.strategies(game, compiled)?, &mut failures)?;
        }
        Ok(Verification {
            players,
            evaluation,
            bounds,
            failures,
        })
    }

    /// Whether the file states exact values, or has strategies and they are all in fractions.
    fn is_exact(&self) -> bool {
        let mut actions = self
            .document
            .strategy
            .iter()
            .flatten()
            .flat_map(|record| &record.actions)
            .peekable();
        self.document.exact_values.is_some()
            || actions.peek().is_some()
                && actions.all(|action| matches!(action.probability, Probability::Exact(_)))
    }

    /// The failure, if the float that the file states for a player is not within `tolerance` of `value`.
    fn wrong_float(&self, player: usize, name: &str, value: f64, tolerance: f64) -> Option<String> {
        let stated = (*self.document.values.as_ref()?.get(player)?)?;
        let close = (stated - value).abs() <= tolerance && value.is_finite();
        (!close).then(|| format!("the value for {name} is {value}, and the file states {stated}"))
    }

    fn check_exact_claims(
        &self,
        players: &[String],
        found: &Evaluation<Rational>,
        failures: &mut Vec<String>,
    ) {
        let exact = self.exact_values().unwrap_or_default();
        for (player, (name, value)) in players.iter().zip(&found.values).enumerate() {
            let wrong = exact
                .get(player)
                .filter(|&stated| stated != value)
                .map(|stated| {
                    format!("the value for {name} is {value}, and the file states {stated}")
                });
            failures.extend(wrong.or_else(|| {
                self.wrong_float(
                    player,
                    name,
                    value.to_f64(),
                    TOLERANCE * value.to_f64().abs(),
                )
            }));
            let gain = &found.best_responses[player] - value;
            failures
                .extend(gain.is_positive().then(|| {
                    format!("not an equilibrium: a best response by {name} gains {gain}")
                }));
        }
        failures.extend(
            self.nash_conv()
                .filter(|&stated| stated != 0.0)
                .map(|stated| {
                    format!("an exact solution has NashConv 0, and the file states {stated:e}")
                }),
        );
    }

    /// The claims were made in floats, so they are held to floats. Rounding the strategies to exact
    /// numbers could move a value by more, where a tiny probability meets a huge payoff.
    fn check_float_claims(
        &self,
        form: &SequenceForm,
        profile: &[Strategy<f64>],
        failures: &mut Vec<String>,
    ) -> Result<(), SolutionError> {
        form.check_float_range()?;
        let found = form.evaluate(profile)?;
        // A float's error grows with the terms that were summed, and not with the result.
        let plans = profile
            .iter()
            .map(|strategy| strategy.realization_plan(form))
            .collect::<Result<Vec<_>, _>>()?;
        let coefficients = form.payoffs().coefficients::<f64>();
        let terms = form.payoffs().entries().map(|entry| {
            let reach: f64 = plans
                .iter()
                .enumerate()
                .map(|(player, plan)| plan[entry.sequence(player)])
                .product();
            reach
                * (0..plans.len())
                    .map(|player| coefficients[entry.coefficient(player)].abs())
                    .sum::<f64>()
        });
        let tolerance = TOLERANCE
            * terms
                .chain(found.values.iter().map(|value| value.abs()))
                .sum::<f64>();
        for (player, (name, &value)) in form.summary().players.iter().zip(&found.values).enumerate()
        {
            failures.extend(self.wrong_float(player, name, value, tolerance));
        }
        let understated = self
            .nash_conv()
            .filter(|&stated| found.nash_conv * (1.0 - TOLERANCE) > stated + tolerance);
        failures.extend(understated.map(|stated| {
            format!(
                "NashConv is {:e}, and the file states {stated:e}",
                found.nash_conv
            )
        }));
        Ok(())
    }
}
