use proptest::{prop_assert, proptest};
use subrosa_cfr::{Cfr, CfrError, Settings, Updates};
use subrosa_core::{Driver, Iterative, Random, Rational, SequenceForm, Stop, compile};
use subrosa_games::resistance::{Resistance, Table};
use subrosa_games::{Kuhn, Leduc};
use subrosa_testkit::{Payoffs, RandomGame, Tree, cases, q};

use subrosa_testkit::plain_cfr::{self, Variant};

pub(crate) fn resistance(players: usize, rounds: usize) -> SequenceForm {
    compile(&Resistance::new(
        Table::official(players)
            .unwrap()
            .first_missions(rounds)
            .unwrap(),
    ))
    .unwrap()
    .into_form()
}

pub(crate) fn variants() -> [(Settings, Variant); 5] {
    [
        (Settings::vanilla(), (|regret, _| regret, 0, false)),
        (Settings::plus(), (|regret, _| regret.max(0.0), 1, false)),
        (
            Settings::linear(),
            (|regret, t| regret * t / (t + 1.0), 1, false),
        ),
        (
            Settings::discounted(),
            (
                |regret, t| {
                    if regret > 0.0 {
                        regret * t.powf(1.5) / (t.powf(1.5) + 1.0)
                    } else {
                        regret / 2.0
                    }
                },
                2,
                false,
            ),
        ),
        (
            Settings::predictive_plus(),
            (|regret, _| regret.max(0.0), 2, true),
        ),
    ]
}

pub(crate) fn run(form: &SequenceForm, settings: Settings, iterations: u64) -> Cfr<'_> {
    let mut solver = Cfr::new(form, settings).unwrap();
    let Ok(_) = Driver::new().iterations(iterations).run(&mut solver);
    solver
}

/// OpenSpiel 2.0.2's exploitability, which is half of NashConv. Rounding decides its last two.
#[test]
fn follows_open_spiel() {
    let kuhn = compile(&Kuhn::default()).unwrap().into_form();
    let leduc = compile(&Leduc).unwrap().into_form();
    let columns = [
        (
            &kuhn,
            Settings::vanilla(),
            [
                0.458333333333,
                0.270833333333,
                0.0686987938172,
                0.00822597731592,
                0.000937616646993,
            ],
            1e-9,
        ),
        (
            &kuhn,
            Settings::plus(),
            [
                0.458333333333,
                0.263888888889,
                0.0326870906683,
                0.00119440410111,
                0.0000873653225208,
            ],
            1e-9,
        ),
        (
            &leduc,
            Settings::vanilla(),
            [
                2.37361111111,
                2.06131944444,
                0.888578983169,
                0.0957163530046,
                0.01182,
            ],
            0.01,
        ),
        (
            &leduc,
            Settings::plus(),
            [
                2.37361111111,
                2.05791666667,
                0.610438901590,
                0.0134159949709,
                0.00025,
            ],
            0.1,
        ),
    ];
    for (form, settings, figures, last_tolerance) in columns {
        for (iterations, expected) in [1, 2, 10, 100, 1000].into_iter().zip(figures) {
            let found = run(form, settings, iterations).nash_conv().unwrap() / 2.0;
            let tolerance = if iterations == 1000 {
                last_tolerance
            } else {
                1e-7
            };
            assert!(
                (found / expected - 1.0).abs() < tolerance,
                "{found} against {expected} at {iterations}"
            );
        }
    }
}

#[test]
fn cfr_plus_finds_the_known_values_within_its_gap() {
    let kuhn = compile(&Kuhn::default()).unwrap().into_form();
    let games = [
        (resistance(5, 3), "2/5"),
        (resistance(5, 5), "3/10"),
        (resistance(6, 5), "1/3"),
        (resistance(7, 5), "9/35"),
        (kuhn, "-1/18"),
    ];
    for (form, value) in games {
        let mut solver = Cfr::new(&form, Settings::plus()).unwrap();
        let Ok(run) = Driver::new()
            .target(1e-5)
            .iterations(100_000)
            .run(&mut solver);
        let found = form.evaluate(&solver.average()).unwrap();
        assert_eq!(run.stop, Stop::Target);
        assert!(
            (found.values[0] - q(value).to_f64()).abs() <= found.nash_conv
                && found.nash_conv <= 1e-5
        );
    }
}

