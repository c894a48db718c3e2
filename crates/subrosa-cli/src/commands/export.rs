//! `subrosa export`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;
use subrosa::catalog::GameVisitor;
use subrosa::formats::{ExportError, Exporter};
use subrosa::{Game, PureProfiles, replace_file};

use crate::context::{Context, count};
use crate::failure::Failure;
use crate::files::{check_output, extension};
use crate::output::{Page, counted, print_json};

#[derive(Args)]
pub(crate) struct Arguments {
    /// name[:key=value,...], or the path of an .efg or .nfg file
    game: String,
    /// The file to write: .efg (the tree), .nfg (the reduced normal form) or .lp (the linear program)
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Refuse an .nfg of more cells [default: 1000000]
    #[arg(long, value_name = "N", value_parser = count)]
    max_cells: Option<u64>,
}

struct Export<'a> {
    exporter: Exporter,
    format: &'a str,
    path: &'a Path,
}

impl GameVisitor for Export<'_> {
    type Output = Result<(), ExportError>;

    fn visit<G: Game>(self, game: &G) -> Self::Output {
        replace_file(self.path, |out| match self.format {
            "efg" => self.exporter.efg(game, out),
            "nfg" => self.exporter.nfg(game, out),
            _ => self.exporter.lp(game, out),
        })
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let (path, format) = (&arguments.out, &*extension(&arguments.out));
    if !matches!(format, "efg" | "nfg" | "lp") {
        return Err(Failure::refusal("the name must end in .efg, .nfg or .lp").at(path));
    }
    if arguments.max_cells.is_some() && format != "nfg" {
        return Err(Failure::refusal(
            "--max-cells has an effect only on an .nfg file",
        ));
    }
    check_output(path, &arguments.game, None)?;
    let game = context.load(&arguments.game)?;
    context.status.catch_interrupts();
    let exporter = Exporter::new()
        .title(game.title().unwrap_or(&arguments.game))
        .limits(context.limits)
        .max_cells(
            arguments
                .max_cells
                .unwrap_or(PureProfiles::DEFAULT_MAX_CELLS),
        )
        .control(context.status.begin("writing", None).control());
    match game.visit(Export {
        exporter,
        format,
        path,
    }) {
        Err(ExportError::Io(error)) => return Err(Failure::from(error).at(path)),
        other => other?,
    }
    let bytes = fs::metadata(path)?.len();
    if context.json {
        return print_json(
            &json!({"game": arguments.game, "out": path.to_string_lossy(), "format": format, "bytes": bytes}),
        );
    }
    Page::default()
        .line(format!(
            "Wrote {} ({}).",
            path.display(),
            counted(bytes, "byte")
        ))
        .print()
}
