//! `subrosa compare`.

mod trial;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use indicatif::HumanCount;
use serde_json::{Value, json};
use subrosa::catalog::GameVisitor;
use subrosa::explore::ConvergencePlot;
use subrosa::{Game, Rational};

use crate::context::{Context, count};
use crate::failure::Failure;
use crate::output::{Page, counted, decimal, print_json, rough, row, seconds};
use crate::plot;
use crate::solver::{LP, Method, SOLVERS, Solver, cfr_converges, duration, target};
use trial::Trial;

#[derive(Args)]
pub(crate) struct Arguments {
    /// name[:key=value,...], or the path of an .efg or .nfg file
    game: String,
    /// The solvers to run [default: all that apply]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    solvers: Vec<Solver>,
    /// Draw NashConv against time and against iterations in this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// CFR: stop at this many iterations
    #[arg(long, value_name = "N", value_parser = count)]
    iterations: Option<u64>,
    /// CFR: stop at this NashConv [default: 1e-6, unless --iterations is given]
    #[arg(long, value_name = "NASH_CONV", value_parser = target, allow_negative_numbers = true)]
    target: Option<f64>,
    /// The time for each solver [default: 2s for CFR unless --iterations is given, none for lp, 30s for the rest]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
    /// Monte Carlo CFR: the seed [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

struct Comparison {
    players: Vec<String>,
    nodes: u64,
    compile: Duration,
    /// The first player's value, where the game has one and a solver proved it.
    exact: Option<Rational>,
    trials: Vec<Trial>,
    /// Each solver that refused or gave up, and why.
    skipped: Vec<(&'static str, String)>,
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    arguments.check()?;
    let comparison = context
        .load(&arguments.game)?
        .visit(Compare { context, arguments })?;
    if context.json {
        print_json(&comparison.to_json(&arguments.game))
    } else {
        comparison.to_page(&arguments.game).print()
    }?;
    let Some(path) = &arguments.plot else {
        return Ok(());
    };
    let mut figure = ConvergencePlot::new(&arguments.game);
    for trial in &comparison.trials {
        figure = figure.curve(trial.solver, trial.curve.iter().copied());
        if trial.solver == LP.name {
            figure = figure.exact(LP.name, trial.time.as_secs_f64());
        }
    }
    plot::write(path, figure.svg())
}

impl Arguments {
    fn solvers(&self) -> &[Solver] {
        if self.solvers.is_empty() {
            &SOLVERS
        } else {
            &self.solvers
        }
    }

    fn check(&self) -> Result<(), Failure> {
        let iterative = self.solvers().iter().any(|solver| solver.is_iterative());
        let sampled = self
            .solvers()
            .iter()
            .any(|solver| matches!(solver.method, Method::Sampled(..)));
        let flags = [
            ("--iterations", self.iterations.is_some(), iterative),
            ("--target", self.target.is_some(), iterative),
            ("--seed", self.seed.is_some(), sampled),
        ];
        if let Some((flag, ..)) = flags
            .into_iter()
            .find(|&(_, given, applies)| given && !applies)
        {
            return Err(Failure::refusal(format!(
                "{flag} has no effect on any of these solvers"
            )));
        }
        self.plot
            .iter()
            .try_for_each(|path| plot::check_path(path, &self.game, None))
    }
}

struct Compare<'a> {
    context: &'a Context,
    arguments: &'a Arguments,
}

impl GameVisitor for Compare<'_> {
    type Output = Result<Comparison, Failure>;

    fn visit<G: Game>(self, game: &G) -> Self::Output {
        let start = Instant::now();
        let compiled = self.context.compile(game)?;
        let (compile, mut trials, mut skipped) = (start.elapsed(), Vec::new(), Vec::new());
        for &solver in self.arguments.solvers() {
            match self.trial(game, &compiled, solver) {
                Ok(trial) => trials.push(trial),
                Err(failure) if failure.is_refusal() => skipped.push((solver.name, failure)),
                Err(failure) => return Err(failure),
            }
        }
        if trials.is_empty() {
            return Err(Failure::refusal(&skipped[0].1.message));
        }
        let proved = |trial: &Trial| trial.exact_values.as_ref().map(|values| values[0].clone());
        let has_value = cfr_converges(&compiled);
        // The LP is the reference even when it is not among the solvers compared.
        let unlisted = || {
            (!self
                .arguments
                .solvers()
                .iter()
                .any(|solver| solver.name == LP.name))
            .then(|| self.trial(game, &compiled, LP).ok())
        };
        let exact = has_value
            .then(|| {
                trials
                    .iter()
                    .find_map(proved)
                    .or_else(|| proved(&unlisted()??))
            })
            .flatten();
        let skipped = skipped
            .into_iter()
            .map(|(name, failure)| (name, failure.message))
            .collect();
        Ok(Comparison {
            players: compiled.summary().players.clone(),
            nodes: compiled.summary().nodes,
            compile,
            exact,
            trials,
            skipped,
        })
    }
}

impl Comparison {
    fn distance(&self, trial: &Trial) -> Option<f64> {
        let exact = self.exact.as_ref()?;
        Some(
            trial
                .exact_values
                .as_ref()
                .map_or_else(
                    || trial.values[0] - exact.to_f64(),
                    |values| (&values[0] - exact).to_f64(),
                )
                .abs(),
        )
    }

    fn to_json(&self, game: &str) -> Value {
        let trial = |trial: &Trial| {
            json!({
                "solver": trial.solver,
                "values": trial.values,
                "exact_values": trial.exact_values.as_ref().map(|values| values.iter().map(Rational::to_string).collect::<Value>()),
                "distance": self.distance(trial),
                "nash_conv": trial.nash_conv,
                "iterations": trial.iterations,
                "seconds": trial.time.as_secs_f64(),
                "stop": trial.stop.map(|stop| stop.name()),
            })
        };
        json!({
            "game": game,
            "players": self.players,
            "exact_value": self.exact.as_ref().map(Rational::to_string),
            "compile_seconds": self.compile.as_secs_f64(),
            "solvers": self.trials.iter().map(trial).collect::<Value>(),
            "skipped": self.skipped.iter().map(|(solver, reason)| json!({"solver": solver, "reason": reason})).collect::<Value>(),
        })
    }

    fn to_page(&self, game: &str) -> Page {
        let mut facts = vec![row![
            "Game",
            format!(
                "{game} ({}, compiled in {})",
                counted(self.nodes, "node"),
                seconds(self.compile)
            )
        ]];
        facts.push(row![
            "Value",
            format!(
                "for {}{}",
                self.players[0],
                self.exact
                    .as_ref()
                    .map(|exact| format!(", exactly {exact}"))
                    .unwrap_or_default()
            )
        ]);
        let mut rows = vec![row![
            "Solver",
            "Value",
            "Distance",
            "NashConv",
            "Iterations",
            "Time",
            "Stopped by"
        ]];
        for trial in &self.trials {
            let distance = self.distance(trial).map_or_else(|| "-".to_owned(), rough);
            let stop = trial.stop.map_or("", |stop| stop.name());
            rows.push(row![
                trial.solver,
                decimal(trial.values[0]),
                distance,
                rough(trial.nash_conv),
                HumanCount(trial.iterations),
                seconds(trial.time),
                stop
            ]);
        }
        rows.extend(
            self.skipped
                .iter()
                .map(|(solver, reason)| row![solver, format!("no result: {reason}")]),
        );
        let mut page = Page::default();
        page.table(&facts).line("").table(&rows);
        page
    }
}
