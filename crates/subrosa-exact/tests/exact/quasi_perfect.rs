//! Quasi-perfect equilibria, against recursions on the tree and examples from the literature.

use std::collections::BTreeMap;

use proptest::prelude::*;
use subrosa_core::{Compiled, Control, Game, Rational, compile};
use subrosa_exact::{Equilibrium, Lemke, Lp, SolveError};
use subrosa_games::Leduc;
use subrosa_testkit::{Payoffs, RandomGame, Tree, TreeNode, cases, plain, q};

use crate::random_games::{assert_is_equilibrium, payoffs};
use crate::resistance;

/// The answer of each solver that takes the game.
fn answers(form: &Compiled<Tree>) -> Vec<Equilibrium> {
    let mut found = vec![Lemke::new().solve_quasi_perfect(form).unwrap()];
    if form.constant_sum().is_some() {
        found.push(Lp::new().solve_quasi_perfect(form).unwrap());
    }
    found
}

/// Asserts that every answer plays these probabilities at a player's set.
fn assert_plays(game: &Tree, player: usize, key: usize, expected: &[&str]) {
    let form = compile(game).unwrap();
    let expected: Vec<_> = expected.iter().map(|text| q(text)).collect();
    let infoset = form.find(player, &key).unwrap();
    for found in answers(&form) {
        assert_eq!(found.strategies()[player].at(&form, infoset), expected);
    }
}

/// A choice among leaves.
fn choice(game: &mut Tree, player: usize, key: usize, leaves: &[[i64; 2]]) -> usize {
    let children = leaves.iter().map(|payoffs| game.leaf(payoffs)).collect();
    game.add(TreeNode::Decision(player, key, children))
}

/// `game` with a set of its own for each decision, and no outcome of chance that is impossible.
fn with_perfect_information(mut game: Tree) -> Tree {
    for (index, node) in game.nodes.iter_mut().enumerate() {
        match node {
            TreeNode::Decision(_, key, _) => *key = index,
            TreeNode::Chance(outcomes) => outcomes.retain(|(_, chance)| chance.is_positive()),
            TreeNode::Leaf(_) => {}
        }
    }
    game
}

/// The payoffs from `node` on. It asserts that every move that is played is the mover's best.
fn induce(game: &Tree, node: usize, policy: plain::Policy<'_, Tree>) -> [Rational; 2] {
    let weighted: Vec<_> = match &game.nodes[node] {
        TreeNode::Leaf(payoffs) => return [payoffs[0].clone(), payoffs[1].clone()],
        TreeNode::Chance(outcomes) => outcomes
            .iter()
            .map(|(child, chance)| (chance.clone(), induce(game, *child, policy)))
            .collect(),
        TreeNode::Decision(player, key, children) => {
            let value =
                |(action, &child)| (policy(*player, key, action), induce(game, child, policy));
            let moves: Vec<_> = children.iter().enumerate().map(value).collect();
            let best = moves.iter().map(|(_, values)| &values[*player]).max();
            for (probability, values) in &moves {
                assert!(probability.is_zero() || Some(&values[*player]) == best);
            }
            moves
        }
    };
    [0, 1].map(|player| {
        let terms = weighted.iter();
        terms.map(|(weight, values)| weight * &values[player]).sum()
    })
}

