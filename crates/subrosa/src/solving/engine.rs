//! The course of a solve: compile the game, run a method, measure its answer, and record it.

use std::time::{Duration, Instant};

use subrosa_cfr::{Cfr, CfrError, Sampling};
use subrosa_core::{
    Control, Driver, Fixed, GameError, Limit, LimitExceeded, Progress, Run, SequenceForm, Strategy,
    StrategyError,
};
use subrosa_formats::{Solution, SolutionError};

use super::subject::{CompiledGame, drive_sampler};
use super::{Family, Found, Learner, Method, Profile, Solver, SolverError, Subject, Task};

/// Where CFR need not converge, a target alone ends after this many times the usual iterations.
const PATIENCE: u64 = 1_000;
/// NashConv cannot be measured to less than this share of the largest payoff.
const ROUNDING_ERROR: f64 = 1e-14;

impl Solver {
    pub(crate) fn solve_subject(&self, game: &dyn Subject) -> Result<Solution, SolverError> {
        self.check_before_compiling(game.players())?;
        self.control.report(Progress::Phase("compiling"))?;
        let start = Instant::now();
        let compiled = game.compile(self.limits, self.control.clone());
        let compile_time = start.elapsed();
        let mut solution = match compiled {
            Ok(compiled) => self.solve_compiled(&*compiled)?,
            // No method can play past the limit on depth.
            Err(GameError::TooLarge(excess)) if excess.limit != Limit::Depth => {
                self.sample_uncompiled(game, excess)?
            }
            Err(error) => return Err(error.into()),
        };
        if let Some(target) = self.target {
            solution = solution.with_target(target);
        }
        let solve_time = solution.solve_time();
        Ok(solution
            .with_times(compile_time, solve_time)
            .with_limits(self.limits))
    }

    fn solve_compiled(&self, game: &dyn CompiledGame) -> Result<Solution, SolverError> {
        let began = Instant::now();
        let fixed = self
            .fix
            .as_ref()
            .map(|part| game.fixed(part, &self.control_from_now()));
        let fixed = fixed.transpose().map_err(|error| match error {
            SolutionError::Game(error) => SolverError::Game(error),
            other => SolverError::Fix(other),
        })?;
        let Found { summary, profile } = match &fixed {
            Some(fixed) => self.after(began.elapsed()).find(game, Some(fixed))?,
            None => self.find(game, None)?,
        };
        let infosets = game.form().summary().total_infosets();
        if self.max_listed.is_some_and(|most| infosets > most) {
            return Ok(summary);
        }
        let profile = match (&fixed, profile) {
            (Some(fixed), Profile::Exact(free)) => Profile::Exact(fixed.complete(&free)?),
            (Some(fixed), Profile::Float(free)) => Profile::Float(fixed.complete(&free)?),
            (None, profile) => profile,
        };
        Ok(game.list(summary, &profile, fixed.as_ref()))
    }

    /// Runs the method. With `fixed`, the profile that it finds has only the free sets.
    pub(crate) fn find(
        &self,
        game: &dyn CompiledGame,
        fixed: Option<&Fixed>,
    ) -> Result<Found, SolverError> {
        let task = Task::new(game, fixed);
        let method = self.method_for(task.free())?;
        self.check_target(task.free())?;
        match self.refinement {
            Some(refinement) => self.find_refined(refinement, method, game, fixed),
            None => self.find_by(method, task),
        }
    }

    pub(super) fn find_by(&self, method: Method, task: Task<'_>) -> Result<Found, SolverError> {
        // An iterative method that is stopped already still has an answer to give.
        let _ = self.control.report(Progress::Phase(method.name()));
        match method.family() {
            Family::Direct => self.find_directly(method, task),
            _ => self.find_iteratively(method, task),
        }
    }

    fn find_iteratively(&self, method: Method, task: Task<'_>) -> Result<Found, SolverError> {
        let start = self.start.as_ref().zip(task.game);
        let start = start.map(|(start, game)| game.strategies(start));
        let start = start.transpose().map_err(SolverError::Start)?;
        let began = Instant::now();
        let control = self.control_from_now();
        // A checkpoint may hold an answer already, and reading it needs the set-up whole.
        let set_up_control = match self.checkpoint {
            Some(_) => self.control.clone(),
            None => control.clone(),
        };
        let mut learner = match self.learner(method, task, start.as_deref(), set_up_control) {
            Err(SolverError::Cfr(CfrError::Interrupted(reason))) if self.checkpoint.is_none() => {
                let profile = first_profile(task, start)?;
                let found = Found::measured(profile, task)?.by(method, 0, began.elapsed());
                let summary = found.summary.with_stop(reason.into());
                return Ok(Found { summary, ..found });
            }
            learner => learner?,
        };
        let driver = self.driver(method, cfr_converges(task.free()), control);
        let run = learner.run(&driver, self.checkpoint.as_deref())?;
        let time = began.elapsed();
        let found = Found::measured(learner.profile()?, task)?;
        let summary = with_run(found.summary, &run);
        Ok(Found { summary, ..found }.by(method, run.iterations, time))
    }

