//! Following a game as it is played.

use std::path::Path;

use subrosa::advice::{Advice, AdviceError, Adviser, LiveLog, TableLog};

use super::{Arguments, NAMES_ITS_GAME, write_json_end, write_json_entry};
use crate::context::Context;
use crate::failure::Failure;
use crate::files::is_standard;
use crate::output::print;
use crate::terminal::Terminal;

const HELP: [&str; 3] = [
    "Type each event as it happens, or: undo, show, quit.",
    "`names Ann, Bob, ...` names the seats in order, and `roles ...` at the end gives their roles.",
    "Note what only you know as in `3 holds LFF`, `3 sees 4 evil`, `3 peeks FLF` or `3 plays fail`.",
];

pub(super) fn run(
    context: &Context,
    arguments: &Arguments,
    adviser: &Adviser,
) -> Result<(), Failure> {
    let path = &arguments.log;
    if is_standard(path) {
        return Err(Failure::refusal("a live game needs a file to be saved in"));
    }
    let mut terminal = Terminal::new(context.json);
    let Some(mut live) = begin(path, arguments.game.as_deref(), &mut terminal)? else {
        return Ok(());
    };
    help(&mut terminal);
    let mut advice = show(arguments, adviser, live.log(), &mut terminal);
    while let Some(line) = terminal.ask("> ") {
        let changed = match line.to_lowercase().as_str() {
            "quit" | "exit" => break,
            "" | "?" | "help" => {
                help(&mut terminal);
                continue;
            }
            "show" => Ok(()),
            "undo" => live.undo().map(|undone| match undone {
                Some(line) => terminal.say(format!("Took back: {line}")),
                None => terminal.say("There is nothing to take back."),
            }),
            _ => live.push(&line),
        };
        match changed {
            Ok(()) => advice = show(arguments, adviser, live.log(), &mut terminal),
            Err(AdviceError::Log { fault, .. }) => terminal.say(format!("Not entered: {fault}")),
            Err(error) => terminal.say(format!("Not entered, since it cannot be saved: {error}")),
        }
    }
    terminal.say(format!("Saved in {}.", path.display()));
    if context.json {
        print(|out| {
            if let Some(advice) = &advice {
                write_json_entry(out, advice, 1)?;
            }
            write_json_end(out, usize::from(advice.is_some()))
        })?;
    }
    Ok(())
}

fn help(terminal: &mut Terminal) {
    for line in HELP {
        terminal.say(line);
    }
}

/// The log in the file, or a new one. It is `None` if the input ends before a game is named.
fn begin(
    path: &Path,
    game: Option<&str>,
    terminal: &mut Terminal,
) -> Result<Option<LiveLog>, Failure> {
    let at_file = |error| Failure::from(error).at(path);
    if path.metadata().is_ok_and(|file| file.len() > 0) {
        let live = LiveLog::open(path).map_err(at_file)?;
        if let Some(game) = game
            && TableLog::new(game)?.game() != live.log().game()
        {
            let reason = format!("this is a log of {}", live.log().game());
            return Err(Failure::refusal(reason).at(path).hint(NAMES_ITS_GAME));
        }
        return Ok(Some(live));
    }
    if let Some(game) = game {
        return LiveLog::create(path, game).map(Some).map_err(at_file);
    }
    terminal.say("Name the game, such as avalon:players=7,roles=percival-morgana or secret-hitler:players=7.");
    while let Some(game) = terminal.ask("Game: ").filter(|line| line != "quit") {
        match LiveLog::create(path, &game) {
            Err(AdviceError::Log { fault, .. }) => terminal.say(fault.to_string()),
            other => return other.map(Some).map_err(at_file),
        }
    }
    Ok(None)
}

/// Shows the player's advice, or where the flags do not fit the log, why not and an onlooker's.
fn show(
    arguments: &Arguments,
    adviser: &Adviser,
    log: &TableLog,
    terminal: &mut Terminal,
) -> Option<Advice> {
    let advice = arguments.advice(adviser, log).or_else(|error| {
        terminal.say(format!("Your view cannot be taken: {error}"));
        adviser.advise(log)
    });
    if let Err(error) = log.check_roles() {
        terminal.say(format!("Warning: {error}"));
    }
    let advice = advice.ok()?;
    terminal.say("");
    for line in advice.to_string().lines() {
        terminal.say(line);
    }
    Some(advice)
}
