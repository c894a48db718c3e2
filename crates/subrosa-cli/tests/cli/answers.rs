//! Answers that can be read and trusted: tables, verdicts, and the check of a stored solution.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{DILEMMA, Folder};

const NAMED: &str = include_str!("../faults/named-sets.efg");
const OWN: &str = include_str!("../faults/own-strategy.json");

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("named-sets.efg", NAMED);
    folder.write("own.json", OWN);
    folder.write(
        "swapped.json",
        include_str!("../faults/labels-swapped.json"),
    );
    folder.write("three.nfg", include_str!("../faults/three-players.nfg"));
    folder.write("pd.nfg", DILEMMA);
    folder
}

/// Standard output of a run that is given `input` and must succeed.
#[track_caller]
pub(crate) fn piped(folder: &Folder, line: &str, input: &str) -> String {
    let mut command = folder.command(line);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{line}");
    String::from_utf8(output.stdout).unwrap()
}

/// The text with each run of spaces as one.
fn squeezed(text: &str) -> String {
    let lines = text
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    lines.collect::<Vec<_>>().join("\n")
}

#[test]
fn a_small_game_shows_its_strategies_by_name() {
    let folder = folder();
    let (out, _) = folder.run("solve named-sets.efg --out s.json", 0);
    let table = "Dealer holding the high card bet 1 1.0000000\n\
                 holding the low card check 2/3 0.6666667\n\
                 bet 1/3 0.3333333\n\
                 Guest facing a bet fold 1/3 0.3333333\n\
                 call 2/3 0.6666667\n";
    assert!(squeezed(&out).contains(table), "{out}");
    assert!(out.starts_with("An exact equilibrium") && out.contains("Other equilibria may exist"));
    let entry = &folder.read_json("s.json")["strategy"][1];
    assert_eq!(entry["infoset"], "2");
    assert_eq!(entry["name"], "holding the low card");
    assert!(
        !folder
            .run("solve named-sets.efg --no-show", 0)
            .0
            .contains("facing a bet")
    );
}

#[test]
fn a_large_game_says_how_to_see_its_strategies() {
    let folder = folder();
    let (out, _) = folder.run("solve leduc --out s.json", 0);
    assert!(
        out.contains("(936 information sets), add --show") && out.lines().count() < 20,
        "{out}"
    );
    assert!(folder.run("solve leduc --show", 0).0.lines().count() > 936);
    assert!(folder.json("solve kuhn")["strategy"].is_null());
    assert_eq!(
        folder.json("solve kuhn --show")["strategy"]
            .as_array()
            .unwrap()
            .len(),
        12
    );
}

#[test]
fn a_csv_holds_the_table_and_no_formula() {
    let folder = folder();
    folder.write(
        "hostile.efg",
        NAMED
            .replace("Dealer", "=cmd()")
            .replace("\"call\"", "\"1/2\""),
    );
    folder.run("solve hostile.efg --out s.CSV", 0);
    let table = String::from_utf8(folder.read("s.CSV")).unwrap();
    let lines: Vec<_> = table.lines().collect();
    assert_eq!(
        lines[0],
        "player,infoset,name,action,probability,numerator,denominator"
    );
    assert_eq!(lines[1], "'=cmd(),1,holding the high card,bet,1,1,1");
    assert_eq!(lines[5], "Guest,1,facing a bet,'1/2,0.6666666666666666,2,3");
    assert!(folder.run("verify s.CSV", 2).1.contains("save it as JSON"));
}

#[test]
fn every_result_says_whether_it_is_an_equilibrium() {
    let folder = folder();
    let cases = [
        ("kuhn", json!(true), "An exact equilibrium"),
        ("pd.nfg", json!(true), "An exact equilibrium"),
        (
            "kuhn --solver lp-float",
            json!(true),
            "An approximate equilibrium",
        ),
        (
            "kuhn --solver cfr+ --target 1e-3",
            json!(true),
            "An approximate equilibrium",
        ),
        ("kuhn --solver cfr+", json!(false), "Not an equilibrium"),
        (
            "kuhn --solver cfr --target 1e-9 --iterations 20",
            json!(false),
            "Not an equilibrium",
        ),
        (
            "three.nfg --solver cfr+",
            json!(false),
            "Not an equilibrium",
        ),
        (
            "avalon --iterations 10",
            json!(null),
            "Not known to be an equilibrium",
        ),
    ];
    for (game, expected, words) in cases {
        let solved = folder.json(&format!("solve {game} --out s.json"));
        assert_eq!(solved.get("equilibrium"), Some(&expected), "{game}");
        assert!(
            folder.run(&format!("solve {game}"), 0).0.starts_with(words),
            "{game}"
        );
        if !expected.is_null() {
            assert_eq!(
                folder.json("verify s.json")["equilibrium"],
                expected,
                "{game}"
            );
        }
    }
    let compared = folder.json("compare kuhn --solvers lp,cfr --iterations 5");
    assert_eq!(compared["solvers"][0]["equilibrium"], true);
    assert_eq!(compared["solvers"][1]["equilibrium"], false);
    folder.run("explore own.json --out own.html", 0);
    assert!(String::from_utf8_lossy(&folder.read("own.html")).contains("not an equilibrium"));
}

