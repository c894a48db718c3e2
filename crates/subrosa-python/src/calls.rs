//! The library's calls. Each reads its keywords, runs one function, and hands back plain values.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use subrosa::cfr::Updates;
use subrosa::spec::normalize;
use subrosa::{Compare, Control, Cutoff, Enumerate, Method, Progress, Solver, Stop, Trial};

use crate::errors::{self, OptionError, SolverError};
use crate::game::Game;
use crate::numbers::{Fraction, fractions};
use crate::options::{Options, is_text, parse, set};
use crate::solution::Solution;
use crate::work::Work;

/// Solves `game`, whose `name` goes into the solution.
#[pyfunction]
pub(crate) fn solve(game: &Game, name: String, keywords: Bound<'_, PyDict>) -> PyResult<Solution> {
    let (mut work, mut options) = Work::new("compiling", keywords)?;
    let mut solver = solver(&mut options)?;
    let interval = options.duration("checkpoint_every")?;
    if let Some(path) = options.path("checkpoint")? {
        solver = set(solver, Solver::checkpoint_interval, interval).checkpoint(path);
        work.wait_for_checkpoint();
    } else if interval.is_some() {
        return Err(OptionError::new_err("checkpoint_every needs a checkpoint"));
    }
    options.finish()?;
    let game = game.shared();
    work.run(move |limits, control| {
        let solution = game.solve(&solver.limits(limits).control(control.clone()));
        let solution = solution.map_err(errors::of_solver)?;
        report_end(&solution, &control);
        Ok(Solution::new(solution.with_game(name)))
    })
}

/// CFR reports only now and then, and the last report stays on the user's screen.
fn report_end(solution: &subrosa::Solution, control: &Control) {
    if solution.solver().parse().is_ok_and(Method::is_iterative) {
        let iterations = solution.iterations().map(Progress::Iterations);
        let nash_conv = solution.nash_conv().map(Progress::NashConv);
        for progress in iterations.into_iter().chain(nash_conv) {
            // The work is over, so there is nothing to stop.
            let _ = control.report(progress);
        }
    }
}

fn solver(options: &mut Options<'_>) -> PyResult<Solver> {
    let updates = options.read(
        "updates",
        "'alternating' or 'simultaneous'",
        is_text,
        |value| match &*normalize(&value.extract::<String>().ok()?) {
            "alternating" => Some(Updates::Alternating),
            "simultaneous" => Some(Updates::Simultaneous),
            _ => None,
        },
    )?;
    let delay = options.count("averaging_delay")?;
    let mut solver = Solver::new();
    solver = set(solver, Solver::method, options.word("solver")?);
    solver = set(solver, Solver::refine, options.word("refine")?);
    solver = set(solver, Solver::against, stored(options, "against")?);
    solver = set(solver, Solver::fix, stored(options, "fix")?);
    solver = set(solver, Solver::starting_from, stored(options, "start")?);
    solver = set(solver, Solver::lambda, options.lambda()?);
    solver = set(solver, Solver::fold, options.flag("fold")?);
    solver = set(solver, Solver::iterations, options.count("iterations")?);
    solver = set(solver, Solver::target, options.target()?);
    solver = set(solver, Solver::time_limit, options.duration("time_limit")?);
    solver = set(solver, Solver::seed, options.count("seed")?);
    solver = set(solver, Solver::updates, updates);
    solver = set(solver, Solver::averaging_delay, delay);
    solver = set(solver, Solver::max_pivots, options.count("max_pivots")?);
    Ok(set(solver, Solver::max_cells, options.count("max_cells")?))
}

fn stored(options: &mut Options<'_>, name: &'static str) -> PyResult<Option<subrosa::Solution>> {
    options.typed(name, "a solution", |value| {
        let solution = value.cast::<Solution>().ok()?.get().shared();
        Some(subrosa::Solution::clone(&solution))
    })
}

#[pyfunction]
pub(crate) fn best_response(
    game: &Game,
    name: String,
    opponents: &Solution,
    player: usize,
    keywords: Bound<'_, PyDict>,
) -> PyResult<Solution> {
    let game = game.shared();
    let opponents = opponents.shared();
    compiling(keywords)?.run(move |limits, control| {
        let solver = Solver::new().limits(limits).control(control);
        let response = game.best_response(&solver, player, &opponents);
        let response = response.map_err(errors::of_solver)?;
        Ok(Solution::new(response.with_game(name)))
    })
}

