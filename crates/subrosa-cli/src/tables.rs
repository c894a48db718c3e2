//! Table logs and models, as the commands that take them read them.

use std::path::Path;

use subrosa::advice::{AdviceError, Model, TableLog};
use subrosa::{Limit, Limits};

use crate::context::Context;
use crate::failure::Failure;
use crate::files::{is_standard, read_standard_input};
use crate::output::counted;

pub(crate) const LOG_HELP: &str = "A table log as text, or JSON Lines with a table on each, either of them gzipped; - for standard input";

/// Every table of the file at `path`, or of standard input.
pub(crate) fn open(context: &Context, path: &Path) -> Result<Vec<TableLog>, Failure> {
    let read = if is_standard(path) {
        TableLog::parse_all(read_standard_input(context.limits)?, context.limits)
    } else {
        TableLog::open_all(path, context.limits)
    };
    read.map_err(|error| match error {
        AdviceError::FileTooLarge(_) => Failure::from(error)
            .at(path)
            .hint(crate::failure::how_to_raise(Limit::Memory)),
        _ => Failure::from(error).at(path),
    })
}

/// The table with this number, from 1.
pub(crate) fn pick(mut tables: Vec<TableLog>, number: usize) -> Result<TableLog, Failure> {
    if (1..=tables.len()).contains(&number) {
        return Ok(tables.swap_remove(number - 1));
    }
    let count = counted(tables.len() as u64, "table");
    Err(Failure::refusal(format!(
        "--table counts from 1, and the file has {count}"
    )))
}

/// The model in the file at `path`, or else the built-in one.
pub(crate) fn model(path: Option<&Path>) -> Result<Model, Failure> {
    match path {
        Some(path) if is_standard(path) => Ok(Model::parse(read_standard_input(Limits::new())?)?),
        Some(path) => Model::open(path).map_err(|error| Failure::from(error).at(path)),
        None => Ok(Model::built_in()),
    }
}
