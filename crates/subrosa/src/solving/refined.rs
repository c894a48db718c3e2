//! Refined equilibria: subgame-perfect ones part by part, and quasi-perfect ones whole.

use std::time::Instant;

use subrosa_core::{
    Control, EvaluateError, Fixed, Induction, Progress, Rational, SequenceForm, Stop, Strategy,
    Subgames,
};
use subrosa_exact::SolveError;
use subrosa_formats::{Refinement, Solution};

use super::engine::rounding_error;
use super::{CompiledGame, Found, Method, Profile, Solver, SolverError, Task};

/// The solver's name when no part of the game needed another.
const BACKWARD_INDUCTION: &str = "backward-induction";
/// A probability in floats is tried as the simplest fraction within this distance.
const ROUNDING_RADIUS: f64 = 1e-7;
/// That is tried for parts of up to this many sequences, where an exact check costs little.
const MOST_ROUNDED: usize = 1_000;
/// Where the parts' errors add up to more than the target, each part's target is divided by this.
const TIGHTENING: f64 = 8.0;

/// What solving the parts took.
#[derive(Default)]
struct Work {
    /// The most general method that a part needed. The steps and the stop are that method's.
    method: Option<Method>,
    steps: u64,
    /// It is the target only if every part reached that.
    stop: Option<Stop>,
    /// Whether some part's answer is in floats.
    is_rough: bool,
}

impl Work {
    fn add(&mut self, method: Method, steps: u64, stop: Option<Stop>) {
        let known = self.method.map(Method::generality);
        if known < Some(method.generality()) {
            self.method = Some(method);
            self.steps = 0;
            self.stop = None;
        }
        if self.method == Some(method) {
            self.steps += steps;
            self.stop = self.stop.filter(|&stop| stop != Stop::Target).or(stop);
        }
    }

    fn add_run(&mut self, run: &Solution) -> Result<(), SolverError> {
        let steps = run.iterations().unwrap_or(0);
        self.add(run.solver().parse()?, steps, run.stop());
        Ok(())
    }
}

impl Solver {
    /// Finds the `refinement`, and checks every subgame by code that had no part in solving it.
    pub(super) fn find_refined(
        &self,
        refinement: Refinement,
        method: Method,
        game: &dyn CompiledGame,
        fixed: Option<&Fixed>,
    ) -> Result<Found, SolverError> {
        let began = Instant::now();
        let task = Task::new(game, fixed);
        let control = self.control_from_now();
        self.control.report(Progress::Phase("finding subgames"))?;
        let mut subgames = game.subgames(control.clone())?;

        let (found, holds) = if refinement == Refinement::QuasiPerfect {
            self.find_quasi_perfect(method, &mut subgames, task, &control)?
        } else if subgames.is_irreducible(fixed) && task.whole.num_players() > 1 {
            // Every equilibrium is subgame perfect, and the game is compiled already.
            let found = self.after(began.elapsed()).find_by(method, task)?;
            let found = exact_if_possible(found, task)?;
            let holds = self.holds(&found, &mut subgames, task)?;
            (found, holds)
        } else {
            self.find_by_parts(&mut subgames, task, &control)?
        };
        if !holds && matches!(found.profile, Profile::Exact(_)) {
            let error = SolveError::CheckFailed;
            return Err(SolverError::Exact { method, error });
        }
        let summary = found.summary.with_refinement(refinement, holds);
        Ok(Found {
            summary: summary.with_times(Default::default(), began.elapsed()),
            profile: found.profile,
        })
    }

