//! Part of a strategy, held the plain way: by rewriting the tree.

use std::collections::HashMap;

use subrosa_core::{Random, Rational};

use crate::{Tree, TreeNode};

/// Weights for the actions of some of a [`Tree`]'s information sets.
#[derive(Clone, Debug)]
pub struct Holding {
    /// By player and key of the set.
    weights: HashMap<(usize, usize), Vec<i64>>,
}

impl Holding {
    /// Holds about this many `quarters` of the sets of `game`, often with weights of zero.
    pub fn random(game: &Tree, seed: u64, quarters: u64) -> Self {
        let mut weights = HashMap::new();
        for node in &game.nodes {
            let TreeNode::Decision(player, key, children) = node else {
                continue;
            };
            let mut random = Random::stream(seed, (key * game.players + player) as u64);
            if (random.below(4) as u64) < quarters {
                let mut drawn: Vec<_> = children.iter().map(|_| random.below(3) as i64).collect();
                drawn[random.below(children.len())] += 1;
                weights.insert((*player, *key), drawn);
            }
        }
        Self { weights }
    }

    /// The weight of an action, if its set is held.
    pub fn weight(&self, player: usize, key: usize, action: usize) -> Option<Rational> {
        Some(self.weights.get(&(player, key))?[action].into())
    }

    /// `game` with a move of chance at each node of a held set.
    pub fn as_chance(&self, game: &Tree) -> Tree {
        let mut rewritten = game.clone();
        for node in &mut rewritten.nodes {
            if let TreeNode::Decision(player, key, children) = node
                && let Some(weights) = self.weights.get(&(*player, *key))
            {
                let total = weights.iter().sum();
                let probabilities = weights.iter().map(|&weight| Rational::new(weight, total));
                *node = TreeNode::Chance(children.iter().copied().zip(probabilities).collect());
            }
        }
        rewritten
    }
}
