//! `subrosa review`.

use std::path::PathBuf;

use clap::Args;
use subrosa::advice::Review;
use subrosa::explore::Page;

use crate::context::Context;
use crate::failure::Failure;
use crate::files::{check_output, output_is_taken};
use crate::output::remark;
use crate::{pages, tables};

#[derive(Args)]
pub(crate) struct Arguments {
    #[arg(value_name = "LOG", help = tables::LOG_HELP)]
    log: PathBuf,
    /// The page to write, ending in .html
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The table of the file, from 1 [default: the first]
    #[arg(long, value_name = "N")]
    table: Option<usize>,
    /// A file written by `fit` [default: the built-in model]
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let out = &arguments.out;
    pages::check_name(out)?;
    output_is_taken(context.json, Some(out), None)?;
    for input in arguments.model.iter().chain([&arguments.log]) {
        check_output(out, "", Some(input))?;
    }
    let model = tables::model(arguments.model.as_deref())?;
    let logs = tables::open(context, &arguments.log)?;
    if logs.len() > 1 && arguments.table.is_none() {
        remark(
            "warning",
            "the file has several tables, and this is the first; --table N picks another",
        );
    }
    let log = tables::pick(logs, arguments.table.unwrap_or(1))?;
    let review =
        Review::new(&model, &log).map_err(|error| Failure::from(error).at(&arguments.log))?;
    if review.roles.is_none() {
        remark(
            "warning",
            "the log has no roles, so the page cannot show the truth; add a line such as `roles merlin, servant, ...`",
        );
    }
    let fields = serde_json::to_value(&review).map_err(Failure::refusal)?;
    pages::write(context, out, &Page::review(&review), fields)
}
