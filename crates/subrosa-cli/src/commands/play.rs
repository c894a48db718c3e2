//! `subrosa play`.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;
use subrosa::arena::{Arena, Experiment, Record, SavedGames};
use subrosa::catalog::MatchError;
use subrosa::games::Resistance;
use subrosa::spec::{normalize, split_list};
use subrosa::text::plain_json;

use crate::context::Context;
use crate::failure::Failure;
use crate::files::{check_output, is_printed, is_standard, output_is_taken};
use crate::output::{Page, print, print_json, remark, row};
use crate::terminal::Terminal;

/// A game this short is shown move by move at its end, hidden moves included.
const SHORT_GAME: usize = 20;
/// A seed below this is short enough to type again.
const SEEDS: u64 = 1_000_000_000;
/// The offer to save is not made for ever, since a script may send moves without end.
const OFFERS_TO_SAVE: u32 = 5;

const ABOUT_SYMMETRY: &str = "\
Players who have been on the same missions are alike here, so numbers are places in those
groups, and spies are shown in the first of each. resistance-table has fixed seats.";

#[derive(Args)]
pub(crate) struct Arguments {
    /// name[:key=value,...], or the path of a game file
    game: String,
    /// The agents from which each other seat draws uniformly [default: a strong one for the game]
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
    /// Add the finished game to this JSON Lines file; - is standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let game = &arguments.game;
    let out = arguments.out.as_deref();
    let Some(seat) = arguments.seat.checked_sub(1) else {
        return Err(Failure::refusal("--seat 0: seats are numbered from 1"));
    };
    if is_standard(game.as_ref()) {
        let reason = "standard input is for your moves, so the game must be a file";
        return Err(Failure::refusal(reason));
    }
    let output_is_taken = output_is_taken(context.json, out, None)?;
    let loaded = context.load(game)?;
    if let Some(path) = out.filter(|path| !is_printed(path)) {
        open(path, game)?;
    }
    let seed = arguments
        .seed
        .unwrap_or_else(|| RandomState::new().hash_one(0) % SEEDS);
    let arena = arena(context, arguments, loaded.strong_agent(), seat, seed);
    let arena = arena.map_err(|error| match error {
        MatchError::Agent { .. } if arguments.agents.is_none() && arguments.hint.is_none() => {
            Failure::from(error).hint("--agents random plays a game of any size")
        }
        other => other.into(),
    })?;

    let mut terminal = Terminal::new(context.json || output_is_taken);
    terminal.say(format!("You have seat {} in {game}.", seat + 1));
    if loaded.as_resistance().is_some_and(Resistance::has_symmetry) {
        for line in ABOUT_SYMMETRY.lines() {
            terminal.say(line);
        }
    }
    let Some(record) = arena.sit(seat, &mut terminal)? else {
        terminal.say(format!(
            "You left before the end. --seed {seed} deals the same game."
        ));
        if context.json {
            print_json(&json!({"finished": false, "seed": seed}))?;
        }
        return Ok(());
    };
    for line in reveal(&record, seat, seed).text().lines() {
        terminal.say(line);
    }
    if context.json {
        print_json(&json!({"finished": true, "seed": seed, "record": record}))?;
    }
    let line = plain_json(&json!(record).to_string());
    match out {
        Some(path) if is_printed(path) => print(|out| writeln!(out, "{line}"))?,
        Some(path) => {
            // A person's game cannot be played again, so it must not go with the failure.
            let with_record = |failure: Failure| failure.hint(format!("the record is {line}"));
            save(path, game, &record).map_err(with_record)?;
            terminal.say(format!("Saved in {}.", path.display()));
        }
        None => offer_to_save(&mut terminal, game, &record),
    }
    Ok(())
}

/// The arena in which `seat` has the agent that gives hints. `strong` is the default agent.
fn arena(
    context: &Context,
    arguments: &Arguments,
    strong: &str,
    seat: usize,
    seed: u64,
) -> Result<Arena<'static>, MatchError> {
    let pool = split_list(arguments.agents.as_deref().unwrap_or(strong));
    let experiment = Experiment::new(&arguments.game, &pool).seed(seed);
    let with_hints = |adviser: &str| context.arena(&experiment.clone().seat(seat, adviser));
    if let Some(adviser) = &arguments.hint {
        return with_hints(adviser);
    }
    let strong_plays = pool.iter().any(|agent| normalize(agent) == strong);
    match (with_hints(strong), pool.first()) {
        // Hints that were not asked for must not stand in the way of the game.
        (Err(MatchError::Agent { name, .. }), Some(first)) if name == strong && !strong_plays => {
            remark(
                "warning",
                &format!("{name} cannot play this game, so {first} gives the hints"),
            );
            with_hints(first)
        }
        (arena, _) => arena,
    }
}

fn offer_to_save(terminal: &mut Terminal, game: &str, record: &Record) {
    for _ in 0..OFFERS_TO_SAVE {
        let line = terminal
            .ask("Type save FILE to keep the record, or press Enter: ")
            .unwrap_or_default();
        let (word, path) = line.split_once(' ').unwrap_or((&line, ""));
        let path = path.trim();
        match &*word.to_lowercase() {
            "" | "quit" | "exit" | "no" | "n" => return,
            "save" if is_printed(path.as_ref()) => terminal.say("Not saved: name a file."),
            "save" if !path.is_empty() => match save(path.as_ref(), game, record) {
                Ok(()) => return terminal.say(format!("Saved in {path}.")),
                Err(failure) => terminal.say(format!("Not saved: {}", failure.message)),
            },
            _ => {}
        }
    }
}

/// The result, and all that was hidden from the seat `own`.
fn reveal(record: &Record, own: usize, seed: u64) -> Page {
    let result = if record.seats[own].won {
        "You win"
    } else if record.seats.iter().any(|seat| seat.won) {
        "You lose"
    } else {
        "Nobody wins"
    };
    let ending = record.ending.as_deref().unwrap_or_default();
    let mut page = Page::default();
    page.line("").line(format!("{result}: {ending}."));
    if record.moves.len() <= SHORT_GAME {
        page.line(format!("The moves were {}.", record.moves.join("; ")));
    }
    let mut rows = vec![row!["Seat", "Role", "Played by", "Payoff"]];
    for (index, seat) in record.seats.iter().enumerate() {
        let player = if index == own { "you" } else { &seat.agent };
        let payoff = seat.payoff.clone().unwrap_or_default();
        rows.push(row![index + 1, seat.role, player, payoff]);
    }
    page.table(&rows).line(format!("The seed was {seed}."));
    page
}

fn open(path: &Path, game: &str) -> Result<SavedGames, Failure> {
    check_output(path, game, None)?;
    SavedGames::open(path).map_err(|error| Failure::from(error).at(path))
}

fn save(path: &Path, game: &str, record: &Record) -> Result<(), Failure> {
    let saved = open(path, game)?.add(record);
    saved.map_err(|error| Failure::from(error).at(path))
}