/// Whether, at every set that chance allows, some belief makes each action that is played a best
/// one. The belief is Bayes' wherever the other player can lead to the set.
fn is_sequentially_rational(game: &Tree, form: &Compiled<Tree>, found: &Equilibrium) -> bool {
    let policy = |player: usize, key: &usize, action: usize| {
        form.policy(&found.strategies()[player], key).unwrap()[action]
            .1
            .clone()
    };
    // Each set's nodes, with the probability that chance and the other player lead to them.
    let mut sets = BTreeMap::<_, Vec<_>>::new();
    let mut pending = vec![(game.root(), [Rational::ONE, Rational::ONE])];
    while let Some((node, reach)) = pending.pop() {
        if let TreeNode::Decision(player, key, _) = game.nodes[node] {
            sets.entry((player, key))
                .or_default()
                .push((node, reach[player].clone()));
        }
        for (action, (child, chance)) in plain::children(game, &node).into_iter().enumerate() {
            let mut reach = reach.each_ref().map(|reach| reach * &chance);
            if let TreeNode::Decision(player, key, _) = game.nodes[node] {
                reach[1 - player] *= policy(player, &key, action);
            }
            if chance.is_positive() {
                pending.push((child, reach));
            }
        }
    }
    sets.iter().all(|(&(player, _), nodes)| {
        // What each action gains over the strategy, at each node.
        let mut gains = Vec::<Vec<_>>::new();
        for (node, _) in nodes {
            let value = |node| plain::value(game, node, player, &policy);
            let children = plain::children(game, node);
            gains.resize(children.len(), Vec::new());
            for (gains, (child, _)) in gains.iter_mut().zip(&children) {
                gains.push(value(child) - value(node));
            }
        }
        if nodes.iter().any(|(_, reach)| reach.is_positive()) {
            return gains.iter().all(|gains| {
                let terms = gains
                    .iter()
                    .zip(nodes)
                    .map(|(gain, (_, reach))| gain * reach);
                !terms.sum::<Rational>().is_positive()
            });
        }
        // By the minimax theorem, there is such a belief unless some mixture gains at every node.
        let against_beliefs = Lp::new().solve(&compile(&Tree::matrix(&gains)).unwrap());
        !against_beliefs.unwrap().values()[0].is_positive()
    })
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn perfect_information_is_solved_by_backward_induction(
        seed: u64, depth in 0..=8_usize, constant_sum: bool, payoffs in payoffs(),
    ) {
        let game = RandomGame { players: 2, depth, constant_sum, payoffs }.build(seed);
        let game = with_perfect_information(game);
        let form = compile(&game).unwrap();
        for found in answers(&form) {
            let policy = |player: usize, key: &usize, action: usize| {
                form.policy(&found.strategies()[player], key).unwrap()[action].1.clone()
            };
            prop_assert_eq!(&induce(&game, game.root(), &policy), found.values());
        }
    }

    #[test]
    fn play_is_rational_at_every_set(
        seed: u64, depth in 0..=8_usize, constant_sum: bool, payoffs in payoffs(),
    ) {
        let game = RandomGame { players: 2, depth, constant_sum, payoffs }.build(seed);
        let form = compile(&game).unwrap();
        for found in answers(&form) {
            assert_is_equilibrium(&game, &form, &found);
            prop_assert!(is_sequentially_rational(&game, &form, &found));
        }
    }

    #[test]
    fn folded_play_is_rational_at_every_set(seed: u64, depth in 0..=5_usize, payoffs in payoffs()) {
        let game = RandomGame { players: 2, depth, constant_sum: true, payoffs }.build(seed);
        let game = game.with_symmetries(3);
        let form = compile(&game).unwrap();
        for found in answers(&form) {
            assert_is_equilibrium(&game, &form, &found);
            prop_assert!(is_sequentially_rational(&game, &form, &found));
        }
    }
}

#[test]
fn plain_equilibria_often_fail_the_test_of_rationality() {
    let recipe = RandomGame {
        players: 2,
        depth: 6,
        constant_sum: true,
        payoffs: Payoffs::Spread,
    };
    let irrational = (0..40).filter(|&seed| {
        let game = recipe.build(seed);
        let form = compile(&game).unwrap();
        !is_sequentially_rational(&game, &form, &Lp::new().solve(&form).unwrap())
    });
    assert!(irrational.count() >= 4);
}

#[test]
fn an_empty_threat_is_not_made() {
    let mut game = Tree::new(2);
    let stay_out = game.leaf(&[3, 4]);
    let enter = choice(&mut game, 1, 0, &[[-1, -1], [2, 2]]);
    game.add(TreeNode::Decision(0, 0, vec![stay_out, enter]));
    assert_plays(&game, 0, 0, &["1", "0"]);
    assert_plays(&game, 1, 0, &["0", "1"]);
}

