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
    folder.write("g.efg", r#"EFG 2 R "" { "A" "B" } c "" 1 "" { "" 0.333 "" 0.333 "" 0.333 } 0 t "" 1 "" { 1 -1 } t "" 0 c "" 1 0 t "" 0 t "" 0 t "" 0"#);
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
