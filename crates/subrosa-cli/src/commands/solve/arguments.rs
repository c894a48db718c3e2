//! The flags of `solve`, and the solver that they describe.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use subrosa::cfr::Updates;
use subrosa::{Method, Refinement, Solution, Solver};

use crate::context::{Context, GAME_HELP};
use crate::failure::Failure;
use crate::files::{check_output, is_standard};
use crate::stored;
use crate::values::{count, duration, lambda, set, target};

#[derive(Args)]
pub(crate) struct Arguments {
    #[arg(help = GAME_HELP)]
    pub(super) game: String,
    /// lp, lp-float, normal-form-lp, lemke, logit, cfr, cfr+, linear-cfr, dcfr, pcfr+, mccfr-chance,
    /// mccfr-external or mccfr-outcome [default: one that suits the game]
    #[arg(long, value_name = "NAME")]
    pub(super) solver: Option<Method>,
    /// Also play well after mistakes: subgame-perfect, or for two players quasi-perfect
    #[arg(long, value_name = "KIND")]
    pub(super) refine: Option<Refinement>,
    /// Two players and a constant sum: of the optimal strategies, take those that earn most against
    /// uniform play, or against the strategies in this solution file
    #[arg(long, value_name = "uniform|FILE")]
    against: Option<PathBuf>,
    /// logit: stop at the quantal response equilibrium with this precision, 0 being uniform play
    #[arg(long, value_name = "X", value_parser = lambda, allow_negative_numbers = true)]
    pub(super) lambda: Option<f64>,
    /// Print the strategies by name [default: up to 40 information sets]
    #[arg(long, overrides_with = "no_show")]
    pub(super) show: bool,
    /// Do not print the strategies
    #[arg(long, overrides_with = "show")]
    pub(super) no_show: bool,
    /// Hold the information sets that this solution file lists, and solve the rest
    #[arg(long, value_name = "FILE")]
    pub(super) fix: Option<PathBuf>,
    /// Solve the game as it is, without merging its symmetries
    #[arg(long)]
    pub(super) no_fold: bool,
    /// CFR: start from the strategies in this solution file
    #[arg(long, value_name = "FILE")]
    pub(super) start: Option<PathBuf>,
    /// CFR: stop at this many iterations, counting those in a checkpoint
    #[arg(long, value_name = "N", value_parser = count)]
    pub(super) iterations: Option<u64>,
    /// CFR: stop at this NashConv
    #[arg(long, value_name = "NASH_CONV", value_parser = target, allow_negative_numbers = true)]
    pub(super) target: Option<f64>,
    /// Stop solving after this long, such as 30s or 5m
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub(super) time_limit: Option<Duration>,
    /// Monte Carlo CFR: the seed [default: 0]
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,
    /// CFR: resume from this file if it exists, and save to it periodically, at the end and on Ctrl-C
    #[arg(long, value_name = "FILE")]
    pub(super) checkpoint: Option<PathBuf>,
    /// The time between checkpoints [default: 30s]
    #[arg(long, value_name = "TIME", value_parser = duration, requires = "checkpoint")]
    pub(super) checkpoint_every: Option<Duration>,
    /// Write the solution to this JSON file, or its strategies as a table if the name ends in .csv
    #[arg(long, value_name = "FILE")]
    pub(super) out: Option<PathBuf>,
    /// Full-width CFR: the order in which players learn [default: alternating]
    #[arg(long, value_name = "ORDER")]
    pub(super) updates: Option<Order>,
    /// Full-width CFR: leave this many iterations out of the average [default: 0]
    #[arg(long, value_name = "N", value_parser = count)]
    pub(super) averaging_delay: Option<u64>,
    /// lemke: give up after this many pivots
    #[arg(long, value_name = "N", value_parser = count)]
    pub(super) max_pivots: Option<u64>,
    /// normal-form-lp: refuse a matrix of more cells [default: 1000000]
    #[arg(long, value_name = "N", value_parser = count)]
    pub(super) max_cells: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Order {
    Alternating,
    Simultaneous,
}

impl Arguments {
    /// The file of `--against`. One that is named `uniform` is written `./uniform`.
    pub(super) fn opponents_file(&self) -> Option<&Path> {
        let is_file = |path: &&Path| !path.as_os_str().eq_ignore_ascii_case("uniform");
        self.against.as_deref().filter(is_file)
    }

