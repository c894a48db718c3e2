//! What `solve` prints for people.

use subrosa::{Run, Stop};

use super::{Arguments, Outcome};
use crate::output::{Page, counted, decimal, rough, row, seconds};
use crate::solver::Method;

pub(super) fn page(arguments: &Arguments, outcome: &Outcome, saved: bool) -> Page {
    let Outcome {
        solution,
        solver,
        times: [compile, solve],
        ..
    } = outcome;
    let size = outcome.nodes.map_or_else(
        || "too large to compile".to_owned(),
        |nodes| counted(nodes, "node"),
    );
    let choice = outcome
        .suits
        .map(|kind| format!(" (chosen for {kind})"))
        .unwrap_or_default();
    let work = match (solver.method, solution.iterations().unwrap_or(0)) {
        (Method::FloatLp, _) => String::new(),
        (Method::Exact(_), pivots) => format!(", {}", counted(pivots, "pivot")),
        (_, iterations) => format!(", {}", counted(iterations, "iteration")),
    };
    let mut facts = vec![
        row!["Game", format!("{} ({size})", arguments.game)],
        row!["Solver", format!("{}{choice}", solver.name)],
        row![
            "Time",
            format!(
                "{} to compile, {} to solve{work}",
                seconds(*compile),
                seconds(*solve)
            )
        ],
    ];
    if let Some(run) = outcome.run {
        facts.extend((run.earlier_iterations > 0).then(|| {
            row![
                "Resumed",
                format!("from {}", counted(run.earlier_iterations, "iteration"))
            ]
        }));
        facts.push(row!["Stopped", why(&run, arguments, solution.nash_conv())]);
        let unaveraged = arguments
            .averaging_delay
            .is_some_and(|delay| delay >= run.iterations);
        facts.extend(
            unaveraged.then(|| row!["Average", "not begun, so this is the latest strategy"]),
        );
    }
    facts.extend(
        arguments
            .checkpoint
            .iter()
            .chain(arguments.out.iter().filter(|_| saved))
            .map(|path| row!["Saved", path.display()]),
    );

    let mut page = Page::default();
    page.table(&facts).line("");
    let players = solution.players().iter();
    if let Some(values) = solution.exact_values() {
        let rows = players
            .zip(values)
            .map(|(name, value)| row![name, value, decimal(value.to_f64())]);
        page.table(
            &[row!["Player", "Value", "Decimal"]]
                .into_iter()
                .chain(rows)
                .collect::<Vec<_>>(),
        )
        .line("");
        page.line(
            "Checked by exact best response: neither side gains by deviating, so NashConv is exactly 0.",
        );
    } else if let Some((values, nash_conv)) = solution.values().zip(solution.nash_conv()) {
        let rows = players
            .zip(values)
            .map(|(name, value)| row![name, decimal(value)]);
        page.table(
            &[row!["Player", "Value"]]
                .into_iter()
                .chain(rows)
                .collect::<Vec<_>>(),
        )
        .line("");
        let checked = format!(
            "Checked by best response in floating point: NashConv is {}",
            rough(nash_conv)
        );
        if outcome.converges {
            page.line(format!(
                "{checked}, and each value is within that of exact."
            ));
        } else {
            page.line(format!("{checked}.")).line(
                "CFR is sure to approach an equilibrium only with two players and a constant sum.",
            );
        }
    } else {
        page.line("Not checked: values and NashConv need the compiled game.");
    }
    page
}

fn why(run: &Run, arguments: &Arguments, nash_conv: Option<f64>) -> String {
    let reason = match run.stop {
        Stop::Target => "at the target",
        Stop::TimeLimit => "at the time limit",
        Stop::MemoryLimit => "at the memory limit, which --max-memory raises",
        Stop::Cancelled => "on request",
        _ if run.iterations == run.earlier_iterations && run.iterations > 0 => {
            "at once, as the checkpoint has enough iterations"
        }
        _ if arguments.iterations.is_none() => "at the default number of iterations",
        _ => "at the number of iterations asked for",
    };
    let missed = arguments
        .target
        .zip(nash_conv)
        .is_some_and(|(target, reached)| reached > target);
    format!(
        "{reason}{}",
        if missed { ", short of the target" } else { "" }
    )
}
