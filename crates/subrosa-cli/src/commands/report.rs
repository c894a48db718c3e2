//! `subrosa report`.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use subrosa::arena::Report;

use crate::context::Context;
use crate::failure::Failure;
use crate::files::{self, check_output, is_standard};
use crate::output::{counted, remark};
use crate::{plot, standings};

/// The most numbers in a warning.
const MOST_LISTED: usize = 20;

#[derive(Args)]
pub(crate) struct Arguments {
    /// Files from `arena --out`, all of one experiment, such as its shards; - is standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Merge the games into this file, in order and each once; - is standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Draw the results in this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl Arguments {
    /// Refuses outputs that cannot be written, or that are inputs too.
    fn check_files(&self) -> Result<(), Failure> {
        if self.files.iter().filter(|path| is_standard(path)).count() > 1 {
            return Err(Failure::refusal("standard input can be read only once"));
        }
        if let Some(plot) = &self.plot {
            for other in self.out.iter().chain(&self.files) {
                plot::check_path(plot, "", Some(other))?;
            }
        }
        if let Some(out) = &self.out {
            for input in &self.files {
                check_output(out, "", Some(input))?;
            }
        }
        Ok(())
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let out = arguments.out.as_deref();
    let plot = arguments.plot.as_deref();
    let output_is_taken = files::output_is_taken(context.json, out, plot)?;
    arguments.check_files()?;

    let mut report = Report::new();
    for path in &arguments.files {
        let added = if is_standard(path) {
            report.add_reader(io::stdin())
        } else {
            report.add_file(path)
        };
        added.map_err(|error| Failure::from(error).at(path))?;
    }
    warn(&report);
    if report.statistics.games == 0 {
        return Err(Failure::refusal("the files hold no game"));
    }
    if let Some(out) = out {
        merge(&report, out)?;
    }
    standings::show(context, &report, plot, output_is_taken)
}

fn merge(report: &Report, out: &Path) -> Result<(), Failure> {
    let merged = if files::is_printed(out) {
        let mut printed = BufWriter::new(io::stdout().lock());
        report
            .merge_to_writer(&mut printed)
            .and_then(|()| Ok(printed.flush()?))
    } else {
        report.merge_into(out)
    };
    match merged {
        Err(error) if !standings::reader_has_left(&error) => Err(Failure::from(error).at(out)),
        _ => Ok(()),
    }
}

fn warn(report: &Report) {
    if report.torn > 0 {
        let files = counted(report.torn, "file");
        remark(
            "warning",
            &format!("left out the torn last line of {files}"),
        );
    }
    if report.num_missing() > 0 {
        let games = counted(report.num_missing(), "game");
        remark(
            "warning",
            &format!("{games} missing: {}", listed(report.missing())),
        );
        let shards = report.incomplete_shards();
        if !shards.is_empty() {
            remark(
                "hint",
                &format!("add or finish these shards: {}", listed(shards)),
            );
        }
    }
    if !report.doubled.is_empty() {
        let games = counted(report.doubled.len() as u64, "game");
        let numbers = listed(&report.doubled);
        remark(
            "warning",
            &format!("{games} doubled, and counted once: {numbers}"),
        );
    }
    if !report.conflicting.is_empty() {
        let numbers = listed(&report.conflicting);
        remark(
            "warning",
            &format!("these doubled games differ, and the first of each was counted: {numbers}"),
        );
    }
}

/// The first few, joined by commas.
fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    let mut items = items.into_iter().map(|item| item.to_string());
    let first: Vec<_> = items.by_ref().take(MOST_LISTED).collect();
    let more = items.next().map_or("", |_| " and more");
    first.join(", ") + more
}