    /// Whether it asks for more than sampling can give, in a game that is not compiled.
    pub(super) fn needs_compiled_game(&self) -> bool {
        self.fix.is_some() || self.start.is_some() || self.chooses_equilibrium()
    }

    /// Whether it asks for one kind of equilibrium, and not for any.
    pub(super) fn chooses_equilibrium(&self) -> bool {
        self.refine.is_some() || self.against.is_some() || self.lambda.is_some()
    }

    /// Refuses, before any work, a file that cannot be written or that the run also reads.
    pub(super) fn check_files(&self) -> Result<(), Failure> {
        let checkpoint = self.checkpoint.as_deref();
        if checkpoint.is_some_and(is_standard) {
            let message = "a checkpoint is read and written again, so it must be a file";
            return Err(Failure::refusal(message));
        }
        let inputs = [
            self.fix.as_deref(),
            self.start.as_deref(),
            self.opponents_file(),
        ];
        let on_standard_input = inputs.iter().flatten().filter(|path| is_standard(path));
        if on_standard_input.count() + usize::from(self.game == "-") > 1 {
            return Err(Failure::refusal("only one file can be standard input"));
        }
        for input in inputs {
            for output in self.out.as_deref().into_iter().chain(checkpoint) {
                check_output(output, &self.game, input)?;
            }
        }
        match &self.out {
            Some(out) => check_output(out, &self.game, checkpoint),
            None => Ok(()),
        }
    }

    pub(super) fn solver(&self, context: &Context) -> Result<Solver, Failure> {
        let open = |path: &PathBuf| stored::open(path, context.limits);
        let updates = self.updates.map(|order| match order {
            Order::Alternating => Updates::Alternating,
            Order::Simultaneous => Updates::Simultaneous,
        });
        let mut solver = Solver::new().limits(context.limits).fold(!self.no_fold);
        solver = set(solver, Solver::method, self.solver);
        solver = set(
            solver,
            Solver::fix,
            self.fix.as_ref().map(open).transpose()?,
        );
        solver = set(
            solver,
            Solver::starting_from,
            self.start.as_ref().map(open).transpose()?,
        );
        solver = match self.opponents_file() {
            Some(path) => solver.against(open_opponents(path, context)?),
            None if self.against.is_some() => solver.against_uniform(),
            None => solver,
        };
        solver = set(solver, Solver::refine, self.refine);
        solver = set(solver, Solver::lambda, self.lambda);
        solver = set(solver, Solver::iterations, self.iterations);
        solver = set(solver, Solver::target, self.target);
        solver = set(solver, Solver::time_limit, self.time_limit);
        solver = set(solver, Solver::seed, self.seed);
        solver = set(solver, Solver::checkpoint, self.checkpoint.clone());
        solver = set(solver, Solver::checkpoint_interval, self.checkpoint_every);
        solver = set(solver, Solver::updates, updates);
        solver = set(solver, Solver::averaging_delay, self.averaging_delay);
        solver = set(solver, Solver::max_pivots, self.max_pivots);
        solver = set(solver, Solver::max_cells, self.max_cells);
        if self.out.is_none() && !self.show {
            solver = solver.max_listed(Solution::MAX_SHOWN_INFOSETS);
        }
        Ok(solver)
    }
}

/// Reads the file of `--against`. A name that is no file may have been meant as a kind of opponent.
fn open_opponents(path: &Path, context: &Context) -> Result<Solution, Failure> {
    stored::open(path, context.limits).map_err(|failure| {
        if is_standard(path) || path.exists() {
            failure
        } else {
            failure.hint("--against takes `uniform`, or a solution file")
        }
    })
}
