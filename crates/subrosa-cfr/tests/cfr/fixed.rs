//! CFR on a game of which part is held.

use subrosa_cfr::{Cfr, CfrError, Mccfr, Sampling, Settings};
use subrosa_core::{Driver, Iterative, Rational, Stop, StrategyError, compile};
use subrosa_games::{Kuhn, Leduc};
use subrosa_testkit::{Holding, Payoffs, RandomGame, plain};

use crate::sampled::samplers;

/// Gains are measured by plain recursion, on the tree with chance at the held sets.
#[test]
fn every_solver_approaches_an_equilibrium_of_the_free_sets() {
    let recipe = RandomGame {
        players: 2,
        depth: 5,
        constant_sum: true,
        payoffs: Payoffs::Tied,
    };
    for seed in 0..25 {
        let game = recipe.build(seed);
        let holding = Holding::random(&game, seed, seed % 5);
        let by_chance = holding.as_chance(&game);
        let form = compile(&game).unwrap();
        let weight = |player, &key: &usize, action| holding.weight(player, key, action);
        let fixed = form.fix(weight).unwrap();
        let driver = Driver::new().target(0.02).iterations(2_000_000);

        let mut full = Cfr::new(fixed.rest(), Settings::plus()).unwrap();
        let Ok(_) = driver.run(&mut full);
        let mut answers = vec![(fixed.complete(&full.average()).unwrap(), full.nash_conv())];
        for sampling in samplers() {
            let solver = Mccfr::new(&game, sampling).unwrap();
            let mut solver = solver.fix(&form, &fixed).unwrap();
            assert_eq!(driver.run(&mut solver).unwrap().stop, Stop::Target);
            answers.push((solver.average(&form).unwrap(), solver.nash_conv()));
        }

        for (profile, reported) in answers {
            let policy = |player: usize, key: &usize, action: usize| {
                let probability = form.policy(&profile[player], key).unwrap()[action].1;
                Rational::from_f64(probability).unwrap()
            };
            let best = |player| plain::best_response(&by_chance, player, &policy);
            let nash_conv = (best(0) + best(1) - form.constant_sum().unwrap()).to_f64();
            assert!(nash_conv <= 0.0201, "seed {seed}");
            assert!((nash_conv - reported.unwrap()).abs() < 1e-9, "seed {seed}");

            for (player, strategy) in profile.iter().enumerate() {
                for infoset in 0..form.infosets(player).len() {
                    let held = fixed.at(player, infoset).unwrap_or_default();
                    for (held, played) in held.iter().zip(strategy.at(&form, infoset)) {
                        assert!((held.to_f64() - played).abs() < 1e-15);
                    }
                }
            }
        }
    }
}

#[test]
fn holding_nothing_changes_no_bit() {
    let form = compile(&Leduc).unwrap();
    let nothing = form.fix(|_, _, _| None).unwrap();
    for sampling in samplers() {
        let new = || Mccfr::new(&Leduc, sampling).unwrap();
        let [plain, held] = [new(), new().fix(&form, &nothing).unwrap()].map(|mut solver| {
            Driver::new().iterations(200).run(&mut solver).unwrap();
            solver.average(&form).unwrap()
        });
        assert!(plain == held);
    }
}

#[test]
fn another_games_held_sets_are_refused() {
    let game = Kuhn::default();
    let form = compile(&game).unwrap();
    let other = compile(&Leduc).unwrap().fix(|_, _, _| None).unwrap();
    let solver = Mccfr::new(&game, Sampling::external()).unwrap();
    assert_eq!(
        solver.fix(&form, &other).unwrap_err(),
        CfrError::Strategy(StrategyError::WrongGame(0))
    );
}
