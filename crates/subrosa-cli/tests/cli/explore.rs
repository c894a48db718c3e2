use serde_json::Value;

use crate::{DILEMMA, FORGETFUL, Folder};

pub(crate) const MARKED_UP: &str = r#"EFG 2 R "</title><!-- scripts --><b>" { "<b>One</b>" "Two" }
p "" 1 1 "" { "</script><img src=x>" "plain" } 0 t "" 1 "" { 1 -1 } t "" 2 "" { 0 0 }"#;

/// The page's size, and the data in it.
fn explore(folder: &Folder, source: &str) -> (usize, Value) {
    let result = folder.json(&format!("explore {source} --out page.html"));
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    assert!(result["bytes"] == page.len() && !page.contains("://") && !page.contains("<img"));
    let (_, rest) = page.split_once("type=\"application/json\">").unwrap();
    let (data, _) = rest.split_once("</script>").unwrap();
    (page.len(), serde_json::from_str(data).unwrap())
}

#[test]
fn every_view_starts_at_the_games_value() {
    let folder = Folder::new();
    folder.write("d.nfg", DILEMMA);
    folder.write("m.efg", MARKED_UP);
    for (game, flags) in [
        ("leduc", ""),
        ("liars-dice", "--solver cfr --iterations 2"),
        ("kuhn:players=3", ""),
        ("d.nfg", ""),
        ("m.efg", ""),
    ] {
        let values = folder.json(&format!("solve {game} {flags} --out solution"))["values"].clone();
        let (bytes, data) = explore(&folder, if flags.is_empty() { game } else { "solution" });
        let near = |shown: &Value, player: usize| {
            (shown.as_f64().unwrap() - values[player].as_f64().unwrap()).abs() < 1e-5
        };
        for (player, own) in data["views"].as_array().unwrap()[1..].iter().enumerate() {
            assert!(
                near(&data["views"][0]["positions"][0]["values"][player], player)
                    && near(&own["positions"][0]["values"][0], player),
                "{game}"
            );
        }
        let is_cut = data["views"][0]["positions"]
            .as_array()
            .unwrap()
            .iter()
            .any(|position| position["cut"] == true);
        assert!(
            bytes < 5_000_000 && is_cut == (game == "liars-dice"),
            "{game}: {bytes}"
        );
    }
}

#[test]
fn a_very_wide_position_is_trimmed_and_still_searched() {
    let folder = Folder::new();
    let outcomes = 0..30_000;
    let deal: String = outcomes
        .clone()
        .map(|card| format!("\"{card}\" 1/30000 "))
        .collect();
    let choices: String = outcomes
        .map(|card| {
            format!(
                "p \"\" 1 1 \"\" {{ \"a\" \"b\" }} 0 t \"\" 0 t \"\" {0} \"\" {{ {0} }} ",
                1 + card / 15_000
            )
        })
        .collect();
    folder.write(
        "w.efg",
        format!("EFG 2 R \"\" {{ \"One\" }} c \"\" 1 \"\" {{ {deal} }} 0 {choices}"),
    );
    let root = explore(&folder, "w.efg").1["views"][0]["positions"][0].clone();
    assert!(root["cut"] == true && root["moves"].as_array().unwrap().len() == 2_000);
    assert!((root["values"][0].as_f64().unwrap() - 1.5).abs() < 1e-4);
    folder.json("arena w.efg --agents so-ismcts:iterations=4 --games 2");
}

#[test]
fn a_large_guide_holds_only_what_play_can_reach() {
    let folder = Folder::new();
    folder.json("solve resistance:players=8 --solver cfr+ --out s.json");
    for source in ["resistance:players=8", "s.json"] {
        let (bytes, data) = explore(&folder, source);
        assert!(bytes < 300_000 && data["book"][""][0][1] == 1.0, "{bytes}");
    }
}

#[test]
fn a_guide_punishes_mistakes_and_says_which_kind_it_shows() {
    let folder = Folder::new();
    folder.json("solve resistance:players=6 --out plain.json");
    folder.json("solve resistance:players=6 --refine quasi-perfect --out refined.json");
    let [punishing, plain, refined] = ["resistance:players=6", "plain.json", "refined.json"]
        .map(|source| explore(&folder, source).1);
    let says = |data: &Value, kind| data["source"].as_str().unwrap().ends_with(kind);
    assert!(says(&punishing, "chosen to also punish mistakes"));
    assert!(says(&plain, "not chosen to punish mistakes"));
    assert!(says(&refined, "chosen to be quasi-perfect"));
    let spies_lose = |data: &Value| 1.0 - data["againstUniform"][1].as_f64().unwrap();
    assert!((spies_lose(&punishing) - 0.095).abs() < 5e-4);
    assert!(spies_lose(&plain) >= spies_lose(&punishing));
}

#[test]
fn what_has_no_page_is_refused() {
    let folder = Folder::new();
    folder.write("f.efg", FORGETFUL);
    folder.write("bad.json", "{");
    folder.json("solve kuhn --out s.html");
    let refusals = [
        ("kuhn --out page.txt", "must end in .html"),
        ("secret-hitler --out p.html", "needs a game that compiles"),
        ("f.efg --out p.html", "perfect recall"),
        ("bad.json --out p.html", "bad.json: "),
        ("none.json --out p.html", "none.json: "),
        ("s.html --out s.html", "will not overwrite"),
        ("s.html --game leduc --out p.html", "another game"),
        ("kuhn --game leduc --out p.html", "--game is for"),
    ];
    for (line, reason) in refusals {
        let (_, err) = folder.run(&format!("explore {line}"), 2);
        assert!(
            err.contains(reason) && !folder.0.path().join("p.html").exists(),
            "{line}: {err}"
        );
    }
}
