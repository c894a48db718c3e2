use std::io::{BufRead, BufReader, Read};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::str::FromStr;

use serde_json::{Value, json};

use crate::{DILEMMA, FORGETFUL, Folder};

/// The entrant stays out if the chance of a fight is at least a half, or else enters.
const ENTRY: &str = r#"NFG 1 R "" { "Entrant" "Firm" } { { "Out" "In" } { "Fight" "Share" } }
    0 2  -1 -1  0 2  1 1"#;
const CHICKEN: &str = r#"NFG 1 R "" { "Ann" "" } { { "Swerve" "Dare" } { "Swerve" "Dare" } }
    6 6  7 2  2 7  0 0"#;
/// Each of three gets 1 if all agree.
const UNANIMITY: &str = r#"NFG 1 R "" { "A" "B" "C" } { 2 2 2 }
    1 1 1  0 0 0  0 0 0  0 0 0  0 0 0  0 0 0  0 0 0  1 1 1"#;

fn folder_with(game: &str) -> Folder {
    let folder = Folder::new();
    folder.write("game.nfg", game);
    folder
}

/// A game with an equilibrium for each set of its `size` actions.
fn coordination(size: usize) -> Folder {
    let cell = |index: usize| {
        if index / size == index % size {
            "1 1 "
        } else {
            "0 0 "
        }
    };
    let cells: String = (0..size * size).map(cell).collect();
    folder_with(&format!(
        r#"NFG 1 R "" {{ "A" "B" }} {{ {size} {size} }} {cells}"#
    ))
}

fn entries(found: &Value) -> &[Value] {
    found["equilibria"].as_array().unwrap()
}

