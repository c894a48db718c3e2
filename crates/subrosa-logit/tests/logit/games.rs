//! Games in which everyone moves at once.

use subrosa_core::{Random, Rational};
use subrosa_testkit::{Tree, TreeNode};

/// The game in which each player has this many actions, and `payoffs` are those of the picks.
pub(crate) fn simultaneous(
    actions: &[usize],
    payoffs: &mut dyn FnMut(&[usize]) -> Vec<Rational>,
) -> Tree {
    let mut tree = Tree::new(actions.len());
    grow(&mut tree, actions, &mut Vec::new(), payoffs);
    tree
}

fn grow(
    tree: &mut Tree,
    actions: &[usize],
    picks: &mut Vec<usize>,
    payoffs: &mut dyn FnMut(&[usize]) -> Vec<Rational>,
) -> usize {
    let player = picks.len();
    if player == actions.len() {
        return tree.add(TreeNode::Leaf(payoffs(picks)));
    }
    let mut children = Vec::new();
    for action in 0..actions[player] {
        picks.push(action);
        children.push(grow(tree, actions, picks, payoffs));
        picks.pop();
    }
    tree.add(TreeNode::Decision(player, 0, children))
}

/// Each payoff is drawn from `0..levels`.
pub(crate) fn random(actions: &[usize], levels: usize, seed: u64) -> Tree {
    let mut random = Random::new(seed);
    simultaneous(actions, &mut |picks| {
        picks.iter().map(|_| random.below(levels).into()).collect()
    })
}

/// A payoff is drawn for each own action and each tally of the others' actions.
pub(crate) fn symmetric(players: usize, actions: usize, levels: usize, seed: u64) -> Tree {
    simultaneous(&vec![actions; players], &mut |picks| {
        let tally: usize = picks.iter().map(|&pick| (players + 1).pow(pick as u32)).sum();
        let payoff = |&own: &usize| {
            let mut random = Random::stream(seed, (tally * actions + own) as u64);
            Rational::from(random.below(levels))
        };
        picks.iter().map(payoff).collect()
    })
}

/// `tree` with each payoff changed by `change(player, payoff)`.
pub(crate) fn with_payoffs(tree: &Tree, change: impl Fn(usize, &Rational) -> Rational) -> Tree {
    let mut changed = tree.clone();
    for node in &mut changed.nodes {
        if let TreeNode::Leaf(payoffs) = node {
            for (player, payoff) in payoffs.iter_mut().enumerate() {
                *payoff = change(player, payoff);
            }
        }
    }
    changed
}
