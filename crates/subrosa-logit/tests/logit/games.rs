//! Families of games to test on.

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
        let tally: usize = picks
            .iter()
            .map(|&pick| (players + 1).pow(pick as u32))
            .sum();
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

/// Each player is dealt one of `types` in secret, and then they make `moves` public choices of two
/// in turn. Each payoff is drawn from `0..levels`.
pub(crate) fn signalling(
    players: usize,
    types: usize,
    moves: usize,
    levels: usize,
    seed: u64,
) -> Tree {
    let mut random = Random::new(seed);
    let mut tree = Tree::new(players);
    let deals = types.pow(players as u32);
    let mut roots = Vec::new();
    for deal in 0..deals {
        let leaf = |_| {
            let payoffs = (0..players).map(|_| random.below(levels).into());
            tree.add(TreeNode::Leaf(payoffs.collect()))
        };
        let mut level: Vec<usize> = (0..1 << moves).map(leaf).collect();
        for turn in (0..moves).rev() {
            let player = turn % players;
            let own_type = deal / types.pow(player as u32) % types;
            let decision = |(history, children): (usize, &[usize])| {
                let infoset = ((1 << turn) + history) * types + own_type;
                tree.add(TreeNode::Decision(player, infoset, children.to_vec()))
            };
            level = level.chunks(2).enumerate().map(decision).collect();
        }
        roots.push((level[0], Rational::new(1, deals as i64)));
    }
    tree.add(TreeNode::Chance(roots));
    tree
}

/// The same game with more nodes: chance first picks one of `copies`, which nobody sees.
pub(crate) fn repeated(tree: &Tree, copies: usize) -> Tree {
    let mut repeated = tree.clone();
    let copy = (tree.nodes.len() - 1, Rational::new(1, copies as i64));
    repeated.add(TreeNode::Chance(vec![copy; copies]));
    repeated
}
