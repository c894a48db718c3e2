//! Bad settings, games that are too large, and being stopped.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use subrosa_core::{Control, Interrupted, Progress, compile};
use subrosa_games::Kuhn;
use subrosa_logit::{Logit, LogitError};
use subrosa_testkit::q;

use crate::games;

#[test]
fn lambda_must_be_finite_and_not_negative() {
    let form = compile(&Kuhn::default()).unwrap();
    for lambda in [-1.0, f64::INFINITY, f64::NAN] {
        let error = Logit::new().lambda(lambda).solve(&form).unwrap_err();
        assert!(matches!(error, LogitError::BadLambda(_)), "{error}");
    }
}

#[test]
fn a_game_past_the_limit_is_refused_with_its_size() {
    let form = compile(&games::random(&[5_000], 10, 0)).unwrap();
    assert!(!Logit::suits(&form));
    let error = Logit::new().solve(&form).unwrap_err().to_string();
    assert!(
        error.contains("5000 sequences, and this one has 5001"),
        "{error}"
    );
}

#[test]
fn a_lambda_is_refused_where_beliefs_are_not_kept() {
    let game = games::repeated(&games::random(&[4; 3], 10, 0), 4_000);
    let outcome = Logit::new().lambda(1.0).solve(&compile(&game).unwrap());
    assert_eq!(outcome, Err(LogitError::NoBeliefs));
}

#[test]
fn payoffs_beyond_floats_are_refused() {
    let game = games::with_payoffs(&games::random(&[2; 3], 10, 0), |_, x| x * q("1e400"));
    let error = Logit::new().solve(&compile(&game).unwrap()).unwrap_err();
    assert!(matches!(error, LogitError::FloatRange(_)), "{error}");
}

#[test]
fn cancelling_stops_the_path_at_that_step() {
    let control = Control::new();
    let canceller = control.clone();
    let last_step = Arc::new(AtomicU64::new(0));
    let seen = last_step.clone();
    let control = control.on_progress(move |progress| {
        if let Progress::Iterations(step) = progress {
            seen.store(step, Ordering::Relaxed);
            if step == 5 {
                canceller.cancel();
            }
        }
    });
    let form = compile(&Kuhn::new(3).unwrap()).unwrap();
    let outcome = Logit::new().control(control).solve(&form);
    assert_eq!(outcome, Err(Interrupted::Cancelled.into()));
    assert_eq!(last_step.load(Ordering::Relaxed), 5);
}
