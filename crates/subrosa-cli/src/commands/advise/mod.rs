//! `subrosa advise`.

mod live;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use rayon::prelude::*;
use subrosa::advice::{Advice, AdviceError, Adviser, Player, TableLog};
use subrosa::text::plain_json;

use crate::context::Context;
use crate::failure::Failure;
use crate::files::is_standard;
use crate::output::print;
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
    #[arg(long, value_name = "N", default_value_t = 0)]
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
    let adviser = arguments.adviser()?;
    let is_new = !is_standard(path) && !path.exists();
    if arguments.live || (is_new && (arguments.game.is_some() || io::stdin().is_terminal())) {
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
    let spinner = context.status.begin("advising", None);
    let results: Vec<Result<Advice, Failure>> = logs.par_iter().map(advise).collect();
    drop(spinner);
    // The first failure in the file is the one reported, whatever the threads.
    let all: Vec<Advice> = results.into_iter().collect::<Result<_, _>>()?;
    if context.json {
        return print_json(&all);
    }
    print(|out| {
        for (index, advice) in all.iter().enumerate() {
            if !is_one {
                let gap = if index == 0 { "" } else { "\n" };
                write!(out, "{gap}Table {}: ", index + 1)?;
            }
            write!(out, "{advice}")?;
        }
        Ok(())
    })
}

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

/// Prints one object, with a line for each table, since there may be very many.
fn print_json(all: &[Advice]) -> Result<(), Failure> {
    print(|out| {
        write!(out, "{{\"tables\": [")?;
        for (index, advice) in all.iter().enumerate() {
            let comma = if index == 0 { "" } else { "," };
            write!(
                out,
                "{comma}\n{}",
                plain_json(&serde_json::to_string(advice)?)
            )?;
        }
        writeln!(out, "\n]}}")
    })
}
