//! What `solve` prints for people: the verdict and values, the strategies, the run, and what next.

use subrosa::{Method, Solution, Stop};

use super::Arguments;
use crate::files::is_standard;
use crate::output::{Page, counted, row, seconds};

pub(super) fn page(arguments: &Arguments, solution: &Solution, is_saved: bool) -> Page {
    let mut page = Page::default();
    page.append(solution.summary()).line("");
    let is_small = solution
        .num_infosets()
        .is_some_and(|count| count <= Solution::MAX_SHOWN_INFOSETS);
    let is_shown = arguments.show || is_small && !arguments.no_show;
    if is_shown && !solution.infosets().is_empty() {
        page.append(solution.table()).line("");
    }
    page.table(&facts(arguments, solution, is_saved)).line("");
    if !is_shown && !arguments.no_show {
        let size = solution.num_infosets().map(|count| count as u64);
        let size = size.map(|count| format!(" ({})", counted(count, "information set")));
        page.line(format!(
            "To see the strategies{}, add --show or --out FILE.csv.",
            size.unwrap_or_default()
        ));
    }
    page.line(next_step(solution));
    page
}

fn facts(arguments: &Arguments, solution: &Solution, is_saved: bool) -> Vec<Vec<String>> {
    let size = match solution.num_nodes() {
        Some(nodes) => counted(nodes, "node"),
        None => "too large to compile".to_owned(),
    };
    let choice = match arguments.solver {
        Some(_) => String::new(),
        None => format!(" (chosen for {})", kind_of_game(solution)),
    };
    let steps = solution.iterations().unwrap_or(0);
    let work = match solution.solver().parse() {
        Ok(Method::LpFloat) => String::new(),
        _ if solution.stop().is_none() => format!(", {}", counted(steps, "pivot")),
        _ => format!(", {}", counted(steps, "iteration")),
    };
    let compile = seconds(solution.compile_time());
    let solve = seconds(solution.solve_time());
    let mut facts = vec![
        row!["Game", format!("{} ({size})", arguments.game)],
        row!["Solver", format!("{}{choice}", solution.solver())],
        row![
            "Time",
            format!("{compile} to compile, {solve} to solve{work}")
        ],
    ];
    if solution.resumed_from() > 0 {
        let earlier = counted(solution.resumed_from(), "iteration");
        facts.push(row!["Resumed", format!("from {earlier}")]);
    }
    if let Some(stop) = solution.stop() {
        facts.push(row!["Stopped", why_stopped(stop, arguments, solution)]);
    }
    if arguments
        .averaging_delay
        .is_some_and(|delay| delay >= steps)
    {
        facts.push(row!["Average", "not begun, so this is the latest strategy"]);
    }
    let out = arguments
        .out
        .iter()
        .filter(|path| is_saved && !is_standard(path));
    for path in arguments.checkpoint.iter().chain(out) {
        facts.push(row!["Saved", path.display()]);
    }
    facts
}

fn kind_of_game(solution: &Solution) -> &'static str {
    match solution.players().len() {
        _ if solution.num_nodes().is_none() => "a game too large to compile",
        1 => "a one-player game",
        2 if solution.has_one_value() => "a two-player constant-sum game",
        2 => "a two-player general-sum game",
        _ => "a game of more than two players",
    }
}

fn why_stopped(stop: Stop, arguments: &Arguments, solution: &Solution) -> String {
    let resumed_from = solution.resumed_from();
    let reason = match stop {
        Stop::Target => "at the target",
        Stop::TimeLimit => "at the time limit",
        Stop::MemoryLimit => "at the memory limit, which --max-memory raises",
        Stop::Cancelled => "on request",
        _ if resumed_from > 0 && solution.iterations() == Some(resumed_from) => {
            "at once, as the checkpoint has enough iterations"
        }
        _ if arguments.iterations.is_none() => "at the default number of iterations",
        _ => "at the number of iterations asked for",
    };
    if arguments.target.is_some() && solution.is_equilibrium() == Some(false) {
        format!("{reason}, short of the target")
    } else {
        reason.to_owned()
    }
}

fn next_step(solution: &Solution) -> &'static str {
    let has_two_players = solution.players().len() == 2;
    match solution.is_equilibrium() {
        Some(true) if solution.has_one_value() => {
            "Other equilibria may exist, with the same values. To look for one, hold some sets with --fix FILE."
        }
        Some(true) => {
            "Other equilibria may exist, with other values. To look for one, hold some sets with --fix FILE."
        }
        Some(false) if has_two_players && solution.has_one_value() => {
            "--solver lp finds an exact equilibrium, and CFR nears one with --target. Other equilibria may exist."
        }
        Some(false) if has_two_players => {
            "CFR need not converge with a general sum. --solver lemke finds an exact equilibrium; others may exist."
        }
        Some(false) if solution.has_one_value() => {
            "CFR nears an equilibrium with --target or more --iterations. Other equilibria may exist."
        }
        Some(false) => {
            "CFR need not converge with more than two players. More --iterations may help. Several equilibria may exist."
        }
        None => {
            "To judge it, save it with --out FILE and play it in `subrosa arena` as solved:file=FILE."
        }
    }
}