#[test]
fn every_variant_converges_on_the_resistance() {
    let form = resistance(5, 5);
    for (settings, _) in variants() {
        for updates in [Updates::Alternating, Updates::Simultaneous] {
            let found = form
                .evaluate(&run(&form, settings.updates(updates), 20_000).average())
                .unwrap();
            assert!(
                found.nash_conv < 5e-3 && (found.values[0] - 0.3).abs() <= found.nash_conv,
                "{settings:?}: {found:?}"
            );
        }
    }
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn the_kernel_agrees_with_plain_recursion(
        seed: u64,
        players in 1..=3_usize,
        constant_sum: bool,
        variant in 0..5_usize,
        alternating: bool,
        delay in 0..3_u64,
    ) {
        let game = RandomGame {
            players,
            depth: 6,
            constant_sum: constant_sum && players > 1,
            payoffs: Payoffs::Spread,
        }
        .build(seed);
        let form = compile(&game).unwrap();
        let (settings, variant) = variants()[variant];
        let updates = if alternating {
            Updates::Alternating
        } else {
            Updates::Simultaneous
        };
        let average = run(&form, settings.updates(updates).averaging_delay(delay), 12).average();
        for ((player, infoset), sums) in plain_cfr::solve(&game, variant, alternating, delay, 12) {
            // Whether a set is reached at all can hang on a regret of rounding error.
            if sums.iter().sum::<f64>() > 1e-6 {
                for ((_, ours), plain) in form
                    .policy(&average[player], &infoset)
                    .unwrap()
                    .into_iter()
                    .zip(plain_cfr::matched(&sums))
                {
                    prop_assert!((ours - plain).abs() < 1e-7, "{} against {}", ours, plain);
                }
            }
        }
    }
}

/// Sets this wide are stored in transposed tiles, with some rows left over.
#[test]
fn wide_sets_agree_with_plain_recursion() {
    let mut random = Random::new(7);
    for (rows, columns, zeros) in [(8, 40, 0.0), (37, 29, 0.0), (64, 50, 0.7), (3, 200, 0.2)] {
        let mut cell = |_| match random.unit() < zeros {
            true => Rational::ZERO,
            false => Rational::from((random.unit() * 2e6) as i64 - 1_000_000),
        };
        let row = |_| (0..columns).map(&mut cell).collect();
        let game = Tree::matrix(&(0..rows).map(row).collect::<Vec<_>>());
        let form = compile(&game).unwrap();
        for (settings, variant) in variants() {
            let average = run(&form, settings, 10).average();
            for ((player, _), sums) in plain_cfr::solve(&game, variant, true, 0, 10) {
                let ours = average[player].at(&form, 0);
                for (ours, plain) in ours.iter().zip(plain_cfr::matched(&sums)) {
                    assert!((ours - plain).abs() < 1e-9, "{ours} against {plain}");
                }
            }
        }
    }
}

#[test]
fn the_thread_count_does_not_change_a_bit() {
    let form = resistance(9, 5);
    for settings in [Settings::plus(), Settings::predictive_plus()] {
        let alone = run(&form, settings.threads(1), 12).average();
        for threads in [0, 2, 5] {
            assert!(alone == run(&form, settings.threads(threads), 12).average());
        }
    }
}

#[test]
fn a_deep_game_needs_no_stack() {
    let form = compile(&Tree::chain(100_000)).unwrap();
    let ours = form
        .policy(&run(&form, Settings::plus(), 20).average()[0], &0)
        .unwrap();
    // At the root, twenty iterations cannot tell this chain from one that recursion can walk.
    let plain = plain_cfr::matched(
        &plain_cfr::solve(&Tree::chain(200), variants()[1].1, true, 0, 20)[&(0, 0)],
    );
    assert!(
        (ours[1].1 - plain[1]).abs() < 1e-9,
        "{ours:?} against {plain:?}"
    );
}

#[test]
fn refuses_what_floats_cannot_hold_and_senseless_settings() {
    let huge = compile(&Tree::matrix(&[vec![q("1e400")], vec![q("1")]])).unwrap();
    assert!(matches!(
        Cfr::new(&huge, Settings::plus()),
        Err(CfrError::FloatRange(_))
    ));
    let form = resistance(5, 3);
    assert!(matches!(
        Cfr::new(&form, Settings::discounted_by(1.0, 1.0, 1e3)),
        Err(CfrError::BadSetting { .. })
    ));
    assert!(matches!(
        Cfr::new(&form, Settings::discounted_by(f64::NAN, 1.0, 1.0)),
        Err(CfrError::BadSetting { .. })
    ));
}