    /// The answer, and whether it [`holds`](Self::holds).
    fn find_quasi_perfect(
        &self,
        method: Method,
        subgames: &mut Subgames<'_>,
        task: Task<'_>,
        control: &Control,
    ) -> Result<(Found, bool), SolverError> {
        let mut found = self.within(control.clone()).find_by(method, task)?;
        let mut holds = self.holds(&found, subgames, task)?;
        if let (false, Profile::Exact(free)) = (holds, &found.profile) {
            // The sequence form has no payoffs behind a move of probability zero.
            let whole = task.complete(free)?;
            let induction = Induction::new(subgames, task.fixed, self.limits).keeping(&whole);
            let (profile, _) = self.induce(induction, control)?;
            found.profile = Profile::Exact(task.restrict(profile)?);
            holds = self.holds(&found, subgames, task)?;
        }
        Ok((found, holds))
    }

    /// The answer by induction, and whether it [`holds`](Self::holds).
    ///
    /// A subgame's NashConv includes those of the subgames inside it. So if every part reaches the
    /// target and some subgame still misses it, the parts are solved again to a smaller one.
    fn find_by_parts(
        &self,
        subgames: &mut Subgames<'_>,
        task: Task<'_>,
        control: &Control,
    ) -> Result<(Found, bool), SolverError> {
        let mut solver = self.clone();
        loop {
            self.control.report(Progress::Phase("solving subgames"))?;
            let induction = Induction::new(subgames, task.fixed, self.limits);
            let (profile, work) = solver.induce(induction, control)?;
            let found = measure(profile, &work, task, control)?;
            let holds = self.holds(&found, subgames, task)?;
            let reached = solver.target.filter(|_| work.stop == Some(Stop::Target));
            let tighter = reached.map(|target| target / TIGHTENING);
            match tighter.filter(|&target| target > rounding_error(task.free())) {
                Some(target) if !holds => solver.target = Some(target),
                _ => return Ok((found, holds)),
            }
        }
    }

    /// The same settings, under a control in which the time limit already runs.
    fn within(&self, control: Control) -> Self {
        Self {
            time_limit: None,
            control,
            ..self.clone()
        }
    }

    /// Answers each part that `induction` asks about, and returns the whole game's strategies.
    fn induce(
        &self,
        mut induction: Induction<'_, '_>,
        control: &Control,
    ) -> Result<(Vec<Strategy<Rational>>, Work), SolverError> {
        let solver = self.within(control.silent());
        let mut work = Work::default();
        while let Some(part) = induction.next_part()? {
            let answered = match solver.solve_part(part, &mut work)? {
                Profile::Exact(profile) => induction.answer(&profile),
                Profile::Float(profile) => {
                    work.is_rough = true;
                    induction.answer_roughly(&profile)
                }
            };
            answered.map_err(failed_evaluation)?;
            control.check()?;
        }
        Ok((induction.finish(), work))
    }

    /// Solves a part in which several players choose, exactly if it can.
    fn solve_part(&self, part: &SequenceForm, work: &mut Work) -> Result<Profile, SolverError> {
        let method = self.method.unwrap_or_else(|| self.usual_method(part));
        if method.is_exact() {
            let equilibrium = self.solve_exactly(method, part, self.control.clone())?;
            work.add(method, equilibrium.pivots(), None);
            return Ok(Profile::Exact(equilibrium.into_strategies()));
        }
        let Found { summary, profile } = self.find_by(method, Task::of_part(part))?;
        work.add_run(&summary)?;
        Ok(match profile {
            Profile::Float(floats) => match exact_equilibrium_near(part, &floats) {
                Some(exact) => Profile::Exact(exact),
                None => Profile::Float(floats),
            },
            exact => exact,
        })
    }

