use std::fs::File;
use std::process::Stdio;

use serde_json::Value;

use crate::Folder;

/// What the program says, given these lines.
#[track_caller]
fn play(folder: &Folder, line: &str, input: impl AsRef<[u8]>) -> String {
    folder.write("input", input);
    let output = folder
        .command(&format!("play {line}"))
        .stdin(File::open(folder.0.path().join("input")).unwrap())
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn records(folder: &Folder, name: &str) -> Vec<Value> {
    String::from_utf8(folder.read(name))
        .unwrap()
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn each_table_game_is_played_through_wrong_input_and_hints() {
    let tables = [
        "resistance-table:players=7 --agents logicbot,jigglypuff --hint so-ismcts:iterations=50",
        "avalon --agents deeprole:iterations=2,logicbot --hint deeprole:iterations=2",
        "secret-hitler:players=7 --agents selfish --hint inference:iterations=50",
    ];
    let clumsy = [
        &b"\n0\n999\nja nein\n\xff\x1b[2J\n"[..],
        &[b'x'; 5_000],
        b"\nhint\nhistory\n 1 \r\n",
    ]
    .concat();
    for (table, seed) in tables
        .into_iter()
        .flat_map(|table| (0..3).map(move |seed| (table, seed)))
    {
        let folder = Folder::new();
        let line = format!("{table} --seed {seed} --seat 2 --out g.jsonl");
        let plain = play(&folder, &line, "1\n".repeat(200));
        let said = play(
            &folder,
            &line,
            [clumsy.clone(), clumsy.clone(), "1\n".repeat(200).into()].concat(),
        );
        assert!(
            said.matches("That is not a move").count() == 10
                && said.matches("Hint: ").count() == 2
                && !said.contains('\x1b'),
            "{said}"
        );
        // Neither mistakes nor hints change the game.
        let saved = records(&folder, "g.jsonl");
        assert!(
            saved.len() == 2 && saved[0] == saved[1] && saved[0]["seats"][1]["agent"] == "person"
        );
        assert_eq!(folder.json("replay g.jsonl")["games"], 2);

        let (during, end) = plain.split_once("Seat  Role").unwrap();
        let roles: Vec<_> = saved[0]["seats"]
            .as_array()
            .unwrap()
            .iter()
            .map(|seat| seat["role"].as_str().unwrap())
            .collect();
        assert!(
            end.lines()
                .skip(1)
                .zip(&roles)
                .all(|(line, role)| line.contains(role)),
            "{end}"
        );
        assert!(during.contains(&format!("Your role is {}", roles[1])));
        let knows = during.contains("You see") || during.contains("Hitler is seat");
        assert_eq!(
            knows,
            ["spy", "merlin", "assassin", "minion", "fascist"].contains(&roles[1]),
            "{during}"
        );
        // Cards are shown just when the seat held them.
        let made = |start| {
            saved[0]["moves"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|text| text.as_str().unwrap().starts_with(start))
                .count()
        };
        assert_eq!(
            [
                during.matches("You draw").count(),
                during.matches("passes you").count()
            ],
            [made("2: discard"), made("2: enact")]
        );
    }
}

#[test]
fn moves_can_be_typed_as_words_and_the_end_of_input_leaves() {
    let folder = Folder::new();
    let said = play(
        &folder,
        "resistance-table --agents random --seed 1 --out g.jsonl",
        "4 2\nREJECT\n",
    );
    assert!(
        said.contains("Seat 1 proposes 2,4")
            && said.contains("Against: 1")
            && said.contains("You left before the end"),
        "{said}"
    );
    assert!(!folder.0.path().join("g.jsonl").exists());
    assert!(play(&folder, "kuhn", "quit\n1\n").contains("You left"));
}

#[test]
fn a_game_that_the_default_hints_cannot_solve_is_still_played() {
    let folder = Folder::new();
    folder.write("f.efg", crate::FORGETFUL);
    let (out, err) = folder.run("play f.efg --agents random", 0);
    assert!(
        out.contains("1) exit") && err.contains("so random gives the hints"),
        "{out}{err}"
    );
}

#[test]
fn a_game_from_a_file_hides_what_its_seat_cannot_see_and_is_saved_on_request() {
    let folder = Folder::new();
    folder.run("export kuhn --out k.efg", 0);
    folder.write("notes", "mine");
    let said = play(
        &folder,
        "k.efg --seat 2 --seed 5",
        "bet\nsav x\nsave\nsave notes\nsave my game.jsonl\n",
    );
    assert!(
        said.contains("Chance: (unseen)\nChance: ")
            && said.contains("Not saved: notes")
            && said.contains("The moves were chance: "),
        "{said}"
    );
    assert!(
        folder.read("notes") == b"mine" && records(&folder, "my game.jsonl")[0]["game"] == "k.efg"
    );
    for (line, reason) in [
        ("kuhn --seat 3", "no seat 3"),
        ("kuhn --seat 0", "from 1"),
        ("kuhn --out notes", "left as it is"),
        ("kuhn --agents selfish", "it plays"),
    ] {
        assert!(
            folder.run(&format!("play {line}"), 2).1.contains(reason),
            "{line}"
        );
    }
}

#[test]
fn a_record_on_standard_output_stands_alone_and_saves_at_once_all_arrive() {
    let folder = Folder::new();
    folder.write("input", "1\n".repeat(5));
    let start = |out| {
        let mut command = folder.command(&format!("play kuhn --seed 1 --out {out}"));
        command.stdin(File::open(folder.0.path().join("input")).unwrap());
        command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    };
    let printed = start("-").wait_with_output().unwrap();
    assert!(
        String::from_utf8(printed.stderr)
            .unwrap()
            .contains("Your move")
    );
    for child in ["g"; 6].map(start) {
        assert!(child.wait_with_output().unwrap().status.success());
    }
    assert!(folder.read("g") == printed.stdout.repeat(6));
}
