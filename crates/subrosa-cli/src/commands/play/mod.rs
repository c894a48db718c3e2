//! `subrosa play`.

mod terminal;

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use clap::Args;
use subrosa::arena::{ArenaError, Experiment, Record, RecordReader};
use subrosa::spec::split_list;
use subrosa::{catalog, replace_file};

use crate::context::Context;
use crate::failure::Failure;
use crate::files::check_output;
use crate::output::{Page, print_json, row};
use terminal::Terminal;

/// A game this short is shown move by move at its end, hidden moves included.
const SHORT_GAME: usize = 20;

#[derive(Args)]
pub(crate) struct Arguments {
    /// name[:key=value,...], or the path of a game file
    game: String,
    /// The agents from which each other seat draws evenly [default: a strong one for the game]
    #[arg(long, value_name = "A,B,C")]
    agents: Option<String>,
    /// Your seat, counted from 1
    #[arg(long, value_name = "N", default_value_t = 1)]
    seat: usize,
    /// The agent that gives hints [default: a strong one for the game]
    #[arg(long, value_name = "AGENT")]
    hint: Option<String>,
    /// It fixes the deal and the agents' luck [default: a new one each time]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Add the finished game to this JSON Lines file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let seat = arguments
        .seat
        .checked_sub(1)
        .ok_or_else(|| Failure::refusal("--seat 0: seats are numbered from 1"))?;
    let (game, strong) = (&arguments.game, context.load(&arguments.game)?.strong_agent());
    arguments.out.iter().try_for_each(|out| earlier_games(out, game).map(drop))?;
    // Short enough to type again.
    let seed = arguments.seed.unwrap_or_else(|| RandomState::new().hash_one(0) % 1_000_000_000);
    let pool = split_list(arguments.agents.as_deref().unwrap_or(strong));
    let experiment =
        Experiment::new(game, pool).seed(seed).seat(seat, arguments.hint.as_deref().unwrap_or(strong));
    let arena = catalog::arena(
        &experiment,
        &context.reader(),
        context.limits,
        context.status.begin("preparing agents", None).control(),
    )?;

    let mut terminal = Terminal::new(context.json);
    terminal.say(format!("You have seat {} in {game}.", seat + 1));
    let Some(record) = arena.sit(seat, &mut terminal)? else {
        terminal.say(format!("You left before the end. --seed {seed} deals the same game."));
        return if context.json {
            print_json(&serde_json::json!({"finished": false, "seed": seed}))
        } else {
            Ok(())
        };
    };
    reveal(&mut terminal, &record, seat, seed);
    if context.json {
        print_json(&serde_json::json!({"finished": true, "seed": seed, "record": record}))?;
    }
    let mut out = arguments.out.clone();
    loop {
        let typed = || {
            let line = terminal.ask("Type save FILE to keep the record, or press Enter: ")?;
            line.split_once(' ')
                .filter(|(word, _)| word.eq_ignore_ascii_case("save"))
                .map(|(_, path)| path.trim().into())
        };
        let Some(path) = out.clone().or_else(typed) else { return Ok(()) };
        match save(&path, game, &record) {
            Ok(()) => {
                terminal.say(format!("Saved in {}.", path.display()));
                return Ok(());
            }
            Err(failure) if out.take().is_some() && !std::io::IsTerminal::is_terminal(&std::io::stdin()) => {
                return Err(failure);
            }
            Err(failure) => terminal.say(format!("Not saved: {}", failure.message)),
        }
    }
}

fn reveal(terminal: &mut Terminal, record: &Record, own: usize, seed: u64) {
    let mut page = Page::default();
    let result = if record.seats[own].won {
        "You win"
    } else if record.seats.iter().any(|seat| seat.won) {
        "You lose"
    } else {
        "Nobody wins"
    };
    page.line("").line(format!("{result}: {}.", record.ending.as_deref().unwrap_or_default()));
    if record.moves.len() <= SHORT_GAME {
        page.line(format!("The moves were {}.", record.moves.join("; ")));
    }
    let seats = record.seats.iter().zip(&terminal.payoffs).enumerate();
    let rows = seats.map(|(index, (seat, payoff))| {
        row![index + 1, seat.role, if index == own { "you" } else { &seat.agent }, payoff]
    });
    page.table(&[row!["Seat", "Role", "Played by", "Payoff"]].into_iter().chain(rows).collect::<Vec<_>>());
    page.line(format!("The seed was {seed}.")).text().lines().for_each(|line| terminal.say(line));
}

/// The games already in a file, which must be games that a person played.
fn earlier_games(path: &Path, game: &str) -> Result<Vec<u8>, Failure> {
    check_output(path, game, None)?;
    if !path.is_file() {
        return Ok(Vec::new());
    }
    let read = || -> Result<_, ArenaError> {
        let mut reader = RecordReader::open(path)?;
        while reader.next_record()?.is_some() {}
        (reader.experiment().is_none() && !reader.is_torn())
            .then(|| std::fs::read(path))
            .transpose()
            .map_err(Into::into)
    };
    read().ok().flatten().ok_or_else(|| {
        Failure::refusal("the file holds something other than saved games, and is left as it is").at(path)
    })
}

fn save(path: &Path, game: &str, record: &Record) -> Result<(), Failure> {
    let earlier = earlier_games(path, game)?;
    let written = replace_file(path, |out| {
        out.write_all(&earlier)?;
        let gap = if earlier.last().is_some_and(|&last| last != b'\n') { "\n" } else { "" };
        writeln!(out, "{gap}{}", serde_json::to_string(record)?)
    });
    written.map_err(|error| Failure::from(error).at(path))
}