#[test]
fn a_degenerate_game_has_its_corners_in_components() {
    let folder = folder_with(ENTRY);
    let found = folder.json("equilibria game.nfg");
    assert_eq!(
        (&found["complete"], entries(&found).len()),
        (&json!(true), 3)
    );
    let components_with = |values: Value| -> Vec<_> {
        let matching = entries(&found)
            .iter()
            .filter(|e| e["exact_values"] == values);
        matching.map(|entry| entry["component"].as_u64()).collect()
    };
    let out = components_with(json!(["0", "2"]));
    let entered = components_with(json!(["1", "1"]));
    assert!(out[0] == out[1] && out[0] != entered[0], "{found}");

    let (text, _) = folder.run("equilibria game.nfg", 0);
    for part in [
        "Entrant gets 0, Firm gets 2",
        "Fight",
        "The list is complete",
        "2 connected",
    ] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn each_strategy_of_a_tree_verifies_as_a_solution_file() {
    let folder = Folder::new();
    let found = folder.json("equilibria kuhn");
    for entry in entries(&found) {
        let solution = json!({"format": "subrosa-solution", "version": 1, "game": "kuhn",
            "exact_values": entry["exact_values"], "strategy": entry["strategy"]});
        folder.write("s.json", solution.to_string());
        assert_eq!(folder.json("verify s.json")["exact_nash_conv"], "0");
        if let Some(earlier) = entry["plays_as"].as_u64() {
            let earlier = &entries(&found)[earlier as usize];
            assert_eq!(earlier["strategy"], entry["strategy"]);
            assert_ne!(earlier["mixtures"], entry["mixtures"]);
        }
    }
    assert!(
        entries(&found)
            .iter()
            .any(|entry| entry["plays_as"].is_u64())
    );
}

#[test]
fn three_players_have_pure_and_correlated_equilibria() {
    let folder = folder_with(UNANIMITY);
    let (_, error) = folder.run("equilibria game.nfg", 2);
    assert!(error.contains("--pure or --correlated"), "{error}");
    assert_eq!(entries(&folder.json("equilibria game.nfg --pure")).len(), 2);
    let best = folder.json("equilibria game.nfg --correlated");
    assert_eq!(entries(&best)[0]["exact_values"], json!(["1", "1", "1"]));
}

#[test]
fn the_best_correlated_equilibrium_of_chicken_never_has_both_dare() {
    let folder = folder_with(CHICKEN);
    let found = folder.json("equilibria game.nfg --correlated");
    let expected = json!([
        {"actions": [0, 0], "probability": "1/2", "labels": ["Swerve", "Swerve"]},
        {"actions": [0, 1], "probability": "1/4", "labels": ["Swerve", "Dare"]},
        {"actions": [1, 0], "probability": "1/4", "labels": ["Dare", "Swerve"]},
    ]);
    assert_eq!(entries(&found)[0]["distribution"], expected);
    let (text, _) = folder.run("equilibria game.nfg --correlated", 0);
    assert!(text.contains("Player 2") && text.contains("21/2"), "{text}");
}

#[test]
fn a_limit_ends_the_list_and_says_so() {
    let folder = coordination(24);
    for (flag, stop) in [
        ("--max-equilibria 5", "max-equilibria"),
        ("--time-limit 0", "time-limit"),
        ("--max-memory 1MB", "memory-limit"),
    ] {
        let found = folder.json(&format!("equilibria game.nfg {flag}"));
        assert_eq!(
            (&found["complete"], &found["stop"]),
            (&json!(false), &json!(stop))
        );
    }
    let (text, _) = folder.run("equilibria game.nfg --max-equilibria 5", 0);
    assert_eq!(text.matches("Equilibrium ").count(), 5);
    assert!(text.contains("The list may be incomplete"), "{text}");
    let (text, _) = folder.run("equilibria game.nfg --time-limit 0", 0);
    assert!(text.starts_with("No extreme equilibrium has been found"));
}

/// Starts a list that would never end, and waits for its first line.
fn endless(folder: &Folder) -> (Child, BufReader<ChildStdout>) {
    let mut command = folder.command("equilibria game.nfg --max-equilibria 1e18");
    let command = command.stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    let mut out = BufReader::new(child.stdout.take().unwrap());
    let mut line = String::new();
    out.read_line(&mut line).unwrap();
    assert!(line.starts_with("Equilibrium 1:"), "{line}");
    (child, out)
}

#[test]
fn the_list_streams_and_ends_when_its_reader_leaves() {
    let (mut child, out) = endless(&coordination(40));
    drop(out);
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[cfg(unix)]
#[test]
fn a_request_to_stop_ends_the_list_and_says_so() {
    let (mut child, mut out) = endless(&coordination(40));
    let signal = format!("kill -TERM {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &signal])
            .status()
            .unwrap()
            .success()
    );
    let mut rest = String::new();
    out.read_to_string(&mut rest).unwrap();
    assert!(rest.contains("incomplete: the search stopped on request"));
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn refusals_name_a_way_on() {
    let folder = folder_with(DILEMMA);
    folder.write("driver.efg", FORGETFUL);
    for (line, part) in [
        ("leduc", "subrosa solve"),
        ("game.nfg --max-cells 3", "--max-cells raises"),
        ("game.nfg --pure --correlated", "cannot be used with"),
        ("game.nfg --correlated --time-limit 0", "--time-limit"),
        ("driver.efg --pure", "FILE.nfg"),
    ] {
        let (out, error) = folder.run(&format!("equilibria {line}"), 2);
        assert!(out.is_empty() && error.contains(part), "{line}: {error}");
    }
}

mod samples {
    use super::*;

    /// Each kind of list on every sample that is small enough. One of any kind is also of the
    /// kinds after it: pure, extreme, correlated.
    #[test]
    #[ignore = "needs the sample games in SUBROSA_SAMPLE_GAMES"]
    fn the_kinds_of_equilibria_agree_on_every_sample() {
        let folder = Folder::new();
        let total = |entry: &Value| -> subrosa::Rational {
            let values = entry["exact_values"].as_array().unwrap().iter();
            values
                .map(|value| subrosa::Rational::from_str(value.as_str().unwrap()).unwrap())
                .sum()
        };
        let mut complete = 0;
        for sample in subrosa_testkit::samples() {
            let file = &sample.file;
            let run = |flags: &str| {
                let mut command = folder.command(&format!("equilibria --json {flags}"));
                let output = command.arg(&sample.path).output().unwrap();
                assert!(matches!(output.status.code(), Some(0 | 2)), "{file}");
                serde_json::from_slice::<Value>(&output.stdout).ok()
            };
            let Some(pure) = run("--pure --max-equilibria 500 --max-cells 5000") else {
                continue;
            };
            let best = total(&entries(&run("--correlated").expect(file))[0]);
            assert!(
                entries(&pure).iter().all(|entry| total(entry) <= best),
                "{file}"
            );
            let Some(extreme) = run("--max-equilibria 500") else {
                assert_ne!(sample.players, 2, "{file}");
                continue;
            };
            for entry in entries(&extreme) {
                assert!(total(entry) <= best, "{file}");
                assert!(
                    sample
                        .value
                        .as_ref()
                        .is_none_or(|value| entry["exact_values"][0] == value.to_string()),
                    "{file}"
                );
            }
            if extreme["complete"] == true {
                complete += 1;
                let is_pure = |entry: &&Value| (0..2).all(|p| entry["mixtures"][p][1].is_null());
                let count = entries(&extreme).iter().filter(is_pure).count();
                assert_eq!(count, entries(&pure).len(), "{file}");
            }
            if file.contains("75_eq") {
                assert_eq!(entries(&extreme).len(), 75);
            }
        }
        assert!(complete >= 120, "{complete}");
    }
}
