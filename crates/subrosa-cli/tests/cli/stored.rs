//! Files that a release wrote. They are never made again. Each library has more of its own.

use std::fs;
use std::path::Path;

use serde_json::Value;
use subrosa::{Rational, Refinement, Solution};

use crate::Folder;
use crate::train::TRAIN;

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        fs::copy(from, to).unwrap();
        return;
    }
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        copy(&entry.path(), &to.join(entry.file_name()));
    }
}

fn fixtures() -> Folder {
    let folder = Folder::new();
    copy(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures"),
        folder.0.path(),
    );
    folder
}

#[test]
fn solutions_in_floats_and_in_part_still_open() {
    let folder = fixtures();
    assert_eq!(folder.json("verify kuhn-cfr-v1.json")["passed"], true);
    folder.json("arena kuhn --agents solved:file=kuhn-partial-v1.json --games 300 --out games");
    // The second player holds the king and faces a bet. Even play would fold half the time.
    let records = String::from_utf8(folder.read("games")).unwrap();
    let count = |reply| {
        records
            .matches(&format!(r#""chance: K","1: bet","2: {reply}""#))
            .count()
    };
    assert!(count("bet") > 5 && count("pass") == 0, "{records}");
}

/// Release 0.1.0 read the game's 0.166 as 1/6, and it is now 166/999.
#[test]
fn a_solution_of_a_game_that_was_repaired_differently_still_opens() {
    let folder = fixtures();
    let (out, err) = folder.run("verify cut-off-v1.json --json", 0);
    let found: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(found["exact_values"][0], "-5/9");
    assert!(err.contains("as release 0.1.0 repaired"), "{err}");
    let (_, err) = folder.run("explore cut-off-v1.json --out page.html", 0);
    assert!(err.contains("as release 0.1.0 repaired"), "{err}");
    folder.run(
        "arena cut-off.efg --agents solved:file=cut-off-v1.json --games 5 --legacy-rounding",
        0,
    );

    // New work is on the game as it is read now.
    folder.run("solve cut-off.efg --out new.json", 0);
    assert_eq!(
        folder.read_json("new.json")["exact_values"][0],
        "-1669/2997"
    );
    let (_, err) = folder.run("verify new.json", 0);
    assert!(!err.contains("0.1.0"), "{err}");

    let (_, err) = folder.run("verify kuhn-cfr-v1.json --game cut-off.efg", 2);
    assert!(
        err.contains("for another game") && !err.contains("0.1.0"),
        "{err}"
    );
}

/// The values are those of release 0.1.0's own runs of 80 iterations.
#[test]
fn checkpoints_of_a_game_that_was_repaired_differently_still_resume() {
    let folder = fixtures();
    for (solver, name, value) in [
        ("cfr+", "full", -0.555_575_210_101_553_4),
        ("mccfr-external", "sampled", -0.548_475_604_071_044_2),
    ] {
        let checkpoint = format!("cut-off-{name}-v1.checkpoint");
        let stored = folder.read(&checkpoint);
        let solve = format!(
            "solve cut-off.efg --solver {solver} --iterations 80 --checkpoint {checkpoint}"
        );
        let (_, err) = folder.run(&solve, 2);
        assert!(err.contains("add --legacy-rounding"), "{err}");
        assert_eq!(folder.read(&checkpoint), stored);

        let (out, _) = folder.run(&format!("{solve} --legacy-rounding --json"), 0);
        let resumed: Value = serde_json::from_str(&out).unwrap();
        assert_eq!(resumed["resumed_from"], 50);
        let found = resumed["values"][0].as_f64().unwrap();
        assert!((found - value).abs() < 1e-14, "{solver}: {found}");
    }
}

#[test]
fn a_shard_and_a_persons_game_still_open() {
    let folder = fixtures();
    assert_eq!(folder.json("replay person-v1.jsonl")["games"], 1);
    let stored = folder.read("avalon-shard-v1.jsonl");
    let arena = "arena avalon --agents logicbot --single random --seed 3 --shard 1/2 --games";
    assert_eq!(
        folder.json(&format!("{arena} 6 --out avalon-shard-v1.jsonl"))["games"],
        3
    );
    assert_eq!(folder.json("replay avalon-shard-v1.jsonl")["games"], 3);
    let games = |bytes: &[u8]| {
        String::from_utf8_lossy(bytes)
            .lines()
            .skip(1)
            .take(2)
            .collect::<String>()
    };
    assert_eq!(games(&folder.read("avalon-shard-v1.jsonl")), games(&stored));
}

/// It has one stage's weights, and the second shard's samples of the next.
#[test]
fn a_training_folder_still_resumes_with_its_weights_and_samples() {
    let folder = fixtures();
    let waiting = folder.json(&format!("{TRAIN} --shard 0/2 --out training-v1"));
    assert_eq!(waiting["waiting"]["stage"], "2-2-2");
    let before =
        String::from_utf8_lossy(&fixtures().read("training-v1/weights.safetensors")).into_owned();
    let done = folder.json(&format!("{TRAIN} --out training-v1"));
    assert!(
        done["done"] == true && before.contains(&done["stages"][0]["loss"].to_string()),
        "{done}"
    );
    assert_eq!(done["recipe"].get("rounds"), None);
    folder.json("arena avalon --agents deeprole:weights=training-v1,iterations=2 --games 1");
}

/// They hold each game's fingerprint and labels, and every optional field.
#[test]
fn solutions_of_every_kind_and_game_still_verify() {
    let folder = fixtures();
    for name in [
        "kuhn-refined",
        "kuhn-against",
        "kuhn-fixed",
        "matrix",
        "goofspiel",
        "battleship",
        "leduc",
        "liars-dice",
        "mediated",
    ] {
        let found = folder.json(&format!("verify {name}-v1.json"));
        assert!(
            found["passed"] == true && found["equilibrium"] == true,
            "{name}: {found}"
        );
    }
    assert_eq!(folder.json("verify kuhn-lambda-v1.json")["passed"], true);

    let open = |name: &str| Solution::parse(folder.read(&format!("kuhn-{name}-v1.json"))).unwrap();
    assert_eq!(open("refined").refinement(), Some(Refinement::QuasiPerfect));
    assert_eq!(
        open("against").exact_values_against().unwrap()[0],
        Rational::new(1, 6)
    );
    assert_eq!(open("lambda").lambda(), Some(2.0));
    assert!(open("fixed").infoset(1, "Q bet").unwrap().is_fixed());
}

#[test]
fn checkpoints_with_held_sets_and_a_warm_start_still_resume() {
    let folder = fixtures();
    for (solver, name) in [("mccfr-external", "sampled"), ("cfr+", "full")] {
        let solve = format!(
            "solve kuhn --solver {solver} --fix kuhn-part-v1.json --start kuhn-lambda-v1.json --iterations 80"
        );
        let resumed = folder.json(&format!(
            "{solve} --checkpoint kuhn-{name}-warm-v1.checkpoint"
        ));
        assert_eq!(resumed["resumed_from"], 50);
        assert_eq!(resumed["values"], folder.json(&solve)["values"]);
    }
}

#[test]
fn records_with_payoffs_and_optional_rules_still_replay_and_resume() {
    let folder = fixtures();
    for (name, experiment) in [
        (
            "lady",
            "avalon:players=7,roles=mordred,assassin=mordred,lady=true --agents random,logicbot",
        ),
        (
            "rebalanced",
            "secret-hitler:players=6,rules=rebalanced --agents random,selfish",
        ),
        ("stakes", "matrix.csv --agents random"),
        ("people", "avalon --agents humanlike:model=model-v1.json"),
    ] {
        let file = format!("{name}-v1.jsonl");
        folder.json(&format!("arena {experiment} --games 5 --out {file}"));
        assert_eq!(folder.json(&format!("replay {file}"))["games"], 5);
    }
    assert!(String::from_utf8_lossy(&fixtures().read("lady-v1.jsonl")).contains("inspect"));
    let report = fixtures().json("report stakes-v1.jsonl");
    assert_eq!(report["agents"]["random"]["mean_payoff"], 0.0);
}

/// The model was fitted to these three made-up tables, and then gave this belief.
#[test]
fn a_model_and_table_logs_still_open() {
    let folder = fixtures();
    let advice = folder.json("advise friday-v1.txt --model model-v1.json");
    let belief = advice["tables"][0]["evil"][2].as_f64().unwrap();
    assert!((belief - 0.882_504).abs() < 1e-5, "{belief}");
    let fitted =
        folder.json("fit friday-v1.txt tables-v1.jsonl --start model-v1.json --out m.json");
    assert_eq!(fitted["tables"], 3);
}

/// It is in the first of two rounds, with one stage's weights and a shard of the next stage.
#[test]
fn a_training_folder_in_rounds_still_resumes() {
    let folder = fixtures();
    let waiting = folder.json(&format!("{TRAIN} --rounds 2 --shard 0/2 --out rounds-v1"));
    assert_eq!(waiting["waiting"]["stage"], "2-2-2");
    let done = folder.json(&format!("{TRAIN} --rounds 2 --out rounds-v1"));
    assert!(
        done["done"] == true && done["recipe"]["rounds"] == 2,
        "{done}"
    );
}
