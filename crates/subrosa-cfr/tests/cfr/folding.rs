//! A folded run is the whole game's run.

use std::fs;
use std::path::{Path, PathBuf};

use proptest::{prop_assert, proptest};
use subrosa_cfr::{Cfr, Settings, Updates};
use subrosa_core::checkpoint::{self, CheckpointError};
use subrosa_core::{Driver, Iterative, Rational, SequenceForm, Stop, Strategy, compile};
use subrosa_games::Leduc;
use subrosa_games::resistance::{Resistance, Table};
use subrosa_testkit::{Payoffs, RandomGame, Tree, cases, plain_cfr};

use crate::full_width::{run, variants};

fn fixture(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    folder.join(name)
}

fn saved(solver: &Cfr<'_>) -> Vec<u8> {
    let file = tempfile::NamedTempFile::new().unwrap();
    checkpoint::save(solver, &file).unwrap();
    fs::read(&file).unwrap()
}

fn is_folded(solver: &Cfr<'_>, form: &SequenceForm) -> bool {
    let whole = Cfr::new(form, Settings::plus().fold(false)).unwrap();
    2 * solver.heap_bytes() < whole.heap_bytes()
}

/// The largest difference between two profiles' probabilities.
fn distance(form: &SequenceForm, first: &[Strategy<f64>], second: &[Strategy<f64>]) -> f64 {
    let mut largest = 0.0;
    for (first, second) in first.iter().zip(second) {
        for infoset in 0..form.treeplex(first.player()).num_infosets() {
            for (a, b) in first.at(form, infoset).iter().zip(second.at(form, infoset)) {
                largest = f64::max(largest, (a - b).abs());
            }
        }
    }
    largest
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn a_folded_run_agrees_with_plain_recursion(
        seed: u64,
        players in 1..=3_usize,
        constant_sum: bool,
        variant in 0..5_usize,
        alternating: bool,
        delay in 0..3_u64,
    ) {
        let recipe = RandomGame {
            players,
            depth: 5,
            constant_sum: constant_sum && players > 1,
            payoffs: Payoffs::Spread,
        };
        let game = recipe.build(seed).with_symmetries(3);
        let form = compile(&game).unwrap();
        let (settings, variant) = variants()[variant];
        let updates = if alternating { Updates::Alternating } else { Updates::Simultaneous };
        let average = run(&form, settings.updates(updates).averaging_delay(delay), 10).average();
        for ((player, infoset), sums) in plain_cfr::solve(&game, variant, alternating, delay, 10) {
            // Whether a set is reached at all can hang on a regret of rounding error.
            if sums.iter().sum::<f64>() > 1e-6 {
                let ours = form.policy(&average[player], &infoset).unwrap();
                for ((_, ours), plain) in ours.into_iter().zip(plain_cfr::matched(&sums)) {
                    prop_assert!((ours - plain).abs() < 1e-7, "{} against {}", ours, plain);
                }
            }
        }
    }
}

/// Rows and columns are repeated unevenly, so uniform play of the quotient is not the game's.
#[test]
fn merged_actions_count_by_their_number() {
    let kind = |index: i64| index.isqrt();
    let cell = |row, column| (kind(row) * 37 + kind(column) * 11 + 3).pow(3) % 101;
    let row = |row| {
        (0..130)
            .map(|column| Rational::from(cell(row, column)))
            .collect()
    };
    let form = compile(&Tree::matrix(&(0..110).map(row).collect::<Vec<_>>())).unwrap();
    for (settings, _) in variants() {
        for iterations in [0, 1, 2, 30] {
            let folded = run(&form, settings, iterations);
            let whole = run(&form, settings.fold(false), iterations);
            assert!(is_folded(&folded, &form));
            assert!(distance(&form, &folded.average(), &whole.average()) < 1e-9);
            assert!(distance(&form, &folded.current(), &whole.current()) < 1e-9);
        }
    }
}

#[test]
fn a_target_is_met_in_the_whole_game() {
    let table = Table::official(5).unwrap().first_missions(3).unwrap();
    let form = compile(&Resistance::new(table).symmetry(false)).unwrap();
    let mut solver = Cfr::new(&form, Settings::predictive_plus()).unwrap();
    let Ok(run) = Driver::new().target(1e-7).run(&mut solver);
    assert!(is_folded(&solver, &form));
    assert_eq!(run.stop, Stop::Target);
    let nash_conv = form.evaluate(&solver.average()).unwrap().nash_conv;
    assert!(nash_conv <= 1e-7);
    assert_eq!(solver.nash_conv(), Some(nash_conv));
}