    /// An iterative method, ready to run.
    pub(crate) fn learner<'g>(
        &self,
        method: Method,
        task: Task<'g>,
        start: Option<&[Strategy<f64>]>,
        control: Control,
    ) -> Result<Box<dyn Learner + 'g>, SolverError> {
        let mut settings = match (method.family(), task.game) {
            (Family::FullWidth(settings), _) => settings.fold(!self.no_fold),
            (Family::Sampled(sampling), Some(game)) => {
                return game.sampler(self.seeded(sampling), task.fixed, start);
            }
            _ => unreachable!("{method} is not iterative, or was refused for parts of a game"),
        };
        if let Some(updates) = self.updates {
            settings = settings.updates(updates);
        }
        if let Some(delay) = self.averaging_delay {
            settings = settings.averaging_delay(delay);
        }
        // Each player keeps every opponent's sequence for each payoff, which with very many players
        // is far more than the compiled game.
        let form = task.free();
        let opposing = (form.num_players() * (form.num_players() - 1) * size_of::<u32>()) as u64;
        let bytes = opposing.saturating_mul(form.payoffs().entries().len() as u64);
        self.limits
            .check(Limit::Memory, bytes)
            .map_err(GameError::from)?;
        let cfr = Cfr::new_with(form, settings, control)?;
        Ok(Box::new(match (start, task.fixed) {
            (Some(start), Some(fixed)) => cfr.starting_from(&fixed.restrict(start)?)?,
            (Some(start), None) => cfr.starting_from(start)?,
            (None, _) => cfr,
        }))
    }

    /// Solves a game that is past a limit by sampling it, where the settings allow.
    fn sample_uncompiled(
        &self,
        game: &dyn Subject,
        excess: LimitExceeded,
    ) -> Result<Solution, SolverError> {
        let too_large = || SolverError::Game(GameError::TooLarge(excess));
        // With two players the default is exact, and a higher limit may well reach it.
        let is_vast = game.players() > 2 && excess.estimate.is_some();
        let method = self
            .named_method()
            .or(is_vast.then_some(Method::MccfrOutcome));
        let method = method.ok_or_else(too_large)?;
        let Family::Sampled(sampling) = method.family() else {
            return Err(too_large());
        };
        if self.fix.is_some() || self.start.is_some() || self.refinement.is_some() {
            return Err(too_large());
        }
        if self.target.is_some() {
            return Err(SolverError::TargetNotMeasurable(excess));
        }
        self.check_settings(method)?;

        let _ = self.control.report(Progress::Phase(method.name()));
        let most_listed = self.max_listed.unwrap_or(usize::MAX);
        let (solution, run) = game.sample(self.seeded(sampling), most_listed, &|state| {
            let driver = self.driver(method, false, self.control_from_now());
            drive_sampler(state, &driver, self.checkpoint.as_deref())
        })?;
        Ok(with_run(solution, &run)
            .with_solver(method.name(), run.iterations)
            .with_times(Duration::ZERO, run.elapsed))
    }

    fn seeded(&self, sampling: Sampling) -> Sampling {
        sampling.seed(self.seed.unwrap_or(0)).limits(self.limits)
    }

    /// The control, with the time limit running.
    pub(super) fn control_from_now(&self) -> Control {
        let limit = self.time_limit.unwrap_or(Duration::MAX);
        self.control.clone().time_limit(limit)
    }

    /// The same settings, with what is left of the time limit.
    pub(super) fn after(&self, spent: Duration) -> Self {
        Self {
            time_limit: self.time_limit.map(|limit| limit.saturating_sub(spent)),
            ..self.clone()
        }
    }

    /// The stop rules. The time limit is already in `control`.
    fn driver(&self, method: Method, converges: bool, control: Control) -> Driver {
        let usual = method.usual_iterations();
        let iterations = self.iterations.or(match (self.time_limit, self.target) {
            (None, None) => Some(usual),
            (None, Some(_)) if !converges => Some(PATIENCE * usual),
            _ => None,
        });
        if let Some(iterations) = iterations {
            let _ = control.report(Progress::Planned(iterations));
        }
        let mut driver = Driver::new()
            .iterations(iterations.unwrap_or(u64::MAX))
            .control(control);
        if let Some(target) = self.target {
            driver = driver.target(target);
        }
        if let Some(interval) = self.checkpoint_interval {
            driver = driver.checkpoint_interval(interval);
        }
        driver
    }

    /// Refuses a target that is the only stop rule and that rounding would keep out of reach.
    fn check_target(&self, form: &SequenceForm) -> Result<(), SolverError> {
        let is_only_rule = self.iterations.is_none() && self.time_limit.is_none();
        let Some(target) = self.target.filter(|_| is_only_rule) else {
            return Ok(());
        };
        let noise = rounding_error(form);
        // Payoffs past the range of floats get an error of their own.
        if target.is_nan() || target < noise && noise.is_finite() {
            return Err(SolverError::TargetOutOfReach(target));
        }
        Ok(())
    }
}

/// The least NashConv that floats can measure in this game.
pub(super) fn rounding_error(form: &SequenceForm) -> f64 {
    let sizes = form.payoffs().coefficients::<f64>().iter();
    sizes.fold(0.0, |noise, size| (size.abs() * ROUNDING_ERROR).max(noise))
}

/// What CFR plays at the free sets before its first iteration.
fn first_profile(
    task: Task<'_>,
    start: Option<Vec<Strategy<f64>>>,
) -> Result<Vec<Strategy<f64>>, StrategyError> {
    let free = task.free();
    match start {
        Some(start) => task.restrict(start),
        None => (0..free.num_players())
            .map(|player| Strategy::uniform(free, player))
            .collect(),
    }
}

fn with_run(solution: Solution, run: &Run) -> Solution {
    solution
        .with_stop(run.stop)
        .with_resumed_from(run.earlier_iterations)
}

/// Whether CFR is sure to approach an equilibrium of this game.
fn cfr_converges(form: &SequenceForm) -> bool {
    form.num_players() == 1 || form.num_players() == 2 && form.constant_sum().is_some()
}
