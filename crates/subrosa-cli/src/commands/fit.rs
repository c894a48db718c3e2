//! `subrosa fit`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use subrosa::advice::{Fitted, Fitting, Score, TableLog};
use subrosa::explore::CalibrationPlot;

use crate::context::Context;
use crate::failure::Failure;
use crate::files::{check_output, output_is_taken, write_output};
use crate::output::{Page, counted, print_json, remark, row};
use crate::{plot, tables};

#[derive(Args)]
pub(crate) struct Arguments {
    /// Table logs with their roles: a text for each game, or JSON Lines, either of them gzipped
    #[arg(value_name = "LOG", required = true)]
    logs: Vec<PathBuf>,
    /// The model to write, for --model
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The model to stay near where the games say little [default: the built-in one]
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
    /// Start from nothing, which needs hundreds of games
    #[arg(long, conflicts_with = "start")]
    fresh: bool,
    /// The folds of the cross-validation, from 2 to 20, or 0 for none
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = folds)]
    folds: usize,
    /// Whose games these are, to be kept in the model
    #[arg(long, value_name = "TEXT", default_value = "")]
    credit: String,
    /// Draw the held-out calibration in this .svg file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

/// Refuses a bad number before a long file is read.
fn folds(text: &str) -> Result<usize, &'static str> {
    let folds = text
        .parse()
        .ok()
        .filter(|folds| matches!(folds, 0 | 2..=20));
    folds.ok_or("folds must be from 2 to 20, or 0 for none")
}

impl Arguments {
    fn check_files(&self) -> Result<(), Failure> {
        for input in self.logs.iter().chain(&self.start) {
            check_output(&self.out, "", Some(input))?;
        }
        if let Some(path) = &self.plot {
            if self.folds == 0 {
                return Err(Failure::refusal(
                    "--plot draws the held-out tables, and --folds 0 has none",
                ));
            }
            for other in self.logs.iter().chain(&self.start).chain([&self.out]) {
                plot::check_path(path, "", Some(other))?;
            }
        }
        Ok(())
    }

    /// The tables that have their roles, and the number that do not.
    fn tables(&self, context: &Context) -> Result<(Vec<TableLog>, usize), Failure> {
        let mut kept = Vec::new();
        let mut skipped = 0;
        for path in &self.logs {
            for log in tables::open(context, path)? {
                if log
                    .check_roles()
                    .map_err(|error| Failure::from(error).at(path))?
                {
                    kept.push(log);
                } else {
                    skipped += 1;
                }
            }
        }
        Ok((kept, skipped))
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let out = &arguments.out;
    let output_is_taken = output_is_taken(context.json, Some(out), arguments.plot.as_deref())?;
    arguments.check_files()?;
    let fitting = if arguments.fresh {
        Fitting::new()
    } else {
        Fitting::starting_from(tables::model(arguments.start.as_deref())?)
    };
    let (logs, skipped) = arguments.tables(context)?;
    let fitted = fitting
        .folds(arguments.folds)
        .credit(&arguments.credit)
        .control(
            context
                .status
                .begin("fitting", Some(arguments.folds as u64))
                .control(),
        )
        .run(&logs)?;
    if skipped > 0 {
        let count = counted(skipped as u64, "table");
        remark("warning", &format!("left out {count} with no roles"));
    }

    let is_secret_hitler = |log: &TableLog| log.game().starts_with("secret-hitler");
    for (game, wanted) in [("Avalon or The Resistance", false), ("Secret Hitler", true)] {
        if arguments.fresh && !logs.iter().any(|log| is_secret_hitler(log) == wanted) {
            remark(
                "warning",
                &format!("no table is of {game}, so the model knows nothing of that"),
            );
        }
    }

    write_output(out, |file| fitted.model().write(file))?;
    if let Some(path) = &arguments.plot {
        plot::write(
            path,
            CalibrationPlot::new("Calibration on held-out games", fitted.held_out()).svg(),
        )?;
    }
    if context.json {
        return print_json(&json!({
            "out": out.to_string_lossy(),
            "tables": fitted.num_tables(),
            "without_roles": skipped,
            "held_out": fitted.held_out(),
            "start": fitted.start(),
        }));
    }
    let mut page = page(&fitted);
    if !output_is_taken {
        page.line(format!("Use it with --model {}", out.display()));
    }
    page.print_unless(output_is_taken)
}

fn page(fitted: &Fitted) -> Page {
    let mut page = Page::default();
    let tables = counted(fitted.num_tables() as u64, "table");
    page.line(format!("Fitted to {tables}."));
    if fitted.held_out().is_empty() {
        return page;
    }
    let mut rows = vec![row!["Game", "When", "Tables", "Logic alone"]];
    if !fitted.start().is_empty() {
        rows[0].push("The start".to_owned());
    }
    rows[0].push("This fit, held out".to_owned());
    let loss = |score: &Score| match score.standard_error {
        Some(error) => format!("{:.3} ± {error:.3}", score.log_loss),
        None => format!("{:.3}", score.log_loss),
    };
    for (index, score) in fitted.held_out().iter().enumerate() {
        let logic = format!("{:.3}", score.logic_alone);
        let mut row = row![score.game, score.moment, score.tables, logic];
        row.extend(fitted.start().get(index).map(loss));
        row.push(loss(score));
        rows.push(row);
    }
    page.line("")
        .line("An onlooker's log-loss on the true evil seats, in nats, with its standard error. Lower is better.")
        .table(&rows)
        .line("");
    page
}
