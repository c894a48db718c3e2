use serde_json::json;

use crate::{DILEMMA, FORGETFUL, Folder};

#[test]
fn an_exported_game_solves_to_the_same_value_whatever_the_case() {
    let folder = Folder::new();
    for name in ["Kuhn.EFG", "kuhn.Nfg"] {
        folder.run(&format!("export kuhn --out {name}"), 0);
        assert_eq!(
            folder.json(&format!("solve {name} --out s.json"))["exact_values"][0],
            "-1/18"
        );
        assert_eq!(folder.read_json("s.json")["strategy"][0]["infoset"], "1");
    }
    assert_eq!(
        folder.json("export kuhn --out kuhn.lp")["bytes"],
        folder.read("kuhn.lp").len()
    );
}

#[test]
fn a_solution_finds_its_game_beside_it_and_notices_a_change() {
    let folder = Folder::new();
    std::fs::create_dir(folder.0.path().join("moved")).unwrap();
    folder.write("pd.nfg", DILEMMA);
    folder.run("solve pd.nfg --out moved/s.json", 0);
    std::fs::rename(
        folder.0.path().join("pd.nfg"),
        folder.0.path().join("moved/pd.nfg"),
    )
    .unwrap();
    folder.run("verify moved/s.json", 0);
    folder.write("moved/pd.nfg", DILEMMA.replace("3 3", "4 4"));
    assert!(
        folder
            .run("verify moved/s.json", 2)
            .1
            .contains("for another game")
    );
}

#[test]
fn imperfect_recall_is_described_and_refused() {
    let folder = Folder::new();
    folder.write("driver.efg", FORGETFUL);
    assert_eq!(
        folder.json("info driver.efg")["perfect_recall"],
        json!(false)
    );
    let (_, err) = folder.run("solve driver.efg", 2);
    assert!(
        err.contains("one history: the start of the game")
            && err.contains("the other:   Driver: on"),
        "{err}"
    );
}

#[test]
fn rounded_odds_warn_once_or_under_strict_are_refused() {
    let folder = Folder::new();
    let file = r#"EFG 2 R "" { "A" "B" } c "" 1 "" { "" 0.333 "" 0.333 "" 0.333 } 0
        t "" 1 "" { 1 -1 } t "" 0 c "" 1 0 t "" 0 t "" 0 t "" 0"#;
    folder.write("g.efg", file);
    let (out, err) = folder.run("solve g.efg", 0);
    assert!(
        out.contains("1/3")
            && err.starts_with("warning: g.efg: line 1")
            && err.lines().count() == 1,
        "{out}{err}"
    );
    folder.run("solve g.efg --strict", 2);
}

#[test]
fn labels_cannot_command_the_terminal() {
    let folder = Folder::new();
    folder.write("g.nfg", DILEMMA.replace("Row", "\u{1b}[2J\nRow"));
    for command in ["info g.nfg", "solve g.nfg"] {
        assert!(folder.run(command, 0).0.contains(r"\u{1b}[2J\nRow"));
    }
}

#[test]
fn no_file_is_lost() {
    let folder = Folder::new();
    folder.write("pd.nfg", DILEMMA);
    folder.write("old.lp", "mine");
    let refused = [
        "solve pd.nfg --out ./pd.nfg",
        "export pd.nfg --out pd.nfg",
        "export pd.nfg --out old.lp",
        "solve kuhn --solver cfr --checkpoint old.lp",
    ];
    for line in refused.into_iter().chain([
        "solve kuhn --solver cfr --checkpoint same --out same",
        "solve kuhn --out missing/s.json",
        "solve kuhn --out .",
    ]) {
        assert_eq!(folder.run(line, 2).0, "");
    }
    assert_eq!(
        (folder.read("pd.nfg"), folder.read("old.lp")),
        (DILEMMA.into(), "mine".into())
    );
    assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 2);
}

const MATRIX: &str = ",rock,paper,scissors\nrock,0,-1,2\npaper,1,0,-1\nscissors,-2,1,0\n";