    /// Whether what was `found` is an equilibrium of every subgame.
    fn holds(
        &self,
        found: &Found,
        subgames: &mut Subgames<'_>,
        task: Task<'_>,
    ) -> Result<bool, SolverError> {
        let tolerance = self.target.unwrap_or(task.whole.equilibrium_tolerance());
        let allowed = match found.profile {
            Profile::Exact(_) => 0.0,
            Profile::Float(_) => tolerance,
        };
        let is_equilibrium = found.summary.nash_conv().is_some_and(|gap| gap <= allowed);
        if !is_equilibrium || !subgames.has_proper() {
            return Ok(is_equilibrium);
        }
        self.control.report(Progress::Phase("checking subgames"))?;
        let deviation = match &found.profile {
            Profile::Exact(free) => {
                // The check's numbers are no longer than those that the solve has just handled.
                let limits = self.limits.digits(u64::MAX);
                subgames.deviation(&task.complete(free)?, task.fixed, limits)
            }
            Profile::Float(free) => {
                subgames.deviation_past(&task.complete(free)?, task.fixed, tolerance)
            }
        };
        Ok(deviation?.is_none())
    }
}

/// Evaluates the whole game's strategies, which `work` put together.
fn measure(
    profile: Vec<Strategy<Rational>>,
    work: &Work,
    task: Task<'_>,
    control: &Control,
) -> Result<Found, SolverError> {
    let profile = task.restrict(profile)?;
    let mut found = if work.is_rough {
        Found::measured(profile.iter().map(Strategy::to_f64).collect(), task)?
    } else {
        let evaluation = task.free().evaluate_with(&profile, control);
        let evaluation = evaluation.map_err(failed_evaluation)?;
        if !evaluation.nash_conv.is_zero() {
            let method = work.method.unwrap_or(Method::Lp);
            let error = SolveError::CheckFailed;
            return Err(SolverError::Exact { method, error });
        }
        Found::checked(profile, &evaluation.values, task)
    };
    let name = work.method.map_or(BACKWARD_INDUCTION, Method::name);
    found.summary = found.summary.with_solver(name, work.steps);
    if let Some(stop) = work.stop {
        found.summary = found.summary.with_stop(stop);
    }
    Ok(found)
}

/// Replaces floats by simple fractions, if those are exactly an equilibrium.
fn exact_if_possible(found: Found, task: Task<'_>) -> Result<Found, SolverError> {
    let exact = match &found.profile {
        Profile::Float(floats) => exact_equilibrium_near(task.free(), floats),
        Profile::Exact(_) => None,
    };
    let Some(exact) = exact else {
        return Ok(found);
    };
    let mut work = Work::default();
    work.add_run(&found.summary)?;
    // The game is small, and a run that was stopped keeps its answer.
    measure(task.complete(&exact)?, &work, task, &Control::new())
}

/// The simplest fractions near `floats`, if they are exactly an equilibrium. With three players
/// there may be none, but a pure equilibrium is always found this way.
fn exact_equilibrium_near(
    form: &SequenceForm,
    floats: &[Strategy<f64>],
) -> Option<Vec<Strategy<Rational>>> {
    if form.summary().total_sequences() > MOST_ROUNDED {
        return None;
    }
    let simplest = |probability: f64| {
        let low = Rational::from_f64(probability - ROUNDING_RADIUS)?;
        let high = Rational::from_f64(probability + ROUNDING_RADIUS)?;
        Some(low.simplest_between(&high))
    };
    let mut profile = Vec::new();
    for strategy in floats {
        let weight = |infoset, action: usize| {
            simplest(strategy.at(form, infoset)[action]).unwrap_or_default()
        };
        profile.push(Strategy::from_weights(form, strategy.player(), weight).ok()?);
    }
    // Floats rule most proposals out, before the exact check spends time on long fractions.
    let rounded: Vec<_> = profile.iter().map(Strategy::to_f64).collect();
    if form.evaluate(&rounded).ok()?.nash_conv > form.equilibrium_tolerance() {
        return None;
    }
    let is_equilibrium = form.evaluate(&profile).ok()?.nash_conv.is_zero();
    is_equilibrium.then_some(profile)
}

fn failed_evaluation(error: EvaluateError) -> SolverError {
    match error {
        EvaluateError::Interrupted(interrupted) => interrupted.into(),
        EvaluateError::Strategy(error) => error.into(),
        other => SolverError::Own(other.into()),
    }
}
