//! Gambit's and OpenSpiel's public sample games, which are not part of the project.

use std::path::PathBuf;

use subrosa::formats::Reader;

use crate::{quasi_perfect, subgame_perfect};

#[test]
#[ignore = "needs the sample games in SUBROSA_SAMPLE_GAMES"]
fn every_sample_with_perfect_recall_is_refined() {
    let folder = std::env::var_os("SUBROSA_SAMPLE_GAMES").expect("the variable names the folder");
    let folder = PathBuf::from(folder).join("public");
    let listing = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut refined = 0;
    for line in listing.lines().skip(1) {
        let [file, players, "yes", _, value] = line.split('\t').collect::<Vec<_>>()[..] else {
            continue;
        };
        let game = Reader::new().open(folder.join(file)).unwrap();
        let mut solvers = vec![subgame_perfect()];
        if players == "2" {
            solvers.push(quasi_perfect());
        }
        for solver in solvers {
            let solution = solver.solve(&game);
            let solution = solution.unwrap_or_else(|error| panic!("{file}: {error}"));
            let found = solution.verify_on(&game).unwrap();
            assert!(found.passed(), "{file}: {found}");
            assert_eq!(found.subgame_perfect(), Some(true), "{file}: {found}");
            if let Ok(value) = value.parse() {
                assert_eq!(
                    solution.exact_values().unwrap().first(),
                    Some(&value),
                    "{file}"
                );
            }
        }
        refined += 1;
    }
    assert!(refined > 150, "{refined}");
}
