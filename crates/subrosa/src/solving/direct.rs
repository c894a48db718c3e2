//! The methods that have no answer until they end.

use std::time::{Duration, Instant};

use subrosa_core::{Control, PureProfiles, Rational, SequenceForm, Stop, Strategy};
use subrosa_exact::{Equilibrium, Lemke, Lp, NormalForm};
use subrosa_formats::Refinement;
use subrosa_logit::Logit;

use super::solver::Opponent;
use super::{Found, Method, Solver, SolverError, Task};

/// When the logit path is the default, one part in this many of the time limit is kept for CFR.
const TIME_SHARES: u32 = 10;

impl Solver {
    pub(super) fn find_directly(
        &self,
        method: Method,
        task: Task<'_>,
    ) -> Result<Found, SolverError> {
        if let Some(opponent) = &self.against {
            return self.find_against(opponent, task);
        }
        let began = Instant::now();
        let control = self.control_from_now();
        match method {
            Method::Logit if self.named_method().is_none() => self.follow_logit_or_learn(task),
            Method::Logit => self.follow_logit(task, control),
            #[cfg(feature = "lp-float")]
            Method::LpFloat => {
                let lp = subrosa_exact::FloatLp::new().limits(self.limits);
                let profile = lp.solve_with(task.free(), control);
                let profile = profile.map_err(|error| SolverError::Exact { method, error })?;
                let time = began.elapsed();
                Ok(Found::measured(profile, task)?.by(method, 0, time))
            }
            _ => {
                let equilibrium = self.solve_exactly(method, task.free(), control)?;
                Ok(found_exactly(equilibrium, method, began.elapsed(), task))
            }
        }
    }

    /// Runs an exact method, for a quasi-perfect equilibrium if that was asked for.
    pub(super) fn solve_exactly(
        &self,
        method: Method,
        form: &SequenceForm,
        control: Control,
    ) -> Result<Equilibrium, SolverError> {
        let lp = Lp::new().fold(!self.no_fold).control(control.clone());
        let lemke = Lemke::new()
            .max_pivots(self.max_pivots.unwrap_or(u64::MAX))
            .fold(!self.no_fold)
            .control(control.clone());
        let is_quasi_perfect = self.refinement == Some(Refinement::QuasiPerfect);
        let equilibrium = match method {
            Method::Lp if is_quasi_perfect => lp.solve_quasi_perfect(form),
            Method::Lp => lp.solve(form),
            Method::Lemke if is_quasi_perfect => lemke.solve_quasi_perfect(form),
            Method::Lemke => lemke.solve(form),
            Method::NormalFormLp => {
                let max_cells = self.max_cells.unwrap_or(PureProfiles::DEFAULT_MAX_CELLS);
                NormalForm::new_with(form, max_cells, control).and_then(|matrix| matrix.solve(&lp))
            }
            _ => return Err(SolverError::NotBuilt(method)),
        };
        equilibrium.map_err(|error| SolverError::Exact { method, error })
    }

    fn find_against(&self, opponent: &Opponent, task: Task<'_>) -> Result<Found, SolverError> {
        let form = task.free();
        let opponents: Vec<Strategy<Rational>> = match (opponent, task.game) {
            (Opponent::Stored(stored), Some(game)) => {
                task.restrict(game.opponents(stored).map_err(SolverError::Against)?)?
            }
            _ => vec![Strategy::uniform(form, 0)?, Strategy::uniform(form, 1)?],
        };
        let began = Instant::now();
        let method = Method::Lp;
        let lp = Lp::new().fold(!self.no_fold).limits(self.limits);
        let equilibrium = lp
            .control(self.control_from_now())
            .solve_against(form, &opponents)
            .map_err(|error| SolverError::Exact { method, error })?;

        let mut earned = Vec::new();
        for (player, own) in equilibrium.strategies().iter().enumerate() {
            let mut profile = opponents.clone();
            profile[player] = own.clone();
            earned.push(form.values(&profile)?.swap_remove(player));
        }
        let found = found_exactly(equilibrium, method, began.elapsed(), task);
        let summary = found.summary.with_values_against(earned);
        Ok(Found { summary, ..found })
    }

    fn follow_logit(&self, task: Task<'_>, control: Control) -> Result<Found, SolverError> {
        let began = Instant::now();
        let mut logit = Logit::new().control(control);
        if let Some(lambda) = self.lambda {
            logit = logit.lambda(lambda);
        }
        let equilibrium = logit.solve(task.free())?;
        let time = began.elapsed();
        let steps = equilibrium.steps();
        let found = Found::measured(equilibrium.into_strategies(), task)?;
        let mut found = found.by(Method::Logit, steps, time);
        found.summary = found.summary.with_stop(Stop::Target);
        if let Some(lambda) = self.lambda {
            found.summary = found.summary.with_lambda(lambda);
        }
        Ok(found)
    }

    /// The default for a small game of many players. Where the path fails or is stopped, CFR+
    /// takes over, so there is always an answer.
    fn follow_logit_or_learn(&self, task: Task<'_>) -> Result<Found, SolverError> {
        let began = Instant::now();
        let limit = self.time_limit.unwrap_or(Duration::MAX);
        let control = self.control.clone().time_limit(limit - limit / TIME_SHARES);
        match self.follow_logit(task, control) {
            Err(SolverError::Logit(_)) => {}
            outcome => return outcome,
        }
        let found = self.after(began.elapsed()).find_by(Method::CfrPlus, task)?;
        let summary = found.summary.with_times(Duration::ZERO, began.elapsed());
        Ok(Found { summary, ..found })
    }
}

fn found_exactly(
    equilibrium: Equilibrium,
    method: Method,
    time: Duration,
    task: Task<'_>,
) -> Found {
    let pivots = equilibrium.pivots();
    let values = equilibrium.values().to_vec();
    Found::checked(equilibrium.into_strategies(), &values, task).by(method, pivots, time)
}
