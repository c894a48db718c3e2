//! `subrosa export`.

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use subrosa::catalog::{AnyGame, GameVisitor};
use subrosa::formats::{ExportError, ExportFormat, ExportWarning, Exporter};
use subrosa::{Game, PureProfiles};

use crate::context::{Context, GAME_HELP};
use crate::failure::Failure;
use crate::files::{check_output, extension, is_standard, output_is_taken, write_output};
use crate::output::{Page, counted, print_json, remark};
use crate::values::count;

#[derive(Args)]
pub(crate) struct Arguments {
    #[arg(help = GAME_HELP)]
    game: String,
    /// The file to write: .efg (the tree), .nfg (the reduced normal form) or .lp (the linear
    /// program); or - for standard output
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// efg, nfg or lp [default: by the file's name, and efg for -]
    #[arg(long, value_parser = format)]
    format: Option<ExportFormat>,
    /// Refuse an .nfg of more cells [default: 1000000]
    #[arg(long, value_name = "N", value_parser = count)]
    max_cells: Option<u64>,
}

fn format(text: &str) -> Result<ExportFormat, &'static str> {
    ExportFormat::from_extension(text.trim_start_matches('.')).ok_or("expected efg, nfg or lp")
}

impl Arguments {
    fn format(&self) -> Result<ExportFormat, Failure> {
        let refuse = |reason| Err(Failure::refusal(reason).at(&self.out));
        match (
            self.format,
            ExportFormat::from_extension(&extension(&self.out)),
        ) {
            (Some(given), Some(named)) if given != named => {
                refuse("the name's ending is not that of --format")
            }
            (Some(format), _) | (None, Some(format)) => Ok(format),
            (None, None) if is_standard(&self.out) => Ok(ExportFormat::Efg),
            (None, None) => refuse("the name must end in .efg, .nfg or .lp, or --format be given"),
        }
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let path = &arguments.out;
    let format = arguments.format()?;
    if arguments.max_cells.is_some() && format != ExportFormat::Nfg {
        let reason = "--max-cells has an effect only on an .nfg file";
        return Err(Failure::refusal(reason));
    }
    let output_is_taken = output_is_taken(context.json, Some(path), None)?;
    check_output(path, &arguments.game, None)?;
    let game = context.load(&arguments.game)?;

    context.status.catch_interrupts();
    let max_cells = arguments
        .max_cells
        .unwrap_or(PureProfiles::DEFAULT_MAX_CELLS);
    let exporter = Exporter::new()
        .title(game.title().unwrap_or(&arguments.game))
        .limits(context.limits)
        .max_cells(max_cells)
        .control(context.status.begin("writing", None).control());
    let warnings = export(&game, &exporter, format, arguments)?;
    let warnings: Vec<String> = warnings.iter().map(ToString::to_string).collect();
    for warning in &warnings {
        remark("warning", warning);
    }
    if output_is_taken {
        return Ok(());
    }

    let bytes = fs::metadata(path)?.len();
    if context.json {
        return print_json(&json!({
            "game": arguments.game,
            "out": path.to_string_lossy(),
            "format": format.extension(),
            "bytes": bytes,
            "warnings": warnings,
        }));
    }
    let line = format!("Wrote {} ({}).", path.display(), counted(bytes, "byte"));
    Page::default().line(line).print()
}

fn export(
    game: &AnyGame,
    exporter: &Exporter,
    format: ExportFormat,
    arguments: &Arguments,
) -> Result<Vec<ExportWarning>, Failure> {
    let mut outcome = Ok(Vec::new());
    let written = write_output(&arguments.out, |out| {
        let visitor = Export {
            exporter,
            format,
            out,
        };
        match game.visit(visitor) {
            Ok(warnings) => outcome = Ok(warnings),
            Err(ExportError::Io(error)) => return Err(error),
            Err(error) => {
                outcome = Err(error);
                // Any error will do to leave the old file in place.
                return Err(io::ErrorKind::Other.into());
            }
        }
        Ok(())
    });
    let warnings = outcome?;
    written?;
    Ok(warnings)
}

struct Export<'a> {
    exporter: &'a Exporter,
    format: ExportFormat,
    out: &'a mut dyn Write,
}

impl GameVisitor for Export<'_> {
    type Output = Result<Vec<ExportWarning>, ExportError>;

    fn visit<G: Game>(self, game: &G) -> Self::Output {
        self.exporter.write(game, self.format, self.out)
    }
}