#[derive(IntoPyObject)]
pub(crate) struct Verified {
    passed: bool,
    failures: Vec<String>,
    is_equilibrium: bool,
    subgame_perfect: Option<bool>,
    values: Vec<Fraction>,
    best_responses: Vec<Fraction>,
    nash_conv: Fraction,
    text: String,
}

#[pyfunction]
pub(crate) fn verify(
    game: &Game,
    solution: &Solution,
    keywords: Bound<'_, PyDict>,
) -> PyResult<Verified> {
    let game = game.shared();
    let solution = solution.shared();
    compiling(keywords)?.run(move |limits, control| {
        let solution = subrosa::Solution::clone(&solution).with_limits(limits);
        let found = game.verify(&solution, limits, control);
        let found = found.map_err(errors::of_verification)?;
        Ok(Verified {
            text: found.to_string(),
            passed: found.passed(),
            is_equilibrium: found.equilibrium,
            subgame_perfect: found.subgame_perfect(),
            failures: found.failures,
            values: fractions(found.evaluation.values),
            best_responses: fractions(found.evaluation.best_responses),
            nash_conv: Fraction(found.evaluation.nash_conv),
        })
    })
}

/// The explorer's page, as HTML.
#[pyfunction]
pub(crate) fn explore(
    game: &Game,
    title: String,
    solution: Option<&Solution>,
    keywords: Bound<'_, PyDict>,
) -> PyResult<String> {
    let game = game.shared();
    let solution = solution.map(Solution::shared);
    compiling(keywords)?.run(move |limits, control| {
        let page = game.explore(&title, solution.as_deref(), limits, control);
        Ok(page.map_err(errors::of_page)?.html())
    })
}

