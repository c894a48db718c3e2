//! Gambit's and OpenSpiel's public sample games, which are not part of the project.

use std::path::PathBuf;

use subrosa_core::{Control, Limits, Rational, Summary, compile};
use subrosa_exact::{Lemke, Lp};
use subrosa_formats::{Exporter, Reader};
use subrosa_games::{Kuhn, Leduc};
use subrosa_testkit::q;

use crate::parse;

fn folder() -> PathBuf {
    std::env::var_os("SUBROSA_SAMPLE_GAMES")
        .expect("SUBROSA_SAMPLE_GAMES names the folder")
        .into()
}

#[test]
#[ignore = "needs the sample games in SUBROSA_SAMPLE_GAMES"]
fn every_sample_loads_and_solves_as_listed() {
    let listing = std::fs::read_to_string(folder().join("public/expected.tsv")).unwrap();
    assert_eq!(listing.lines().count(), 1 + 186);
    for line in listing.lines().skip(1) {
        let [file, players, recall, sum, value] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let game = Reader::new()
            .open(folder().join("public").join(file))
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
            (
                &*summary.players.len().to_string(),
                summary.perfect_recall,
                class
            ),
            (players, recall == "yes", sum),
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

        if players == "2" && summary.perfect_recall {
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
            if sum != "general" {
                assert_eq!(
                    Lp::new().solve(&form).unwrap().values(),
                    lemke.values(),
                    "{file}"
                );
                assert!(value.is_empty() || lemke.values()[0] == q(value), "{file}");
            }
        }
    }
}

#[test]
#[ignore = "needs the sample games in SUBROSA_SAMPLE_GAMES"]
fn our_poker_is_open_spiels() {
    let of = |file| {
        compile(&Reader::new().open(folder().join(file)).unwrap())
            .unwrap()
            .fingerprint()
    };
    assert_eq!(
        of("kuhn.efg"),
        compile(&Kuhn::default()).unwrap().fingerprint()
    );
    assert_eq!(of("leduc.efg"), compile(&Leduc).unwrap().fingerprint());
}
