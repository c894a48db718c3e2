//! Gambit's and OpenSpiel's public sample games, which are not part of the project.

use std::path::PathBuf;

use subrosa_core::compile;
use subrosa_formats::Reader;
use subrosa_logit::Logit;
use subrosa_testkit::q;

use crate::plain;
use crate::quantal::assert_is_fixed_point;

#[test]
#[ignore = "needs the sample games in SUBROSA_SAMPLE_GAMES"]
fn every_sample_with_perfect_recall_is_solved() {
    let folder = std::env::var_os("SUBROSA_SAMPLE_GAMES").expect("the variable names the folder");
    let folder = PathBuf::from(folder).join("public");
    let listing = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut solved = 0;
    for line in listing.lines().skip(1) {
        let [file, players, "yes", _, value] = line.split('\t').collect::<Vec<_>>()[..] else {
            continue;
        };
        let game = Reader::new().open(folder.join(file)).unwrap();
        let form = compile(&game).unwrap();
        assert!(players == "2" || Logit::suits(&form), "{file}");
        let found = Logit::new().solve(&form);
        let found = found.unwrap_or_else(|error| panic!("{file}: {error}"));
        let gains = plain::gains(&game, &form, found.strategies());
        assert!(gains.iter().sum::<f64>() <= 1e-9, "{file}: {gains:?}");
        let range = form.payoff_range();
        if !value.is_empty() {
            let error = found.values()[0] - q(value).to_f64();
            assert!(error.abs() <= 1e-9 * range, "{file}: {error}");
        }
        assert_is_fixed_point(&game, 20.0 / range.max(1.0));
        solved += 1;
    }
    assert!(solved > 150, "{solved}");
}
