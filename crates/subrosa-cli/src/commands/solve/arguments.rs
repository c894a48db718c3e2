//! The flags of `solve`, and which solvers each affects.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use subrosa::SequenceForm;

use crate::context::count;
use crate::failure::Failure;
use crate::solver::{Exact, Method, Solver, duration, target};

#[derive(Args)]
pub(crate) struct Arguments {
    /// name[:key=value,...], or the path of an .efg or .nfg file
    pub(super) game: String,
    /// lp, lp-float, normal-form-lp, lemke, cfr, cfr+, linear-cfr, dcfr, pcfr+, mccfr-chance,
    /// mccfr-external or mccfr-outcome [default: one that suits the game]
    #[arg(long, value_name = "NAME")]
    pub(super) solver: Option<Solver>,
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
    /// Write the solution, with its strategies, to this JSON file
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
    /// Refuses a target that is the only stop rule and that rounding would keep out of reach.
    pub(super) fn check_target(&self, form: &SequenceForm) -> Result<(), Failure> {
        let noise = form
            .payoffs()
            .coefficients::<f64>()
            .iter()
            .fold(0.0, |noise, size| (size.abs() * 1e-14).max(noise));
        match self
            .target
            .filter(|_| self.iterations.is_none() && self.time_limit.is_none() && noise.is_finite())
        {
            Some(target) if target < noise => Err(Failure::refusal(format!(
                "a NashConv of {target:e} is below the rounding error of these payoffs"
            ))
            .hint("add --iterations or --time-limit, or use an exact solver")),
            _ => Ok(()),
        }
    }

    /// Refuses the first flag that `solver` would ignore.
    pub(super) fn check(&self, solver: Solver) -> Result<(), Failure> {
        let iterative = (solver.is_iterative(), "cfr+");
        let full = (matches!(solver.method, Method::Full(_)), "cfr+");
        let flags = [
            ("--iterations", self.iterations.is_some(), iterative),
            ("--target", self.target.is_some(), iterative),
            ("--checkpoint", self.checkpoint.is_some(), iterative),
            (
                "--seed",
                self.seed.is_some(),
                (
                    matches!(solver.method, Method::Sampled(..)),
                    "mccfr-external",
                ),
            ),
            ("--updates", self.updates.is_some(), full),
            ("--averaging-delay", self.averaging_delay.is_some(), full),
            (
                "--max-pivots",
                self.max_pivots.is_some(),
                (
                    matches!(solver.method, Method::Exact(Exact::Lemke)),
                    "lemke",
                ),
            ),
            (
                "--max-cells",
                self.max_cells.is_some(),
                (
                    matches!(solver.method, Method::Exact(Exact::NormalForm)),
                    "normal-form-lp",
                ),
            ),
        ];
        match flags
            .into_iter()
            .find(|&(_, given, (applies, _))| given && !applies)
        {
            Some((flag, _, (_, other))) => Err(Failure::refusal(format!(
                "{flag} has no effect on the solver {}",
                solver.name
            ))
            .hint(format!(
                "leave it out, or use a solver such as --solver {other}"
            ))),
            None => Ok(()),
        }
    }
}
