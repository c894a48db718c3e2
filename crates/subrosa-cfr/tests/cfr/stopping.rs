//! A stop is heeded in the set-up, in a measurement and within a pass.

use std::cell::Cell;

use subrosa_cfr::{Cfr, CfrError, Mccfr, Sampling, Settings};
use subrosa_core::{Control, Driver, Interrupted, Iterative, Stop, compile};
use subrosa_games::LiarsDice;
use subrosa_testkit::Tree;

#[test]
fn the_set_up_and_a_measurement_can_be_cancelled() {
    let form = compile(&LiarsDice).unwrap();
    let control = Control::new();
    let full = Cfr::new_with(&form, Settings::plus(), control.clone()).unwrap();
    let sampled = Mccfr::new(&LiarsDice, Sampling::outcome()).unwrap();
    let sampled = sampled.measured_on(&form).unwrap();
    assert_eq!(full.nash_conv_with(&control), Ok(full.nash_conv()));

    control.cancel();
    assert_eq!(full.nash_conv_with(&control), Err(Interrupted::Cancelled));
    assert_eq!(
        sampled.nash_conv_with(&control),
        Err(Interrupted::Cancelled)
    );
    assert_eq!(
        Cfr::new_with(&form, Settings::plus(), control).unwrap_err(),
        CfrError::Interrupted(Interrupted::Cancelled)
    );
}

/// The bucketing counts the decisions, and cancels the run at one of them.
#[test]
fn a_pass_visits_few_nodes_after_a_cancellation() {
    let game = Tree::chain(100_000);
    for last in [1, 5_000, 150_000] {
        let control = Control::new();
        let decisions = Cell::new(0);
        let count = |&node: &usize| {
            decisions.set(decisions.get() + 1);
            if decisions.get() == last {
                control.cancel();
            }
            node
        };
        let mut solver = Mccfr::bucketed(&game, Sampling::chance(), "nodes", count).unwrap();
        let run = Driver::new().control(control.clone()).run(&mut solver);
        assert_eq!(run.unwrap().stop, Stop::Cancelled);
        assert!(decisions.get() - last <= 256);
    }
}
