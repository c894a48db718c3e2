//! `subrosa explore`.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;
use subrosa::catalog::AnyGame;
use subrosa::{GameError, PageError};

use crate::context::Context;
use crate::failure::Failure;
use crate::files::{check_output, extension, is_standard, output_is_taken};
use crate::{pages, stored};

#[derive(Args)]
pub(crate) struct Arguments {
    /// A game, which is solved first, or a file written by `solve --out`
    #[arg(value_name = "GAME|SOLUTION")]
    source: String,
    /// The page to write, ending in .html
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// A solution's game, if it is not where the solution says
    #[arg(long)]
    game: Option<String>,
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let source = Path::new(&arguments.source);
    let out = &arguments.out;
    pages::check_name(out)?;
    output_is_taken(context.json, Some(out), None)?;
    let (name, solution) = if is_solution(&arguments.source) {
        let solution = stored::open(source, context.limits)?;
        let name = stored::game_of(&solution, source, arguments.game.as_deref())?;
        (name, Some(solution))
    } else if arguments.game.is_some() {
        let message = "--game is for a solution file, and this is a game";
        return Err(Failure::refusal(message));
    } else {
        (arguments.source.clone(), None)
    };
    check_output(out, &name, Some(source))?;
    let game = context.load(&name)?;

    let page = stored::on_its_game(context, &name, &game, |game| {
        let control = context.status.begin("compiling", None).control();
        let page = game.explore(&title(&name), solution.as_ref(), context.limits, control);
        page.map_err(|error| failure(error, source))
    })?;
    pages::write(context, out, &page, json!({"game": name}))
}

/// Whether the argument names a solution: a `.json` file, or any that opens as a JSON object does.
fn is_solution(source: &str) -> bool {
    let path = Path::new(source);
    let opens_an_object = |start: &[u8]| start.iter().find(|b| b.is_ascii_graphic()) == Some(&b'{');
    if is_standard(path) {
        // This leaves the bytes in standard input's buffer, for whichever reader comes next.
        return io::stdin().lock().fill_buf().is_ok_and(opens_an_object);
    }
    if extension(path) == "json" {
        return true;
    }
    let mut start = [0; 64];
    AnyGame::is_path(source)
        && path.is_file()
        && File::open(path).is_ok_and(|mut file| file.read(&mut start).is_ok())
        && opens_an_object(&start)
}

/// A page may be passed on, so it does not show the folders of a game's file.
fn title(game: &str) -> String {
    match Path::new(game).file_name() {
        Some(file) if AnyGame::is_path(game) => file.to_string_lossy().into_owned(),
        _ => game.to_owned(),
    }
}

fn failure(error: PageError, solution: &Path) -> Failure {
    match error {
        PageError::Game(error @ GameError::TooLarge(_)) => Failure::from(error)
            .hint("a page needs a game that compiles; `subrosa play` takes larger ones"),
        PageError::Game(error) => error.into(),
        PageError::Solver(error) => error.into(),
        PageError::Solution(error) => Failure::from(error).at(solution),
        other => Failure::refusal(other),
    }
}
