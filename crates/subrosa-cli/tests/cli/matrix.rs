//! Every solver and general agent against every game. The table that is checked is the manual's own.

use crate::{DILEMMA, FORGETFUL, Folder};

/// Each word that a cell may hold, and what the refusal must then say.
const REASONS: [(&str, &[&str]); 4] = [
    (
        "size",
        &[
            "more nodes than the limit",
            "the normal form would be",
            "the logit path takes games of up to",
        ],
    ),
    ("players", &["takes two-player games"]),
    ("sum", &["takes constant-sum games"]),
    ("recall", &["lacks perfect recall"]),
];

/// A row's names, and its cells.
type Row = (Vec<String>, Vec<String>);

/// The games, and the rows.
fn table() -> (Vec<String>, Vec<Row>) {
    let manual = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../docs/solvers.md"
    ))
    .unwrap();
    let section = manual.split("## What takes which game").nth(1).unwrap();
    let lines = section
        .lines()
        .skip_while(|line| !line.starts_with('|'))
        .take_while(|line| line.starts_with('|'));
    let mut rows = lines.map(|line| {
        line.trim_matches('|')
            .split('|')
            .map(|cell| cell.trim().replace('`', ""))
            .collect::<Vec<_>>()
    });
    let games = rows.next().unwrap().split_off(1);
    (
        games,
        rows.skip(1)
            .map(|row| {
                (
                    row[0].split(", ").map(str::to_owned).collect(),
                    row[1..].to_vec(),
                )
            })
            .collect(),
    )
}

fn command(name: &str, game: &str) -> String {
    match name {
        "random" | "solved" => format!("arena {game} --agents {name} --games 2"),
        _ if name.ends_with("ismcts") => {
            format!("arena {game} --agents {name}:iterations=20 --games 2")
        }
        _ if name.contains("cfr") => format!("solve {game} --solver {name} --iterations 2"),
        _ => format!("solve {game} --solver {name}"),
    }
}

#[test]
fn each_runs_or_refuses_for_the_reason_in_the_manual() {
    let folder = Folder::new();
    let (games, rows) = table();
    folder.write("general-sum.nfg", DILEMMA);
    folder.write("forgetful.efg", FORGETFUL);
    for (names, cells) in &rows {
        assert_eq!(cells.len(), games.len());
        for (name, (game, cell)) in names
            .iter()
            .flat_map(|name| games.iter().zip(cells).map(move |pair| (name, pair)))
        {
            let line = command(name, game);
            let expected: &[&str] = match &**cell {
                "yes" => {
                    let found = folder.json(&line);
                    assert!(
                        found["games"] == 2
                            || found["iterations"] == 2
                            || found["nash_conv"].as_f64().unwrap() < 1e-5,
                        "{line}: {found}"
                    );
                    continue;
                }
                word => REASONS.iter().find(|&&(known, _)| known == word).unwrap().1,
            };
            let (_, err) = folder.run(&line, 2);
            assert!(
                expected.iter().any(|words| err.contains(words)),
                "{line}: {err}"
            );
        }
    }
}

#[test]
fn the_table_leaves_nothing_out() {
    let folder = Folder::new();
    let (games, rows) = table();
    let listed = folder.json("games");
    let (_, err) = folder.run("solve kuhn --solver ?", 2);
    let solvers = err
        .split("known: ")
        .nth(1)
        .unwrap()
        .split(')')
        .next()
        .unwrap()
        .split(", ");
    let agents = listed["agents"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|agent| agent["plays"].as_str().unwrap().contains("game"));
    for name in solvers.chain(agents.map(|agent| agent["name"].as_str().unwrap())) {
        assert!(
            rows.iter()
                .any(|(names, _)| names.iter().any(|known| known == name)),
            "{name}"
        );
    }
    for game in listed["games"].as_array().unwrap() {
        let mut names = games.iter().map(|known| known.split(':').next());
        assert!(names.any(|name| name == game["name"].as_str()), "{game}");
    }
}
