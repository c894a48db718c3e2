//! `subrosa explore`.

use std::path::{Path, PathBuf};

use bytesize::ByteSize;
use clap::Args;
use serde_json::json;
use subrosa::catalog::{AnyGame, GameVisitor};
use subrosa::cfr::{Cfr, Settings};
use subrosa::explore;
use subrosa::formats::Solution;
use subrosa::{Compiled, Driver, Game, GameError, Strategy, replace_file};

use super::verify::locate;
use crate::context::Context;
use crate::failure::Failure;
use crate::files::{check_output, extension};
use crate::output::{Page, print_json, rough};
use crate::solver::{Bounds, Method, Solver};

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

/// Whether the argument names a solution: a `.json` file, or any file that opens as a JSON object does.
fn is_solution(source: &str) -> bool {
    let opens_an_object = || {
        let mut start = [0; 64];
        let read = std::fs::File::open(source)
            .and_then(|mut file| std::io::Read::read(&mut file, &mut start));
        read.is_ok() && start.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'{')
    };
    extension(Path::new(source)) == "json"
        || AnyGame::is_path(source) && Path::new(source).is_file() && opens_an_object()
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let (source, out) = (Path::new(&arguments.source), &arguments.out);
    if !matches!(&*extension(out), "html" | "htm") {
        return Err(Failure::refusal("a page's name must end in .html").at(out));
    }
    let stored =
        is_solution(&arguments.source).then(|| Solution::open_with(source, context.limits));
    let stored = stored
        .transpose()
        .map_err(|error| Failure::from(error).at(source))?;
    let name = match (&stored, &arguments.game) {
        (None, Some(_)) => {
            return Err(Failure::refusal(
                "--game is for a solution file, and this is a game",
            ));
        }
        (None, None) => arguments.source.clone(),
        (Some(solution), game) => game
            .clone()
            .unwrap_or_else(|| locate(solution.game(), source)),
    };
    check_output(out, &name, Some(source))?;
    let game = context.load(&name)?;
    // A page may be passed on, so it does not show the folders of a game's file.
    let shown = Path::new(&name)
        .file_name()
        .filter(|_| AnyGame::is_path(&name))
        .map_or(name.clone(), |file| file.to_string_lossy().into_owned());
    let title = game
        .title()
        .filter(|title| !title.trim().is_empty())
        .map_or(shown, str::to_owned);
    let explore = Explore {
        context,
        stored: stored.as_ref().map(|solution| (solution, source)),
    };
    let html = match game.as_resistance() {
        Some(game) => {
            let Found {
                form,
                profile,
                source,
                is_exact,
            } = explore.find(game)?;
            explore::Page::resistance(game, &form, &profile, is_exact)
                .map_err(Failure::refusal)?
                .subtitle(format!("{name} · {source}"))
                .html()
        }
        None => game.visit(explore)?.title(title).html(),
    };
    replace_file(out, |file| file.write_all(html.as_bytes()))
        .map_err(|error| Failure::from(error).at(out))?;
    if context.json {
        print_json(&json!({"game": name, "out": out.to_string_lossy(), "bytes": html.len()}))
    } else {
        Page::default()
            .line(format!(
                "Wrote {} ({}). Open it in a browser.",
                out.display(),
                ByteSize(html.len() as u64)
            ))
            .print()
    }
}

struct Explore<'a> {
    context: &'a Context,
    stored: Option<(&'a Solution, &'a Path)>,
}

struct Found<G: Game> {
    form: Compiled<G>,
    profile: Vec<Strategy<f64>>,
    source: String,
    is_exact: bool,
}

impl Explore<'_> {
    fn find<G: Game>(self, game: &G) -> Result<Found<G>, Failure> {
        let form = self.context.compile(game).map_err(|error| match error {
            GameError::TooLarge(_) => Failure::from(error)
                .hint("a page needs a game that compiles; `subrosa play` takes larger ones"),
            other => other.into(),
        })?;
        let (suited, _) = Solver::suited_to(&form);
        let control = self.context.status.begin("solving", None).control();
        let (profile, solver, is_exact) = match (self.stored, suited.method) {
            (Some((solution, path)), _) => {
                let profile = solution
                    .strategies(game, &form)
                    .map_err(|error| Failure::from(error).at(path))?;
                (
                    profile,
                    solution.solver(),
                    solution.exact_values().is_some(),
                )
            }
            (None, Method::Exact(method)) => {
                let found = Bounds::default().solve_exactly(method, &form, control)?;
                (
                    found.strategies().iter().map(Strategy::to_f64).collect(),
                    suited.name,
                    true,
                )
            }
            (None, _) => {
                let mut cfr = Cfr::new(&form, Settings::plus())?;
                Driver::new().control(control).run(&mut cfr)?;
                (cfr.average(), suited.name, false)
            }
        };
        // The page says how good the strategies are, whatever their file claims.
        let source = match form.evaluate(&profile).map(|found| found.nash_conv) {
            Ok(gap) if !is_exact || gap > 1e-9 => {
                format!("solved by {solver}, to a NashConv of {}", rough(gap))
            }
            _ if is_exact => format!("solved exactly by {solver}"),
            _ => format!("solved by {solver}"),
        };
        Ok(Found {
            form,
            profile,
            source,
            is_exact,
        })
    }
}

impl GameVisitor for Explore<'_> {
    type Output = Result<explore::Page, Failure>;

    fn visit<G: Game>(self, game: &G) -> Self::Output {
        let Found {
            form,
            profile,
            source,
            ..
        } = self.find(game)?;
        let page = explore::Page::new(game, &form, &profile).map_err(Failure::refusal)?;
        Ok(page.subtitle(source))
    }
}
