//! The course of a solve: compile the game, run a method, measure its answer, and record it.

use std::time::{Duration, Instant};

use subrosa_cfr::{Cfr, CfrError, Sampling};
use subrosa_core::{
    Control, Driver, Fixed, GameError, Limit, LimitExceeded, Progress, PureProfiles, Rational, Run,
    SequenceForm, Strategy, StrategyError,
};
use subrosa_exact::{Lemke, Lp, NormalForm};
use subrosa_formats::Solution;

use super::subject::{CompiledGame, drive_sampler};
use super::{Family, Learner, Method, Solver, SolverError, Subject};

/// Where CFR need not converge, a target alone ends after this many times the usual iterations.
const PATIENCE: u64 = 1_000;
/// NashConv cannot be measured to less than this share of the largest payoff.
const ROUNDING_ERROR: f64 = 1e-14;

/// A strategy for each player.
pub(crate) enum Profile {
    Exact(Vec<Strategy<Rational>>),
    Float(Vec<Strategy<f64>>),
}

/// What a method found on a compiled game.
pub(crate) struct Found {
    /// Its values and the facts of the run, without the strategies.
    pub(crate) summary: Solution,
    pub(crate) profile: Profile,
}

impl Found {
    /// Measures a profile of the sets that are not held fixed.
    fn measured(
        profile: Vec<Strategy<f64>>,
        whole: &SequenceForm,
        fixed: Option<&Fixed>,
    ) -> Result<Self, SolverError> {
        let found = fixed.map_or(whole, Fixed::rest).evaluate(&profile)?;
        Ok(Self {
            summary: Solution::measured(whole, &found.values, &found.nash_conv, fixed),
            profile: Profile::Float(profile),
        })
    }

    /// Records the method, its iterations or pivots, and its time.
    fn by(self, method: Method, steps: u64, time: Duration) -> Self {
        let summary = self.summary.with_solver(method.name(), steps);
        Self {
            summary: summary.with_times(Duration::ZERO, time),
            profile: self.profile,
        }
    }
}

impl Solver {
    pub(crate) fn solve_subject(&self, game: &dyn Subject) -> Result<Solution, SolverError> {
        if let Some(method) = self.method {
            self.check_settings(method)?;
        }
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
        let fixed = self.fix.as_ref().map(|part| game.fixed(part));
        let fixed = fixed.transpose().map_err(SolverError::Fix)?;
        let Found { summary, profile } = self.find(game, fixed.as_ref())?;
        let infosets: usize = game.form().summary().infosets.iter().sum();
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
        let whole = game.form();
        let free = fixed.map_or(whole, Fixed::rest);
        let method = self.method.unwrap_or_else(|| Method::suited_to(free));
        self.check_settings(method)?;
        self.check_target(free)?;
        let start = self.start.as_ref().map(|start| game.strategies(start));
        let start = start.transpose().map_err(SolverError::Start)?;

        // An iterative method that is stopped already still has an answer to give.
        let _ = self.control.report(Progress::Phase(method.name()));
        match method.family() {
            Family::Direct => self.find_directly(method, whole, fixed),
            _ => self.find_iteratively(method, game, fixed, start),
        }
    }

    fn find_iteratively(
        &self,
        method: Method,
        game: &dyn CompiledGame,
        fixed: Option<&Fixed>,
        start: Option<Vec<Strategy<f64>>>,
    ) -> Result<Found, SolverError> {
        let whole = game.form();
        let free = fixed.map_or(whole, Fixed::rest);
        let began = Instant::now();
        let control = self.control_from_now();
        // A checkpoint may hold an answer already, and reading it needs the set-up whole.
        let set_up_control = match self.checkpoint {
            Some(_) => self.control.clone(),
            None => control.clone(),
        };
        let mut learner = match self.learner(method, game, fixed, start.as_deref(), set_up_control)
        {
            Err(SolverError::Cfr(CfrError::Interrupted(reason))) if self.checkpoint.is_none() => {
                let profile = first_profile(whole, fixed, start)?;
                let found = Found::measured(profile, whole, fixed)?.by(method, 0, began.elapsed());
                let summary = found.summary.with_stop(reason.into());
                return Ok(Found { summary, ..found });
            }
            learner => learner?,
        };
        let driver = self.driver(method, cfr_converges(free), control);
        let run = learner.run(&driver, self.checkpoint.as_deref())?;
        let time = began.elapsed();
        let found = Found::measured(learner.profile()?, whole, fixed)?;
        let summary = with_run(found.summary, &run);
        Ok(Found { summary, ..found }.by(method, run.iterations, time))
    }

