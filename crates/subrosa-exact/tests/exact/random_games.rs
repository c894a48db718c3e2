use proptest::prelude::*;
use subrosa_core::{Compiled, Game, Rational, compile};
use subrosa_exact::{Equilibrium, Lemke, Lp, NormalForm};
use subrosa_games::resistance::{Resistance, Table};
use subrosa_testkit::{Payoffs, RandomGame, Tree, cases, plain};

use crate::ARITHMETICS;

/// Checks an equilibrium by plain recursion on the tree.
pub(crate) fn assert_is_equilibrium(game: &Tree, form: &Compiled<Tree>, found: &Equilibrium) {
    let policy = |player: usize, infoset: &usize, action: usize| {
        form.policy(&found.strategies()[player], infoset).unwrap()[action]
            .1
            .clone()
    };
    for player in 0..2 {
        assert_eq!(
            plain::value(game, &game.root(), player, &policy),
            found.values()[player]
        );
        assert_eq!(
            plain::best_response(game, player, &policy),
            found.values()[player]
        );
        for infoset in 0..form.treeplex(player).num_infosets() {
            assert_eq!(
                found.strategies()[player]
                    .at(form, infoset)
                    .iter()
                    .sum::<Rational>(),
                Rational::ONE
            );
        }
    }
}

pub(crate) fn payoffs() -> impl Strategy<Value = Payoffs> {
    prop_oneof![2 => Just(Payoffs::Tied), 1 => Just(Payoffs::Spread), 1 => Just(Payoffs::Extreme)]
}

fn table() -> impl Strategy<Value = Table> {
    (3..=5_usize, prop_oneof![Just(1), Just(3), Just(5)]).prop_flat_map(|(players, rounds)| {
        let players = if rounds == 5 { players.min(4) } else { players };
        let parts = (
            proptest::collection::vec(1..=players, rounds),
            1..players,
            proptest::collection::vec(1..=rounds, 0..2),
        );
        parts.prop_map(move |(sizes, spies, two_fails)| {
            Table::custom(players, &sizes)
                .and_then(|table| table.with_spies(spies)?.with_two_fails(&two_fails))
                .unwrap()
        })
    })
}

proptest! {
    #![proptest_config(cases(600))]

    #[test]
    fn lp_normal_form_and_lemke_agree(seed: u64, depth in 0..=9_usize, payoffs in payoffs()) {
        let game = RandomGame { players: 2, depth, constant_sum: true, payoffs }.build(seed);
        let form = compile(&game).unwrap();
        let mut found = Vec::new();
        for &arithmetic in ARITHMETICS {
            found.push(Lp::new().arithmetic(arithmetic).solve(&form).unwrap());
            found.push(Lemke::new().arithmetic(arithmetic).solve(&form).unwrap());
        }
        if let Ok(matrix) = NormalForm::new_with(&form, 2_000, Default::default()) {
            found.push(matrix.solve(&Lp::new()).unwrap());
        }
        for equilibrium in &found {
            assert_is_equilibrium(&game, &form, equilibrium);
            prop_assert_eq!(equilibrium.values(), found[0].values());
        }
    }

    #[test]
    fn hidden_symmetries_change_no_value(seed: u64, depth in 5..=9_usize, payoffs in payoffs()) {
        let game = RandomGame { players: 2, depth, constant_sum: true, payoffs }.build(seed);
        let symmetric = game.with_symmetries(3);
        let form = compile(&symmetric).unwrap();
        let found = Lp::new().solve(&form).unwrap();
        let plain = Lp::new().fold(false).solve(&compile(&game).unwrap()).unwrap();
        assert_is_equilibrium(&symmetric, &form, &found);
        prop_assert_eq!(found.values(), plain.values());
    }

    #[test]
    fn lemke_solves_general_sum_games(seed: u64, depth in 1..=9_usize, payoffs in payoffs()) {
        let game = RandomGame { players: 2, depth, constant_sum: false, payoffs }.build(seed);
        let form = compile(&game).unwrap();
        assert_is_equilibrium(&game, &form, &Lemke::new().solve(&form).unwrap());
    }
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn symmetry_does_not_change_the_resistances_value(table in table()) {
        let value = |symmetry| {
            Lp::new()
                .solve(&compile(&Resistance::new(table.clone()).symmetry(symmetry)).unwrap())
                .unwrap()
                .values()
                .to_vec()
        };
        prop_assert_eq!(value(true), value(false));
    }
}