#[test]
fn a_blunder_is_punished() {
    let mut game = Tree::new(2);
    let safe = game.leaf(&[0, 0]);
    let blunder = choice(&mut game, 1, 0, &[[-1, 1], [-10, 10]]);
    game.add(TreeNode::Decision(0, 0, vec![safe, blunder]));
    assert_plays(&game, 1, 0, &["0", "1"]);
}

/// This is what sets quasi-perfection apart from Selten's perfection, which takes the sure prize.
#[test]
fn a_player_counts_on_the_others_mistakes_and_never_on_their_own() {
    let mut game = Tree::new(2);
    let sure = game.leaf(&[1, -1]);
    let second_thought = choice(&mut game, 0, 1, &[[-1000, 1000], [1, -1]]);
    let gift = game.leaf(&[2, -2]);
    let offer = game.add(TreeNode::Decision(1, 0, vec![gift, second_thought]));
    game.add(TreeNode::Decision(0, 0, vec![sure, offer]));
    assert_plays(&game, 0, 0, &["0", "1"]);
    assert_plays(&game, 0, 1, &["0", "1"]);
}

#[test]
fn a_subgame_that_neither_player_enters_is_played_by_its_own_equilibrium() {
    let mut game = Tree::new(2);
    let heads = choice(&mut game, 1, 1, &[[2, -2], [-1, 1]]);
    let tails = choice(&mut game, 1, 1, &[[-1, 1], [1, -1]]);
    let pennies = game.add(TreeNode::Decision(0, 1, vec![heads, tails]));
    let second_leaves = game.leaf(&[-5, 5]);
    let second = game.add(TreeNode::Decision(1, 0, vec![pennies, second_leaves]));
    let first_leaves = game.leaf(&[5, -5]);
    game.add(TreeNode::Decision(0, 0, vec![second, first_leaves]));
    assert_plays(&game, 0, 1, &["2/5", "3/5"]);
    assert_plays(&game, 1, 1, &["2/5", "3/5"]);
}

#[test]
fn a_deep_chain_is_played_to_its_end_from_every_move() {
    let form = compile(&Tree::chain(400)).unwrap();
    for found in answers(&form) {
        for strategy in found.strategies() {
            for infoset in 0..200 {
                assert_eq!(strategy.at(&form, infoset)[1], Rational::ONE);
            }
        }
    }
}

#[test]
fn leduc_and_the_resistance_keep_their_values() {
    let leduc = compile(&Leduc).unwrap().into_form();
    for form in [leduc, resistance(5, 5)] {
        let value = Lp::new().solve(&form).unwrap().values()[0].clone();
        for fold in [true, false] {
            let found = Lp::new().fold(fold).solve_quasi_perfect(&form).unwrap();
            assert_eq!(found.values()[0], value);
        }
    }
}

#[test]
fn other_games_are_refused() {
    let mut general = Tree::new(2);
    choice(&mut general, 0, 0, &[[1, 1], [0, 0]]);
    let general = compile(&general).unwrap();
    let refusal = Lp::new().solve_quasi_perfect(&general);
    assert_eq!(refusal, Err(SolveError::NotConstantSum));

    let mut alone = Tree::new(1);
    alone.leaf(&[0]);
    let refusal = Lemke::new().solve_quasi_perfect(&compile(&alone).unwrap());
    assert_eq!(refusal, Err(SolveError::NotTwoPlayers(1)));

    let deep = compile(&Tree::chain(20_000)).unwrap();
    let refusal = Lp::new().solve_quasi_perfect(&deep);
    assert!(matches!(
        refusal,
        Err(SolveError::TooDeep { depth: 10_000, .. })
    ));
}

#[test]
fn a_cancelled_control_stops_the_work() {
    let form = resistance(5, 5);
    let control = Control::new();
    control.cancel();
    let by_lp = Lp::new()
        .control(control.clone())
        .solve_quasi_perfect(&form);
    let by_lemke = Lemke::new().control(control).solve_quasi_perfect(&form);
    for outcome in [by_lp, by_lemke] {
        assert!(matches!(outcome, Err(SolveError::Interrupted(_))));
    }
}