    /// An iterative method, ready to run.
    pub(crate) fn learner<'g>(
        &self,
        method: Method,
        game: &'g dyn CompiledGame,
        fixed: Option<&'g Fixed>,
        start: Option<&[Strategy<f64>]>,
        control: Control,
    ) -> Result<Box<dyn Learner + 'g>, SolverError> {
        let mut settings = match method.family() {
            Family::FullWidth(settings) => settings.fold(!self.no_fold),
            Family::Sampled(sampling) => return game.sampler(self.seeded(sampling), fixed, start),
            Family::Direct => unreachable!("{method} is not iterative"),
        };
        if let Some(updates) = self.updates {
            settings = settings.updates(updates);
        }
        if let Some(delay) = self.averaging_delay {
            settings = settings.averaging_delay(delay);
        }
        let cfr = Cfr::new_with(fixed.map_or(game.form(), Fixed::rest), settings, control)?;
        Ok(Box::new(match (start, fixed) {
            (Some(start), Some(fixed)) => cfr.starting_from(&fixed.restrict(start)?)?,
            (Some(start), None) => cfr.starting_from(start)?,
            (None, _) => cfr,
        }))
    }

    fn find_directly(
        &self,
        method: Method,
        whole: &SequenceForm,
        fixed: Option<&Fixed>,
    ) -> Result<Found, SolverError> {
        let form = fixed.map_or(whole, Fixed::rest);
        let began = Instant::now();
        let control = self.control_from_now();
        let failed = |error| SolverError::Direct { method, error };
        let fold = !self.no_fold;
        let equilibrium = match method {
            Method::Lp => Lp::new().fold(fold).control(control).solve(form),
            Method::Lemke => {
                let lemke = Lemke::new().max_pivots(self.max_pivots.unwrap_or(u64::MAX));
                lemke.fold(fold).control(control).solve(form)
            }
            Method::NormalFormLp => {
                let max_cells = self.max_cells.unwrap_or(PureProfiles::DEFAULT_MAX_CELLS);
                NormalForm::new_with(form, max_cells, control.clone())
                    .and_then(|matrix| matrix.solve(&Lp::new().fold(fold).control(control)))
            }
            #[cfg(feature = "lp-float")]
            Method::LpFloat => {
                let lp = subrosa_exact::FloatLp::new().limits(self.limits);
                let profile = lp.solve_with(form, control).map_err(failed)?;
                let time = began.elapsed();
                return Ok(Found::measured(profile, whole, fixed)?.by(method, 0, time));
            }
            _ => return Err(SolverError::NotBuilt(method)),
        };
        let equilibrium = equilibrium.map_err(failed)?;
        let time = began.elapsed();
        let pivots = equilibrium.pivots();
        let found = Found {
            // An equilibrium exists only once exact best responses have checked it.
            summary: Solution::measured(whole, equilibrium.values(), &Rational::ZERO, fixed),
            profile: Profile::Exact(equilibrium.into_strategies()),
        };
        Ok(found.by(method, pivots, time))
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
        let method = self.method.or(is_vast.then_some(Method::MccfrOutcome));
        let method = method.ok_or_else(too_large)?;
        let Family::Sampled(sampling) = method.family() else {
            return Err(too_large());
        };
        if self.fix.is_some() || self.start.is_some() {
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
    fn control_from_now(&self) -> Control {
        let limit = self.time_limit.unwrap_or(Duration::MAX);
        self.control.clone().time_limit(limit)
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
        let sizes = form.payoffs().coefficients::<f64>().iter();
        let noise = sizes.fold(0.0, |noise, size| (size.abs() * ROUNDING_ERROR).max(noise));
        // Payoffs past the range of floats get an error of their own.
        if target.is_nan() || target < noise && noise.is_finite() {
            return Err(SolverError::TargetOutOfReach(target));
        }
        Ok(())
    }
}

/// What CFR plays at the free sets before its first iteration.
fn first_profile(
    whole: &SequenceForm,
    fixed: Option<&Fixed>,
    start: Option<Vec<Strategy<f64>>>,
) -> Result<Vec<Strategy<f64>>, StrategyError> {
    let free = fixed.map_or(whole, Fixed::rest);
    match (start, fixed) {
        (Some(start), Some(fixed)) => fixed.restrict(&start),
        (Some(start), None) => Ok(start),
        (None, _) => (0..free.num_players())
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
