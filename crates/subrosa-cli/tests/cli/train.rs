use std::process::Stdio;
use std::time::Duration;

use serde_json::json;

use crate::Folder;

/// The least work that still passes through every part.
pub(crate) const TRAIN: &str = "train avalon --samples 20 --iterations 2 --epochs 2";

#[test]
fn the_quick_preset_learns_and_its_weights_play() {
    let folder = Folder::new();
    let trained = folder.json("train avalon --preset quick --out run");
    let stages = trained["stages"].as_array().unwrap();
    let total = |key| {
        stages
            .iter()
            .map(|stage| stage[key].as_f64().unwrap())
            .sum::<f64>()
    };
    assert!(
        stages.len() == 45
            && stages[44]["stage"] == "0-0-0"
            && total("play_loss") > 0.0
            && 3.0 * total("loss") < total("baseline"),
        "{trained}"
    );
    assert_eq!(
        folder.json("train avalon --preset quick --out run"),
        trained
    );
    folder.json("arena avalon --agents deeprole:weights=run,iterations=4,random --games 5 --out g");
    folder.run("replay g", 0);
}

#[test]
fn threads_shards_and_kills_change_nothing() {
    let folder = Folder::new();
    folder.json(&format!("{TRAIN} --threads 1 --out one"));

    let waiting = folder.json(&format!("{TRAIN} --shard 0/2 --out shards"));
    assert_eq!(
        (&waiting["done"], &waiting["waiting"]),
        (&json!(false), &json!({"stage": "2-2-4", "samples": 10}))
    );
    assert!((1..=3 * 45).any(|turn| {
        folder.json(&format!("{TRAIN} --shard {}/2 --out shards", turn % 2))["done"] == true
    }));

    for stage in [
        "round-1/samples/2-2-4",
        "round-2/samples/2-1-0",
        "samples/1-1-3",
        "samples/0-1-2",
    ] {
        let mut child = folder
            .command(&format!("{TRAIN} --out killed"))
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        while !folder.0.path().join("killed").join(stage).exists() {
            assert!(
                child
                    .try_wait()
                    .unwrap()
                    .is_none_or(|status| status.success())
            );
            std::thread::sleep(Duration::from_millis(1));
        }
        child.kill().unwrap();
        child.wait().unwrap();
    }
    folder.json(&format!("{TRAIN} --threads 2 --out killed"));

    // A crash of the machine leaves a record half written, and then zeros.
    let samples = folder.read("one/samples/2-2-4/0-of-1.bin");
    std::fs::create_dir_all(folder.0.path().join("torn/samples/2-2-4")).unwrap();
    folder.write(
        "torn/samples/2-2-4/0-of-1.bin",
        [&samples[..2_000], &[0; 700]].concat(),
    );
    let beliefs = folder.read("one/self-play.bin");
    folder.write("torn/self-play.bin", &beliefs[..beliefs.len() - 8]);
    folder.json(&format!("{TRAIN} --out torn"));

    for other in ["shards", "killed", "torn"] {
        assert!(
            folder.read(&format!("{other}/weights.safetensors"))
                == folder.read("one/weights.safetensors"),
            "{other}"
        );
    }
}

#[test]
fn other_games_recipes_and_weights_are_refused() {
    let folder = Folder::new();
    folder.json(&format!("{TRAIN} --shard 0/2 --out part"));
    folder.write("notes", "not weights");
    let refusals = [
        ("train avalon:players=6 --out x", "this game has 6 players"),
        ("train kuhn --out x", "five-player Avalon"),
        ("train avalon --samples 3 --out x", "samples must be"),
        ("train avalon --rounds 9 --out x", "rounds must be"),
        ("arena avalon --agents deeprole:doubt=2", "from 0 to 1"),
        (
            "arena avalon --agents deeprole:deviation=always-fial",
            "always-fail",
        ),
        ("train avalon --out part", "another recipe (20 samples"),
        ("train avalon --out notes", "notes: "),
        (
            "arena avalon:players=5-6 --agents deeprole",
            "this game has 6 players",
        ),
        (
            "arena avalon:roles=percival --agents deeprole",
            "optional roles",
        ),
        (
            "arena avalon:fifth=forced --agents deeprole",
            "forced fifth",
        ),
        ("arena avalon:players=7 --agents cfrbot", "has 7 players"),
        ("arena avalon --agents cfrbot:cache=notes", "notes"),
        ("arena resistance-table --agents deeprole", "no Merlin"),
        (
            "arena avalon --agents deeprole:weights=nowhere",
            "nowhere: No such file",
        ),
        ("arena avalon --agents deeprole:weights=notes", "damaged"),
        (
            "arena avalon --agents deeprole:weights=part",
            "0 of the 45 stages",
        ),
        (
            "arena avalon --agents deeprole:iterations=0",
            "iterations must be",
        ),
    ];
    for (line, reason) in refusals {
        let (_, err) = folder.run(line, 2);
        assert!(err.contains(reason), "{line}: {err}");
    }
}

/// Release 0.1.0 wrote no digest of its built-in weights.
#[test]
fn records_of_other_built_in_weights_report_and_replay_but_do_not_resume() {
    let folder = Folder::new();
    let arena = "arena avalon --agents deeprole:iterations=2 --out games --games";
    folder.run(&format!("{arena} 1"), 0);
    let text = String::from_utf8(folder.read("games")).unwrap();
    let (header, games) = text.split_once('\n').unwrap();
    let mut header: serde_json::Value = serde_json::from_str(header).unwrap();
    header.as_object_mut().unwrap().remove("inputs").unwrap();
    folder.write("games", format!("{header}\n{games}"));

    assert_eq!(folder.json("report games")["games"], 1);
    folder.run("replay games", 0);
    let (_, err) = folder.run(&format!("{arena} 2"), 2);
    assert!(err.contains("other weights for deeprole"), "{err}");
}
