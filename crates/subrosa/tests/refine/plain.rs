//! Subgames and their equilibria, straight from the definitions.

use std::collections::HashMap;

use subrosa::{Game, History, Rational, Solution};
use subrosa_testkit::{Holding, Tree, TreeNode, plain};

pub(crate) fn children(tree: &Tree, node: usize) -> Vec<usize> {
    match &tree.nodes[node] {
        TreeNode::Leaf(_) => Vec::new(),
        TreeNode::Chance(outcomes) => outcomes.iter().map(|outcome| outcome.0).collect(),
        TreeNode::Decision(_, _, children) => children.clone(),
    }
}

/// How many nodes each information set has at or below `node`.
fn sets_below(tree: &Tree, node: usize) -> HashMap<(usize, usize), usize> {
    let mut counts = HashMap::new();
    let mut waiting = vec![node];
    while let Some(node) = waiting.pop() {
        if let TreeNode::Decision(player, set, _) = tree.nodes[node] {
            *counts.entry((player, set)).or_default() += 1;
        }
        waiting.extend(children(tree, node));
    }
    counts
}

/// The nodes whose subtrees split no information set.
pub(crate) fn subgames(tree: &Tree) -> Vec<usize> {
    let whole = sets_below(tree, tree.root());
    let is_root = |&node: &usize| {
        let mut below = sets_below(tree, node).into_iter();
        below.all(|(set, count)| whole[&set] == count)
    };
    (0..tree.nodes.len()).filter(is_root).collect()
}

pub(crate) fn node_after(tree: &Tree, history: &History) -> usize {
    let moves = history.moves().iter();
    moves.fold(tree.root(), |node, step| children(tree, node)[step.index])
}

/// The probability that `solution` gives to an action of a [`Tree`].
pub(crate) fn probability(
    solution: &Solution,
    player: usize,
    set: usize,
    action: usize,
) -> Rational {
    let entry = solution.infoset(player, &set.to_string()).unwrap();
    let mut actions = entry.actions().iter();
    match actions.find(|listed| listed.label() == action.to_string()) {
        None => Rational::ZERO,
        Some(listed) => match listed.exact_probability() {
            Some(exact) => exact.clone(),
            None => Rational::from_f64(listed.probability()).unwrap(),
        },
    }
}

/// What each player gains by a best response in the game that starts at `node`.
pub(crate) fn gains(tree: &Tree, node: usize, solution: &Solution) -> Vec<Rational> {
    let mut subgame = tree.clone();
    subgame.add(tree.nodes[node].clone());
    let policy = |player, &set: &usize, action| probability(solution, player, set, action);
    let gain = |player| {
        plain::best_response(&subgame, player, &policy)
            - plain::value(&subgame, &node, player, &policy)
    };
    (0..tree.players).map(gain).collect()
}

/// The greatest gain of any player in any subgame, where nobody deviates at the `held` sets.
pub(crate) fn greatest_gain(tree: &Tree, held: Option<&Holding>, solution: &Solution) -> Rational {
    let free = held.map_or_else(|| tree.clone(), |held| held.as_chance(tree));
    let roots = subgames(tree).into_iter();
    let all = roots.flat_map(|node| gains(&free, node, solution));
    all.max().unwrap()
}

/// Backward induction with ties to the first action. It notes the choice at each set.
pub(crate) fn induce(
    tree: &Tree,
    node: usize,
    choices: &mut Vec<(usize, usize, usize)>,
) -> Vec<Rational> {
    let below = children(tree, node).into_iter();
    let mut values: Vec<_> = below.map(|child| induce(tree, child, choices)).collect();
    match &tree.nodes[node] {
        TreeNode::Leaf(payoffs) => payoffs.clone(),
        TreeNode::Chance(outcomes) => {
            let mean = |player: usize| {
                let terms = outcomes.iter().zip(&values);
                terms.map(|((_, odds), value)| odds * &value[player]).sum()
            };
            (0..tree.players).map(mean).collect()
        }
        &TreeNode::Decision(player, set, _) => {
            let most = values.iter().map(|value| &value[player]).max().unwrap();
            let best = values.iter().position(|value| value[player] == *most);
            choices.push((player, set, best.unwrap()));
            values.swap_remove(best.unwrap())
        }
    }
}
