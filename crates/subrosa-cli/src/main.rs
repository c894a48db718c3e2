//! The `subrosa` program.

mod commands;
mod context;
mod failure;
mod files;
mod misplaced;
mod output;
mod pages;
mod plot;
mod signals;
mod standings;
mod status;
mod stored;
mod tables;
mod terminal;
mod values;

use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};
use clap::{Parser, Subcommand};

use commands::{
    advise, arena, compare, equilibria, explore, export, fit, games, info, play, replay, report,
    reproduce, review, solve, train, verify,
};
use context::{Context, Options};
use failure::Failure;

/// Solves and plays games of hidden information.
#[derive(Parser)]
#[command(
    name = "subrosa",
    version,
    after_help = "A file named - is standard input or output.\n\
                  Exit status: 0 done, 1 a check failed, 2 bad input or a refusal, 130 interrupted."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
enum Command {
    /// List the built-in games, their keys, and the agents
    Games,
    /// Show a game's size and class
    Info(info::Arguments),
    /// Find an equilibrium
    Solve(solve::Arguments),
    /// List all the equilibria of a small game
    Equilibria(equilibria::Arguments),
    /// Check a stored solution by exact best response
    Verify(verify::Arguments),
    /// Write a game as .efg or .nfg, or its linear program as .lp
    Export(export::Arguments),
    /// Run every solver that applies, side by side
    Compare(compare::Arguments),
    /// Play agents against each other
    Arena(arena::Arguments),
    /// Show the statistics of stored games
    Report(report::Arguments),
    /// Check stored games against the rules
    Replay(replay::Arguments),
    /// Train DeepRole's value networks
    Train(train::Arguments),
    /// Write a solution as a page to click through
    Explore(explore::Arguments),
    /// Take a seat against agents
    Play(play::Arguments),
    /// Judge who is evil at a real table, and recommend a move
    Advise(advise::Arguments),
    /// Write a game from a real table as a page to look back on
    Review(review::Arguments),
    /// Learn how a group plays from its table logs
    Fit(fit::Arguments),
    /// Recompute the papers' results, beside the published figures
    Reproduce(reproduce::Arguments),
}

fn run(Arguments { command, options }: Arguments) -> Result<(), Failure> {
    let context = Context::new(options)?;
    match command {
        Command::Games => games::run(&context),
        Command::Info(arguments) => info::run(&context, &arguments),
        Command::Solve(arguments) => solve::run(&context, &arguments),
        Command::Equilibria(arguments) => equilibria::run(&context, &arguments),
        Command::Verify(arguments) => verify::run(&context, &arguments),
        Command::Export(arguments) => export::run(&context, &arguments),
        Command::Arena(arguments) => arena::run(&context, &arguments),
        Command::Report(arguments) => report::run(&context, &arguments),
        Command::Replay(arguments) => replay::run(&context, &arguments),
        Command::Train(arguments) => train::run(&context, &arguments),
        Command::Explore(arguments) => explore::run(&context, &arguments),
        Command::Play(arguments) => play::run(&context, &arguments),
        Command::Advise(arguments) => advise::run(&context, &arguments),
        Command::Review(arguments) => review::run(&context, &arguments),
        Command::Fit(arguments) => fit::run(&context, &arguments),
        Command::Reproduce(arguments) => reproduce::run(&context, &arguments),
        Command::Compare(arguments) => compare::run(&context, &arguments),
    }
}

/// Reads the arguments. Help, and most mistakes, end the program with clap's own text.
fn parse() -> Result<Arguments, Failure> {
    Arguments::try_parse().map_err(|error| {
        let words = std::env::args_os().skip(1);
        let words: Vec<String> = words
            .map(|word| word.to_string_lossy().into_owned())
            .collect();
        let unknown = error.get(ContextKind::InvalidArg);
        unknown
            .filter(|_| error.kind() == ErrorKind::UnknownArgument)
            .and_then(|unknown| misplaced::keys_as_flags(&words, &unknown.to_string()))
            .unwrap_or_else(|| error.exit())
    })
}

fn main() -> ExitCode {
    let Err(failure) = parse().and_then(run) else {
        return ExitCode::SUCCESS;
    };
    output::remark("error", &failure.message);
    for hint in failure.hints() {
        output::remark("hint", hint);
    }
    failure.exit_code()
}
