//! Gambit's and OpenSpiel's public sample games, which are not part of the project.

use subrosa::formats::Reader;
use subrosa_testkit::samples;

use crate::{quasi_perfect, subgame_perfect};

#[test]
#[ignore = "needs the sample games in SUBROSA_SAMPLE_GAMES"]
fn every_sample_with_perfect_recall_is_refined() {
    let mut refined = 0;
    for sample in samples().into_iter().filter(|sample| sample.perfect_recall) {
        let file = sample.file;
        let game = Reader::new().open(sample.path).unwrap();
        let mut solvers = vec![subgame_perfect()];
        if sample.players == 2 {
            solvers.push(quasi_perfect());
        }
        for solver in solvers {
            let solution = solver.solve(&game);
            let solution = solution.unwrap_or_else(|error| panic!("{file}: {error}"));
            let found = solution.verify_on(&game).unwrap();
            assert!(found.passed(), "{file}: {found}");
            assert_eq!(found.subgame_perfect(), Some(true), "{file}: {found}");
            if let Some(value) = &sample.value {
                assert_eq!(
                    solution.exact_values().unwrap().first(),
                    Some(value),
                    "{file}"
                );
            }
        }
        refined += 1;
    }
    assert!(refined > 150, "{refined}");
}
