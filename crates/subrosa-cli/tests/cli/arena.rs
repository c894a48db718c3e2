use serde_json::json;

use crate::Folder;

const FOREIGN: &str = include_str!("../fixtures/foreign.jsonl");

#[test]
fn arena_report_and_replay_agree() {
    let folder = Folder::new();
    let played = folder.json("arena secret-hitler:players=5-10 --agents random,selfish --games 300 --seed 4 --out g.jsonl --plot a.svg");
    assert_eq!(played, folder.json("report g.jsonl --plot r.svg"));
    assert!(folder.read("a.svg") == folder.read("r.svg"));
    let keys = |object: &serde_json::Value| {
        object
            .as_object()
            .unwrap()
            .keys()
            .cloned()
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        (&played["games"], &*keys(&played["endings"])),
        (
            &json!(300),
            "fascist-policies hitler-elected hitler-killed liberal-policies"
        )
    );
    let selfish = &played["agents"]["selfish"];
    assert_eq!(
        [
            keys(selfish),
            keys(&selfish["roles"]),
            keys(&selfish["players"])
        ],
        [
            "seats win_rate interval roles players",
            "fascist hitler liberal",
            "5 6 7 8 9 10"
        ]
    );
    assert_eq!(folder.json("replay g.jsonl")["games"], 300);
    assert!(
        folder
            .run("arena secret-hitler --agents random --out g.jsonl", 2)
            .1
            .contains("another experiment")
    );
}

#[test]
fn every_game_takes_its_agents() {
    let folder = Folder::new();
    folder.run("solve kuhn --solver cfr+ --out s.json", 0);
    folder.run("export kuhn --out k.efg", 0);
    let arenas = [
        "resistance-table:players=5-6,fifth=forced --agents random,jigglypuff,expert-jigglypuff,logicbot,mechanism,mechanism:imitate=logicbot",
        "avalon:players=7,roles=percival-morgana --side good=logicbot --side evil=jigglypuff --seat 2=random",
        "kuhn --agents solved,solved:file=s.json,random",
        "resistance --agents solved",
        "k.efg --agents solved,random",
        "kuhn --agents solved:file=s.json,so-ismcts:iterations=20,mo-ismcts:iterations=20,mt-ismcts:iterations=20,trust=0.8",
        "k.efg --agents so-ismcts:iterations=20,mo-ismcts:iterations=20,mt-ismcts:iterations=20",
        "avalon --agents cfrbot:iterations=50,cache=none,deeprole:iterations=2,deeprole:iterations=2,weights=untrained",
        "resistance --agents solved,mt-ismcts:iterations=20",
        "avalon:players=5-10 --agents so-ismcts:iterations=5,mo-ismcts:iterations=5,mt-ismcts:time=10us",
        "secret-hitler:players=5-10 --agents inference:iterations=5,so-ismcts:preset=reinhardt,iterations=5,mt-ismcts:iterations=5",
    ];
    for (index, arena) in arenas.into_iter().enumerate() {
        assert_eq!(
            folder.json(&format!("arena {arena} --games 40 --out {index}.jsonl"))["games"],
            40
        );
        folder.run(&format!("replay {index}.jsonl"), 0);
    }
}

#[test]
fn a_record_from_elsewhere_is_replayed() {
    let folder = Folder::new();
    folder.write("g.jsonl", format!("\u{feff}{}\r\n\r\n", FOREIGN.trim()));
    assert_eq!(folder.json("replay g.jsonl")["moves"], 31);
    folder.write(
        "g.jsonl",
        format!("{FOREIGN}{}", FOREIGN.replacen("succeed", "fail", 1)),
    );
    let (_, err) = folder.run("replay g.jsonl", 1);
    assert!(
        err.contains("line 2: move 12, \"fail\", is illegal: seat 1 is to move, with \"succeed\""),
        "{err}"
    );
}

/// The committed file is never rewritten: every later release must read it, and play the same games.
#[test]
fn version_1_replays_and_resumes() {
    let (folder, stored) = (
        Folder::new(),
        include_str!("../fixtures/secret-hitler-v1.jsonl"),
    );
    folder.write("old.jsonl", stored);
    folder.run("replay old.jsonl", 0);
    for file in ["old", "new"] {
        folder.json(&format!(
            "arena secret-hitler:players=5-10 --agents random,selfish --games 4 --out {file}.jsonl"
        ));
    }
    assert!(
        String::from_utf8(folder.read("old.jsonl"))
            .unwrap()
            .contains(stored.split_once('\n').unwrap().1)
            && folder.read("old.jsonl") == folder.read("new.jsonl")
    );
}

#[test]
fn monte_carlo_cfr_takes_the_whole_of_secret_hitler_and_its_solution_plays() {
    let folder = Folder::new();
    let solved = folder.json("solve secret-hitler --iterations 50 --out s.json");
    assert_eq!(
        (
            &solved["solver"],
            &solved["iterations"],
            &solved["nash_conv"]
        ),
        (&json!("mccfr-outcome"), &json!(50), &json!(null))
    );
    assert_eq!(
        folder.json("arena secret-hitler --agents solved:file=s.json --games 20")["games"],
        20
    );
    assert!(
        folder
            .run(
                "arena secret-hitler:players=6 --agents solved:file=s.json",
                2
            )
            .1
            .contains("for another game")
    );
}

/// The exact equilibrium of the three-round game gives the Spies 3/5, and random play more.
#[test]
fn a_partial_solution_plays_as_it_was_solved() {
    let folder = Folder::new();
    folder.json("solve resistance:rounds=3 --max-nodes 9 --solver mccfr-external --out s.json");
    let played = folder.json(
        "arena resistance:rounds=3 --side spies=solved --side resistance=solved:file=s.json --games 20000",
    );
    assert!(
        (played["endings"]["spies-wins"].as_f64().unwrap() - 0.6).abs() < 0.015,
        "{played}"
    );
}

#[test]
fn records_are_not_resumed_once_a_file_that_they_name_has_changed() {
    let folder = Folder::new();
    let (arena, changes) = (
        "arena g.efg --agents solved:file=s.json --games 5 --out g.jsonl",
        [
            "export kuhn --out g.efg",
            "solve g.efg --solver cfr --out s.json",
        ],
    );
    folder.run(changes[0], 0);
    folder.run("solve g.efg --out s.json", 0);
    for line in [arena, changes[0], arena, changes[1]] {
        folder.run(line, 0);
    }
    assert!(folder.run(arena, 2).1.contains("another experiment"));
}

#[test]
fn a_report_neither_mixes_games_nor_counts_one_twice() {
    let folder = Folder::new();
    for game in ["avalon", "secret-hitler"] {
        folder.json(&format!(
            "arena {game}:players=5-6 --agents random --games 10 --out {game}"
        ));
        folder.write(
            &format!("bare-{game}"),
            String::from_utf8(folder.read(game))
                .unwrap()
                .split_once('\n')
                .unwrap()
                .1,
        );
    }
    assert!(
        folder
            .run("report bare-avalon bare-avalon", 0)
            .0
            .contains("Games  10")
    );
    for files in [
        "avalon bare-avalon",
        "bare-avalon bare-secret-hitler",
        "avalon secret-hitler",
    ] {
        folder.run(&format!("report {files}"), 2);
    }
}
