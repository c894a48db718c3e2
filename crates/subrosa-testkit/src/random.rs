//! Random games with perfect recall.

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use subrosa_core::Rational;

use crate::{Tree, TreeNode, q};

/// The payoffs of a [`RandomGame`].
#[derive(Clone, Copy, Debug)]
pub enum Payoffs {
    /// From -1 to 1, so that ties are everywhere.
    Tied,
    /// From a wide range, so that ties are rare.
    Spread,
    /// 1e-12 beside 1 and 1e20, so that floats mislead.
    Extreme,
}

/// A recipe for random trees, with chance at any depth, probabilities of zero, and sets
/// with one action.
#[derive(Clone, Copy, Debug)]
pub struct RandomGame {
    /// The number of players.
    pub players: usize,
    /// The most moves in a play.
    pub depth: usize,
    /// Whether every leaf has the same total.
    pub constant_sum: bool,
    /// The kind of payoffs.
    pub payoffs: Payoffs,
}

impl RandomGame {
    /// The game for `seed`.
    pub fn build(self, seed: u64) -> Tree {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let total = rng.random_range(-1..=2_i64).into();
        let mut grower = Grower {
            recipe: self,
            rng,
            total,
            tree: Tree::new(self.players),
            infosets: HashMap::new(),
        };
        grower.grow(0, &mut vec![None; self.players]);
        grower.tree
    }
}

/// A player's last information set and action.
type Sequence = Option<(usize, usize)>;

struct Grower {
    recipe: RandomGame,
    rng: Pcg64Mcg,
    total: Rational,
    tree: Tree,
    /// Nodes that follow the same sequence and draw the same signal share a set and its width.
    infosets: HashMap<(usize, Sequence, u8), (usize, usize)>,
}

impl Grower {
    fn grow(&mut self, depth: usize, sequences: &mut [Sequence]) -> usize {
        let node = match self.rng.random_range(0..10) {
            _ if depth == self.recipe.depth => self.leaf(),
            0 if depth > 1 => self.leaf(),
            0..=2 => {
                let mut weights: Vec<i64> = (0..self.width())
                    .map(|_| self.rng.random_range(0..4))
                    .collect();
                weights[0] += i64::from(weights.iter().all(|&weight| weight == 0));
                let total = weights.iter().sum();
                let child = |&weight: &i64| {
                    (
                        self.grow(depth + 1, sequences),
                        Rational::new(weight, total),
                    )
                };
                TreeNode::Chance(weights.iter().map(child).collect())
            }
            _ => {
                let player = self.rng.random_range(0..self.recipe.players);
                let before = sequences[player];
                let fresh = (self.infosets.len(), self.width());
                let signal = u8::from(self.rng.random_range(0..4) == 0);
                let (infoset, width) = *self
                    .infosets
                    .entry((player, before, signal))
                    .or_insert(fresh);
                let child = |action| {
                    sequences[player] = Some((infoset, action));
                    self.grow(depth + 1, sequences)
                };
                let children = (0..width).map(child).collect();
                sequences[player] = before;
                TreeNode::Decision(player, infoset, children)
            }
        };
        self.tree.add(node)
    }

    fn width(&mut self) -> usize {
        [1, 2, 2, 2, 3, 3][self.rng.random_range(0..6)]
    }

    fn leaf(&mut self) -> TreeNode {
        let mut payoffs: Vec<Rational> = (0..self.recipe.players).map(|_| self.payoff()).collect();
        if self.recipe.constant_sum {
            payoffs[0] = &self.total - payoffs[1..].iter().sum::<Rational>();
        }
        TreeNode::Leaf(payoffs)
    }

    fn payoff(&mut self) -> Rational {
        let mut unit = || Rational::from(self.rng.random_range(-1..=1_i64));
        match self.recipe.payoffs {
            Payoffs::Tied => unit(),
            Payoffs::Extreme => unit() * unit() * q("1e20") + unit() + unit() * q("1e-12"),
            Payoffs::Spread => Rational::new(self.rng.random_range(-100_000..=100_000), 10_007),
        }
    }
}
