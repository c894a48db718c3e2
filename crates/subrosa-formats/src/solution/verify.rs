//! Checks a solution's claims by exact best response. This crate does not depend on any solver.

use subrosa_core::text::player_titles;
use subrosa_core::{
    Compiled, Control, Evaluation, Fixed, Game, GameError, Rational, Scalar, SequenceForm,
    Strategy, Subgames, compile_with,
};

use super::names::{GameNames, Names};
use super::perfection::{Perfection, Profile};
use super::restore::Placed;
use super::{Refinement, Solution, SolutionError, Verification};

/// The relative error that is allowed in a stated float.
const TOLERANCE: f64 = 1e-9;
/// Wrong labels past this many are counted, and not listed.
const MOST_MISLABELLED: usize = 20;

impl Solution {
    /// Compiles `game` and [verifies](Self::verify) the solution on it, within the limits that the
    /// solution was solved or opened with.
    ///
    /// # Errors
    ///
    /// If the game does not compile, or as for [`verify`](Self::verify).
    pub fn verify_on<G: Game>(&self, game: &G) -> Result<Verification, SolutionError> {
        self.verify(game, &compile_with(game, self.limits, Control::new())?)
    }

    /// Recomputes the values and best responses of the stored strategies exactly.
    ///
    /// Each action's label must be that of its index. Exact strategies must be an exact
    /// equilibrium, with exactly the stated values. Floats must give the stated values, and no
    /// more than the stated NashConv, to within 1e-9 of the payoffs that they play into.
    ///
    /// It also finds whether the strategies are [subgame perfect](Verification::subgame_perfect),
    /// which they must be if the solution states a refinement.
    ///
    /// # Errors
    ///
    /// If the solution does not hold strategies for this game, or evaluating them is past a limit.
    /// A false claim is no error, but one of the [`failures`](Verification::failures).
    pub fn verify<G: Game>(
        &self,
        game: &G,
        compiled: &Compiled<G>,
    ) -> Result<Verification, SolutionError> {
        self.verify_with(game, compiled, &Control::new())
    }

    /// The same as [`verify`](Self::verify), which stops when `control` says to.
    ///
    /// # Errors
    ///
    /// As for `verify`, or if it is stopped.
    #[doc(hidden)]
    pub fn verify_with<G: Game>(
        &self,
        game: &G,
        compiled: &Compiled<G>,
        control: &Control,
    ) -> Result<Verification, SolutionError> {
        let find = || Subgames::find(game, compiled, control.clone());
        self.verify_named(&GameNames { game, compiled }, &find, control)
    }

