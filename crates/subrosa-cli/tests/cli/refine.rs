//! Choosing among equilibria: `--refine`, `--against` and `--lambda`, and the verdict of `verify`.

use serde_json::{Value, json};

use crate::{DILEMMA, Folder};

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("threat.efg", include_str!("../faults/empty-threat.efg"));
    folder.write("blunder.efg", include_str!("../faults/unpunished.efg"));
    folder.write("three.nfg", include_str!("../faults/three-players.nfg"));
    folder.write("pd.nfg", DILEMMA);
    folder
}

/// The label of the only action at the set in this place of a solution's list.
#[track_caller]
fn only_action(solution: &Value, place: usize) -> &str {
    let actions = solution["strategy"][place]["actions"].as_array().unwrap();
    assert_eq!(actions.len(), 1, "{solution}");
    actions[0]["label"].as_str().unwrap()
}

#[test]
fn refinements_drop_empty_threats_and_punish_blunders() {
    let folder = folder();
    for kind in ["subgame-perfect", "quasi-perfect"] {
        for (game, reply) in [("threat.efg", "share"), ("blunder.efg", "punish")] {
            let line = format!("solve {game} --refine {kind} --no-fold --out s.json");
            assert_eq!(folder.json(&line)["refinement"], kind);
            assert_eq!(only_action(&folder.read_json("s.json"), 1), reply);
            assert!(folder.run(&line, 0).0.contains(reply));
            let found = folder.json("verify s.json");
            assert_eq!(found["subgame_perfect"], true);
            assert_eq!(found["deviation"], Value::Null);
        }
    }
}

/// The first player stops at once, and still has a best move after going on twice.
#[test]
fn play_at_a_set_that_ones_own_move_avoids_is_kept() {
    let folder = folder();
    folder.write(
        "own.efg",
        r#"EFG 2 R "" { "A" "B" }
        p "" 1 1 "" { "stop" "on" } 0  t "" 1 "" { 5 5 }
        p "" 2 1 "" { "stop" "on" } 0  t "" 2 "" { 0 3 }
        p "" 1 2 "" { "poor" "better" } 0  t "" 3 "" { 1 0 }  t "" 4 "" { 2 1 }"#,
    );
    for kind in ["subgame-perfect", "quasi-perfect"] {
        let line = format!("solve own.efg --refine {kind} --show --out s.json");
        assert_eq!(only_action(&folder.json(&line), 1), "better");
        assert!(folder.run(&line, 0).0.contains("better"));
        assert_eq!(folder.json("verify s.json")["subgame_perfect"], true);

        let mut spoiled = folder.read_json("s.json");
        spoiled["strategy"][1]["actions"] = json!([{"label": "poor", "probability": "1"}]);
        folder.write("spoiled.json", spoiled.to_string());
        let (_, err) = folder.run("verify spoiled.json", 1);
        let witness = "A gains 1 by deviating in the subgame after A: on > B: on";
        assert!(err.contains(kind) && err.contains(witness), "{err}");
    }
}

#[test]
fn verify_shows_where_an_equilibrium_is_not_subgame_perfect() {
    let folder = folder();
    let pure = |player, label| json!({"player": player, "infoset": "1", "actions": [{"label": label, "probability": "1"}]});
    let file = |first| {
        let strategy = [pure(0, first), pure(1, "fight")];
        json!({"format": "subrosa-solution", "version": 1, "strategy": strategy}).to_string()
    };
    folder.write("threat.json", file("stay out"));
    let found = folder.json("verify threat.json --game threat.efg");
    assert_eq!(found["equilibrium"], true);
    assert_eq!(found["subgame_perfect"], false);
    let history = json!([{"player": 0, "index": 1, "label": "enter"}]);
    assert_eq!(
        found["deviation"],
        json!({"history": history, "player": 1, "gain": 3.0, "exact_gain": "3"})
    );

    folder.write("war.json", file("enter"));
    let (out, _) = folder.run("verify war.json --game threat.efg", 1);
    assert!(out.contains("Entrant gains 4 by deviating in the whole game"));
}

#[test]
fn against_takes_uniform_play_or_a_file() {
    let folder = folder();
    let uniform = folder.json("solve kuhn --against uniform --out s.json");
    assert_eq!(uniform["exact_values"][0], "-1/18");
    assert_eq!(uniform["exact_values_against"][0], "1/6");
    assert_eq!(folder.json("verify s.json")["equilibrium"], true);
    let optimal = folder.json("solve kuhn --against s.json");
    assert_eq!(optimal["exact_values_against"], optimal["exact_values"]);
    let (_, err) = folder.run("solve leduc --against s.json", 2);
    assert!(err.contains("s.json: the solution is for another game"));
    let (_, err) = folder.run("solve kuhn --against s.json --out s.json", 2);
    assert!(err.contains("overwrite"), "{err}");
}

