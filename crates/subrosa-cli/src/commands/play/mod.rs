//! `subrosa play`.

mod terminal;

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use clap::Args;
use subrosa::arena::{ArenaError, Experiment, Record, RecordReader};
use subrosa::catalog::MatchError;
use subrosa::games::Resistance;
use subrosa::replace_file;
use subrosa::spec::split_list;

use crate::context::Context;
use crate::failure::Failure;
use crate::files::check_output;
use crate::output::{Page, print_json, remark, row};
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
    let (game, loaded) = (&arguments.game, context.load(&arguments.game)?);
    let strong = loaded.strong_agent();
    arguments
        .out
        .iter()
        .try_for_each(|out| earlier_games(out, game).map(drop))?;
    // Short enough to type again.
    let seed = arguments
        .seed
        .unwrap_or_else(|| RandomState::new().hash_one(0) % 1_000_000_000);
    let pool = split_list(arguments.agents.as_deref().unwrap_or(strong));
    let with_hints =
        |adviser: &str| context.arena(&Experiment::new(game, &pool).seed(seed).seat(seat, adviser));
    let arena = match (
        with_hints(arguments.hint.as_deref().unwrap_or(strong)),
        pool.first(),
    ) {
        // Hints that were not asked for must not stand in the way of the game.
        (Err(MatchError::Agent { name, .. }), Some(first))
            if arguments.hint.is_none() && !pool.contains(&name) =>
        {
            remark(
                "warning",
                &format!("{name} cannot play this game, so {first} gives the hints"),
            );
            with_hints(first)
        }
        (arena, _) => arena,
    }?;

    let mut terminal = Terminal::new(context.json);
    terminal.say(format!("You have seat {} in {game}.", seat + 1));
    if loaded.as_resistance().is_some_and(Resistance::has_symmetry) {
        terminal
            .say("Players who have been on the same missions are alike here, so numbers are places in those");
        terminal.say(
            "groups, and spies are shown in the first of each. resistance-table has fixed seats.",
        );
    }
    let Some(record) = arena.sit(seat, &mut terminal)? else {
        terminal.say(format!(
            "You left before the end. --seed {seed} deals the same game."
        ));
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
    match &arguments.out {
        Some(path) => save(path, game, &record)
            .map(|()| terminal.say(format!("Saved in {}.", path.display()))),
        None => {
            offer_to_save(&mut terminal, game, &record);
            Ok(())
        }
    }
}

/// It gives up after a few tries, since a script may send moves for ever.
fn offer_to_save(terminal: &mut Terminal, game: &str, record: &Record) {
    for _ in 0..5 {
        let line = terminal
            .ask("Type save FILE to keep the record, or press Enter: ")
            .unwrap_or_default();
        let (word, path) = line
            .split_once(' ')
            .map_or((&*line, ""), |(word, path)| (word, path.trim()));
        match &*word.to_lowercase() {
            "" | "quit" | "exit" | "no" | "n" => return,
            "save" if !path.is_empty() => match save(Path::new(path), game, record) {
                Ok(()) => return terminal.say(format!("Saved in {path}.")),
                Err(failure) => terminal.say(format!("Not saved: {}", failure.message)),
            },
            _ => {}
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
    page.line("").line(format!(
        "{result}: {}.",
        record.ending.as_deref().unwrap_or_default()
    ));
    if record.moves.len() <= SHORT_GAME {
        page.line(format!("The moves were {}.", record.moves.join("; ")));
    }
    let seats = record.seats.iter().zip(&terminal.payoffs).enumerate();
    let rows = seats.map(|(index, (seat, payoff))| {
        row![
            index + 1,
            seat.role,
            if index == own { "you" } else { &seat.agent },
            payoff
        ]
    });
    page.table(
        &[row!["Seat", "Role", "Played by", "Payoff"]]
            .into_iter()
            .chain(rows)
            .collect::<Vec<_>>(),
    );
    page.line(format!("The seed was {seed}."))
        .text()
        .lines()
        .for_each(|line| terminal.say(line));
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
        Failure::refusal("the file holds something other than saved games, and is left as it is")
            .at(path)
    })
}

fn save(path: &Path, game: &str, record: &Record) -> Result<(), Failure> {
    let earlier = earlier_games(path, game)?;
    let written = replace_file(path, |out| {
        out.write_all(&earlier)?;
        let gap = if earlier.last().is_some_and(|&last| last != b'\n') {
            "\n"
        } else {
            ""
        };
        writeln!(out, "{gap}{}", serde_json::to_string(record)?)
    });
    written.map_err(|error| Failure::from(error).at(path))
}
