//! A stop is heeded in every phase, also within one pivot.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use subrosa_core::{BigInt, Control, Interrupted, Progress, Random, Rational, compile};
use subrosa_exact::{Lcp, Lemke, Lp, NormalForm, SolveError};
use subrosa_games::Leduc;
use subrosa_testkit::Tree;

use crate::ARITHMETICS;

const CANCELLED: Option<SolveError> = Some(SolveError::Interrupted(Interrupted::Cancelled));
const TIMED_OUT: Option<SolveError> = Some(SolveError::Interrupted(Interrupted::TimeLimit));

/// A square of random whole numbers of this many 64-bit words.
fn dense(size: usize, words: usize) -> Vec<Vec<Rational>> {
    let mut random = Random::new(1);
    let mut cell = || {
        let mut number = BigInt::from(0);
        for _ in 0..words {
            number = (number << 64) + random.bits();
        }
        Rational::from(number)
    };
    (0..size)
        .map(|_| (0..size).map(|_| cell()).collect())
        .collect()
}

/// A control that cancels at the report of pivot `last`, and the latest pivot reported to it.
fn cancelling_at(last: u64) -> (Control, Arc<AtomicU64>) {
    let control = Control::new();
    let latest = Arc::new(AtomicU64::new(0));
    let seen = latest.clone();
    let observed = control.clone().on_progress(move |progress| {
        if let Progress::Pivots(pivots) = progress {
            seen.store(pivots, Ordering::Relaxed);
            if pivots >= last {
                control.cancel();
            }
        }
    });
    (observed, latest)
}

/// Floats finish this game in a moment. To solve their basis exactly would take minutes, all without
/// a pivot, so a solver that looked at the control only between pivots would not end this test.
#[test]
fn a_time_limit_stops_an_exact_factoring() {
    let form = compile(&Tree::matrix(&dense(100, 100))).unwrap();
    for &arithmetic in ARITHMETICS {
        let control = Control::new().time_limit(Duration::from_millis(700));
        let lp = Lp::new().arithmetic(arithmetic).control(control);
        assert_eq!(lp.solve(&form).err(), TIMED_OUT);
    }
}

#[test]
fn no_pivot_follows_a_cancellation() {
    let form = compile(&Leduc).unwrap();
    let rows = dense(30, 1);
    let m = (0..30).flat_map(|row| (0..30).map(move |column| (row, column)));
    let m = m.map(|(row, column)| (row, column, rows[row][column].clone()));
    let problem = Lcp::sparse(m, vec![-Rational::ONE; 30]).unwrap();
    for last in [0, 2, 64] {
        let (control, latest) = cancelling_at(last);
        assert_eq!(Lemke::new().control(control).solve(&form).err(), CANCELLED);
        assert_eq!(latest.load(Ordering::Relaxed), last);
        let (control, latest) = cancelling_at(last);
        assert_eq!(Lp::new().control(control).solve(&form).err(), CANCELLED);
        assert_eq!(latest.load(Ordering::Relaxed), last.next_multiple_of(64));
    }
    let (control, _) = cancelling_at(1);
    assert_eq!(
        Lemke::new().control(control).solve_lcp(&problem).err(),
        CANCELLED
    );
}

#[test]
fn a_control_that_is_cancelled_already_stops_every_solver() {
    let control = Control::new();
    control.cancel();
    for game in [Tree::matrix(&dense(100, 1)), Tree::chain(1_000)] {
        let form = compile(&game).unwrap();
        assert_eq!(
            Lp::new().control(control.clone()).solve(&form).err(),
            CANCELLED
        );
        assert_eq!(
            Lemke::new().control(control.clone()).solve(&form).err(),
            CANCELLED
        );
        assert_eq!(
            NormalForm::new_with(&form, 1 << 20, control.clone()).err(),
            CANCELLED
        );
        #[cfg(feature = "lp-float")]
        assert_eq!(
            subrosa_exact::FloatLp::new()
                .solve_with(&form, control.clone())
                .err(),
            CANCELLED
        );
    }
}

#[cfg(feature = "lp-float")]
#[test]
fn the_float_lp_is_stopped_on_its_worker_and_otherwise_gives_the_same_answer() {
    use subrosa_exact::FloatLp;

    let form = compile(&Leduc).unwrap();
    let lp = FloatLp::new();
    let on_worker = lp.solve_with(&form, Control::new()).unwrap();
    assert!(on_worker == lp.solve(&form).unwrap());

    let form = compile(&Tree::matrix(&dense(200, 1))).unwrap();
    let limit = Duration::from_millis(2);
    assert_eq!(lp.time_limit(limit).solve(&form).err(), TIMED_OUT);
    let control = Control::new().time_limit(limit);
    assert_eq!(lp.solve_with(&form, control).err(), TIMED_OUT);
}
