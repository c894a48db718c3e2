//! Games whose answers are known by hand.

use subrosa::{Method, Rational, Refinement, Solution, SolverError, Stop};
use subrosa_testkit::{Tree, TreeNode, q};

use crate::{parse, quasi_perfect, subgame_perfect};

/// Rosenthal's centipede: each player in turn takes most of a growing pot, or passes.
#[test]
fn the_centipede_ends_at_once() {
    let mut tree = Tree::new(2);
    let mut next = tree.leaf(&[100, 100]);
    for round in (0..99).rev() {
        let take = tree.leaf(&[round, round + 3]);
        next = tree.add(TreeNode::Decision(1, round as usize, vec![next, take]));
        let take = tree.leaf(&[round + 1, round + 1]);
        next = tree.add(TreeNode::Decision(0, round as usize, vec![next, take]));
    }
    for solver in [subgame_perfect(), quasi_perfect()] {
        let solution = solver.solve(&tree).unwrap();
        assert_eq!(solution.values().unwrap(), [1.0, 1.0]);
        let mut sets = solution.infosets().iter();
        assert!(sets.all(|set| set.probability("1") == 1.0));
    }
}

/// Three firms choose quantities in turn, at a price of 16 less their total. Each makes half of
/// what the one before does.
#[test]
fn stackelberg_firms_make_eight_four_and_two() {
    fn grow(tree: &mut Tree, made: &mut Vec<i64>) -> usize {
        if made.len() == 3 {
            let price = 16 - made.iter().sum::<i64>();
            return tree.leaf(&[made[0] * price, made[1] * price, made[2] * price]);
        }
        // Coarser steps for the earlier firms leave the later ones no ties.
        let step = [4, 2, 1][made.len()];
        let mut children = Vec::new();
        for quantity in (0..=16).step_by(step) {
            made.push(quantity);
            children.push(grow(tree, made));
            made.pop();
        }
        let set = tree.nodes.len();
        tree.add(TreeNode::Decision(made.len(), set, children))
    }
    let mut tree = Tree::new(3);
    grow(&mut tree, &mut Vec::new());
    let solution = subgame_perfect().solve(&tree).unwrap();
    assert_eq!(solution.values().unwrap(), [16.0, 8.0, 4.0]);
}

/// A host may let two guests play a lopsided matching pennies, which is worth 7/5 to the host.
const HOSTED: &str = r#"EFG 2 R "" { "Host" "Even" "Odd" }
    p "" 1 1 "" { "close" "open" } 0
    t "" 1 "" { 3/2 0 0 }
    p "" 2 1 "" { "heads" "tails" } 0
    p "" 3 1 "" { "heads" "tails" } 0  t "" 2 "" { 5 2 -2 }  t "" 3 "" { 0 -1 1 }
    p "" 3 1 "" { "heads" "tails" } 0  t "" 4 "" { 1 -1 1 }  t "" 5 "" { 1 1 -1 }"#;

#[test]
fn a_subgame_of_two_among_three_is_mixed_exactly() {
    let solution = subgame_perfect().solve(&parse(HOSTED)).unwrap();
    assert_eq!(solution.solver(), "lp");
    assert_eq!(solution.exact_values().unwrap()[0], q("3/2"));
    for player in [1, 2] {
        let heads = &solution.infoset(player, "1").unwrap().actions()[0];
        assert_eq!(heads.exact_probability(), Some(&q("2/5")));
    }
    let opened = subgame_perfect().solve(&parse(&HOSTED.replace("3/2", "4/3")));
    let values = opened.unwrap().exact_values().unwrap();
    assert_eq!(values, [q("7/5"), q("1/5"), q("-1/5")]);
}

#[test]
fn floats_are_held_to_the_tolerance_in_each_subgame() {
    let game = parse(HOSTED);
    let verdict = |heads: f64| {
        let guests = [("heads", heads), ("tails", 1.0 - heads)];
        let closed = Solution::empty()
            .with_infoset(0, "1", [("close", 1.0)])
            .with_infoset(1, "1", guests)
            .with_infoset(2, "1", guests);
        closed.verify_on(&game).unwrap()
    };
    assert_eq!(verdict(0.4 + 1e-9).subgame_perfect(), Some(true));
    let found = verdict(0.3);
    assert!(found.equilibrium);
    let deviation = found.deviation().unwrap();
    assert_eq!(deviation.history.to_string(), "Host: open");
    // Odd earns 0.1 from heads and -0.4 from tails, and so -0.25 from the mixture.
    assert_eq!(deviation.player, 2);
    assert!((deviation.gain.to_f64() - 0.35).abs() < 1e-12);
}

