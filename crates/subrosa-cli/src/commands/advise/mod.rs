//! `subrosa advise`.

mod live;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use rayon::prelude::*;
use subrosa::advice::{Advice, AdviceError, Adviser, Player, TableLog};
use subrosa::text::plain_json;

use crate::context::Context;
use crate::failure::Failure;
use crate::files::is_standard;
use crate::output::{print, print_part};
use crate::tables;
use crate::values::count;

#[derive(Args)]
pub(crate) struct Arguments {
    #[arg(value_name = "LOG", help = tables::LOG_HELP)]
    log: PathBuf,
    /// Follow a game event by event, and save it in LOG. In a terminal a new LOG implies this
    #[arg(long, conflicts_with = "table")]
    live: bool,
    /// The game of a new live log, such as avalon:players=7,roles=percival-morgana
    #[arg(long)]
    game: Option<String>,
    /// Take this player's view, by number or name, and recommend a move
    #[arg(long, requires = "role")]
    seat: Option<String>,
    /// That player's role, such as servant, merlin, spy, liberal or hitler
    #[arg(long, requires = "seat")]
    role: Option<String>,
    /// The seats that the role was shown, such as 2,5
    #[arg(long, value_name = "SEATS", requires = "seat")]
    sees: Option<String>,
    /// For a fascist, the seat that is Hitler
    #[arg(long, value_name = "SEAT", requires = "seat")]
    hitler: Option<String>,
    /// Only this table of the file, from 1
    #[arg(long, value_name = "N")]
    table: Option<usize>,
    /// A file written by `fit` [default: the built-in model]
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// The playouts for a move [default: about half a second's worth]
    #[arg(long, value_name = "N", value_parser = count, requires = "seat")]
    iterations: Option<u64>,
    /// It fixes the playouts
    #[arg(long, value_name = "N", default_value_t = 0, requires = "seat")]
    seed: u64,
}

impl Arguments {
    fn adviser(&self) -> Result<Adviser, Failure> {
        let mut adviser = Adviser::new(tables::model(self.model.as_deref())?).seed(self.seed);
        if let Some(iterations) = self.iterations {
            adviser = adviser.iterations(iterations);
        }
        adviser.check()?;
        Ok(adviser)
    }

    /// The advice for the player that the flags describe, or else for an onlooker.
    fn advice(&self, adviser: &Adviser, log: &TableLog) -> Result<Advice, AdviceError> {
        let (Some(seat), Some(role)) = (&self.seat, &self.role) else {
            return adviser.advise(log);
        };
        let mut player = Player::new(log.seat(seat)?, role);
        if let Some(seats) = &self.sees {
            player = player.sees(log.seats(seats)?);
        }
        if let Some(seat) = &self.hitler {
            player = player.hitler(log.seat(seat)?);
        }
        adviser.advise_player(log, &player)
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let path = &arguments.log;
    let is_new = !is_standard(path) && !path.exists();
    let is_live =
        arguments.live || (is_new && (arguments.game.is_some() || io::stdin().is_terminal()));
    if is_live && arguments.model.as_deref().is_some_and(is_standard) {
        let reason = "standard input is for the game's events, so the model must be a file";
        return Err(Failure::refusal(reason));
    }
    let adviser = arguments.adviser()?;
    if is_live {
        return live::run(context, arguments, &adviser);
    }
    if arguments.game.is_some() {
        return Err(Failure::refusal("--game is for a new live log").hint(NAMES_ITS_GAME));
    }
    let mut logs = tables::open(context, path).map_err(|failure| {
        if is_new {
            failure.hint("--live starts a new log")
        } else {
            failure
        }
    })?;
    if let Some(number) = arguments.table {
        logs = vec![tables::pick(logs, number)?];
    }

    let is_one = logs.len() == 1;
    let advise = |log: &TableLog| {
        let advice = arguments.advice(&adviser, log);
        advice.map_err(|error| failure(error, path, (!is_one).then_some(log.line())))
    };
    // A batch is printed before the next is begun, so a long file needs little memory and a
    // failure shows soon. The first failure in the file is the one reported, whatever the threads.
    let batch = match arguments.seat {
        Some(_) => rayon::current_num_threads(),
        None => ONLOOKERS_BATCH,
    };
    let mut number = 0;
    for logs in logs.chunks(batch) {
        let spinner = context.status.begin("advising", None);
        let results: Vec<Result<Advice, Failure>> = logs.par_iter().map(advise).collect();
        drop(spinner);
        for advice in results {
            let advice = advice?;
            number += 1;
            let has_reader = print_part(|out| match (context.json, is_one) {
                (true, _) => write_json_entry(out, &advice, number),
                (false, true) => write!(out, "{advice}"),
                (false, false) => {
                    let gap = if number == 1 { "" } else { "\n" };
                    write!(out, "{gap}Table {number}: {advice}")
                }
            })?;
            if !has_reader {
                return Ok(());
            }
        }
    }
    if context.json {
        print(|out| write_json_end(out, number))?;
    }
    Ok(())
}

/// The tables that are advised at once where there is no move to search for.
const ONLOOKERS_BATCH: usize = 1_024;
const NAMES_ITS_GAME: &str = "a log names its game on its first line";

/// `line` is that of the table, if the file has several.
fn failure(error: AdviceError, path: &Path, line: Option<usize>) -> Failure {
    match (error, line) {
        (AdviceError::Player(reason), Some(line)) => {
            Failure::refusal(format!("line {line}: {reason}")).at(path)
        }
        (error @ AdviceError::Player(_), None) => error.into(),
        (error, _) => Failure::from(error).at(path),
    }
}

const JSON_START: &str = r#"{"tables": ["#;

/// The JSON is one object, with a line for each table. This writes it up to the end of a table.
fn write_json_entry(out: &mut dyn Write, advice: &Advice, number: usize) -> io::Result<()> {
    let before = if number == 1 { JSON_START } else { "," };
    let entry = serde_json::to_string(advice)?;
    write!(out, "{before}\n{}", plain_json(&entry))
}

/// Ends the object, after so many entries.
fn write_json_end(out: &mut dyn Write, entries: usize) -> io::Result<()> {
    let before = if entries == 0 { JSON_START } else { "" };
    writeln!(out, "{before}\n]}}")
}
