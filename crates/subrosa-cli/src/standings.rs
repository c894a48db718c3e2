//! Showing an arena's results. `arena` and `report` show the same.

use std::io::{self, Write};
use std::path::Path;

use subrosa::arena::{ArenaError, Experiment, Report};

use crate::context::Context;
use crate::failure::Failure;
use crate::files::is_standard;
use crate::output::{print, print_json};
use crate::plot;

/// Whether `path` is standard output, as `-` or under a name such as `/dev/stdout`.
pub(crate) fn is_printed(path: &Path) -> bool {
    is_standard(path) || subrosa::is_standard_output(path)
}

/// Whether standard output is taken by one of the files `out` and `plot`. It holds only one result.
pub(crate) fn output_is_taken(
    context: &Context,
    out: Option<&Path>,
    plot: Option<&Path>,
) -> Result<bool, Failure> {
    let wants = [
        ("--out", out.is_some_and(is_printed)),
        ("--plot", plot.is_some_and(is_printed)),
        ("--json", context.json),
    ];
    let mut flags = wants
        .into_iter()
        .filter_map(|(flag, wants)| wants.then_some(flag));
    match (flags.next(), flags.next()) {
        (Some(one), Some(other)) => {
            let reason = format!("{one} and {other} cannot both go to standard output");
            Err(Failure::refusal(reason).hint(format!("give {one} a file")))
        }
        (only, _) => Ok(only.is_some() && !context.json),
    }
}

/// Whether writing to standard output failed because its reader has left, as `head` does.
pub(crate) fn reader_has_left(error: &ArenaError) -> bool {
    matches!(error, ArenaError::Io(error) if error.kind() == io::ErrorKind::BrokenPipe)
}

/// Prints the results, on standard error if standard output is taken, and draws the plot.
pub(crate) fn show(
    context: &Context,
    report: &Report,
    plot: Option<&Path>,
    output_is_taken: bool,
) -> Result<(), Failure> {
    if context.json {
        print_json(&serde_json::to_value(report).map_err(Failure::refusal)?)?;
    } else if output_is_taken {
        // There is nowhere left to report that this failed.
        let _ = io::stderr().write_all(report.to_string().as_bytes());
    } else {
        print(|out| write!(out, "{report}"))?;
    }
    if let Some(path) = plot {
        let title = report.experiment.as_ref().map_or("games", Experiment::game);
        plot::win_rates(path, title, &report.statistics)?;
    }
    Ok(())
}
