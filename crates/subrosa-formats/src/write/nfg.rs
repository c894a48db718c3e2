//! A game's reduced normal form, as counts and payoffs.

use std::io::Write;

use subrosa_core::{FlawKind, Game, GameError, PureProfiles, compile_with};

use super::words::{header, number};
use super::{ExportError, Exporter, forgetful};

pub(super) fn write<G: Game>(
    exporter: &Exporter,
    game: &G,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    let (counts, payoffs) = match compile_with(game, exporter.limits, exporter.control.clone()) {
        Ok(form) => {
            let profiles = PureProfiles::new(&form, exporter.max_cells)?;
            (
                profiles
                    .plans()
                    .iter()
                    .map(|plans| plans.count() as usize)
                    .collect(),
                profiles.payoffs(&exporter.control)?,
            )
        }
        Err(GameError::Flawed(flaw)) if matches!(flaw.kind, FlawKind::ImperfectRecall(_)) => {
            forgetful::normal_form(exporter, game)?
        }
        Err(error) => return Err(error.into()),
    };
    let listed: String = counts.iter().map(|count| format!("{count} ")).collect();
    writeln!(
        out,
        "NFG 1 {} {{ {listed}}}\n",
        header(&exporter.title, game)
    )?;
    for cell in 0..counts.iter().product() {
        writeln!(
            out,
            "{}",
            payoffs
                .iter()
                .map(|payoffs| number(&payoffs[cell]))
                .collect::<Vec<_>>()
                .join(" ")
        )?;
    }
    Ok(out.flush()?)
}
