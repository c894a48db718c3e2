//! `subrosa verify`.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};
use subrosa::catalog::AnyGame;
use subrosa::formats::{Solution, Verification};
use subrosa::{BigInt, Rational};

use crate::context::Context;
use crate::failure::Failure;
use crate::output::{Page, decimal, print_json, rough, row};

#[derive(Args)]
pub(crate) struct Arguments {
    /// A file written by `solve --out`
    solution: PathBuf,
    /// The game, if it is not where the solution says
    #[arg(long)]
    game: Option<String>,
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let path = &arguments.solution;
    let solution =
        Solution::open_with(path, context.limits).map_err(|error| Failure::from(error).at(path))?;
    let name = arguments
        .game
        .clone()
        .unwrap_or_else(|| locate(solution.game(), path));
    let game = context
        .load(&name)
        .map_err(|failure| failure.hint("--game says which game the solution is for"))?;
    let found = game.verify(
        &solution,
        context.limits,
        context.status.begin("verifying", None).control(),
    );
    let found = found.map_err(|error| Failure::from(error).at(path))?;
    if context.json {
        print_json(&to_json(&name, &found))
    } else {
        to_page(&name, &solution, &found).print()
    }?;
    if found.passed() {
        Ok(())
    } else {
        Err(Failure::check("the solution is not what it claims").at(path))
    }
}

/// A game file that is not at its stored path is looked for beside the solution.
pub(super) fn locate(stored: &str, solution: &Path) -> String {
    let beside = [
        Path::new(stored),
        Path::new(Path::new(stored).file_name().unwrap_or_default()),
    ]
    .map(|name| solution.with_file_name(name));
    let moved = beside
        .into_iter()
        .find(|path| path.is_file())
        .filter(|_| AnyGame::is_path(stored) && !Path::new(stored).exists());
    moved.map_or_else(
        || stored.to_owned(),
        |path| path.to_string_lossy().into_owned(),
    )
}

fn to_json(game: &str, found: &Verification) -> Value {
    let floats = |numbers: &[Rational]| numbers.iter().map(Rational::to_f64).collect::<Value>();
    let exact = |numbers: &[Rational]| numbers.iter().map(Rational::to_string).collect::<Value>();
    let (evaluation, bounds) = (
        &found.evaluation,
        found
            .bounds
            .clone()
            .map(|bounds| bounds.map(<[Rational; 2]>::from)),
    );
    json!({
        "game": game,
        "players": found.players,
        "passed": found.passed(),
        "failures": found.failures,
        "values": floats(&evaluation.values),
        "exact_values": exact(&evaluation.values),
        "best_responses": floats(&evaluation.best_responses),
        "exact_best_responses": exact(&evaluation.best_responses),
        "nash_conv": evaluation.nash_conv.to_f64(),
        "exact_nash_conv": evaluation.nash_conv.to_string(),
        "bounds": bounds.as_ref().map(|bounds| bounds.each_ref().map(|pair| floats(pair))),
        "exact_bounds": bounds.as_ref().map(|bounds| bounds.each_ref().map(|pair| exact(pair))),
    })
}

fn to_page(game: &str, solution: &Solution, found: &Verification) -> Page {
    let exact = solution.exact_values().is_some();
    let show = |number: &Rational, rounding: Rounding| {
        if exact {
            number.to_string()
        } else {
            rounded(number, rounding)
        }
    };
    let mut rows = vec![row!["Player", "Payoff", "Best response"]];
    rows[0].extend(found.bounds.as_ref().map(|_| "Guaranteed".to_owned()));
    for (player, name) in found.players.iter().enumerate() {
        let value = &found.evaluation.values[player];
        let value = if exact {
            value.to_string()
        } else {
            decimal(value.to_f64())
        };
        let mut row = row![
            name,
            value,
            show(&found.evaluation.best_responses[player], Rounding::Up)
        ];
        row.extend(
            found
                .bounds
                .as_ref()
                .map(|bounds| show(&bounds[player].0, Rounding::Down)),
        );
        rows.push(row);
    }
    let mut page = Page::default();
    page.table(&[row!["Game", game], row!["Solver", solution.solver()]])
        .line("")
        .table(&rows)
        .line("");
    match &found.bounds {
        _ if found.evaluation.nash_conv.is_zero() => {
            page.line("The strategies are an exact equilibrium: NashConv is 0.")
        }
        Some([(low, high), _]) => page.line(format!(
            "NashConv is {}. The game's value for {} is from {} to {}.",
            rough(found.evaluation.nash_conv.to_f64()),
            found.players[0],
            show(low, Rounding::Down),
            show(high, Rounding::Up)
        )),
        None => page.line(format!(
            "NashConv is {}.",
            rough(found.evaluation.nash_conv.to_f64())
        )),
    };
    if found.passed() {
        page.line("Verified by exact best response: the stated values and NashConv hold.");
    }
    found.failures.iter().fold(&mut page, |page, failure| {
        page.line(format!("Failed: {failure}."))
    });
    page
}

#[derive(Clone, Copy)]
enum Rounding {
    Down,
    Up,
}

/// Twelve places, or more for a small number, rounded outward so that a bound stays a bound.
fn rounded(number: &Rational, rounding: Rounding) -> String {
    let zeros = if number.is_zero() {
        0.0
    } else {
        -number.to_f64().abs().log10()
    };
    let count = 12 + zeros.clamp(0.0, 300.0) as usize;
    let scaled = (number * Rational::from(BigInt::from(10).pow(count as u32))).to_big();
    let whole = match rounding {
        Rounding::Down => scaled.floor(),
        Rounding::Up => scaled.ceil(),
    };
    let digits = format!("{:01$}", whole.numer().magnitude(), count + 1);
    let (units, places) = digits.split_at(digits.len() - count);
    format!(
        "{}{units}.{places}",
        if Rational::from(whole).is_negative() {
            "-"
        } else {
            ""
        }
    )
}