#[test]
fn three_players_get_an_equilibrium_and_the_flags_of_cfr_still_work() {
    let folder = folder();
    for flags in ["", "--time-limit 1m", "--solver logit --no-fold"] {
        let solved = folder.json(&format!("solve three.nfg {flags} --out s.json"));
        assert_eq!(solved["solver"], "logit");
        assert!(solved["nash_conv"].as_f64().unwrap() <= 4e-9);
        assert!(solved["iterations"].is_u64() && solved["stop"] == "target");
        assert_eq!(folder.json("verify s.json")["equilibrium"], true);
    }
    for flags in [
        "--iterations 9",
        "--target 0.5",
        "--checkpoint c",
        "--updates simultaneous",
        "--averaging-delay 3",
        "--time-limit 0",
    ] {
        let solved = folder.json(&format!("solve three.nfg {flags}"));
        assert_eq!(solved["solver"], "cfr+", "{flags}");
    }
    let compared = folder.json("compare three.nfg --solvers logit,cfr+ --iterations 9");
    assert_eq!(compared["solvers"][0]["equilibrium"], true);
}

/// To defect pays 2 more against cooperation, and 1 more against defection.
#[test]
fn lambda_gives_the_quantal_response() {
    let folder = folder();
    let solved = folder.json("solve pd.nfg --lambda 0.5 --show --out s.json");
    assert_eq!(solved["lambda"], 0.5);
    assert_eq!(solved["equilibrium"], false);
    let cooperates = &solved["strategy"][0]["actions"][0]["probability"];
    let cooperates = cooperates.as_f64().unwrap();
    let odds = (1.0 - cooperates) / cooperates;
    assert!((odds.ln() - 0.5 * (1.0 + cooperates)).abs() < 1e-8);
    assert_eq!(folder.json("verify s.json")["passed"], true);
    let (out, _) = folder.run("solve pd.nfg --lambda 1e-200", 0);
    assert!(out.contains("at lambda 1e-200."), "{out}");
}

#[test]
fn senseless_combinations_say_what_to_do() {
    let folder = folder();
    let cases = [
        ("kuhn --refine subgame", "did you mean \"subgame-perfect\"?"),
        (
            "three.nfg --refine quasi-perfect",
            "use --refine subgame-perfect",
        ),
        (
            "kuhn --refine quasi-perfect --solver cfr+",
            "leave out --solver",
        ),
        (
            "kuhn --refine quasi-perfect --against uniform",
            "--refine and --against",
        ),
        ("pd.nfg --against uniform", "a constant sum"),
        ("kuhn --against even", "takes `uniform`"),
        (
            "kuhn --against uniform --solver cfr+",
            "--against has no effect",
        ),
        ("kuhn --lambda 1 --solver lp", "--solver logit"),
        ("kuhn --lambda -1", "0 or more"),
        (
            "three.nfg --solver logit --iterations 5",
            "--iterations has no effect",
        ),
        ("avalon --refine subgame-perfect", "--max-nodes"),
    ];
    for (line, words) in cases {
        let (_, err) = folder.run(&format!("solve {line}"), 2);
        assert!(err.contains(words), "{line}: {err}");
    }
}

#[test]
fn a_refusal_offers_no_solver_that_the_flags_rule_out() {
    let folder = folder();
    for line in [
        "leduc --refine quasi-perfect --time-limit 0",
        "leduc --against uniform --time-limit 0",
        "liars-dice --lambda 1",
    ] {
        let (_, err) = folder.run(&format!("solve {line}"), 2);
        assert!(!err.contains("--solver cfr+"), "{line}: {err}");
    }
}

#[test]
fn the_hints_lead_to_the_other_equilibria() {
    let folder = folder();
    let (out, _) = folder.run("solve kuhn", 0);
    for words in ["subrosa equilibria", "--refine", "--against"] {
        assert!(out.contains(words), "{out}");
    }
    let (out, _) = folder.run("solve three.nfg --solver cfr+", 0);
    assert!(out.contains("--solver logit"), "{out}");
}

/// Each `$` line of the page is run, and the lines below it must be in its output.
#[test]
fn the_commands_of_the_page_print_what_it_shows() {
    let page = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../docs/which-equilibrium.md"
    );
    let page = std::fs::read_to_string(page).unwrap();
    let blocks = |kind| {
        page.split("```")
            .filter_map(move |block: &str| block.strip_prefix::<&str>(kind))
    };
    let folder = Folder::new();
    folder.write("entry.efg", blocks("efg").next().unwrap());
    folder.write("threat.json", blocks("json").next().unwrap());
    let mut out = String::new();
    let mut shown = 0;
    for line in blocks("console").flat_map(|block| block.trim().lines()) {
        if let Some(command) = line.strip_prefix("$ subrosa ") {
            out = folder.run(command, 0).0;
        } else {
            assert!(out.contains(line), "{line}\n{out}");
            shown += 1;
        }
    }
    assert!(shown > 0);
}
