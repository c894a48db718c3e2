use proptest::{prop_assert, prop_assert_eq, proptest};
use subrosa_core::{
    Control, Game, Interrupted, Limits, Rational, Strategy, StrategyError, Summary, compile,
};
use subrosa_testkit::{Payoffs, RandomGame, Tree, TreeNode, cases, plain, q};

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn the_sequence_form_agrees_with_plain_recursion(
        seed: u64,
        players in 1..=3_usize,
        constant_sum: bool,
        salt in 0..99_usize,
    ) {
        let game = RandomGame {
            players,
            depth: 6,
            constant_sum,
            payoffs: Payoffs::Tied,
        }
        .build(seed);
        let form = compile(&game).unwrap();
        prop_assert_eq!(form.summary().nodes, game.nodes.len() as u64);
        prop_assert_eq!(
            form.summary(),
            &Summary::of(&game, Limits::new(), Control::new()).unwrap()
        );
        prop_assert!(!constant_sum || form.constant_sum().is_some());

        let weight = |&infoset: &usize, action: usize| {
            Rational::from((infoset + salt * action) % 4 + usize::from(action == 0))
        };
        let profile: Vec<_> = (0..players)
            .map(|player| form.strategy(player, weight).unwrap())
            .collect();
        let policy = |player: usize, infoset: &usize, action: usize| {
            form.policy(&profile[player], infoset).unwrap()[action]
                .1
                .clone()
        };
        let exact = form.evaluate(&profile).unwrap();
        let float = form
            .evaluate(&profile.iter().map(Strategy::to_f64).collect::<Vec<_>>())
            .unwrap();
        prop_assert_eq!(&form.values(&profile).unwrap(), &exact.values);

        let mut gains = Rational::ZERO;
        for player in 0..players {
            let value = plain::value(&game, &game.root(), player, &policy);
            let best = plain::best_response(&game, player, &policy);
            prop_assert_eq!(&exact.values[player], &value);
            prop_assert_eq!(&exact.best_responses[player], &best);
            prop_assert!((float.values[player] - value.to_f64()).abs() < 1e-12);

            let response = form.best_response(player, &profile).unwrap();
            let mut deviation = profile.clone();
            deviation[player] = response.strategy;
            prop_assert_eq!(&response.value, &best);
            prop_assert_eq!(&form.values(&deviation).unwrap()[player], &best);
            gains += best - value;

            let plan = profile[player].realization_plan(&form).unwrap();
            let again = Strategy::from_realization_plan(&form, player, plan.clone()).unwrap();
            prop_assert_eq!(again.realization_plan(&form).unwrap(), plan);
        }
        prop_assert!((float.nash_conv - gains.to_f64()).abs() < 1e-12);
        prop_assert_eq!(exact.nash_conv, gains);
    }
}

fn pennies() -> Tree {
    Tree::matrix(&[vec![q("1"), q("-1")], vec![q("-1"), q("1")]])
}

#[test]
fn a_huge_first_leaf_does_not_swamp_a_general_sum_game() {
    let mut game = Tree::new(1);
    let leaves = ["-1e30", "1/4"].map(|payoff| game.add(TreeNode::Leaf(vec![q(payoff)])));
    game.add(TreeNode::Decision(0, 0, leaves.into()));
    let form = compile(&game).unwrap();
    assert_eq!(
        form.values(&[form.strategy(0, |_, action| action as f64).unwrap()])
            .unwrap(),
        [0.25]
    );
}

#[test]
fn bad_strategies_are_errors() {
    let form = compile(&pennies()).unwrap();
    for weight in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            form.strategy(0, |_, _| weight),
            Err(StrategyError::BadWeights { infoset: 0, .. })
        ));
    }
    assert_eq!(
        Strategy::<f64>::uniform(&form, 2),
        Err(StrategyError::UnknownPlayer(2))
    );
    let [first, second] = [0, 1].map(|player| Strategy::<f64>::uniform(&form, player).unwrap());
    assert_eq!(
        form.evaluate(&[second.clone(), first.clone()]),
        Err(StrategyError::WrongProfile(2))
    );
    let other = compile(&Tree::chain(5)).unwrap();
    assert_eq!(
        other.evaluate(&[first, second]),
        Err(StrategyError::WrongGame(0))
    );
}

#[test]
fn a_float_strategy_becomes_an_exact_distribution() {
    let form = compile(&Tree::matrix(&[vec![q("1")], vec![q("2")], vec![q("3")]])).unwrap();
    let exact = Strategy::<f64>::uniform(&form, 0)
        .unwrap()
        .to_exact(&form)
        .unwrap();
    assert_eq!(exact.at(&form, 0).iter().sum::<Rational>(), Rational::ONE);
    assert!((form.guarantee(&exact).unwrap() - q("2")).abs() < q("1e-15"));
}

#[test]
fn the_fingerprint_follows_the_payoffs_and_not_their_spelling() {
    let of = |cell: Rational| {
        compile(&Tree::matrix(&[vec![q("1"), cell]]))
            .unwrap()
            .fingerprint()
    };
    assert_eq!(of(Rational::new(2, 4)), of(q("0.5")));
    assert_ne!(of(q("0.5")), of(q("0.5000000000000000000001")));
}

/// One set of four actions has as many sequences as two sets of two.
#[test]
fn a_strategy_for_another_tree_of_the_same_size_is_refused() {
    let [wide, deep] = [true, false].map(|is_wide| {
        let mut game = Tree::new(1);
        let leaf = game.add(TreeNode::Leaf(vec![Rational::ONE]));
        let last = game.add(TreeNode::Decision(
            0,
            0,
            vec![leaf; if is_wide { 4 } else { 2 }],
        ));
        if !is_wide {
            game.add(TreeNode::Decision(0, 1, vec![leaf, last]));
        }
        compile(&game).unwrap()
    });
    let profile = [Strategy::<Rational>::uniform(&wide, 0).unwrap()];
    assert_eq!(wide.summary().sequences, deep.summary().sequences);
    assert_eq!(
        deep.values(&profile),
        Err(subrosa_core::StrategyError::WrongGame(0))
    );
}

#[test]
fn a_control_stops_an_evaluation_and_otherwise_changes_nothing() {
    let form = compile(&Tree::chain(40)).unwrap();
    let profile = [0, 1].map(|player| Strategy::<Rational>::uniform(&form, player).unwrap());
    let control = Control::new();
    assert_eq!(
        form.evaluate_with(&profile, &control),
        Ok(form.evaluate(&profile).unwrap())
    );
    assert_eq!(
        form.best_response_with(1, &profile, &control),
        Ok(form.best_response(1, &profile).unwrap())
    );
    assert_eq!(
        form.best_response_with(2, &profile, &control),
        Err(StrategyError::UnknownPlayer(2).into())
    );
    control.cancel();
    assert_eq!(
        form.evaluate_with(&profile, &control),
        Err(Interrupted::Cancelled.into())
    );
}

/// The products along this chain have a million digits, and to sum them would take hours.
#[test]
fn a_time_limit_stops_an_evaluation_in_long_fractions() {
    let form = compile(&Tree::chain(2_000)).unwrap();
    let weights = [q("1e1000"), q("1")];
    let profile = [0, 1].map(|player| {
        form.strategy(player, |_, action| weights[action].clone())
            .unwrap()
    });
    let control = Control::new().time_limit(std::time::Duration::from_millis(20));
    assert_eq!(
        form.evaluate_with(&profile, &control),
        Err(Interrupted::TimeLimit.into())
    );
}
