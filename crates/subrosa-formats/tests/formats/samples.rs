//! Gambit's and OpenSpiel's public sample games, which are not part of the project.

use subrosa_core::{Control, Limits, Rational, Summary, compile};
use subrosa_exact::{Lemke, Lp};
use subrosa_formats::{Exporter, Reader};
use subrosa_games::{Kuhn, Leduc};
use subrosa_testkit::{samples, samples_folder};

use crate::parse;

#[test]
#[ignore = "needs the sample games in SUBROSA_SAMPLE_GAMES"]
fn every_sample_loads_and_solves_as_listed() {
    let samples = samples();
    assert_eq!(samples.len(), 186);
    for sample in samples {
        let file = sample.file;
        let game = Reader::new()
            .open(sample.path)
            .unwrap_or_else(|error| panic!("{file}: {error}"));
        let summary = Summary::of(&game, Limits::new(), Control::new()).unwrap();
        let class = summary.constant_sum.as_ref().map_or("general", |total| {
            if *total == Rational::ZERO {
                "zero"
            } else {
                "constant"
            }
        });
        assert_eq!(
            (summary.players.len(), summary.perfect_recall, class),
            (sample.players, sample.perfect_recall, &*sample.sum),
            "{file}"
        );

        let mut written = Vec::new();
        Exporter::new().efg(&game, &mut written).unwrap();
        assert_eq!(
            Summary::of(&parse(written), Limits::new(), Control::new())
                .unwrap()
                .sequences,
            summary.sequences,
            "{file}"
        );

        if sample.players == 2 && summary.perfect_recall {
            let form = compile(&game).unwrap();
            let lemke = Lemke::new()
                .solve(&form)
                .unwrap_or_else(|error| panic!("{file}: {error}"));
            assert!(
                form.evaluate(lemke.strategies())
                    .unwrap()
                    .nash_conv
                    .is_zero(),
                "{file}"
            );
            if sample.sum != "general" {
                assert_eq!(
                    Lp::new().solve(&form).unwrap().values(),
                    lemke.values(),
                    "{file}"
                );
                assert!(
                    sample.value.is_none_or(|value| lemke.values()[0] == value),
                    "{file}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs the sample games in SUBROSA_SAMPLE_GAMES"]
fn our_poker_is_open_spiels() {
    let of = |file| {
        compile(&Reader::new().open(samples_folder().join(file)).unwrap())
            .unwrap()
            .fingerprint()
    };
    assert_eq!(
        of("kuhn.efg"),
        compile(&Kuhn::default()).unwrap().fingerprint()
    );
    assert_eq!(of("leduc.efg"), compile(&Leduc).unwrap().fingerprint());
}