#[test]
fn labels_that_contradict_their_indices_fail_and_name_the_set() {
    let folder = folder();
    let (out, err) = folder.run("verify swapped.json", 1);
    let place = "information set \"1\" (facing a bet) of Guest";
    assert!(
        out.contains(place) && err.contains(place) && !out.contains("Verified"),
        "{out}"
    );
    let (json, _) = folder.run("verify swapped.json --json", 1);
    assert!(json.contains("\"equilibrium\": null"), "{json}");
    for line in [
        "explore swapped.json --out x.html",
        "arena named-sets.efg --agents solved:file=swapped.json",
        "solve named-sets.efg --fix swapped.json",
        "solve named-sets.efg --solver cfr+ --start swapped.json",
    ] {
        assert!(folder.run(line, 2).1.contains(place), "{line}");
    }
}

#[test]
fn a_strategy_of_ones_own_is_scored_and_not_called_verified() {
    let folder = folder();
    let (out, _) = folder.run("verify own.json", 0);
    assert!(
        out.contains("not an equilibrium: NashConv is 5.00e-1"),
        "{out}"
    );
    assert!(!out.to_lowercase().contains("verified"), "{out}");
    let found = folder.json("verify own.json");
    assert_eq!(found["exact_values"], json!(["1/2", "-1/2"]));
    assert_eq!(found["equilibrium"], false);

    folder.write(
        "boast.json",
        OWN.replace("\"game\"", "\"equilibrium\": true, \"game\""),
    );
    assert!(
        folder
            .run("verify boast.json", 1)
            .0
            .contains("states that this is an equilibrium")
    );
    folder.write("nameless.json", OWN.replace("named-sets.efg", ""));
    assert!(folder.run("verify nameless.json", 2).1.contains("--game"));
}

/// A guest who calls half the time calls too seldom, so the dealer always bluffs: the high card
/// earns 3/2 and the low one -1/2.
#[test]
fn fixed_sets_are_held_and_the_rest_is_solved() {
    let folder = folder();
    let half = json!({"format": "subrosa-solution", "version": 1, "strategy": [
        {"player": 1, "infoset": "facing a bet", "actions": [
            {"label": "fold", "probability": 0.5}, {"label": "call", "probability": 0.5}]}]});
    folder.write("half.json", half.to_string());
    for solver in [
        "lp",
        "lemke",
        "normal-form-lp",
        "lp-float",
        "cfr+ --target 1e-4",
        "mccfr-external --target 1e-2",
    ] {
        let line = format!("solve named-sets.efg --fix half.json --solver {solver} --out s.json");
        let solved = folder.json(&line);
        assert!(
            (solved["values"][0].as_f64().unwrap() - 0.5).abs() < 1e-2,
            "{solver}: {solved}"
        );
        assert_eq!(solved["equilibrium"], true, "{solver}");
        let held = &folder.read_json("s.json")["strategy"][2];
        assert_eq!(held["fixed"], true);
        assert_eq!(held["actions"].as_array().unwrap().len(), 2);
        assert_eq!(
            folder.json("verify s.json")["equilibrium"],
            true,
            "{solver}"
        );
    }
    let (out, _) = folder.run("solve named-sets.efg --fix half.json", 0);
    assert!(out.contains("1 information set held fixed") && out.contains("facing a bet (fixed)"));
    assert!(
        folder
            .run("solve kuhn --fix half.json", 2)
            .1
            .contains("half.json: information set")
    );
    assert!(
        folder
            .run("solve named-sets.efg --fix half.json --out half.json", 2)
            .1
            .contains("overwrite")
    );
}

#[test]
fn cfr_starts_from_a_stored_solution() {
    let folder = folder();
    folder.run("solve leduc --solver cfr+ --target 1e-3 --out s.json", 0);
    let after = |start: &str| {
        let line = format!("solve leduc --solver cfr+ --iterations 10 {start}");
        folder.json(&line)["nash_conv"].as_f64().unwrap()
    };
    assert!(after("--start s.json") < after("") / 100.0);
    assert!(
        folder
            .run("solve leduc --start s.json", 2)
            .1
            .contains("--start has no effect")
    );
}

