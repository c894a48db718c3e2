//! A game's reduced normal form, as counts and payoffs.

use std::io::Write;

use subrosa_core::{FlawKind, Game, GameError, PureProfiles, Rational, SequenceForm, compile_with};

use super::warning::Warnings;
use super::words::{header, number};
use super::{ExportError, Exporter, Written, forgetful};

pub(super) struct NormalForm {
    /// Each player's number of strategies.
    pub(super) counts: Vec<usize>,
    /// By player and then by cell, with the first player's strategy changing fastest.
    pub(super) payoffs: Vec<Vec<Rational>>,
}

pub(super) fn write<G: Game>(exporter: &Exporter, game: &G, out: &mut dyn Write) -> Written {
    let table = match compile_with(game, exporter.limits, exporter.control.clone()) {
        Ok(compiled) => NormalForm::of(exporter, &compiled)?,
        Err(GameError::Flawed(flaw)) if matches!(flaw.kind, FlawKind::ImperfectRecall(_)) => {
            forgetful::normal_form(exporter, game)?
        }
        Err(error) => return Err(error.into()),
    };
    let names = (0..game.num_players()).map(|player| game.player_name(player));
    table.write(&exporter.title, names.collect(), out)
}

impl NormalForm {
    fn of(exporter: &Exporter, form: &SequenceForm) -> Result<Self, ExportError> {
        let profiles = PureProfiles::new(form, exporter.max_cells)?;
        let counts = profiles.plans().iter().map(|plans| plans.count() as usize);
        Ok(Self {
            counts: counts.collect(),
            payoffs: profiles.payoffs(&exporter.control)?,
        })
    }

    fn write(&self, title: &str, players: Vec<String>, out: &mut dyn Write) -> Written {
        let mut warnings = Warnings::default();
        write!(out, "NFG 1 {} {{ ", header(title, players, &mut warnings))?;
        for count in &self.counts {
            write!(out, "{count} ")?;
        }
        writeln!(out, "}}\n")?;
        for cell in 0..self.counts.iter().product() {
            let payoffs = self.payoffs.iter();
            let line: Vec<_> = payoffs
                .map(|own| number(&own[cell], &mut warnings))
                .collect();
            writeln!(out, "{}", line.join(" "))?;
        }
        out.flush()?;
        Ok(warnings.into_list())
    }
}
