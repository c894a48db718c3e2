//! `subrosa verify`.

use std::path::PathBuf;

use clap::Args;

use crate::context::Context;
use crate::failure::Failure;
use crate::output::{Page, print_json_about, row};
use crate::stored;

#[derive(Args)]
pub(crate) struct Arguments {
    /// A file written by `solve --out`, or a strategy of your own in that format
    solution: PathBuf,
    /// The game, if it is not where the solution says
    #[arg(long)]
    game: Option<String>,
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let path = &arguments.solution;
    let solution = stored::open(path, context.limits)?;
    let name = stored::game_of(&solution, path, arguments.game.as_deref())?;
    let game = context
        .load(&name)
        .map_err(|failure| failure.hint(stored::NAME_THE_GAME))?;

    let found = stored::on_its_game(context, &name, &game, |game| {
        let control = context.status.begin("verifying", None).control();
        let found = game.verify(&solution, context.limits, control);
        found.map_err(|error| Failure::from(error).at(path))
    })?;

    if context.json {
        print_json_about(&name, &found)?;
    } else {
        let mut facts = vec![row!["Game", name]];
        if !solution.solver().is_empty() {
            facts.push(row!["Solver", solution.solver()]);
        }
        Page::default()
            .table(&facts)
            .line("")
            .append(&found)
            .print()?;
    }
    match found.failures.first() {
        None => Ok(()),
        Some(first) if found.has_claims => {
            Err(Failure::check(format!("the solution is not what it claims: {first}")).at(path))
        }
        Some(first) => Err(Failure::check(first).at(path)),
    }
}
