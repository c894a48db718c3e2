//! The `subrosa` program.

mod commands;
mod context;
mod failure;
mod files;
mod output;
mod plot;
mod signals;
mod solver;
mod standings;
mod status;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use commands::{
    arena, compare, explore, export, games, info, play, replay, report, reproduce, solve, train,
    verify,
};
use context::{Context, Options};
use failure::Failure;

/// Solves and plays games of hidden information.
#[derive(Parser)]
#[command(
    name = "subrosa",
    version,
    after_help = "Exit status: 0 done, 1 a check failed, 2 bad input or a refusal, 130 interrupted."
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
    /// Recompute the papers' results, beside the published figures
    Reproduce(reproduce::Arguments),
}

fn run(Arguments { command, options }: Arguments) -> Result<(), Failure> {
    let context = Context::new(options)?;
    match command {
        Command::Games => games::run(&context),
        Command::Info(arguments) => info::run(&context, &arguments),
        Command::Solve(arguments) => solve::run(&context, &arguments),
        Command::Verify(arguments) => verify::run(&context, &arguments),
        Command::Export(arguments) => export::run(&context, &arguments),
        Command::Arena(arguments) => arena::run(&context, &arguments),
        Command::Report(arguments) => report::run(&context, &arguments),
        Command::Replay(arguments) => replay::run(&context, &arguments),
        Command::Train(arguments) => train::run(&context, &arguments),
        Command::Explore(arguments) => explore::run(&context, &arguments),
        Command::Play(arguments) => play::run(&context, &arguments),
        Command::Reproduce(arguments) => reproduce::run(&context, &arguments),
        Command::Compare(arguments) => compare::run(&context, &arguments),
    }
}

fn main() -> ExitCode {
    let Err(failure) = run(Arguments::parse()) else {
        return ExitCode::SUCCESS;
    };
    output::remark("error", &failure.message);
    for hint in failure.hints() {
        output::remark("hint", hint);
    }
    failure.exit_code()
}
