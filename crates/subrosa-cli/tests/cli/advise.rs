//! `advise`, `review` and `fit`.

use serde_json::{Value, json};

use crate::Folder;
use crate::answers::piped;

pub(crate) const FINISHED: &str = "secret-hitler\nnames <img src=x>, <b>Bob, Cy, Dee, Bartholomew-Featherstonehaugh\n\
    1 nominates 2\nja all\n1 holds LFF\nenact fascist\n1 claims FFF\n\
    2 nominates 3\nja 2,3,4\nenact fascist\n2 claims LFF\n3 claims FF\n\
    3 nominates 5\nja 1,3,5\nenact fascist\n4 nominates 1\nja all\nhitler elected\n\
    roles hitler, liberal, fascist, liberal, liberal\n";

#[test]
fn json_has_an_entry_for_each_table_and_does_not_read_the_roles() {
    let folder = Folder::new();
    let log = json!(["1 proposes 1,2", "approve all", "fails 2"]);
    let tables = [
        json!({"game": "avalon", "log": log, "roles": ["nonsense"], "secrets": 3}),
        json!({"game": "secret-hitler:players=7", "log": []}),
    ];
    folder.write("t.jsonl", format!("{}\n{}\n", tables[0], tables[1]));
    let found = folder.json("advise t.jsonl")["tables"].clone();
    assert_eq!(found[0]["evil"], json!([1.0, 1.0, 0.0, 0.0, 0.0]));
    assert_eq!(
        found[0]["teams"],
        json!([{"seats": [1, 2], "probability": 1.0}])
    );
    assert_eq!(found[0]["clues"][0]["event"], 3);
    assert_eq!(found[0]["move"], Value::Null);
    assert_eq!(found[1]["teams"].as_array().unwrap().len(), 35);
    assert_eq!(found[1]["hitler"].as_array().unwrap().len(), 7);

    let seated = "advise t.jsonl --seat 2 --role Assassin --sees 1 --iterations 200";
    let found = folder.json(&format!("{seated} --table 1"))["tables"][0].clone();
    assert!(found["move"].as_str().unwrap().starts_with("propose "));
    assert_eq!(found["win_chance"], found["moves"][0]["win_chance"]);
    assert!(
        folder
            .run(seated, 2)
            .1
            .contains("t.jsonl: line 2: unknown role")
    );
    assert!(
        folder
            .run("advise t.jsonl --table 3", 2)
            .1
            .contains("has 2 tables")
    );
    assert!(
        folder
            .run("advise none.txt", 2)
            .1
            .contains("--live starts a new log")
    );
}

#[test]
fn a_live_game_is_saved_after_each_event_and_resumes() {
    let folder = Folder::new();
    let input = "chess\navalon\nnames Ann Bob Cy Dee Eve\nbob proposes bob, cy\nfails 1\napprove all\nundo\n";
    let line = "advise game.txt --live --seat cy --role servant --iterations 100";
    let shown = piped(&folder, line, input);
    for expected in [
        "unknown game \"chess\"",
        "Your view cannot be taken",
        "Not entered: that cannot happen now; next comes the vote on Bob, Cy",
        "Your move: ",
        "Took back: approve all",
    ] {
        assert!(shown.contains(expected), "{expected}\n{shown}");
    }
    piped(&folder, line, "reject ann\nquit\nfails 0\n");
    let saved = "avalon\nnames Ann Bob Cy Dee Eve\nbob proposes bob, cy\nreject ann\n";
    assert_eq!(folder.read("game.txt"), saved.as_bytes());
    let other = folder.run("advise game.txt --live --game secret-hitler", 2);
    assert!(other.1.contains("this is a log of avalon"));
}

#[test]
fn a_long_file_is_advised_in_order_and_a_model_may_come_from_standard_input() {
    let folder = Folder::new();
    let line = |number: usize| json!({"game": format!("resistance-table:players={}", 5 + number % 2), "log": []});
    let lines: Vec<String> = (0..1_100).map(|number| line(number).to_string()).collect();
    folder.write("t.jsonl", lines.join("\n"));
    let found = folder.json("advise t.jsonl");
    let seats = found["tables"]
        .as_array()
        .unwrap()
        .iter()
        .map(|table| table["evil"].as_array().unwrap().len());
    assert!(seats.eq((0..1_100).map(|number| 5 + number % 2)));
    let (out, err) = folder.run("advise t.jsonl --seat 1 --role liberal", 2);
    assert!(out.is_empty() && err.contains("line 1:"), "{err}");

    let model = r#"{"format": "subrosa-model", "version": 1, "habits": {}}"#;
    assert!(piped(&folder, "advise t.jsonl --table 2 --model -", model).contains("33%"));
    let (_, err) = folder.run("advise new.txt --game avalon --model -", 2);
    assert!(err.contains("the model must be a file"), "{err}");
}

#[test]
fn a_group_fits_its_games_and_then_uses_the_model() {
    let folder = Folder::new();
    folder.write("a.txt", FINISHED);
    folder.write("b.txt", FINISHED.replace("ja 2,3,4", "ja all"));
    folder.write("c.txt", "avalon\n1 proposes 1,2");
    let (out, err) = folder.run("fit a.txt b.txt c.txt --out ours.json --plot p.svg", 0);
    assert!(out.contains("Fitted to 2 tables") && err.contains("left out 1 table"));
    assert!(folder.read("p.svg").starts_with(b"<svg"));
    let hitler = |line| folder.json(line)["tables"][0]["evil"][2].as_f64().unwrap();
    assert!(hitler("advise a.txt --model ours.json") > hitler("advise a.txt"));

    let arena =
        "arena secret-hitler --agents humanlike:model=ours.json,adviser:iterations=8 --out g.jsonl";
    folder.run(&format!("{arena} --games 4"), 0);
    folder.run("replay g.jsonl", 0);
    folder.run("fit a.txt --out ours.json", 0);
    folder.run(&format!("{arena} --games 5"), 2);

    // A path keeps its spelling, and ties the records from within another agent too.
    folder.write("My_Group.json", folder.read("ours.json"));
    let arena = "arena resistance-table --agents mechanism:imitate=humanlike:model=My_Group.json --out i.jsonl";
    folder.run(&format!("{arena} --games 1"), 0);
    let fitted = folder.json("fit b.txt --out My_Group.json");
    assert!(
        fitted["start"][0]["log_loss"].is_f64() && fitted["start"][0]["standard_error"].is_null()
    );
    folder.run(&format!("{arena} --games 2"), 2);

    assert!(
        folder
            .run("fit c.txt --out m.json", 2)
            .1
            .contains("no table has its roles")
    );
    assert!(
        folder
            .run("fit a.txt --out a.txt", 2)
            .1
            .contains("will not overwrite")
    );
    assert!(
        folder
            .run("advise a.txt --model a.txt", 2)
            .1
            .contains("a.txt: not a model")
    );
}

#[test]
fn a_review_is_one_page_in_which_names_stay_text() {
    let folder = Folder::new();
    folder.write("a.txt", FINISHED);
    let review = folder.json("review a.txt --out a.html");
    assert_eq!(review["result"], "The fascists won by electing Hitler.");
    assert_eq!(
        review["lies"][0]["text"],
        "<img src=x> claimed FFF, and held LFF"
    );
    assert!(
        !String::from_utf8(folder.read("a.html"))
            .unwrap()
            .contains("<img")
    );
    folder.run("review a.txt --out a.pdf", 2);
}