#[test]
fn a_warm_start_stays_folded_only_if_it_is_symmetric() {
    let form = compile(&Leduc).unwrap();
    let warm = |settings, start: &[_]| {
        let solver = Cfr::new(&form, settings).unwrap();
        solver.starting_from(start).unwrap()
    };
    let symmetric = run(&form, Settings::plus(), 200).average();
    let mut solver = warm(Settings::plus(), &symmetric);
    assert!(is_folded(&solver, &form));
    assert!(distance(&form, &solver.current(), &symmetric) < 1e-12);
    // Its first regrets are the means of the unfolded run's, so it goes about as fast.
    let mut whole = warm(Settings::plus().fold(false), &symmetric);
    let [folded, whole] = [&mut solver, &mut whole].map(|solver| {
        let Ok(_) = Driver::new().iterations(300).run(solver);
        solver.nash_conv().unwrap()
    });
    assert!(
        (folded / whole - 1.0).abs() < 0.3,
        "{folded} against {whole}"
    );

    // One suit of one card is played differently from the other.
    let weight = |infoset, action: usize| match infoset {
        0 => 1.0 + action as f64,
        _ => symmetric[0].at(&form, infoset)[action],
    };
    let first = Strategy::from_weights(&form, 0, weight).unwrap();
    let lopsided = [first, symmetric[1].clone()];
    let [default, whole] = [true, false].map(|fold| {
        let mut solver = warm(Settings::plus().fold(fold), &lopsided);
        let Ok(_) = Driver::new().iterations(20).run(&mut solver);
        saved(&solver)
    });
    assert!(default == whole);
}

/// The committed file was written by release 0.1.0 after 20 iterations, and is never rewritten.
#[test]
fn a_released_checkpoint_goes_on_as_the_release_would() {
    /// The digest that ends that release's checkpoint after 60 iterations.
    const DIGEST: &str = "373582aef1e7b166720500ffe0ee7fd1319f2dabedd4e863406f4c83611f7c5e";
    let form = compile(&Leduc).unwrap();
    let mut resumed = Cfr::new(&form, Settings::plus()).unwrap();
    checkpoint::load(&mut resumed, fixture("leduc-cfr-plus-v1.checkpoint")).unwrap();
    assert_eq!(resumed.iterations(), 20);
    let Ok(_) = Driver::new().iterations(60).run(&mut resumed);
    for solver in [resumed, run(&form, Settings::plus().fold(false), 60)] {
        let digest = saved(&solver).last_chunk::<32>().copied().unwrap();
        assert_eq!(digest.map(|byte| format!("{byte:02x}")).concat(), DIGEST);
    }
}

/// The committed file is never rewritten: every later release must resume it.
#[test]
fn a_folded_checkpoint_resumes_only_with_folding() {
    let form = compile(&Leduc).unwrap();
    let path = fixture("leduc-cfr-plus-folded-v1.checkpoint");
    let mut whole = Cfr::new(&form, Settings::plus().fold(false)).unwrap();
    let refusal = checkpoint::load(&mut whole, &path);
    assert!(matches!(refusal, Err(CheckpointError::Folded)));
    assert_eq!(whole.iterations(), 0);

    // A solver that another checkpoint has unfolded is folded again.
    let mut resumed = Cfr::new(&form, Settings::plus()).unwrap();
    checkpoint::load(&mut resumed, fixture("leduc-cfr-plus-v1.checkpoint")).unwrap();
    checkpoint::load(&mut resumed, &path).unwrap();
    assert_eq!(resumed.iterations(), 20);
    let Ok(_) = Driver::new().iterations(30).run(&mut resumed);
    let unbroken = run(&form, Settings::plus(), 30);
    assert!(is_folded(&resumed, &form));
    assert!(distance(&form, &resumed.average(), &unbroken.average()) < 1e-9);
}

#[test]
fn an_unfolded_run_from_a_symmetric_start_resumes_unfolded() {
    let form = compile(&Leduc).unwrap();
    let start = run(&form, Settings::plus(), 100).average();
    let [mut whole, mut resumed] = [false, true].map(|fold| {
        let solver = Cfr::new(&form, Settings::discounted().fold(fold)).unwrap();
        solver.starting_from(&start).unwrap()
    });
    let file = tempfile::NamedTempFile::new().unwrap();
    let Ok(_) = Driver::new().iterations(10).run(&mut whole);
    checkpoint::save(&whole, &file).unwrap();
    checkpoint::load(&mut resumed, &file).unwrap();
    for solver in [&mut whole, &mut resumed] {
        let Ok(_) = Driver::new().iterations(30).run(solver);
    }
    assert!(saved(&whole) == saved(&resumed));
}
