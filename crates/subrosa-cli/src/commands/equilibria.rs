//! `subrosa equilibria`.

use std::time::Duration;

use clap::Args;
use subrosa::exact::EnumerationError;
use subrosa::{
    Cutoff, Enumerate, Equilibria, FlawKind, GameError, Interrupted, Limit, ListedEquilibrium,
    Progress, SolverError,
};

use crate::context::{Context, GAME_HELP};
use crate::failure::{Failure, how_to_raise};
use crate::output::{Page, print_json_about, print_part, row, seconds};
use crate::values::{count, duration, set};

#[derive(Args)]
pub(crate) struct Arguments {
    #[arg(help = GAME_HELP)]
    game: String,
    /// List the pure equilibria, for any number of players [default: the extreme ones, for two]
    #[arg(long)]
    pure: bool,
    /// Find the correlated equilibrium of the greatest total payoff, for any number of players
    #[arg(long, conflicts_with_all = ["pure", "max_equilibria"])]
    correlated: bool,
    /// End the list at this length [default: 100000]
    #[arg(long, value_name = "N", value_parser = count)]
    max_equilibria: Option<u64>,
    /// End the search after this long, such as 30s or 2m
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
    /// Refuse a reduced normal form of more cells [default: 1000000]
    #[arg(long, value_name = "N", value_parser = count)]
    max_cells: Option<u64>,
}

impl Arguments {
    fn enumerate<'o>(&self, context: &Context) -> Enumerate<'o> {
        let mut enumerate = Enumerate::new().limits(context.limits);
        enumerate = set(enumerate, Enumerate::max_equilibria, self.max_equilibria);
        enumerate = set(enumerate, Enumerate::time_limit, self.time_limit);
        set(enumerate, Enumerate::max_cells, self.max_cells)
    }
}

pub(crate) fn run(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    if arguments.correlated {
        correlated(context, arguments)
    } else {
        list(context, arguments)
    }
}

fn correlated(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let game = context.load(&arguments.game)?;
    let control = context.status.begin("solving", None).control();
    let best = game.correlated(arguments.enumerate(context).control(control));
    let best = best.map_err(failure)?;
    if context.json {
        return print_json_about(&arguments.game, &best);
    }
    let mut page = Page::default();
    page.append(&best).line("");
    page.table(&facts(arguments, best.time())).print()
}

fn list(context: &Context, arguments: &Arguments) -> Result<(), Failure> {
    let game = context.load(&arguments.game)?;

    // The equilibria themselves show progress. Once the search begins, Ctrl-C ends only that.
    let status = context.status.clone();
    let control = context.status.quiet().on_progress(move |progress| {
        if progress == Progress::Phase("enumerating") {
            status.catch_interrupts();
        }
    });
    let mut has_reader = Ok(true);
    let show = |listed: &ListedEquilibrium| {
        if !context.json {
            has_reader = print_part(|out| writeln!(out, "{listed}"));
        }
        if !matches!(has_reader, Ok(true)) {
            control.cancel();
        }
    };
    let enumerate = arguments.enumerate(context).control(control.clone());
    let enumerate = enumerate.on_found(show);
    let found = if arguments.pure {
        game.pure_equilibria(enumerate)
    } else {
        game.equilibria(enumerate)
    };
    let found = found.map_err(failure)?;
    if !has_reader? {
        return Ok(());
    }

    if context.json {
        print_json_about(&arguments.game, &found)?;
    } else {
        summary(arguments, &found).print()?;
    }
    match found.stop() {
        Some(Cutoff::Cancelled) => Err(Failure::interrupted()),
        _ => Ok(()),
    }
}

fn summary(arguments: &Arguments, found: &Equilibria) -> Page {
    let mut page = Page::default();
    page.append(found.verdict()).line("");
    page.table(&facts(arguments, found.time()));
    let next_step = match found.stop() {
        Some(Cutoff::MaxEquilibria) => "--max-equilibria allows a longer list",
        Some(Cutoff::TimeLimit) => "--time-limit allows more time",
        Some(Cutoff::MemoryLimit) => how_to_raise(Limit::Memory),
        None if found.list().is_empty() => "`subrosa solve` finds one in mixed strategies",
        _ => return page,
    };
    page.line("").line(format!("{next_step}."));
    page
}

fn facts(arguments: &Arguments, time: Duration) -> [Vec<String>; 2] {
    [row!["Game", arguments.game], row!["Time", seconds(time)]]
}

fn failure(error: SolverError) -> Failure {
    const ONE_INSTEAD: &str = "`subrosa solve` finds one equilibrium of a far larger game";
    let refusal = Failure::refusal(&error);
    match error {
        SolverError::Enumeration(error) => match error {
            EnumerationError::NotTwoPlayers(_) => refusal.hint("add --pure or --correlated"),
            EnumerationError::NormalFormTooLarge(_) => {
                refusal.hint("--max-cells raises the limit").hint(ONE_INSTEAD)
            }
            EnumerationError::TooManyStrategies(_) | EnumerationError::TooManyCoefficients { .. } => refusal.hint(ONE_INSTEAD),
            EnumerationError::TooLarge(excess) => refusal.hint(how_to_raise(excess.limit)),
            EnumerationError::Interrupted(Interrupted::Cancelled) => Failure::interrupted(),
            EnumerationError::Interrupted(_) => refusal.hint("--time-limit allows more time"),
            _ => Failure::check(error),
        },
        SolverError::Game(GameError::Flawed(flaw))
            if matches!(flaw.kind, FlawKind::ImperfectRecall(_)) =>
        {
            refusal.hint("`subrosa export GAME --out FILE.nfg` writes its normal form, whose equilibria can be listed")
        }
        other => other.into(),
    }
}