    fn verify_named<'g>(
        &self,
        names: &dyn Names,
        find_subgames: &dyn Fn() -> Result<Subgames<'g>, GameError>,
        control: &Control,
    ) -> Result<Verification, SolutionError> {
        let placed = self.place(names)?;
        self.check_complete(&placed, names)?;
        let whole = names.form();
        let fixed = placed.stated_fixed(whole, control)?;
        let form = fixed.as_ref().map_or(whole, Fixed::rest);
        let profile: Vec<Strategy<Rational>> = free_part(&placed, whole, fixed.as_ref())?;
        for strategy in &profile {
            strategy.check_digits(form, self.limits)?;
        }
        let evaluation = form.evaluate_with(&profile, control)?;

        let players = whole.summary().players.clone();
        let mut failures = wrong_labels(&placed);
        failures.extend(self.wrong_counts(players.len()));
        let is_exact = self.is_exact();
        let (equilibrium, profile) = if is_exact {
            self.check_exact_claims(&player_titles(&players), &evaluation, &mut failures);
            let profile = Profile::Exact(whole_profile(profile, fixed.as_ref())?);
            (evaluation.nash_conv.is_zero(), profile)
        } else {
            let floats = free_part(&placed, whole, fixed.as_ref())?;
            let target = self.target().unwrap_or(whole.equilibrium_tolerance());
            let equilibrium = self.check_float_claims(form, &floats, target, &mut failures)?;
            let floats = whole_profile(floats, fixed.as_ref())?;
            (
                equilibrium,
                Profile::Float(floats, target * (1.0 + TOLERANCE)),
            )
        };
        let has_wrong_labels = !placed.mislabelled.is_empty();
        let perfection = if has_wrong_labels {
            Perfection::Unknown("the labels contradict the indices".to_owned())
        } else if equilibrium {
            let nodes = whole.summary().nodes;
            Perfection::of_equilibrium(nodes, find_subgames, &profile, fixed.as_ref(), self.limits)?
        } else {
            Perfection::of_non_equilibrium(&evaluation)
        };
        let document = &self.document;
        let states_perfection =
            self.refinement().is_some() || document.subgame_perfect == Some(true);
        let count = |form: &SequenceForm| form.summary().total_infosets();
        let mut found = Verification {
            players,
            bounds: value_bounds(form, &evaluation),
            evaluation,
            failures,
            equilibrium: equilibrium && !has_wrong_labels,
            has_wrong_labels,
            has_claims: document.values.is_some()
                || document.exact_values.is_some()
                || document.nash_conv.is_some()
                || document.equilibrium == Some(true)
                || states_perfection,
            is_exact,
            fixed_infosets: count(whole) - count(form),
            perfection,
            refinement: self.refinement(),
        };
        if let Some(gain) = found.describe_deviation().filter(|_| states_perfection) {
            let stated = self.refinement().unwrap_or(Refinement::SubgamePerfect);
            let failure = format!("the file states a {stated} equilibrium, and {gain}");
            found.failures.push(failure);
        }
        Ok(found)
    }

    /// Whether the file states exact values, or has strategies and they are all in fractions.
    fn is_exact(&self) -> bool {
        let actions = self.infosets().iter().flat_map(|entry| &entry.actions);
        let mut actions = actions.peekable();
        self.document.exact_values.is_some()
            || actions.peek().is_some()
                && actions.all(|action| action.exact_probability().is_some())
    }

    fn wrong_counts(&self, players: usize) -> impl Iterator<Item = String> {
        let exact = self.document.exact_values.as_ref().map(Vec::len);
        let floats = self.document.values.as_ref().map(Vec::len);
        let counts = exact.into_iter().chain(floats);
        counts
            .filter(move |&stated| stated != players)
            .map(move |stated| format!("the file states {stated} values for {players} players"))
    }

    /// The failure, if the float stated for a player is not within `tolerance` of `value`.
    fn wrong_float(&self, player: usize, name: &str, value: f64, tolerance: f64) -> Option<String> {
        let stated = (*self.document.values.as_ref()?.get(player)?)?;
        let is_close = (stated - value).abs() <= tolerance && value.is_finite();
        (!is_close).then(|| wrong_value(name, value, stated))
    }

    fn check_exact_claims(
        &self,
        players: &[String],
        found: &Evaluation<Rational>,
        failures: &mut Vec<String>,
    ) {
        let exact = self.document.exact_values.as_deref().unwrap_or_default();
        for (player, (name, value)) in players.iter().zip(&found.values).enumerate() {
            if let Some(stated) = exact.get(player).filter(|&stated| stated != value) {
                failures.push(wrong_value(name, value, stated));
            } else {
                let float = value.to_f64();
                failures.extend(self.wrong_float(player, name, float, TOLERANCE * float.abs()));
            }
            let gain = &found.best_responses[player] - value;
            if gain.is_positive() {
                failures.push(format!(
                    "not an equilibrium: a best response by {name} gains {gain}"
                ));
            }
        }
        if let Some(stated) = self.nash_conv().filter(|&stated| stated != 0.0) {
            failures.push(format!(
                "an exact solution has NashConv 0, and the file states {stated:e}"
            ));
        }
    }

    /// Returns whether NashConv is within `target`.
    ///
    /// The claims were made in floats, so they are held to floats. Rounding the strategies to
    /// exact numbers could move a value by more, where a tiny probability meets a huge payoff.
    fn check_float_claims(
        &self,
        form: &SequenceForm,
        profile: &[Strategy<f64>],
        target: f64,
        failures: &mut Vec<String>,
    ) -> Result<bool, SolutionError> {
        form.check_float_range()?;
        let found = form.evaluate(profile)?;
        // A float's error grows with the terms that were summed, and not with the result.
        let values: f64 = found.values.iter().map(|value| value.abs()).sum();
        let tolerance = TOLERANCE * (size_of_terms(form, profile)? + values);
        let players = player_titles(&form.summary().players).into_iter();
        for (player, (name, &value)) in players.zip(&found.values).enumerate() {
            failures.extend(self.wrong_float(player, &name, value, tolerance));
        }
        let nash_conv = found.nash_conv;
        let exceeds = |stated: f64| nash_conv * (1.0 - TOLERANCE) > stated + tolerance;
        if let Some(stated) = self.nash_conv().filter(|&stated| exceeds(stated)) {
            failures.push(format!(
                "NashConv is {nash_conv:e}, and the file states {stated:e}"
            ));
        } else if self.document.equilibrium == Some(true) && exceeds(target) {
            failures.push(format!(
                "NashConv is {nash_conv:e}, and the file states that this is an equilibrium"
            ));
        }
        Ok(nash_conv <= target)
    }
}

