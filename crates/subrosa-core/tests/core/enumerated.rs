use std::collections::HashMap;

use proptest::prelude::*;
use subrosa_core::adapters::Enumerated;
use subrosa_core::conformance::Conformance;
use subrosa_core::{Drawable, Game, Limits, Random, Turn, View, moves};
use subrosa_testkit::{Payoffs, RandomGame, Tree, TreeNode, cases};

/// Every decision that can be reached, by player and information set, with its moves and its
/// probability under even play.
type Decisions = HashMap<(usize, usize), Vec<(Vec<usize>, f64)>>;

fn decisions(tree: &Tree, node: usize, path: Vec<usize>, weight: f64, found: &mut Decisions) {
    let offered = moves(tree, &node);
    if let Turn::Player(player) = tree.turn(&node) {
        found
            .entry((player, tree.infoset(&node)))
            .or_default()
            .push((path.clone(), weight));
    }
    let total: f64 = offered.iter().map(|(_, share)| share.to_f64()).sum();
    for (action, share) in offered.into_iter().filter(|(_, share)| share.is_positive()) {
        let mut child = node;
        tree.apply(&mut child, action);
        decisions(
            tree,
            child,
            [&path[..], &[action]].concat(),
            weight * share.to_f64() / total,
            found,
        );
    }
}

proptest! {
    #![proptest_config(cases(40))]

    /// These games have information sets whose nodes lie at different depths.
    #[test]
    fn views_and_draws_are_those_of_the_information_sets(seed: u64, players in 1..4_usize) {
        const DRAWS: usize = 2_000;
        let tree = RandomGame {
            players,
            depth: 5,
            constant_sum: false,
            payoffs: Payoffs::Tied,
        }
        .build(seed);
        let game = Enumerated::new(tree.clone()).unwrap();
        let mut found = Decisions::new();
        let mut random = Random::new(seed);
        Conformance::new()
            .plays(30)
            .check_views(&game, &[])
            .unwrap();
        decisions(&tree, tree.root(), Vec::new(), 1.0, &mut found);
        let mut found: Vec<_> = found.into_iter().collect();
        found.sort_by_key(|&(key, _)| key);
        for ((player, _), histories) in found {
            // Neither the mover nor a spectator can tell the set's histories apart.
            for seat in [player, players] {
                let seen = |moves: &[usize]| {
                    View::after(&game, seat, moves)
                        .unwrap()
                        .observations()
                        .to_vec()
                };
                prop_assert!(
                    histories
                        .iter()
                        .all(|(moves, _)| seen(moves) == seen(&histories[0].0))
                );
            }
            let belief = game.belief(&View::after(&game, player, &histories[0].0).unwrap());
            let mut counts = vec![0.0; histories.len()];
            for _ in 0..DRAWS {
                let mut drawn = Vec::new();
                game.draw(&belief, &mut random, Some(&mut drawn));
                counts[histories
                    .iter()
                    .position(|(moves, _)| *moves == drawn)
                    .unwrap()] += 1.0;
            }
            let total: f64 = histories.iter().map(|(_, weight)| weight).sum();
            for (count, mean) in counts.into_iter().zip(
                histories
                    .iter()
                    .map(|(_, weight)| DRAWS as f64 * weight / total),
            ) {
                prop_assert!((count - mean).abs() < 5.0 * mean.sqrt() + 3.0);
            }
        }
    }
}

#[test]
fn a_deep_game_is_drawn_and_a_large_or_forgetful_one_refused() {
    let game = Enumerated::new(Tree::chain(100_000)).unwrap();
    let view = View::after(&game, 0, &[1; 99_998]).unwrap();
    let mut drawn = Vec::new();
    game.draw(&game.belief(&view), &mut Random::new(0), Some(&mut drawn));
    assert_eq!(drawn, [1; 99_998]);

    let refusal = |tree, limits| {
        Enumerated::new_with(tree, limits, Default::default())
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(Tree::chain(1_000), Limits::new().nodes(100)).contains("more nodes"));
    assert!(refusal(Tree::chain(1_000), Limits::new().memory(10_000)).contains("more memory"));
    let mut forgetful = Tree::new(1);
    let end = forgetful.leaf(&[0]);
    let second = forgetful.add(TreeNode::Decision(0, 1, vec![end, end]));
    forgetful.add(TreeNode::Decision(0, 0, vec![second, second]));
    assert!(refusal(forgetful, Limits::new()).contains("perfect recall"));
}

#[test]
fn a_view_after_a_move_that_is_not_on_offer_is_refused() {
    let game = Enumerated::new(Tree::matrix(&[vec![1.into()]])).unwrap();
    assert!(View::after(&game, 0, &[0, 0]).is_ok());
    for moves in [&[1][..], &[0, 0, 0]] {
        assert!(
            View::after(&game, 0, moves)
                .unwrap_err()
                .to_string()
                .contains("illegal move")
        );
    }
}