/// The second player cannot tell two blunders apart, so their reply begins no subgame.
#[test]
fn only_a_quasi_perfect_equilibrium_punishes_a_hidden_blunder() {
    let game = parse(
        r#"EFG 2 R "" { "First" "Second" }
        p "" 1 1 "" { "safe" "left" "right" } 0  t "" 1 "" { 0 0 }
        p "" 2 1 "" { "forgive" "punish" } 0  t "" 2 "" { -1 1 }  t "" 3 "" { -5 5 }
        p "" 2 1 "" { "forgive" "punish" } 0  t "" 4 "" { -2 2 }  t "" 5 "" { -3 3 }"#,
    );
    let forgiving = Solution::empty()
        .with_infoset(0, "1", [("safe", Rational::ONE)])
        .with_infoset(1, "1", [("forgive", Rational::ONE)]);
    let found = forgiving.verify_on(&game).unwrap();
    assert_eq!(found.subgame_perfect(), Some(true));

    let solution = quasi_perfect().solve(&game).unwrap();
    assert_eq!(solution.refinement(), Some(Refinement::QuasiPerfect));
    assert_eq!(solution.infoset(1, "1").unwrap().probability("punish"), 1.0);
}

/// Each of three pays 2 to give each of the others 3, so nobody gives.
#[test]
fn a_pure_equilibrium_of_three_is_exact_with_no_subgame_too() {
    let game = parse(
        r#"NFG 1 R "" { "A" "B" "C" } { 2 2 2 }
        0 0 0  -2 3 3  3 -2 3  1 1 6  3 3 -2  1 6 1  6 1 1  4 4 4"#,
    );
    let solution = subgame_perfect().solve(&game).unwrap();
    assert_eq!(solution.solver(), "logit");
    assert_eq!(solution.exact_values(), Some(vec![Rational::ZERO; 3]));
    assert!(solution.verify_on(&game).unwrap().passed());
}

/// In each of five rounds two players may each pick up a coin. CFR's average sometimes leaves it,
/// and the losses of the rounds add up.
#[test]
fn a_target_holds_for_nested_subgames_together() {
    fn grow(tree: &mut Tree, rounds: usize, coins: [i64; 2]) -> usize {
        if rounds == 0 {
            return tree.leaf(&coins);
        }
        let next = [0, 1].map(|first| {
            [0, 1].map(|second| grow(tree, rounds - 1, [coins[0] + first, coins[1] + second]))
        });
        let set = tree.nodes.len();
        let replies = next.map(|next| tree.add(TreeNode::Decision(1, set, next.to_vec())));
        tree.add(TreeNode::Decision(0, set, replies.to_vec()))
    }
    let mut tree = Tree::new(2);
    grow(&mut tree, 5, [0, 0]);
    let solver = subgame_perfect().method(Method::Cfr).target(0.05);
    let solution = solver.solve(&tree).unwrap();
    assert_eq!(solution.refinement(), Some(Refinement::SubgamePerfect));
    assert_eq!(solution.stop(), Some(Stop::Target));
    assert!(solution.values().unwrap().iter().sum::<f64>() >= 10.0 - 0.05);
    let found = solution.verify_on(&tree).unwrap();
    assert_eq!(found.subgame_perfect(), Some(true));

    let short = solver.iterations(3).solve(&tree).unwrap();
    assert_eq!(short.refinement(), None);
    assert_eq!(short.stop(), Some(Stop::Iterations));
}

#[test]
fn the_limit_on_pivots_reaches_a_subgame_of_two_among_three() {
    let game = parse(&HOSTED.replace("5 2 -2", "5 2 -3"));
    let solve = |pivots| subgame_perfect().max_pivots(pivots).solve(&game);
    assert_eq!(solve(1_000).unwrap().solver(), "lemke");
    let error = solve(0).unwrap_err();
    assert!(matches!(error, SolverError::Exact { .. }), "{error}");
}