/// The strategies at the sets that were not held fixed.
fn free_part<T: Scalar>(
    placed: &Placed<'_>,
    whole: &SequenceForm,
    fixed: Option<&Fixed>,
) -> Result<Vec<Strategy<T>>, SolutionError> {
    let profile = placed.profile(whole)?;
    match fixed {
        Some(fixed) => Ok(fixed.restrict(&profile)?),
        None => Ok(profile),
    }
}

/// The strategies at all sets, from those at the free ones.
fn whole_profile<T: Scalar>(
    free: Vec<Strategy<T>>,
    fixed: Option<&Fixed>,
) -> Result<Vec<Strategy<T>>, SolutionError> {
    match fixed {
        Some(fixed) => Ok(fixed.complete(&free)?),
        None => Ok(free),
    }
}

fn wrong_labels(placed: &Placed<'_>) -> Vec<String> {
    let listed = placed.mislabelled.iter().take(MOST_MISLABELLED);
    let mut failures: Vec<String> = listed.map(|action| action.error.to_string()).collect();
    let more = placed.mislabelled.len() - failures.len();
    if more > 0 {
        failures.push(format!("{more} more labels are wrong"));
    }
    failures
}

fn wrong_value<T: std::fmt::Display>(name: &str, value: T, stated: T) -> String {
    format!("the value for {name} is {value}, and the file states {stated}")
}

/// With two players and a constant sum, each player's value lies between what their strategy
/// guarantees and what their best response earns.
fn value_bounds(
    form: &SequenceForm,
    found: &Evaluation<Rational>,
) -> Option<[(Rational, Rational); 2]> {
    let sum = form.constant_sum()?;
    let [first, second] = &found.best_responses[..] else {
        return None;
    };
    Some([(sum - second, first.clone()), (sum - first, second.clone())])
}

/// The sum of the sizes of all the terms in the players' expected payoffs.
fn size_of_terms(form: &SequenceForm, profile: &[Strategy<f64>]) -> Result<f64, SolutionError> {
    let plans = profile
        .iter()
        .map(|strategy| strategy.realization_plan(form));
    let plans = plans.collect::<Result<Vec<_>, _>>()?;
    let coefficients = form.payoffs().coefficients::<f64>();
    let mut total = 0.0;
    for entry in form.payoffs().entries() {
        let mut reach = 1.0;
        let mut size = 0.0;
        for (player, plan) in plans.iter().enumerate() {
            reach *= plan[entry.sequence(player)];
            size += coefficients[entry.coefficient(player)].abs();
        }
        total += reach * size;
    }
    Ok(total)
}
