//! `subrosa info`.

use clap::Args;
use indicatif::HumanCount;
use serde_json::json;
use subrosa::catalog::GameVisitor;
use subrosa::{Game, GameError, LimitExceeded, Summary};

use crate::context::Context;
use crate::failure::{Failure, how_to_raise};
use crate::output::{Page, print_json, remark, row};

#[derive(Args)]
pub(crate) struct Arguments {
    /// name[:key=value,...], or the path of an .efg or .nfg file
    game: String,
}

/// A game past a limit still has players.
struct Description {
    players: Vec<String>,
    summary: Result<Summary, LimitExceeded>,
}

struct Describe<'c>(&'c Context);

impl GameVisitor for Describe<'_> {
    type Output = Result<Description, Failure>;

    fn visit<G: Game>(self, game: &G) -> Self::Output {
        let summary = match Summary::of(
            game,
            self.0.limits,
            self.0.status.begin("counting", None).control(),
        ) {
            Ok(summary) => Ok(summary),
            Err(GameError::TooLarge(excess)) => Err(excess),
            Err(error) => return Err(error.into()),
        };
        Ok(Description {
            players: (0..game.num_players())
                .map(|player| game.player_name(player))
                .collect(),
            summary,
        })
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let game = context.load(&arguments.game)?;
    let Description { players, summary } = game.visit(Describe(context))?;
    if let Err(excess) = &summary {
        remark(
            "warning",
            &format!("not counted: {excess}; {}", how_to_raise(excess.limit)),
        );
    }
    let summary = summary.ok();
    if context.json {
        let summary = summary.as_ref();
        return print_json(&json!({
            "game": arguments.game,
            "title": game.title(),
            "players": players,
            "nodes": summary.map(|summary| summary.nodes),
            "infosets": summary.map(|summary| &summary.infosets),
            "sequences": summary.map(|summary| &summary.sequences),
            "perfect_recall": summary.map(|summary| summary.perfect_recall),
            "constant_sum": summary.map(|summary| summary.constant_sum.is_some()),
            "sum": summary.and_then(|summary| summary.constant_sum.as_ref()).map(ToString::to_string),
        }));
    }
    let mut facts = vec![row!["Game", arguments.game]];
    facts.extend(
        game.title()
            .filter(|title| !title.is_empty())
            .map(|title| row!["Title", title]),
    );
    let Some(summary) = summary else {
        facts.extend([
            row!["Players", players.join(", ")],
            row!["Nodes", "past the limits"],
        ]);
        return Page::default().table(&facts).print();
    };
    let sum = match &summary.constant_sum {
        Some(sum) if sum.is_zero() => "zero-sum".to_owned(),
        Some(sum) => format!("constant-sum, totalling {sum}"),
        None => "general-sum".to_owned(),
    };
    facts.extend([
        row!["Nodes", HumanCount(summary.nodes)],
        row![
            "Recall",
            if summary.perfect_recall {
                "perfect"
            } else {
                "imperfect"
            }
        ],
        row!["Payoffs", sum],
    ]);
    let mut sizes = vec![row!["Player", "Information sets", "Sequences"]];
    for ((name, infosets), sequences) in players.iter().zip(summary.infosets).zip(summary.sequences)
    {
        sizes.push(row![
            name,
            HumanCount(infosets as u64),
            HumanCount(sequences as u64)
        ]);
    }
    Page::default().table(&facts).line("").table(&sizes).print()
}
