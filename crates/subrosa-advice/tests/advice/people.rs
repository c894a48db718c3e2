//! The games that people played, from the folder in `SUBROSA_TABLES`. They are not part of the project.

use std::path::PathBuf;

use subrosa_advice::{Fitting, Model, TableLog};
use subrosa_core::Limits;

fn tables(name: &str) -> Vec<TableLog> {
    let folder = PathBuf::from(std::env::var_os("SUBROSA_TABLES").expect("SUBROSA_TABLES is set"));
    TableLog::open_all(folder.join(name), Limits::new()).unwrap()
}

/// The bounds are the log-losses of a logit of 25 features. The built-in model has seen these games,
/// so the next test is the one that holds any out.
#[test]
#[ignore = "needs the games that people played"]
fn every_game_is_accepted_and_the_built_in_model_reads_them() {
    let mut all = tables("avalon.jsonl.gz");
    all.extend(tables("secret-hitler.jsonl.gz"));
    assert_eq!(all.len(), 11_091);
    assert!(
        all.iter()
            .all(|log| log.expected().is_none() && log.check_roles().unwrap())
    );
    let fitted = Fitting::starting_from(Model::built_in())
        .folds(0)
        .run(&all)
        .unwrap();
    for (score, bound) in fitted.start().iter().zip([2.85, 1.49, 3.28, 2.67]) {
        assert!(score.log_loss < bound, "{score:?}");
    }
    assert_eq!(fitted.start().len(), 4);
}

#[test]
#[ignore = "needs the games that people played"]
fn a_fresh_fit_reads_games_that_it_has_not_seen() {
    let fitted = Fitting::new()
        .folds(2)
        .run(&tables("avalon.jsonl.gz")[..2_000])
        .unwrap();
    let [middle, end] = fitted.held_out() else {
        panic!("two moments are scored")
    };
    assert!(
        middle.log_loss < 2.85 && end.log_loss < 1.49,
        "{middle:?} {end:?}"
    );
    for bin in &end.calibration {
        assert!((bin.stated - bin.observed).abs() < 0.07, "{bin:?}");
    }
}
