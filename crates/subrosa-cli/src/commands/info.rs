//! `subrosa info`.

use clap::Args;
use serde_json::{Value, json};
use subrosa::catalog::{AnyGame, GameVisitor};
use subrosa::formats::Warning;
use subrosa::text::{grouped, player_titles};
use subrosa::{Game, GameError, Summary};

use crate::context::{Context, GAME_HELP};
use crate::failure::{Failure, how_to_raise};
use crate::output::{Page, print_json, remark, row};

#[derive(Args)]
pub(crate) struct Arguments {
    #[arg(help = GAME_HELP)]
    game: String,
}

struct Description<'a> {
    name: &'a str,
    game: &'a AnyGame,
    players: Vec<String>,
    /// `None` for a game past the limits.
    summary: Option<Summary>,
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let game = context.load(&arguments.game)?;
    let (players, summary) = game.visit(Count(context));
    let summary = match summary {
        Ok(summary) => Some(summary),
        Err(GameError::TooLarge(excess)) => {
            let advice = how_to_raise(excess.limit);
            remark("warning", &format!("not counted: {excess}; {advice}"));
            None
        }
        Err(error) => return Err(error.into()),
    };
    let description = Description {
        name: &arguments.game,
        game: &game,
        players,
        summary,
    };
    if context.json {
        print_json(&description.to_json())
    } else {
        description.to_page().print()
    }
}

struct Count<'c>(&'c Context);

impl GameVisitor for Count<'_> {
    /// A game past a limit still has players.
    type Output = (Vec<String>, Result<Summary, GameError>);

    fn visit<G: Game>(self, game: &G) -> Self::Output {
        let players = (0..game.num_players()).map(|player| game.player_name(player));
        let control = self.0.status.begin("counting", None).control();
        (players.collect(), Summary::of(game, self.0.limits, control))
    }
}

impl Description<'_> {
    fn to_json(&self) -> Value {
        let summary = self.summary.as_ref();
        let sum = summary.and_then(|summary| summary.constant_sum.as_ref());
        json!({
            "game": self.name,
            "title": self.game.title(),
            "players": self.players,
            "nodes": summary.map(|summary| summary.nodes),
            "infosets": summary.map(|summary| &summary.infosets),
            "sequences": summary.map(|summary| &summary.sequences),
            "perfect_recall": summary.map(|summary| summary.perfect_recall),
            "constant_sum": summary.map(|_| sum.is_some()),
            "nearly_constant_sum": self.game.is_nearly_constant_sum(),
            "sum": sum.map(ToString::to_string),
        })
    }

    fn to_page(&self) -> Page {
        let mut page = Page::default();
        let mut facts = vec![row!["Game", self.name]];
        if let Some(title) = self.game.title().filter(|title| !title.is_empty()) {
            facts.push(row!["Title", title]);
        }
        let Some(summary) = &self.summary else {
            facts.push(row!["Players", player_titles(&self.players).join(", ")]);
            facts.push(row!["Nodes", "past the limits"]);
            page.table(&facts);
            return page;
        };
        let recall = if summary.perfect_recall {
            "perfect"
        } else {
            "imperfect"
        };
        facts.push(row!["Nodes", grouped(summary.nodes)]);
        facts.push(row!["Recall", recall]);
        facts.push(row!["Payoffs", self.payoffs(summary)]);

        let mut sizes = vec![row!["Player", "Information sets", "Sequences"]];
        for (player, name) in player_titles(&self.players).iter().enumerate() {
            let infosets = grouped(summary.infosets[player] as u64);
            let sequences = grouped(summary.sequences[player] as u64);
            sizes.push(row![name, infosets, sequences]);
        }
        page.table(&facts).line("").table(&sizes);
        page
    }

    fn payoffs(&self, summary: &Summary) -> String {
        let is_nearly = |warning: &&Warning| matches!(warning, Warning::NearlyConstantSum { .. });
        match (
            &summary.constant_sum,
            self.game.warnings().iter().find(is_nearly),
        ) {
            (Some(sum), _) if sum.is_zero() => "zero-sum".to_owned(),
            (Some(sum), _) => format!("constant-sum, totalling {sum}"),
            (None, Some(nearly)) => format!("general-sum: {nearly}"),
            (None, None) => "general-sum".to_owned(),
        }
    }
}
