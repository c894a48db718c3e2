//! A game held as a list of nodes.

use subrosa_core::{Game, Rational, Turn};

/// A node of a [`Tree`]. Children are indexes into its list.
#[derive(Clone, Debug)]
pub enum TreeNode {
    /// Each player's payoff.
    Leaf(Vec<Rational>),
    /// Each child and its probability.
    Chance(Vec<(usize, Rational)>),
    /// The player, the information set and the children.
    Decision(usize, usize, Vec<usize>),
}

/// A game written out node by node. Nothing checks it, so it can be as broken as a test needs.
#[derive(Clone, Debug)]
pub struct Tree {
    /// The number of players.
    pub players: usize,
    /// The nodes, with the root last.
    pub nodes: Vec<TreeNode>,
}

impl Tree {
    /// A tree with no nodes yet.
    pub fn new(players: usize) -> Self {
        Self {
            players,
            nodes: Vec::new(),
        }
    }

    /// Adds a node and returns its index.
    pub fn add(&mut self, node: TreeNode) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Adds a leaf of whole payoffs.
    pub fn leaf(&mut self, payoffs: &[i64]) -> usize {
        self.add(TreeNode::Leaf(
            payoffs.iter().map(|&payoff| payoff.into()).collect(),
        ))
    }

    /// The zero-sum game in which the first player picks a row and the second a column.
    pub fn matrix(rows: &[Vec<Rational>]) -> Self {
        let mut tree = Self::new(2);
        let mut replies = Vec::new();
        for row in rows {
            let leaves = row
                .iter()
                .map(|cell| tree.add(TreeNode::Leaf(vec![cell.clone(), -cell])))
                .collect();
            replies.push(tree.add(TreeNode::Decision(1, 0, leaves)));
        }
        tree.add(TreeNode::Decision(0, 0, replies));
        tree
    }

    /// A game with hidden symmetries and the same values. Chance picks one of `copies` of this game
    /// in public, and in each the actions are repeated and turned by amounts of their own.
    pub fn with_symmetries(&self, copies: usize) -> Self {
        let mut tree = Self::new(self.players);
        let mut roots = Vec::new();
        for copy in 0..copies {
            let first = tree.nodes.len();
            for node in &self.nodes {
                let mut node = node.clone();
                match &mut node {
                    TreeNode::Leaf(_) => {}
                    TreeNode::Chance(children) => {
                        children.iter_mut().for_each(|(child, _)| *child += first);
                    }
                    TreeNode::Decision(_, infoset, children) => {
                        children.iter_mut().for_each(|child| *child += first);
                        // Only moves that end the game are repeated, which keeps perfect recall.
                        if self.ends_after_first_action(*infoset) {
                            children.extend(vec![children[0]; *infoset % 3]);
                        }
                        let turn = (copy + *infoset) % children.len();
                        children.rotate_left(turn);
                        *infoset = *infoset * copies + copy;
                    }
                }
                tree.add(node);
            }
            roots.push((tree.nodes.len() - 1, Rational::new(1, copies as i64)));
        }
        tree.add(TreeNode::Chance(roots));
        tree
    }

    fn ends_after_first_action(&self, infoset: usize) -> bool {
        self.nodes.iter().all(|node| match node {
            TreeNode::Decision(_, set, children) if *set == infoset => {
                matches!(self.nodes[children[0]], TreeNode::Leaf(_))
            }
            _ => true,
        })
    }

    /// A zero-sum chain of `depth` choices, in turn, to stop or go on. To stop loses 1, and the
    /// end of the chain pays nothing.
    pub fn chain(depth: usize) -> Self {
        let mut tree = Self::new(2);
        let mut next = tree.leaf(&[0, 0]);
        for level in (0..depth).rev() {
            let stop = tree.leaf(if level % 2 == 0 { &[-1, 1] } else { &[1, -1] });
            next = tree.add(TreeNode::Decision(level % 2, level, vec![stop, next]));
        }
        tree
    }
}

impl Game for Tree {
    type State = usize;
    type Action = usize;
    type Infoset = usize;

    fn num_players(&self) -> usize {
        self.players
    }

    fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    fn turn(&self, &node: &usize) -> Turn {
        match self.nodes[node] {
            TreeNode::Leaf(_) => Turn::Terminal,
            TreeNode::Chance(_) => Turn::Chance,
            TreeNode::Decision(player, ..) => Turn::Player(player),
        }
    }

    fn actions(&self, &node: &usize, actions: &mut Vec<usize>) {
        let TreeNode::Decision(_, _, children) = &self.nodes[node] else {
            panic!("not a decision")
        };
        actions.extend(0..children.len());
    }

    fn outcomes(&self, &node: &usize, outcomes: &mut Vec<(usize, Rational)>) {
        let TreeNode::Chance(children) = &self.nodes[node] else {
            panic!("not a chance node")
        };
        outcomes.extend(
            children
                .iter()
                .map(|(_, probability)| probability.clone())
                .enumerate(),
        );
    }

    fn apply(&self, node: &mut usize, action: usize) {
        *node = match &self.nodes[*node] {
            TreeNode::Leaf(_) => panic!("the game is over"),
            TreeNode::Chance(children) => children[action].0,
            TreeNode::Decision(_, _, children) => children[action],
        };
    }

    fn infoset(&self, &node: &usize) -> usize {
        let TreeNode::Decision(_, infoset, _) = self.nodes[node] else {
            panic!("not a decision")
        };
        infoset
    }

    fn payoff(&self, &node: &usize, player: usize) -> Rational {
        let TreeNode::Leaf(payoffs) = &self.nodes[node] else {
            panic!("not a leaf")
        };
        payoffs[player].clone()
    }
}
