//! Where plots are written.

use std::path::Path;

use subrosa::arena::Statistics;
use subrosa::explore::{ArenaPlot, ExploreError};

use crate::failure::Failure;
use crate::files::{check_output, extension, is_standard, write_output};

/// Refuses a path to which a plot cannot or must not be written.
pub(crate) fn check_path(path: &Path, game: &str, other: Option<&Path>) -> Result<(), Failure> {
    if is_standard(path) || extension(path) == "svg" {
        check_output(path, game, other)
    } else {
        Err(Failure::refusal("a plot's name must end in .svg").at(path))
    }
}

/// Writes a plot to `path`, or for `-` to standard output.
pub(crate) fn write(path: &Path, svg: Result<String, ExploreError>) -> Result<(), Failure> {
    let svg = svg.map_err(Failure::refusal)?;
    write_output(path, |out| out.write_all(svg.as_bytes()))
}

/// Writes the plot of an arena's results.
pub(crate) fn win_rates(path: &Path, title: &str, statistics: &Statistics) -> Result<(), Failure> {
    write(path, ArenaPlot::new(title, statistics).svg())
}
