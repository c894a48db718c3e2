use std::fs::File;

use serde_json::{Value, json};

use crate::Folder;

const FOREIGN: &str = include_str!("../fixtures/foreign.jsonl");

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

/// Records of wins and losses, as the first release wrote them.
fn without_payoffs(records: &str) -> String {
    records
        .replace(r#","payoff":0"#, "")
        .replace(r#","payoff":1"#, "")
}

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
            "seats win_rate interval mean_payoff payoff_interval roles players",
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

/// The committed file is never rewritten: every later release must read it, and play the same
/// games.
#[test]
fn version_1_replays_and_resumes() {
    let folder = Folder::new();
    let stored = include_str!("../fixtures/secret-hitler-v1.jsonl");
    folder.write("old.jsonl", stored);
    folder.run("replay old.jsonl", 0);
    for file in ["old", "new"] {
        folder.json(&format!(
            "arena secret-hitler:players=5-10 --agents random,selfish --games 4 --out {file}.jsonl"
        ));
    }
    let old = text(&folder, "old.jsonl");
    assert!(old.contains(stored.split_once('\n').unwrap().1));
    assert_eq!(
        without_payoffs(&old),
        without_payoffs(&text(&folder, "new.jsonl"))
    );

    let mean_payoff = |report: Value| report["agents"]["random"]["mean_payoff"].clone();
    assert!(mean_payoff(folder.json("report new.jsonl")).is_f64());
    assert!(mean_payoff(folder.json("report old.jsonl")).is_null());
    let (_, warnings) = folder.run("report old.jsonl new.jsonl --out merged", 0);
    assert!(
        warnings.contains("4 games doubled") && !warnings.contains("differ"),
        "{warnings}"
    );
    assert_eq!(text(&folder, "merged"), old);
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
    let arena = "arena g.efg --agents solved:file=s.json --games 5 --out g.jsonl";
    let changes = [
        "export kuhn --out g.efg",
        "solve g.efg --solver cfr --out s.json",
    ];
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

/// In Kuhn poker the first player loses 1/18 a hand in equilibrium.
#[test]
fn a_game_with_stakes_leads_with_mean_payoff() {
    let folder = Folder::new();
    let played = folder.json("arena kuhn --agents solved --games 40000");
    let first = &played["agents"]["solved"]["roles"]["player-1"];
    let [low, high] = [0, 1].map(|end| first["payoff_interval"][end].as_f64().unwrap());
    assert!(
        low < -1.0 / 18.0 && -1.0 / 18.0 < high && high - low < 0.03,
        "{first}"
    );

    let (table, _) = folder.run("arena leduc --agents random,solved --games 2000", 0);
    let position = |word| table.find(word).unwrap();
    assert!(position("Mean payoff") < position("Win rate"), "{table}");
    assert!(position("\nsolved") < position("\nrandom"), "{table}");
    let (table, _) = folder.run("arena avalon --agents random --games 20", 0);
    assert!(!table.contains("payoff"), "{table}");
}

#[test]
fn spellings_split_neither_statistics_nor_files() {
    let folder = Folder::new();
    let usual =
        "resistance:missions=2-3-2 --agents random,random --side spies=so-ismcts:iterations=5";
    let typed =
        "Resistance:Missions=2,3,2 --agents Random,random --side Spies=SO_ISMCTS:Iterations=5";
    folder.json(&format!("arena {typed} --games 5 --out typed"));
    for file in ["typed", "usual"] {
        folder.json(&format!("arena {usual} --games 10 --out {file}"));
    }
    let records = text(&folder, "usual");
    assert_eq!(text(&folder, "typed"), records);

    folder.write(
        "edited",
        records.replacen(r#""agent":"random""#, r#""agent":"Random""#, 3),
    );
    assert_eq!(folder.json("report edited"), folder.json("report usual"));

    folder.json("solve kuhn --out My_File.json");
    let played = folder.json("arena kuhn --agents Solved:File=My_File.json --games 1");
    assert!(
        played["agents"]["solved:file=My_File.json"].is_object(),
        "{played}"
    );
    let (_, err) = folder.run(
        "arena resistance --side Spies=random --side spies=solved",
        2,
    );
    assert!(err.contains("two agents"), "{err}");
    folder.run("arena avalon:players=5,7 --agents random", 2);
}

#[test]
fn replay_reports_each_bad_game_and_takes_unfinished_ones() {
    let folder = Folder::new();
    let lines = [
        r#"{"moves": ["K", "Q", "bet", "pass"]}"#,
        r#"{"moves": ["K", "K"]}"#,
        r#"{"moves": ["K", "Q", "bet"]}"#,
        "not JSON",
        r#"{"moves": ["K", "Q"], "ending": "player-1-wins"}"#,
    ];
    folder.write("g", lines.join("\n"));
    let (out, err) = folder.run("replay g --game kuhn --json", 1);
    for part in [
        "line 2: move 2",
        "line 4: not a",
        "line 5: the game is not over",
        "2 of 4 games",
    ] {
        assert!(err.contains(part), "{err}");
    }
    let found: Value = serde_json::from_str(&out).unwrap();
    assert_eq!([&found["games"], &found["unfinished"]], [2, 1]);
    assert_eq!(
        [&found["failure"]["line"], &found["failures"][1]["line"]],
        [2, 5]
    );

    folder.write("g", lines[2]);
    assert_eq!(folder.json("replay g --game kuhn")["passed"], true);
    folder.write("g", lines[2..].join("\n"));
    assert!(
        folder
            .run("replay g --game kuhn", 2)
            .1
            .contains("line 3: the game is not over")
    );
}

#[test]
fn records_pass_through_standard_input_and_output() {
    let folder = Folder::new();
    let arena = "arena leduc --agents random --games 300 --threads 2";
    let (table, _) = folder.run(&format!("{arena} --out g"), 0);
    let records = text(&folder, "g");
    let expected = (records.clone(), table);
    assert_eq!(folder.run(&format!("{arena} --out -"), 0), expected);

    let piped = |line| {
        let input = File::open(folder.0.path().join("g")).unwrap();
        let output = folder.command(line).stdin(input).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        (out, err)
    };
    assert_eq!(piped("report - --out -"), expected);
    assert!(piped("replay -").0.contains("Replayed 300 games"));
    assert!(piped("report - --plot -").0.starts_with("<svg"));
    assert!(!folder.0.path().join("-").exists());

    let refusals = [
        ("arena kuhn --agents random --out - --json", "cannot both"),
        ("report g --out - --plot -", "cannot both"),
        ("report - -", "only once"),
        ("replay - --game -", "cannot both"),
        ("play -", "for your moves"),
        ("train avalon --out -", "a folder"),
    ];
    for (line, reason) in refusals {
        let (_, err) = folder.run(line, 2);
        assert!(err.contains(reason), "{line}: {err}");
    }

    folder.write(
        "g",
        records.replace(r#""agent":"random""#, "\"agent\":\"\u{9b}2J\""),
    );
    let (out, err) = folder.run("report g --out -", 0);
    assert!(out.contains(r"\u009b2J") && !(out + &err).contains('\u{9b}'));
}

#[cfg(target_os = "linux")]
#[test]
fn a_log_behind_standard_output_is_added_to() {
    let folder = Folder::new();
    folder.json("arena kuhn --agents random --games 5 --out g");
    for line in ["arena kuhn --agents random --games 5", "report g"] {
        folder.write("log", "earlier\n");
        let log = File::options()
            .append(true)
            .open(folder.0.path().join("log"));
        let mut command = folder.command(&format!("{line} --out /dev/stdout"));
        assert!(
            command
                .stdout(log.unwrap())
                .output()
                .unwrap()
                .status
                .success()
        );
        assert_eq!(
            text(&folder, "log"),
            format!("earlier\n{}", text(&folder, "g"))
        );
    }
}
