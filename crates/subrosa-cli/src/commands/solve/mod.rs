//! `subrosa solve`.

mod arguments;
mod report;

use std::path::Path;

use subrosa::exact::SolveError;
use subrosa::formats::SolutionError;
use subrosa::games::VotingGame;
use subrosa::games::voting::Role;
use subrosa::logit::LogitError;
use subrosa::{GameError, Limit, Solution, SolverError, Stop};

use crate::context::Context;
use crate::failure::Failure;
use crate::files::{extension, is_printed, is_standard, write_output};
use crate::output::print;
pub(crate) use arguments::Arguments;

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    arguments.check_files()?;
    let solver = arguments.solver(context)?;
    let game = context.load(&arguments.game)?;
    let avalon = game.as_voting().filter(|game| game.is_avalon());
    let pointer = avalon.map(pointer_to_mediated);

    let solution = game.solve(&solver.control(context.status.solving()));
    let solution = solution.map_err(|error| {
        let failure = failure(error, arguments)
            .or_constant_sum(&game)
            .or_legacy_rounding(&game);
        pointer.iter().fold(failure, Failure::hint)
    })?;
    let solution = solution.with_game(&arguments.game);

    // The answer is shown even if it cannot be saved.
    let out = arguments.out.as_deref();
    let saved = out.map_or(Ok(()), |path| save(context, &solution, path));
    if !context.json {
        let mut page = report::page(arguments, &solution, saved.is_ok());
        if let Some(pointer) = pointer {
            page.line(pointer);
        }
        page.print_unless(out.is_some_and(is_printed))?;
    } else if out.is_some_and(is_standard) {
        // The solution file is the JSON that was asked for.
    } else if arguments.show {
        print(|out| solution.write(out))?;
    } else {
        print(|out| solution.write_summary(out))?;
    }
    saved?;
    match solution.stop() {
        Some(Stop::Cancelled) => Err(Failure::interrupted()),
        _ => Ok(()),
    }
}

/// Avalon with votes has no value to find, so this names the game that has one.
fn pointer_to_mediated(avalon: &VotingGame) -> String {
    let mut name = format!("avalon-mediated:players={}", avalon.table().players());
    let roles = [Role::Percival, Role::Morgana, Role::Mordred].into_iter();
    let roles = roles.filter(|role| avalon.roles().contains(role));
    let roles: Vec<String> = roles.map(|role| role.to_string()).collect();
    if !roles.is_empty() {
        name += &format!(",roles={}", roles.join("-"));
    }
    if !avalon.roles().contains(&Role::Merlin) {
        name += ",merlin=false";
    }
    let without = match (avalon.roles().contains(&Role::Oberon), avalon.has_lady()) {
        (true, true) => " without Oberon and the Lady",
        (true, false) => " without Oberon",
        (false, true) => " without the Lady",
        (false, false) => "",
    };
    format!(
        "With private messages, and evil acting as one, Avalon{without} has an exact value: \
         `subrosa solve {name}`."
    )
}

fn save(context: &Context, solution: &Solution, path: &Path) -> Result<(), Failure> {
    context.status.catch_interrupts();
    if extension(path) == "csv" {
        write_output(path, |out| solution.write_csv(out))
    } else {
        write_output(path, |out| solution.write(out))
    }
}

fn failure(error: SolverError, arguments: &Arguments) -> Failure {
    let about = |error: SolutionError, path: Option<&Path>| match path {
        Some(path) => Failure::from(error).at(path),
        None => Failure::from(error),
    };
    match error {
        SolverError::Fix(error) => about(error, arguments.fix.as_deref()),
        SolverError::Start(error) => about(error, arguments.start.as_deref()),
        SolverError::Against(error) => about(error, arguments.opponents_file()),
        SolverError::Game(error @ GameError::TooLarge(excess))
            if excess.limit != Limit::Depth && !arguments.needs_compiled_game() =>
        {
            Failure::from(error).hint("--solver mccfr-outcome samples a game without compiling it")
        }
        SolverError::Game(error @ GameError::TooLarge(_))
            if arguments.fix.is_some() || arguments.start.is_some() =>
        {
            Failure::from(error)
                .hint("--fix and --start need the compiled game, even with a solver that samples")
        }
        // The usual hints offer CFR, which cannot do what these flags ask.
        SolverError::Game(GameError::Interrupted(reason)) if arguments.refine.is_some() => {
            SolveError::from(reason).into()
        }
        SolverError::Exact { error, .. } if arguments.chooses_equilibrium() => error.into(),
        SolverError::Logit(error @ (LogitError::TooLarge { .. } | LogitError::Lost { .. }))
            if arguments.lambda.is_some() =>
        {
            Failure::refusal(error)
        }
        error => error.into(),
    }
}