/// The work of a call that has no keywords of its own.
fn compiling(keywords: Bound<'_, PyDict>) -> PyResult<Work<'_>> {
    let (work, options) = Work::new("compiling", keywords)?;
    options.finish()?;
    Ok(work)
}

#[derive(IntoPyObject)]
pub(crate) struct Enumerated {
    solutions: Vec<Solution>,
    components: Vec<Option<usize>>,
    is_complete: bool,
    stop: Option<&'static str>,
    summary: String,
}

#[pyfunction]
pub(crate) fn equilibria(
    game: &Game,
    name: String,
    keywords: Bound<'_, PyDict>,
) -> PyResult<Enumerated> {
    let (work, mut options) = Work::new("compiling", keywords)?;
    let pure = options.flag("pure")?.unwrap_or(false);
    let most = options.count("max_equilibria")?;
    let search = search(options)?;
    let game = game.shared();
    work.run(move |limits, control| {
        let search = set(search(), Enumerate::max_equilibria, most);
        let search = search.limits(limits).control(control);
        let found = if pure {
            game.pure_equilibria(search)
        } else {
            game.equilibria(search)
        };
        let found = found.map_err(errors::of_solver)?;
        let mut solutions = Vec::new();
        let mut components = Vec::new();
        for listed in found.list() {
            solutions.push(Solution::new(listed.solution().clone().with_game(&name)));
            components.push(listed.component());
        }
        Ok(Enumerated {
            solutions,
            components,
            is_complete: found.is_complete(),
            stop: found.stop().map(Cutoff::name),
            summary: found.verdict().to_string(),
        })
    })
}

#[derive(IntoPyObject)]
pub(crate) struct Mediated {
    exact_values: Vec<Fraction>,
    distribution: Vec<(Vec<usize>, Fraction)>,
    text: String,
}

#[pyfunction]
pub(crate) fn correlated(game: &Game, keywords: Bound<'_, PyDict>) -> PyResult<Mediated> {
    let (work, options) = Work::new("compiling", keywords)?;
    let search = search(options)?;
    let game = game.shared();
    work.run(move |limits, control| {
        let best = game.correlated(search().limits(limits).control(control));
        let best = best.map_err(errors::of_solver)?;
        let draws = best.distribution().iter().cloned();
        Ok(Mediated {
            exact_values: fractions(best.exact_values().to_vec()),
            distribution: draws.map(|(draw, odds)| (draw, Fraction(odds))).collect(),
            text: best.to_string(),
        })
    })
}

/// Reads the last keywords of a search. The search cannot cross threads, so this gives its maker.
fn search(mut options: Options<'_>) -> PyResult<impl FnOnce() -> Enumerate<'static> + use<>> {
    let time_limit = options.duration("time_limit")?;
    let max_cells = options.count("max_cells")?;
    options.finish()?;
    Ok(move || {
        let search = set(Enumerate::new(), Enumerate::time_limit, time_limit);
        set(search, Enumerate::max_cells, max_cells)
    })
}

#[derive(IntoPyObject)]
pub(crate) struct Compared {
    exact_value: Option<Fraction>,
    trials: Vec<Tried>,
    skipped: Vec<(String, String)>,
    text: String,
    svg: String,
}

#[derive(IntoPyObject)]
struct Tried {
    solver: String,
    values: Vec<f64>,
    exact_values: Option<Vec<Fraction>>,
    nash_conv: f64,
    is_equilibrium: bool,
    iterations: u64,
    seconds: f64,
    stop: Option<&'static str>,
    curve: Vec<(u64, f64, f64)>,
}

impl From<Trial> for Tried {
    fn from(trial: Trial) -> Self {
        let mut curve = Vec::new();
        for at in trial.curve {
            curve.push((at.iterations, at.time.as_secs_f64(), at.nash_conv));
        }
        Self {
            solver: trial.solver,
            values: trial.values,
            exact_values: trial.exact_values.map(fractions),
            nash_conv: trial.nash_conv,
            is_equilibrium: trial.equilibrium,
            iterations: trial.iterations,
            seconds: trial.time.as_secs_f64(),
            stop: trial.stop.map(Stop::name),
            curve,
        }
    }
}

fn methods(options: &mut Options<'_>) -> PyResult<Option<Vec<Method>>> {
    let names = options.typed("solvers", "a list of names", |value| {
        // Extracting a `Vec` would first reserve whatever length the value states.
        let items = value.try_iter().ok().filter(|_| !is_text(value))?;
        items
            .map(|item| item.ok()?.extract().ok())
            .collect::<Option<Vec<String>>>()
    })?;
    match names.as_deref() {
        None => Ok(None),
        Some([]) => Err(OptionError::new_err("solvers must have one name or more")),
        Some(names) => names.iter().map(|name| parse(name).map(Some)).collect(),
    }
}

/// Runs solvers side by side, and draws their plot under `title`.
#[pyfunction]
pub(crate) fn compare(
    game: &Game,
    title: String,
    keywords: Bound<'_, PyDict>,
) -> PyResult<Compared> {
    let (work, mut options) = Work::new("compiling", keywords)?;
    let methods = methods(&mut options)?;
    let iterations = options.count("iterations")?;
    let target = options.target()?;
    let time_limit = options.duration("time_limit")?;
    let seed = options.count("seed")?;
    let fold = options.flag("fold")?;
    options.finish()?;
    let game = game.shared();
    work.run(move |limits, control| {
        let mut compare = Compare::new().limits(limits).control(control);
        compare = set(compare, Compare::methods, methods);
        compare = set(compare, Compare::iterations, iterations);
        compare = set(compare, Compare::target, target);
        compare = set(compare, Compare::time_limit, time_limit);
        compare = set(compare, Compare::seed, seed);
        compare = set(compare, Compare::fold, fold);
        let found = game.compare(compare).map_err(errors::of_solver)?;
        let svg = found.plot(&title).svg();
        Ok(Compared {
            svg: svg.map_err(|error| SolverError::new_err(error.to_string()))?,
            text: found.to_string(),
            exact_value: found.exact_value.map(Fraction),
            trials: found.trials.into_iter().map(Tried::from).collect(),
            skipped: found
                .skipped
                .into_iter()
                .map(|skipped| (skipped.solver, skipped.reason))
                .collect(),
        })
    })
}
