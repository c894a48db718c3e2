//! Showing an arena's results. `arena` and `report` show the same.

use std::io;
use std::path::Path;

use subrosa::arena::{ArenaError, Experiment, Report};

use crate::context::Context;
use crate::failure::Failure;
use crate::output::{Page, print_json};
use crate::plot;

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
    } else {
        Page::default()
            .append(report)
            .print_unless(output_is_taken)?;
    }
    if let Some(path) = plot {
        let title = report.experiment.as_ref().map_or("games", Experiment::game);
        plot::win_rates(path, title, &report.statistics)?;
    }
    Ok(())
}
