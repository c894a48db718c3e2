//! One player's best response to given strategies.

use std::time::Instant;

use subrosa_core::{
    EvaluateError, Fixed, Meter, Progress, Rational, SequenceForm, Strategy, StrategyError,
};
use subrosa_formats::Solution;

use super::{Profile, Solvable, Solver, SolverError, Subject};

impl Solver {
    /// The pure strategy that earns `player` the most against the others' in `opponents`, exactly
    /// and for any number of players. A player with no entry in `opponents` plays uniformly.
    ///
    /// The solution has the others' strategies too, marked as fixed, and what everyone then earns.
    /// Of the solver's settings it takes the limits, the time limit and the control.
    ///
    /// ```
    /// use subrosa::{Rational, Solution, Solver, games::Kuhn};
    ///
    /// let reply = Solver::new().best_response(&Kuhn::default(), 0, &Solution::empty())?;
    /// assert_eq!(reply.exact_values().unwrap()[0], Rational::new(1, 2));
    /// # Ok::<(), subrosa::SolverError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the game does not compile or has no such player, if `opponents` does not fit it, if
    /// another setting was given, or if the work is stopped.
    pub fn best_response<G: Solvable>(
        &self,
        game: &G,
        player: usize,
        opponents: &Solution,
    ) -> Result<Solution, SolverError> {
        self.respond(game, player, opponents)
    }

    pub(crate) fn respond(
        &self,
        game: &dyn Subject,
        player: usize,
        opponents: &Solution,
    ) -> Result<Solution, SolverError> {
        self.check_for_response()?;
        self.control.report(Progress::Phase("compiling"))?;
        let start = Instant::now();
        let game = game.compile(self.limits, self.control.clone())?;
        let compile_time = start.elapsed();
        let form = game.form();
        if player >= form.num_players() {
            return Err(StrategyError::UnknownPlayer(player).into());
        }

        self.control.report(Progress::Phase("responding"))?;
        let control = self.control_from_now();
        let others = opponents.clone().filtered(|set| set.player() != player);
        let mut profile = game.opponents(&others).map_err(SolverError::Against)?;
        for strategy in &profile {
            let checked = strategy.check_digits(form, self.limits);
            checked.map_err(|excess| SolverError::Against(excess.into()))?;
        }
        let response = form.best_response_with(player, &profile, &control);
        profile[player] = response.map_err(of_evaluation)?.strategy;
        let held = sets_of_others(form, &profile, player);
        let fixed = Fixed::metered(form, held, &Meter::new(&control)).map_err(of_evaluation)?;
        let values = form.values(&profile)?;
        let summary = Solution::measured(form, &values, &Rational::ZERO, Some(&fixed))
            .with_solver("best-response", 0)
            .with_times(compile_time, start.elapsed() - compile_time)
            .with_limits(self.limits);
        Ok(game.list(summary, &Profile::Exact(profile), Some(&fixed)))
    }
}

fn of_evaluation(error: EvaluateError) -> SolverError {
    match error {
        EvaluateError::Interrupted(reason) => reason.into(),
        other => SolverError::Against(other.into()),
    }
}

/// Each information set of everyone but `player`: its owner, its index and its probabilities.
fn sets_of_others(
    form: &SequenceForm,
    profile: &[Strategy<Rational>],
    player: usize,
) -> Vec<(usize, usize, Vec<Rational>)> {
    let mut sets = Vec::new();
    for strategy in profile.iter().filter(|other| other.player() != player) {
        let owner = strategy.player();
        for infoset in 0..form.treeplex(owner).num_infosets() {
            sets.push((owner, infoset, strategy.at(form, infoset).to_vec()));
        }
    }
    sets
}
