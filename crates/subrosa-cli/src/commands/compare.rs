//! `subrosa compare`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use subrosa::{Compare, Method};

use crate::context::{Context, GAME_HELP};
use crate::failure::Failure;
use crate::files::output_is_taken;
use crate::output::{Page, print_json_about, row};
use crate::plot;
use crate::values::{count, duration, set, target};

#[derive(Args)]
pub(crate) struct Arguments {
    #[arg(help = GAME_HELP)]
    game: String,
    /// The solvers to run [default: all that apply]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    solvers: Vec<Method>,
    /// Draw NashConv against time and against iterations in this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// CFR: stop at this many iterations
    #[arg(long, value_name = "N", value_parser = count)]
    iterations: Option<u64>,
    /// CFR: stop at this NashConv [default: 1e-6, unless --iterations is given]
    #[arg(long, value_name = "NASH_CONV", value_parser = target, allow_negative_numbers = true)]
    target: Option<f64>,
    /// The time for each solver [default: 2s for CFR unless --iterations is given, none for lp,
    /// 30s for the rest]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
    /// Monte Carlo CFR: the seed [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Solve the game as it is, without merging its symmetries
    #[arg(long)]
    no_fold: bool,
}

impl Arguments {
    fn compare(&self) -> Compare<'static> {
        let mut compare = Compare::new().fold(!self.no_fold);
        if !self.solvers.is_empty() {
            compare = compare.methods(self.solvers.iter().copied());
        }
        compare = set(compare, Compare::iterations, self.iterations);
        compare = set(compare, Compare::target, self.target);
        compare = set(compare, Compare::time_limit, self.time_limit);
        set(compare, Compare::seed, self.seed)
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let name = &arguments.game;
    let output_is_taken = output_is_taken(context.json, None, arguments.plot.as_deref())?;
    if let Some(path) = &arguments.plot {
        plot::check_path(path, name, None)?;
    }
    let game = context.load(name)?;

    let control = context.status.begin("comparing", None).control();
    let comparison = game.compare(arguments.compare().limits(context.limits).control(control))?;

    if context.json {
        print_json_about(name, &comparison)?;
    } else {
        Page::default()
            .table(&[row!["Game ", name]])
            .append(&comparison)
            .print_unless(output_is_taken)?;
    }
    match &arguments.plot {
        Some(path) => plot::write(path, comparison.plot(name).svg()),
        None => Ok(()),
    }
}
