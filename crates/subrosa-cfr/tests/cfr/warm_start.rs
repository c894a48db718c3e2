//! Starting from a given profile.

use subrosa_cfr::{Cfr, CfrError, Mccfr, Sampling, Settings};
use subrosa_core::{
    Driver, Iterative, Random, Rational, SequenceForm, Stop, Strategy, StrategyError, compile,
};
use subrosa_games::{Kuhn, Leduc};
use subrosa_testkit::{Payoffs, RandomGame};

use crate::full_width::variants;
use crate::sampled::samplers;

/// An equilibrium of `form`, with each probability changed at random by about a hundredth.
fn disturbed_equilibrium(form: &SequenceForm) -> Vec<Strategy<f64>> {
    let mut solver = Cfr::new(form, Settings::discounted()).unwrap();
    let Ok(_) = Driver::new().iterations(800).run(&mut solver);
    let mut random = Random::new(1);
    let disturb = |strategy: &Strategy<f64>| {
        let weight = |infoset, action: usize| {
            let probability = strategy.at(form, infoset)[action];
            probability + 0.01 * (probability + 0.1) * random.unit()
        };
        Strategy::from_weights(form, strategy.player(), weight).unwrap()
    };
    solver.average().iter().map(disturb).collect()
}

/// Everyone always takes their first action.
pub(crate) fn poor(form: &SequenceForm) -> Vec<Strategy<f64>> {
    let first = |_, action| if action == 0 { 1.0 } else { 0.0 };
    (0..form.num_players())
        .map(|player| Strategy::from_weights(form, player, first).unwrap())
        .collect()
}

fn iterations_to(target: f64, mut solver: impl Iterative) -> u64 {
    let driver = Driver::new().target(target).iterations(5_000_000);
    let run = driver.run(&mut solver).unwrap();
    assert_eq!(run.stop, Stop::Target);
    run.iterations
}

fn nash_conv_after(iterations: u64, mut solver: impl Iterative) -> f64 {
    Driver::new()
        .iterations(iterations)
        .run(&mut solver)
        .unwrap();
    solver.nash_conv().unwrap()
}

#[test]
fn the_profile_is_the_average_before_any_step() {
    for seed in 0..60 {
        let recipe = RandomGame {
            players: 1 + seed as usize % 3,
            depth: seed as usize % 7,
            constant_sum: seed % 2 == 0,
            payoffs: Payoffs::Extreme,
        };
        let game = recipe.build(seed);
        let form = compile(&game).unwrap();
        let profile = poor(&form);
        for (settings, _) in variants() {
            let solver = Cfr::new(&form, settings.averaging_delay(seed % 4)).unwrap();
            let solver = solver.starting_from(&profile).unwrap();
            assert_eq!(solver.average(), profile);
            assert_eq!(solver.current(), profile);
            assert!(nash_conv_after(20, solver).is_finite());
        }
        let solver = Mccfr::new(&game, Sampling::outcome()).unwrap();
        let solver = solver.starting_from(&form, &profile).unwrap();
        assert_eq!(solver.average(&form).unwrap(), profile);
        assert!(nash_conv_after(20, solver).is_finite());
    }
}

#[test]
fn full_width_cfr_stays_near_a_good_start_and_goes_on_from_it() {
    let form = compile(&Leduc).unwrap();
    let start = disturbed_equilibrium(&form);
    let nash_conv = form.evaluate(&start).unwrap().nash_conv;
    for (settings, _) in variants() {
        let cold = || Cfr::new(&form, settings).unwrap();
        let warm = || cold().starting_from(&start).unwrap();
        for iterations in [1, 3, 10] {
            assert!(nash_conv_after(iterations, warm()) < 1.2 * nash_conv);
        }
        let [warm, cold] = [warm(), cold()].map(|solver| iterations_to(nash_conv / 2.0, solver));
        assert!(2 * warm < cold, "{settings:?}: {warm} against {cold}");
    }
}

#[test]
fn sampling_stays_near_a_good_start_and_goes_on_from_it() {
    let form = compile(&Leduc).unwrap();
    let mut rough = Cfr::new(&form, Settings::plus()).unwrap();
    let Ok(_) = Driver::new().target(0.25).run(&mut rough);
    let start = rough.average();
    let nash_conv = rough.nash_conv().unwrap();
    for sampling in samplers() {
        let cold = || {
            Mccfr::new(&Leduc, sampling)
                .unwrap()
                .measured_on(&form)
                .unwrap()
        };
        let warm = || cold().starting_from(&form, &start).unwrap();
        for iterations in [1, 30, 300] {
            assert!(nash_conv_after(iterations, warm()) < 1.2 * nash_conv);
        }
        assert!(nash_conv_after(2_000, warm()) < nash_conv_after(2_000, cold()) / 2.0);
        if sampling == Sampling::external() {
            let target = 0.8 * nash_conv;
            assert!(iterations_to(target, warm()) < iterations_to(target, cold()));
        }
    }
}

#[test]
fn a_poor_start_still_converges() {
    let form = compile(&Leduc).unwrap();
    for (settings, _) in variants() {
        let cold = || Cfr::new(&form, settings).unwrap();
        let warm = cold().starting_from(&poor(&form)).unwrap();
        assert!(iterations_to(0.03, warm) < 3 * iterations_to(0.03, cold()));
    }
    let game = Kuhn::default();
    let form = compile(&game).unwrap();
    for sampling in samplers() {
        let solver = Mccfr::new(&game, sampling).unwrap();
        let warm = solver.starting_from(&form, &poor(&form)).unwrap();
        assert!(nash_conv_after(100_000, warm) < 0.04, "{sampling:?}");
    }
}

#[test]
fn a_start_and_held_sets_combine_in_either_order() {
    let game = Kuhn::default();
    let form = compile(&game).unwrap();
    let fixed = form
        .fix(|player, _, _| (player == 1).then_some(Rational::ONE))
        .unwrap();
    let start = poor(&form);
    let new = || Mccfr::new(&game, Sampling::external()).unwrap();
    let solvers = [
        new()
            .fix(&form, &fixed)
            .unwrap()
            .starting_from(&form, &start),
        new()
            .starting_from(&form, &start)
            .unwrap()
            .fix(&form, &fixed),
    ];
    let [first, second] = solvers.map(|solver| {
        let mut solver = solver.unwrap();
        assert_eq!(solver.average(&form).unwrap()[0], start[0]);
        Driver::new().iterations(20_000).run(&mut solver).unwrap();
        solver.average(&form).unwrap()
    });
    assert_eq!(first, second);
    assert_eq!(first[1], Strategy::uniform(&form, 1).unwrap());
    assert!(form.values(&first).unwrap()[0] > 0.49);
}

#[test]
fn another_games_profile_is_refused() {
    let form = compile(&Leduc).unwrap();
    let other = poor(&compile(&Kuhn::default()).unwrap());
    let full = Cfr::new(&form, Settings::plus()).unwrap();
    let wrong_game = CfrError::Strategy(StrategyError::WrongGame(0));
    assert_eq!(full.starting_from(&other).unwrap_err(), wrong_game);
    let sampled = Mccfr::new(&Leduc, Sampling::external()).unwrap();
    assert_eq!(
        sampled.starting_from(&form, &other).unwrap_err(),
        wrong_game
    );
}
