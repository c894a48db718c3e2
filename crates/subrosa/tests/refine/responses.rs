//! A best response to stored strategies.

use proptest::prelude::*;
use subrosa::{Limits, Method, Solution, Solver, SolverError, games::Kuhn};
use subrosa_testkit::{Payoffs, RandomGame, cases, plain};

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn it_earns_what_a_plain_recursion_finds(players in 1..=3_usize, seat: usize, seed: u64) {
        let recipe = RandomGame { players, depth: 4, constant_sum: false, payoffs: Payoffs::Spread };
        let game = recipe.build(seed);
        let player = seat % players;
        let rough = Solver::new().method(Method::Cfr).iterations(2).solve(&game).unwrap();
        let reply = Solver::new().best_response(&game, player, &rough).unwrap();
        let policy = |mover, set: &usize, index| {
            let actions = reply.infoset(mover, &set.to_string()).unwrap().actions();
            let played = actions.iter().find(|action| action.index() == Some(index));
            played.map_or(0.into(), |action| action.exact_probability().unwrap().clone())
        };
        let most = plain::best_response(&game, player, &policy);
        prop_assert_eq!(&reply.exact_values().unwrap()[player], &most);
        for set in reply.infosets() {
            prop_assert_eq!(set.is_fixed(), set.player() != player);
        }
        prop_assert!(reply.verify_on(&game).unwrap().passed());
    }
}

#[test]
fn a_player_who_is_not_in_the_game_is_refused() {
    let refused = Solver::new().best_response(&Kuhn::default(), 2, &Solution::empty());
    assert!(
        refused
            .unwrap_err()
            .to_string()
            .contains("no player index 2")
    );
}

#[test]
fn a_setting_that_it_would_ignore_is_refused() {
    for (solver, name) in [
        (Solver::new().method(Method::Lp), "method"),
        (Solver::new().iterations(5), "iterations"),
        (Solver::new().against_uniform(), "against"),
    ] {
        let refused = solver.best_response(&Kuhn::default(), 0, &Solution::empty());
        assert!(matches!(refused, Err(SolverError::Conflict { other, .. }) if other == name));
    }
}

#[test]
fn the_limit_on_digits_bounds_the_opponents_strategy() {
    let game = Kuhn::default();
    let rough = Solver::new().method(Method::Cfr).iterations(7).solve(&game);
    let solver = Solver::new().against(rough.unwrap());
    assert!(solver.solve(&game).is_ok());
    let error = solver
        .limits(Limits::new().digits(3))
        .solve(&game)
        .unwrap_err();
    assert!(error.to_string().contains("cannot play against"), "{error}");
}
