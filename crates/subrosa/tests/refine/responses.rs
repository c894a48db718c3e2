//! A best response to stored strategies.

use proptest::prelude::*;
use subrosa::{Method, Solution, Solver, games::Kuhn};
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
