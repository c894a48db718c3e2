//! Gambit's and OpenSpiel's public sample games, which are not part of the project.

use subrosa_core::compile;
use subrosa_formats::Reader;
use subrosa_logit::Logit;
use subrosa_testkit::samples;

use crate::plain;
use crate::quantal::assert_is_fixed_point;

#[test]
#[ignore = "needs the sample games in SUBROSA_SAMPLE_GAMES"]
fn every_sample_with_perfect_recall_is_solved() {
    let mut solved = 0;
    for sample in samples().into_iter().filter(|sample| sample.perfect_recall) {
        let file = sample.file;
        let game = Reader::new().open(sample.path).unwrap();
        let form = compile(&game).unwrap();
        assert!(sample.players == 2 || Logit::suits(&form), "{file}");
        let found = Logit::new().solve(&form);
        let found = found.unwrap_or_else(|error| panic!("{file}: {error}"));
        let gains = plain::gains(&game, &form, found.strategies());
        assert!(gains.iter().sum::<f64>() <= 1e-9, "{file}: {gains:?}");
        let range = form.payoff_range();
        if let Some(value) = sample.value {
            let error = found.values()[0] - value.to_f64();
            assert!(error.abs() <= 1e-9 * range, "{file}: {error}");
        }
        assert_is_fixed_point(&game, 20.0 / range.max(1.0));
        solved += 1;
    }
    assert!(solved > 150, "{solved}");
}
