//! `subrosa report`.

use std::path::PathBuf;

use clap::Args;
use subrosa::arena::Report;

use crate::context::Context;
use crate::failure::Failure;
use crate::files::check_output;
use crate::output::{counted, remark};
use crate::{plot, standings};

#[derive(Args)]
pub(crate) struct Arguments {
    /// Files written by `arena --out`, all of one experiment, such as its shards
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Merge the games into this file, in order and each once
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Draw the win rates in this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let mut report = Report::new();
    arguments
        .plot
        .iter()
        .try_for_each(|plot| plot::check_path(plot, "", arguments.out.as_deref()))?;
    for path in &arguments.files {
        arguments
            .plot
            .iter()
            .try_for_each(|plot| plot::check_path(plot, "", Some(path)))?;
        arguments
            .out
            .iter()
            .try_for_each(|out| check_output(out, "", Some(path)))?;
        report
            .add_file(path)
            .map_err(|error| Failure::from(error).at(path))?;
    }
    if report.torn > 0 {
        remark(
            "warning",
            &format!(
                "left out the torn last line of {}",
                counted(report.torn, "file")
            ),
        );
    }
    if let count @ 1.. = report.num_missing() {
        remark(
            "warning",
            &format!(
                "{} missing: {}",
                counted(count, "game"),
                listed(report.missing())
            ),
        );
        if let shards @ [_, ..] = &report.incomplete_shards()[..] {
            remark(
                "hint",
                &format!("add or finish these shards: {}", listed(shards.iter())),
            );
        }
    }
    if let count @ 1.. = report.doubled.len() as u64 {
        remark(
            "warning",
            &format!(
                "{} doubled, and counted once: {}",
                counted(count, "game"),
                listed(report.doubled.iter())
            ),
        );
    }
    if !report.conflicting.is_empty() {
        remark(
            "warning",
            &format!(
                "these doubled games differ, and the first of each was counted: {}",
                listed(report.conflicting.iter())
            ),
        );
    }
    if report.statistics.games == 0 {
        return Err(Failure::refusal("the files hold no game"));
    }
    if let Some(out) = &arguments.out {
        report
            .merge_into(out)
            .map_err(|error| Failure::from(error).at(out))?;
    }
    standings::show(context, &report, arguments.plot.as_deref())
}

/// The first twenty, joined by commas.
fn listed(mut items: impl Iterator<Item = impl ToString>) -> String {
    let first: Vec<_> = items
        .by_ref()
        .take(20)
        .map(|item| item.to_string())
        .collect();
    first.join(", ")
        + if items.next().is_some() {
            " and more"
        } else {
            ""
        }
}
