//! Files that an earlier release wrote. They are never made again. Each library has more of its
//! own.

use std::fs;
use std::path::Path;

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
