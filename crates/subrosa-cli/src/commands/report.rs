//! `subrosa report`.

use std::path::PathBuf;

use clap::Args;
use subrosa::arena::Report;

use crate::context::Context;
use crate::failure::Failure;
use crate::output::{counted, remark};
use crate::{plot, standings};

#[derive(Args)]
pub(crate) struct Arguments {
    /// Files written by `arena --out`, all of one experiment
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Draw the win rates in this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let mut report = Report::new();
    for path in &arguments.files {
        arguments.plot.iter().try_for_each(|plot| plot::check_path(plot, "", Some(path)))?;
        report.add_file(path).map_err(|error| Failure::from(error).at(path))?;
    }
    if report.torn > 0 {
        remark("warning", &format!("left out the torn last line of {}", counted(report.torn, "file")));
    }
    if report.repeats > 0 {
        remark(
            "warning",
            &format!("left out {} whose number came before", counted(report.repeats, "record")),
        );
    }
    if report.statistics.games == 0 {
        return Err(Failure::refusal("the files hold no game"));
    }
    standings::show(context, report.experiment.as_ref(), &report.statistics, arguments.plot.as_deref())
}
