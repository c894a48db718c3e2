use proptest::{prop_assert, prop_assert_eq, proptest};
use subrosa_core::{Fixed, Rational, Strategy, StrategyError, compile};
use subrosa_testkit::{Holding, Payoffs, RandomGame, Tree, cases, plain, q};

proptest! {
    #![proptest_config(cases(400))]

    /// A share of 0 holds nothing, and one of 4 holds everything.
    #[test]
    fn the_rest_is_the_game_with_chance_at_the_held_sets(
        seed: u64,
        players in 1..=3_usize,
        constant_sum: bool,
        quarters in 0..=4_u64,
    ) {
        let recipe = RandomGame { players, depth: 6, constant_sum, payoffs: Payoffs::Spread };
        let game = recipe.build(seed);
        let holding = Holding::random(&game, seed, quarters);
        let by_chance = holding.as_chance(&game);
        let form = compile(&game).unwrap();
        let fixed = form.fix(|player, &key, action| holding.weight(player, key, action)).unwrap();
        let rest = fixed.rest();

        let independent = compile(&by_chance).unwrap();
        prop_assert_eq!(&rest.summary().infosets, &independent.summary().infosets);
        prop_assert_eq!(&rest.summary().sequences, &independent.summary().sequences);
        prop_assert_eq!(rest.constant_sum(), form.constant_sum());

        let weight = |&key: &usize, action: usize| {
            Rational::from((key + 3 * action) % 4 + usize::from(action == 0))
        };
        let whole: Vec<_> = (0..players).map(|p| form.strategy(p, weight).unwrap()).collect();
        let free = fixed.restrict(&whole).unwrap();
        let completed = fixed.complete(&free).unwrap();
        let evaluation = rest.evaluate(&free).unwrap();
        prop_assert_eq!(&fixed.restrict(&completed).unwrap(), &free);
        prop_assert_eq!(&form.values(&completed).unwrap(), &evaluation.values);

        let policy = |player: usize, key: &usize, action: usize| {
            form.policy(&whole[player], key).unwrap()[action].1.clone()
        };
        for (player, strategy) in completed.iter().enumerate() {
            let value = plain::value(&by_chance, &(game.nodes.len() - 1), player, &policy);
            prop_assert_eq!(&evaluation.values[player], &value);
            let best = plain::best_response(&by_chance, player, &policy);
            prop_assert_eq!(&evaluation.best_responses[player], &best);
            for (infoset, &key) in form.infosets(player).iter().enumerate() {
                let held = fixed.at(player, infoset);
                prop_assert_eq!(held.is_some(), holding.weight(player, key, 0).is_some());
                prop_assert!(held.is_none_or(|held| held == strategy.at(&form, infoset)));
            }
        }
    }
}

#[test]
fn the_fingerprint_follows_the_held_probabilities_even_where_the_payoffs_do_not() {
    let form = compile(&Tree::matrix(&[vec![q("1"), q("1")], vec![q("2"), q("2")]])).unwrap();
    let of = |weights: [i64; 2]| {
        let held = [(1, 0, weights.map(Rational::from).to_vec())];
        Fixed::new(&form, held).unwrap().rest().fingerprint()
    };
    assert_eq!(of([1, 2]), of([2, 4]));
    assert_ne!(of([1, 2]), of([2, 1]));
    assert_ne!(of([1, 2]), form.fingerprint());
    let nothing = Fixed::new(&form, []).unwrap();
    assert_eq!(nothing.rest().fingerprint(), form.fingerprint());
}

#[test]
fn bad_holdings_and_profiles_are_errors() {
    let form = compile(&Tree::chain(4)).unwrap();
    let hold = |sets: &[(usize, usize, &[i64])]| {
        let held = sets.iter().map(|&(player, infoset, weights)| {
            (player, infoset, weights.iter().map(|&w| w.into()).collect())
        });
        Fixed::new(&form, held)
    };
    let error = |sets: &[(usize, usize, &[i64])]| hold(sets).unwrap_err();
    assert_eq!(error(&[(2, 0, &[1, 1])]), StrategyError::UnknownPlayer(2));
    assert_eq!(error(&[(1, 2, &[1, 1])]), StrategyError::WrongGame(1));
    for (sets, problem) in [
        (&[(0, 1, &[1][..])][..], "one for each action"),
        (&[(0, 1, &[0, 0])], "all zero"),
        (&[(0, 1, &[2, -1])], "negative"),
        (&[(0, 1, &[1, 1]), (0, 1, &[1, 1])], "twice"),
    ] {
        assert!(error(sets).to_string().contains(problem), "{problem}");
    }

    let fixed = hold(&[(0, 1, &[1, 1])]).unwrap();
    let uniform = |form| [0, 1].map(|player| Strategy::<f64>::uniform(form, player).unwrap());
    let wrong_game = Err(StrategyError::WrongGame(0));
    assert_eq!(fixed.complete(&uniform(fixed.whole())), wrong_game);
    assert_eq!(fixed.restrict(&uniform(fixed.rest())), wrong_game);
    assert_eq!(fixed.at(0, 2), None);
    assert_eq!(fixed.at(2, 0), None);
}

#[test]
fn a_long_product_of_held_probabilities_is_refused() {
    let form = compile(&Tree::chain(2_000)).unwrap();
    let refusal = form.fix(|_, _, action| Some(q(["1", "1e-30"][action])));
    assert!(refusal.unwrap_err().to_string().contains("limit on digits"));
}
