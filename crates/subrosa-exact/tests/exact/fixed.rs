//! The exact solvers on a game of which part is held.

use proptest::prelude::*;
use subrosa_core::{Game, compile};
use subrosa_exact::{Lemke, Lp};
use subrosa_testkit::{Holding, Payoffs, RandomGame, cases, plain};

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn nobody_gains_at_their_free_sets(seed: u64, constant_sum: bool, quarters in 0..=4_u64) {
        let recipe = RandomGame { players: 2, depth: 7, constant_sum, payoffs: Payoffs::Tied };
        let game = recipe.build(seed);
        let holding = Holding::random(&game, seed, quarters);
        let by_chance = holding.as_chance(&game);
        let form = compile(&game).unwrap();
        let fixed = form.fix(|player, &key, action| holding.weight(player, key, action)).unwrap();

        let mut found = vec![Lemke::new().solve(fixed.rest()).unwrap()];
        if constant_sum {
            found.push(Lp::new().solve(fixed.rest()).unwrap());
        }
        for equilibrium in found {
            let whole = fixed.complete(equilibrium.strategies()).unwrap();
            let policy = |player: usize, key: &usize, action: usize| {
                form.policy(&whole[player], key).unwrap()[action].1.clone()
            };
            for (player, value) in equilibrium.values().iter().enumerate() {
                prop_assert_eq!(&plain::value(&game, &game.root(), player, &policy), value);
                prop_assert_eq!(&plain::best_response(&by_chance, player, &policy), value);
            }
        }
    }
}
