use serde_json::json;

use crate::{DILEMMA, Folder};

#[test]
fn the_main_job() {
    let folder = Folder::new();
    let (out, _) = folder.run("solve resistance:rounds=3", 0);
    assert!(
        out.contains("Spies       3/5    0.6000000")
            && out.contains("Checked by exact best response"),
        "{out}"
    );
    assert!(
        folder
            .run("solve resistance", 0)
            .0
            .contains("Spies       7/10")
    );
    let eight = folder.json("solve resistance:players=8 --solver cfr+ --target 1e-5");
    assert!(
        eight["nash_conv"].as_f64().unwrap() <= 1e-5
            && (eight["values"][0].as_f64().unwrap() - 9.0 / 56.0).abs() <= 1e-5
    );
    assert_eq!(
        (&eight["exact_values"], &eight["stop"]),
        (&json!(null), &json!("target"))
    );
}

#[test]
fn the_benchmark_games_take_their_keys() {
    let folder = Folder::new();
    let sizes = [
        ("leduc:ranks=2,suits=3,raises=4", 29_977),
        ("leduc:players=3,ranks=4,suits=1,raises=1", 4_313),
        ("liars-dice:dice=2,sides=2", 8_191),
        ("goofspiel:cards=3,order=random", 418),
        ("battleship:ships=2-1,values=4-1,shots=2", 13_685),
        ("battleship:width=4,height=1,ships=1-2", 33_633),
    ];
    for (game, nodes) in sizes {
        assert_eq!(
            folder.json(&format!("info {game}"))["nodes"],
            nodes,
            "{game}"
        );
    }
    let leduc = folder.json("solve leduc:ranks=5");
    assert!((leduc["values"][0].as_f64().unwrap() + 0.1127689).abs() < 1e-7);
    let battleship = folder.json("solve battleship:width=3,height=2,ships=2,values=4,shots=3");
    assert_eq!(battleship["exact_values"][0], "20/49");
}

#[test]
fn the_json_has_the_promised_fields() {
    let folder = Folder::new();
    let printed = folder.json("solve resistance:rounds=3 --out s.json");
    let expected = json!({
        "format": "subrosa-solution", "version": 1, "game": "resistance:rounds=3", "solver": "lp", "players": ["Resistance", "Spies"],
        "values": [0.4, 0.6], "exact_values": ["2/5", "3/5"], "nash_conv": 0.0,
    });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(&printed[key], value));
    assert!(
        printed["iterations"].is_u64()
            && printed["seconds"]["compile"].is_f64()
            && printed["seconds"]["solve"].is_f64()
    );

    let mut stored = folder.read_json("s.json");
    let strategy = stored.as_object_mut().unwrap().remove("strategy").unwrap();
    assert_eq!(stored, printed);
    assert_eq!(
        strategy[0],
        json!({"player": 0, "infoset": "start", "actions": [{"index": 0, "label": "1,2", "probability": "1"}]})
    );
    let info = folder.json("info resistance:rounds=3");
    assert_eq!(
        strategy.as_array().unwrap().len() as u64,
        info["infosets"]
            .as_array()
            .unwrap()
            .iter()
            .map(|count| count.as_u64().unwrap())
            .sum::<u64>()
    );
    assert_eq!(
        (
            &info["nodes"],
            &info["sequences"],
            &info["perfect_recall"],
            &info["constant_sum"]
        ),
        (&json!(162), &json!([33, 5]), &json!(true), &json!(true))
    );
}

#[test]
fn every_solver_writes_a_solution_that_verifies() {
    let folder = Folder::new();
    for solver in "lp lp-float normal-form-lp lemke cfr cfr+ linear-cfr dcfr pcfr+ mccfr-chance mccfr-external mccfr-outcome".split(' ') {
        let solved = folder.json(&format!("solve kuhn --solver {solver} --threads 1 --out s.json"));
        let checked = folder.json("verify s.json");
        let [low, high] = [0, 1].map(|end| checked["bounds"][0][end].as_f64().unwrap());
        assert!(low <= -1.0 / 18.0 && -1.0 / 18.0 <= high && high - low < 0.1, "{solver}: {checked}");
        assert_eq!(solved["solver"], solver);
    }
}

#[test]
fn a_changed_solution_fails_with_status_1() {
    let folder = Folder::new();
    folder.run("solve resistance --out s.json", 0);
    assert!(
        folder
            .run("verify s.json", 0)
            .0
            .contains("Spies       7/10    7/10           7/10")
    );
    folder.write(
        "s.json",
        String::from_utf8(folder.read("s.json"))
            .unwrap()
            .replace("\"3/10\"", "\"1/3\""),
    );
    assert!(
        folder
            .run("verify s.json", 1)
            .0
            .contains("Failed: the value for Resistance is 3/10, and the file states 1/3.")
    );
    assert!(
        folder
            .run("verify s.json --game resistance:prune=true", 2)
            .1
            .contains("for another game")
    );
}

