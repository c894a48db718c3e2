//! Random trees of perfect information, and random games with games inside them.

use proptest::prelude::*;
use subrosa::{Game, Limits, Method, Random, Rational, Refinement, Solution, Solver};
use subrosa_testkit::{Holding, Payoffs, RandomGame, Tree, TreeNode, cases};

use crate::plain::{gains, greatest_gain, induce, node_after, probability, subgames};
use crate::{quasi_perfect, subgame_perfect};

fn recipes(players: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = RandomGame> {
    let payoffs = prop_oneof![Just(Payoffs::Tied), Just(Payoffs::Spread)];
    (players, any::<bool>(), payoffs).prop_map(|(players, constant_sum, payoffs)| RandomGame {
        players,
        depth: 3,
        constant_sum,
        payoffs,
    })
}

fn with_perfect_information(mut tree: Tree) -> Tree {
    for (index, node) in tree.nodes.iter_mut().enumerate() {
        if let TreeNode::Decision(_, set, _) = node {
            *set = index;
        }
    }
    tree
}

/// A random game in which some leaves are such games in turn, up to `levels` deep. In each, only
/// `movers` of the players move.
fn nested(recipe: RandomGame, movers: usize, levels: usize, seed: u64) -> Tree {
    let mut tree = Tree::new(recipe.players);
    graft(&mut tree, recipe, movers, levels, &mut Random::new(seed));
    tree
}

fn graft(
    tree: &mut Tree,
    recipe: RandomGame,
    movers: usize,
    levels: usize,
    random: &mut Random,
) -> usize {
    let players = recipe.players;
    let seed = random.below(1 << 30) as u64;
    let first_mover = random.below(players);
    let first_set = 100 * random.below(1 << 30);
    let moves = RandomGame {
        players: movers,
        ..recipe
    };
    let payoffs = recipe.build(seed).nodes;
    let payoffs = payoffs
        .iter()
        .filter(|node| matches!(node, TreeNode::Leaf(_)));
    let mut payoffs = payoffs.cycle();
    let mut places: Vec<usize> = Vec::new();
    for node in moves.build(seed).nodes {
        let place = match node {
            TreeNode::Leaf(_) if levels > 0 && random.below(4) == 0 => {
                graft(tree, recipe, movers, levels - 1, random)
            }
            TreeNode::Leaf(_) => tree.add(payoffs.next().unwrap().clone()),
            TreeNode::Chance(outcomes) => {
                let placed = outcomes.into_iter().map(|(to, odds)| (places[to], odds));
                tree.add(TreeNode::Chance(placed.collect()))
            }
            TreeNode::Decision(mover, set, children) => {
                let placed = children.into_iter().map(|child| places[child]).collect();
                let player = (first_mover + mover) % players;
                tree.add(TreeNode::Decision(player, first_set + set, placed))
            }
        };
        places.push(place);
    }
    tree.root()
}

fn stored(solution: &Solution) -> Solution {
    let mut file = Vec::new();
    solution.write(&mut file).unwrap();
    Solution::parse(file).unwrap()
}

fn as_solution(tree: &Tree, held: &Holding) -> Solution {
    let mut part = Solution::empty();
    for node in &tree.nodes {
        if let TreeNode::Decision(player, set, children) = node
            && held.weight(*player, *set, 0).is_some()
        {
            let weights = (0..children.len()).filter_map(|at| held.weight(*player, *set, at));
            let total: Rational = weights.clone().sum();
            let actions = weights.enumerate();
            let actions = actions.map(|(at, weight)| (at.to_string(), weight / &total));
            part = part.with_infoset(*player, &set.to_string(), actions);
        }
    }
    part
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn perfect_information_is_solved_by_backward_induction(recipe in recipes(1..=4), seed: u64) {
        let tree = with_perfect_information(RandomGame { depth: 6, ..recipe }.build(seed));
        let solution = stored(&subgame_perfect().solve(&tree).unwrap());
        let mut choices = Vec::new();
        let values = induce(&tree, tree.root(), &mut choices);
        prop_assert_eq!(solution.exact_values(), Some(values));
        prop_assert_eq!(solution.solver(), "backward-induction");
        for (player, set, action) in choices {
            prop_assert_eq!(probability(&solution, player, set, action), Rational::ONE);
        }
    }

    #[test]
    fn two_movers_at_a_time_are_solved_exactly(recipe in recipes(2..=4), seed: u64) {
        let tree = nested(recipe, 2, 2, seed);
        let solution = stored(&subgame_perfect().solve(&tree).unwrap());
        prop_assert!(solution.exact_values().is_some());
        prop_assert_eq!(solution.refinement(), Some(Refinement::SubgamePerfect));
        prop_assert_eq!(greatest_gain(&tree, None, &solution), Rational::ZERO);
        let found = solution.verify_on(&tree).unwrap();
        prop_assert!(found.passed() && found.subgame_perfect() == Some(true), "{}", found);
    }

    #[test]
    fn more_movers_are_solved_closely(recipe in recipes(3..=4), seed: u64) {
        let tree = nested(recipe, 3, 1, seed);
        let solution = stored(&subgame_perfect().solve(&tree).unwrap());
        prop_assert!(greatest_gain(&tree, None, &solution).to_f64() < 1e-6);
        prop_assert_eq!(solution.refinement(), Some(Refinement::SubgamePerfect));
        let found = solution.verify_on(&tree).unwrap();
        prop_assert!(found.passed() && found.subgame_perfect() == Some(true), "{}", found);
    }

    /// The trees have moves of probability zero, by chance and at the held sets.
    #[test]
    fn held_sets_stay_and_the_rest_is_refined(recipe in recipes(2..=2), seed: u64, quarters in 0..3_u64) {
        let tree = nested(recipe, 2, 1, seed);
        let held = Holding::random(&tree, seed, quarters);
        let part = as_solution(&tree, &held);
        for solver in [subgame_perfect(), quasi_perfect()] {
            let solution = stored(&solver.fix(part.clone()).solve(&tree).unwrap());
            prop_assert_eq!(greatest_gain(&tree, Some(&held), &solution), Rational::ZERO);
            for set in part.infosets() {
                let kept = solution.infoset(set.player(), set.label()).unwrap();
                for action in set.actions() {
                    prop_assert_eq!(kept.probability(action.label()), action.probability());
                }
            }
            let found = solution.verify_on(&tree).unwrap();
            prop_assert!(found.passed() && found.subgame_perfect() == Some(true), "{}", found);
        }
    }
}

#[test]
fn the_verdict_and_its_witness_follow_the_definition() {
    let mut verdicts = [0, 0];
    for seed in 0..200 {
        let recipe = RandomGame {
            players: 2,
            depth: 3,
            constant_sum: seed % 2 == 0,
            payoffs: [Payoffs::Tied, Payoffs::Spread, Payoffs::Extreme][seed as usize % 3],
        };
        let tree = nested(recipe, 2, 1 + seed as usize % 2, seed);
        let solution = subrosa::solve(&tree).unwrap();
        let found = solution.verify_on(&tree).unwrap();
        let is_perfect = greatest_gain(&tree, None, &solution).is_zero();
        assert_eq!(found.subgame_perfect(), Some(is_perfect), "{seed}");
        assert_eq!(found.deviation().is_none(), is_perfect);
        assert!(found.passed(), "it states no refinement");
        verdicts[usize::from(is_perfect)] += 1;
        if let Some(deviation) = found.deviation() {
            let node = node_after(&tree, &deviation.history);
            assert!(subgames(&tree).contains(&node), "{seed}");
            let gains = gains(&tree, node, &solution);
            assert_eq!(gains[deviation.player], deviation.gain, "{seed}");
            assert_eq!(gains.iter().max(), Some(&deviation.gain), "{seed}");
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 20), "{verdicts:?}");
}

#[test]
fn a_deep_game_needs_no_call_stack() {
    let tree = Tree::chain(200_000);
    let solution = subgame_perfect().solve(&tree).unwrap();
    let mut sets = solution.infosets().iter();
    assert!(sets.all(|set| set.probability("1") == 1.0));
    let found = solution.verify_on(&tree).unwrap();
    assert_eq!(found.subgame_perfect(), Some(true));
}

#[test]
fn a_game_without_choices_has_its_value() {
    let mut tree = Tree::new(3);
    let one = tree.leaf(&[1, 2, 3]);
    let values = |tree: &Tree| subgame_perfect().solve(tree).unwrap().values().unwrap();
    assert_eq!(values(&tree), [1.0, 2.0, 3.0]);
    let other = tree.leaf(&[3, 2, 0]);
    let forced = tree.add(TreeNode::Decision(1, 0, vec![other]));
    let half = Rational::new(1, 2);
    tree.add(TreeNode::Chance(vec![(one, half.clone()), (forced, half)]));
    assert_eq!(values(&tree), [2.0, 2.0, 1.5]);
}

/// The opening avoids a chain of coin tosses, so only the subgames' numbers grow long.
#[test]
fn the_verdict_is_unknown_past_the_limit_on_digits() {
    let mut tree = Tree::new(2);
    let mut next = tree.leaf(&[-1, 0]);
    let mut solution = Solution::empty().with_infoset(0, "0", [("0", Rational::ONE)]);
    for level in 1..400 {
        let stop = tree.leaf(&[-1 - level % 3, 0]);
        next = tree.add(TreeNode::Decision(1, level as usize, vec![stop, next]));
        let odds = [
            ("0", Rational::new(1, 1009)),
            ("1", Rational::new(1008, 1009)),
        ];
        solution = solution.with_infoset(1, &level.to_string(), odds);
    }
    let out = tree.leaf(&[0, 0]);
    // The second player's own first move avoids the chain too.
    let avoided = tree.add(TreeNode::Decision(1, 0, vec![out, next]));
    let out = tree.leaf(&[0, 0]);
    tree.add(TreeNode::Decision(0, 0, vec![out, avoided]));
    let solution = solution.with_infoset(1, "0", [("0", Rational::ONE)]);

    assert_eq!(
        solution.verify_on(&tree).unwrap().subgame_perfect(),
        Some(true)
    );
    let short = solution.with_limits(Limits::new().digits(500));
    let found = short.verify_on(&tree).unwrap();
    assert!(found.equilibrium && found.subgame_perfect().is_none());
    assert!(found.to_string().contains("unknown"), "{found}");
}

#[test]
fn a_named_method_solves_the_parts_that_need_one() {
    let recipe = RandomGame {
        players: 2,
        depth: 3,
        constant_sum: false,
        payoffs: Payoffs::Spread,
    };
    let trees = (0..20).map(|seed| nested(recipe, 2, 1, seed));
    let mut used = 0;
    for tree in trees {
        let solver: Solver = subgame_perfect().method(Method::Logit);
        let solution = solver.solve(&tree).unwrap();
        used += usize::from(solution.solver() == "logit");
        assert!(greatest_gain(&tree, None, &solution).to_f64() < 1e-6);
    }
    assert!(used >= 10, "{used}");
}
