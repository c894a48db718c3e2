//! `subrosa replay`.

use std::collections::HashMap;
use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use subrosa::arena::{RecordReader, ReplayError};

use crate::context::Context;
use crate::failure::Failure;
use crate::output::{Page, counted, print_json, remark};

#[derive(Args)]
pub(crate) struct Arguments {
    /// Records in JSON Lines, from `arena --out` or another program
    file: PathBuf,
    /// The game, for records that do not name theirs
    #[arg(long)]
    game: Option<String>,
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let path = &arguments.file;
    let unreadable = |error| Failure::from(error).at(path);
    let mut reader = RecordReader::open(path).map_err(unreadable)?;
    let usual = arguments.game.clone().or_else(|| {
        reader
            .experiment()
            .map(|experiment| experiment.game().to_owned())
    });
    let (mut referees, mut games, mut moves, mut fault) = (HashMap::new(), 0, 0, None);
    while fault.is_none()
        && let Some(record) = reader.next_record().map_err(unreadable)?
    {
        let nameless = || {
            Failure::refusal(format!("line {}: the record names no game", reader.line()))
                .at(path)
                .hint("--game names it")
        };
        let name = record
            .game
            .as_ref()
            .or(usual.as_ref())
            .ok_or_else(nameless)?;
        if !referees.contains_key(name) {
            referees.insert(
                name.clone(),
                context
                    .load(name)
                    .map_err(|failure| {
                        Failure::refusal(format!("line {}: {}", reader.line(), failure.message))
                            .at(path)
                    })?
                    .into_referee(),
            );
        }
        match referees[name].check(&record) {
            Ok(()) => (games, moves) = (games + 1, moves + record.moves.len() as u64),
            Err(error) => fault = Some((record.number, error)),
        }
    }
    if reader.is_torn() {
        remark(
            "warning",
            &format!("{}: left out the torn last line", path.display()),
        );
    }
    if games == 0 && fault.is_none() {
        return Err(Failure::refusal("the file holds no game").at(path));
    }
    if context.json {
        let failure = fault.as_ref().map(|(number, error)| {
            let illegal =
                if let ReplayError::IllegalMove { number, .. } = error { Some(number) } else { None };
            json!({"line": reader.line(), "game": number, "move": illegal, "reason": error.to_string()})
        });
        print_json(
            &json!({"passed": fault.is_none(), "games": games, "moves": moves, "torn": reader.is_torn(), "failure": failure}),
        )?;
    }
    match fault {
        Some((number, error)) => {
            let game = number
                .map(|number| format!(", game {number}"))
                .unwrap_or_default();
            Err(Failure::check(format!("line {}{game}: {error}", reader.line())).at(path))
        }
        None if context.json => Ok(()),
        None => Page::default()
            .line(format!(
                "Replayed {} of {}: every move is legal, and every stated result is right.",
                counted(games, "game"),
                counted(moves, "move")
            ))
            .print(),
    }
}