#[test]
fn cfr_has_an_answer_even_if_time_runs_out_while_it_is_set_up() {
    let stopped = folder().json("solve resistance:players=7 --solver cfr+ --time-limit 0");
    let unbegun = folder().json("solve resistance:players=7 --solver cfr+ --iterations 0");
    assert_eq!(stopped["stop"], "time-limit");
    let [one, other] = [stopped, unbegun].map(|run| run["nash_conv"].as_f64().unwrap());
    assert!((one - other).abs() < 1e-12);
}

#[test]
fn a_solution_fits_its_games_export_and_the_reverse() {
    let folder = folder();
    for game in [
        "kuhn",
        "leduc",
        "resistance:rounds=3",
        "named-sets.efg",
        "pd.nfg",
    ] {
        folder.run(&format!("export {game} --out exported.efg"), 0);
        for (solved, other) in [(game, "exported.efg"), ("exported.efg", game)] {
            folder.run(&format!("solve {solved} --out s.json"), 0);
            let found = folder.json(&format!("verify s.json --game {other}"));
            assert_eq!(found["equilibrium"], true, "{solved} on {other}");
        }
    }
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let folder = folder();
    let solution = folder.run("solve named-sets.efg --out -", 0).0;
    assert!(serde_json::from_str::<Value>(&solution).unwrap()["strategy"].is_array());
    assert!(piped(&folder, "verify -", &solution).contains("Verified"));
    assert!(
        piped(&folder, "solve named-sets.efg --fix -", OWN).contains("3 information sets held")
    );
    assert!(piped(&folder, "solve -", NAMED).contains("facing a bet"));
    for input in [NAMED, &solution] {
        assert!(piped(&folder, "explore - --out -", input).starts_with("<!doctype html>"));
    }
    assert!(
        folder
            .run("compare kuhn --solvers cfr --iterations 9 --plot -", 0)
            .0
            .starts_with("<svg")
    );
    assert!(
        folder
            .run("solve kuhn --solver cfr --checkpoint -", 2)
            .1
            .contains("must be a file")
    );
    assert!(!folder.0.path().join("-").exists());
}

#[test]
fn habits_from_other_programs_are_met_with_ours() {
    let folder = folder();
    let cases = [
        ("solve kuhn --solver cfr_plus", "did you mean \"cfr+\"?"),
        ("solve kuhn --solver lcp", "did you mean \"lemke\"?"),
        (
            "compare kuhn --solvers lp,MCCFR",
            "\"mccfr-chance\", \"mccfr-external\" or \"mccfr-outcome\"?",
        ),
        ("solve resistance --players 6", "as resistance:players=6\n"),
        (
            "info resistance:rounds=3 --prune --two_fails=2,3",
            "resistance:rounds=3,prune=true,two-fails=2-3",
        ),
        (
            "arena avalon players=7 --agents random",
            "as avalon:players=7\n",
        ),
        ("solve resistance --playas 6", "unexpected argument"),
    ];
    for (line, words) in cases {
        let (_, err) = folder.run(line, 2);
        assert!(err.contains(words), "{line}: {err}");
    }
    assert_eq!(
        folder.json("solve kuhn --solver Linear_CFR")["solver"],
        "linear-cfr"
    );
}

#[test]
fn a_label_cannot_command_the_terminal() {
    let folder = folder();
    folder.write(
        "csi.efg",
        NAMED
            .replace("Guest", "\u{9b}2J")
            .replace("fold", "\u{1b}[2J"),
    );
    for line in [
        "solve csi.efg --out s.json",
        "solve csi.efg --json --show",
        "verify s.json",
        "verify s.json --json",
        "compare csi.efg --solvers lp --json",
    ] {
        assert!(
            !folder.run(line, 0).0.contains(['\u{9b}', '\u{1b}']),
            "{line}"
        );
    }
    assert_eq!(folder.json("solve csi.efg")["players"][1], "\u{9b}2J");
}

#[test]
fn a_player_with_a_blank_name_is_numbered_everywhere() {
    let folder = Folder::new();
    folder.write(
        "g.nfg",
        r#"NFG 1 R "" { "" " " } { 2 2 } 1 -1 0 0 0 0 1 -1"#,
    );
    for line in [
        "solve g.nfg --out s.json",
        "verify s.json",
        "info g.nfg",
        "compare g.nfg --solvers lp",
        "equilibria g.nfg",
    ] {
        let (out, _) = folder.run(line, 0);
        assert!(out.contains("Player 1"), "{line}: {out}");
    }
    folder.run("explore s.json --out page.html", 0);
    assert!(String::from_utf8_lossy(&folder.read("page.html")).contains("Player 2 moves"));

    let (_, err) = folder.run("solve s.json", 2);
    assert!(err.contains("JSON, such as a solution"), "{err}");
}
