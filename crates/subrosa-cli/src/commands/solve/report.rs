//! What `solve` prints for people: the verdict and values, the strategies, the run, and what next.

use subrosa::{Method, Refinement, Solution, Stop};

use super::Arguments;
use crate::files::is_standard;
use crate::output::{Page, counted, row, seconds};

pub(super) fn page(arguments: &Arguments, solution: &Solution, is_saved: bool) -> Page {
    let mut page = Page::default();
    page.append(solution.verdict()).line("");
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
    for hint in next_steps(arguments, solution) {
        page.line(hint);
    }
    page
}

fn facts(arguments: &Arguments, solution: &Solution, is_saved: bool) -> Vec<Vec<String>> {
    let size = match solution.num_nodes() {
        Some(nodes) => counted(nodes, "node"),
        None => "too large to compile".to_owned(),
    };
    let choice = match (arguments.solver, arguments.refine) {
        (None, Some(Refinement::SubgamePerfect)) => " (chosen to suit the subgames)".to_owned(),
        (None, _) if arguments.lambda.is_none() => {
            format!(" (chosen for {})", kind_of_game(solution))
        }
        _ => String::new(),
    };
    let steps = solution.iterations().unwrap_or(0);
    let method = solution.solver().parse::<Method>().ok();
    let work = match method {
        None | Some(Method::LpFloat) => String::new(),
        Some(Method::Logit) => format!(", {}", counted(steps, "step")),
        Some(method) if method.is_iterative() => format!(", {}", counted(steps, "iteration")),
        Some(_) => format!(", {}", counted(steps, "pivot")),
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
    if let Some(stop) = solution.stop().filter(|_| method != Some(Method::Logit)) {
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

fn next_steps(arguments: &Arguments, solution: &Solution) -> Vec<&'static str> {
    let has_two_players = solution.players().len() == 2;
    let hint = match solution.is_equilibrium() {
        _ if solution.lambda().is_some() => {
            "A greater --lambda plays closer to a Nash equilibrium, and --solver logit alone ends at one."
        }
        _ if arguments.refine.is_some() && solution.refinement().is_none() => {
            "More --iterations may bring every subgame near an equilibrium, and so may --solver logit."
        }
        Some(true) => return other_equilibria(solution),
        Some(false) if has_two_players && solution.has_one_value() => {
            "--solver lp finds an exact equilibrium, and CFR nears one with --target. Other equilibria may exist."
        }
        Some(false) if has_two_players => {
            "CFR need not converge with a general sum. --solver lemke finds an exact equilibrium; others may exist."
        }
        Some(false) if solution.has_one_value() => {
            "--refine subgame-perfect finds the best strategy exactly, and CFR nears it with --target."
        }
        Some(false) => {
            return vec![
                "CFR need not converge with more than two players. More --iterations may help. Several equilibria may exist.",
                "--solver logit finds one of a small game, and --refine subgame-perfect solves a large tree one subgame at a time.",
            ];
        }
        None => {
            "To judge it, save it with --out FILE and play it in `subrosa arena` as solved:file=FILE."
        }
    };
    vec![hint]
}

/// How to reach the equilibria that this one is not.
fn other_equilibria(solution: &Solution) -> Vec<&'static str> {
    let has_two_players = solution.players().len() == 2;
    let mut hints = vec![match (has_two_players, solution.has_one_value()) {
        (true, true) => {
            "Other equilibria may exist, with the same values. `subrosa equilibria` lists those of a small game."
        }
        (true, false) => {
            "Other equilibria may exist, with other values. `subrosa equilibria` lists those of a small game."
        }
        (false, true) => {
            "Other equilibria may exist, with the same values. `subrosa equilibria --pure` lists a small game's pure ones."
        }
        (false, false) => {
            "Other equilibria may exist, with other values. `subrosa equilibria --pure` lists a small game's pure ones."
        }
    }];
    if solution.exact_values_against().is_some() {
        return hints;
    }
    match solution.refinement() {
        None if has_two_players => hints.push(
            "Play after a mistake may be poor. --refine quasi-perfect or subgame-perfect makes it best.",
        ),
        None => hints.push(
            "Play after a mistake may be poor. --refine subgame-perfect makes it an equilibrium too.",
        ),
        Some(Refinement::SubgamePerfect) if has_two_players => hints.push(
            "--refine quasi-perfect also plays best at the information sets that begin no subgame.",
        ),
        Some(_) => {}
    }
    if has_two_players && solution.has_one_value() && solution.refinement().is_none() {
        hints.push("--against uniform|FILE picks the optimal strategies that earn most from a given opponent.");
    }
    hints
}