#[test]
fn the_default_solver_suits_the_game() {
    let folder = Folder::new();
    folder.write("pd.nfg", DILEMMA);
    assert!(
        folder
            .run("solve pd.nfg", 0)
            .0
            .contains("lemke (chosen for a two-player general-sum game)")
    );
    assert_eq!(
        folder.json("solve pd.nfg")["exact_values"],
        json!(["1", "1"])
    );
    assert_eq!(folder.json("solve kuhn:players=3")["solver"], "logit");
}

#[test]
fn every_key_of_the_resistance_has_its_effect() {
    let folder = Folder::new();
    let nodes = |keys: &str| {
        folder.json(&format!("info resistance:{keys}"))["nodes"]
            .as_u64()
            .unwrap()
    };
    assert_eq!(nodes("prune=true"), 12_162);
    assert_eq!(
        nodes("players=7,spies=3,missions=2-3-3-4-4,two-fails=4"),
        643_208
    );
    assert_eq!(
        nodes("players=7,missions=2-3-3-4-4"),
        nodes("players=7,two-fails=none")
    );
    assert_ne!(nodes("players=7,two-fails=none"), 643_208);
    // Ten deals, then ten teams.
    assert_eq!(nodes("rounds=1,symmetry=false"), 1 + 10 + 100);
    assert_eq!(
        folder.json("solve resistance:players=12,spies=5,missions=1")["exact_values"][1],
        "5/12"
    );
    assert_eq!(
        folder.json("games")["games"][0]["keys"]
            .as_array()
            .unwrap()
            .len(),
        7
    );
}

#[test]
fn a_game_past_the_limits_is_described_and_sampled() {
    let folder = Folder::new();
    let (out, err) = folder.run("info resistance:players=10,symmetry=false --json", 0);
    assert!(
        out.contains("\"nodes\": null") && out.contains("Spies") && err.contains("--max-nodes")
    );
    let sampled = folder
        .json("solve leduc --max-nodes 100 --solver mccfr-external --iterations 5000 --out s.json");
    assert_eq!(
        (
            &sampled["values"],
            &sampled["nash_conv"],
            &sampled["partial"]
        ),
        (&json!(null), &json!(null), &json!(true))
    );
    // With room to compile, it is the strategy that the same seed gives there.
    let whole = folder.json("solve leduc --solver mccfr-external --iterations 5000");
    assert!(
        (folder.json("verify s.json")["nash_conv"].as_f64().unwrap()
            - whole["nash_conv"].as_f64().unwrap())
        .abs()
            < 1e-9
    );
}

#[test]
fn a_game_compiled_on_several_threads_has_the_same_solution() {
    let folder = Folder::new();
    let [one, three] = [1, 3].map(|threads| {
        let line = format!("solve resistance:players=6 --threads {threads} --out s.json");
        folder.run(&line, 0);
        let mut stored = folder.read_json("s.json");
        stored["seconds"].take();
        stored
    });
    assert_eq!(one["exact_values"][0], "1/3");
    assert_eq!(one, three);
    folder.run("verify s.json --threads 2", 0);
}

#[test]
fn no_fold_gives_the_same_answers() {
    let folder = Folder::new();
    let both = |line: &str| ["", " --no-fold"].map(|flag| folder.json(&format!("{line}{flag}")));
    for solver in ["lp", "lemke", "normal-form-lp"] {
        for found in both(&format!("solve resistance:rounds=3 --solver {solver}")) {
            assert_eq!(found["exact_values"][0], "2/5");
        }
    }
    // OpenSpiel's exploitability after 10 iterations, which is half of NashConv.
    let is_right = |found: &serde_json::Value| {
        (found["nash_conv"].as_f64().unwrap() / 2.0 - 0.610438901590).abs() < 1e-9
    };
    for found in both("solve leduc --solver cfr+ --iterations 10") {
        assert!(is_right(&found), "{found}");
    }
    for found in both("compare leduc --solvers cfr+ --iterations 10") {
        assert!(is_right(&found["solvers"][0]), "{found}");
    }
    folder.run(
        "solve kuhn --solver mccfr-outcome --iterations 9 --no-fold",
        0,
    );
}

#[test]
fn a_checkpoint_goes_on_folded_or_not_as_it_began() {
    let folder = Folder::new();
    let solve =
        |flags: &str, status| folder.run(&format!("solve leduc --solver cfr+ {flags}"), status);
    solve("--iterations 40 --checkpoint unbroken --no-fold", 0);
    solve("--iterations 20 --checkpoint whole --no-fold", 0);
    solve("--iterations 40 --checkpoint whole", 0);
    assert!(folder.read("whole") == folder.read("unbroken"));

    solve("--iterations 20 --checkpoint folded", 0);
    assert!(3 * folder.read("folded").len() < folder.read("whole").len());
    let (_, error) = solve("--iterations 40 --checkpoint folded --no-fold", 2);
    assert!(error.contains("leave out --no-fold"), "{error}");
}