/// Standard output of a run that is given `input` and must end with `status`.
#[track_caller]
fn piped(folder: &Folder, line: &str, input: &str, status: i32) -> String {
    folder.write("input", input);
    let input = std::fs::File::open(folder.0.path().join("input")).unwrap();
    let output = folder.command(line).stdin(input).output().unwrap();
    assert_eq!(output.status.code(), Some(status), "{line}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn standard_input_stands_for_only_one_file() {
    let folder = Folder::new();
    folder.run("solve kuhn --out s.json", 0);
    folder.run("arena kuhn --agents random --games 3 --out r.jsonl", 0);
    for (line, input) in [
        ("verify - --game -", "s.json"),
        ("solve kuhn --solver cfr+ --fix - --start -", "s.json"),
        ("report - -", "r.jsonl"),
        ("replay - --game -", "r.jsonl"),
    ] {
        let input = std::fs::File::open(folder.0.path().join(input)).unwrap();
        let output = folder.command(line).stdin(input).output().unwrap();
        let err = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{line}: {err}");
        assert!(err.contains("standard input"), "{line}: {err}");
    }
}

#[test]
fn a_matrix_serves_every_command() {
    let folder = Folder::new();
    folder.write("m.CSV", MATRIX);
    let solution = folder.json("solve m.CSV --out s.json");
    assert_eq!(solution["exact_values"][0], "0");
    let paper = &folder.read_json("s.json")["strategy"][0]["actions"][1];
    assert!(paper["label"] == "paper" && paper["probability"] == "1/2");
    assert_eq!(folder.json("info m.CSV")["nodes"], 13);
    assert_eq!(
        folder.json("compare m.CSV --solvers lp")["exact_value"],
        "0"
    );
    for line in [
        "verify s.json",
        "explore m.CSV --out p.html",
        "export m.CSV --out m.efg",
        "arena m.CSV --agents solved,random --games 4 --out r.jsonl",
        "replay r.jsonl",
    ] {
        folder.json(line);
    }
    assert!(
        folder
            .run("solve absent.csv", 2)
            .1
            .starts_with("error: absent.csv: ")
    );
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let folder = Folder::new();
    for format in ["", "--format nfg"] {
        let (file, _) = folder.run(&format!("export kuhn --out - {format}"), 0);
        assert!(piped(&folder, "solve -", &file, 0).contains("-1/18"));
    }
    let program = piped(&folder, "export - --out - --format lp", MATRIX, 0);
    assert!(program.ends_with("End\n"));
    folder.run("export kuhn --out - --json", 2);
    folder.run("export kuhn --out k.efg --format nfg", 2);
    piped(&folder, "info - --max-memory 100B", MATRIX, 2);

    let arena = "arena - --agents solved --games 4 --out r.jsonl";
    piped(&folder, arena, MATRIX, 0);
    piped(&folder, arena, MATRIX, 0);
    piped(&folder, arena, &MATRIX.replace('2', "3"), 2);
}

#[test]
fn a_sum_with_rounding_noise_is_pointed_out_and_can_be_made_constant() {
    let folder = Folder::new();
    let payoffs = "0.7 0.30000000000000004 0.1 0.9 0.35 0.65 0.55 0.44999999999999996";
    folder.write("n.nfg", DILEMMA.replace("3 3 5 0 0 5 1 1", payoffs));
    let (out, err) = folder.run("info n.nfg", 0);
    assert!(
        out.contains("within 1e-16") && err.contains("--constant-sum"),
        "{out}{err}"
    );
    folder.run("solve n.nfg --solver lp", 2);
    let solution = folder.json("solve n.nfg --solver lp --constant-sum --out s.json");
    assert_eq!(solution["exact_values"], json!(["7/16", "9/16"]));
    folder.json("verify s.json --constant-sum");
    folder.json("explore s.json --constant-sum --out p.html");

    folder.write("pd.nfg", DILEMMA);
    let (_, err) = folder.run("solve pd.nfg --constant-sum", 2);
    assert!(err.contains("total from 2 to 6"), "{err}");
}

#[test]
fn an_export_that_a_peer_cannot_read_warns() {
    let folder = Folder::new();
    folder.write("m.csv", ",thé\nx,1/3000000000");
    let (_, err) = folder.run("export m.csv --out m.efg", 0);
    assert!(err.contains("OpenSpiel") && err.contains("Gambit"), "{err}");
}

#[test]
fn games_are_understood_in_other_spellings() {
    let folder = Folder::new();
    std::fs::create_dir(folder.0.path().join("Liars_Dice")).unwrap();
    let spellings = [
        ("Liars_Dice", "liars-dice"),
        (
            "RESISTANCE:missions=2,3,2,Two_Fails=None,prune=True",
            "resistance:rounds=3,prune=true",
        ),
    ];
    for (typed, usual) in spellings {
        let nodes = |game| folder.json(&format!("info {game}"))["nodes"].clone();
        assert_eq!(nodes(typed), nodes(usual));
    }
    folder.json("arena Avalon:Roles=Percival,Morgana,fifth=Forced --agents random --games 1");
}
