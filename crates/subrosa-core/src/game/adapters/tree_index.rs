//! A small game's tree, with each node's information set and public state.
//!
//! The public states are a partition of the nodes that splits no information set and is itself a
//! tree (Johanson, Waugh, Bowling and Zinkevich, 2011). Two nodes of one set are joined, and then
//! their ancestors in pairs. Where one lies deeper it is joined to its parent, since the player
//! cannot tell how many moves were made. The parts are kept in a union-find structure.

use crate::{Control, Game, GameError, Limit, Limits, Node, Walk};

const NOBODY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    parent: u32,
    /// Children are numbered together. A leaf has 0.
    first_child: u32,
    /// `NOBODY` for chance and at the end.
    pub(super) mover: u32,
    pub(super) infoset: u32,
    /// A node of the same public state, and in the end the one that stands for it.
    pub(super) public: u32,
}

#[derive(Debug)]
pub(super) struct TreeIndex<A> {
    pub(super) nodes: Vec<Entry>,
    /// The move into each node but the root.
    moves: Vec<A>,
}

impl<A: Copy + Eq> TreeIndex<A> {
    pub(super) fn new<G: Game<Action = A>>(
        game: &G,
        limits: Limits,
        control: Control,
    ) -> Result<Self, GameError> {
        let mut walk = Walk::new(game, limits, control);
        walk.require_recall = true;
        let mut tree = Self {
            nodes: Vec::new(),
            moves: Vec::new(),
        };
        tree.push(0);
        let mut waiting = vec![0];
        let mut depths = vec![0];
        let mut first_of_set = vec![Vec::new(); game.num_players()];
        while let (Some(node), Some(at)) = (walk.advance()?, waiting.pop()) {
            let first = tree.nodes.len();
            let children = walk.num_children(node);
            Limits::new()
                .nodes(NOBODY.into())
                .check(Limit::Nodes, (first + children) as u64)?;
            walk.reserve(children * (size_of::<Entry>() + size_of::<A>() + size_of::<u32>()))?;
            tree.nodes[at as usize].first_child = if children > 0 { first as u32 } else { 0 };
            match node {
                Node::Decision { player, infoset } => {
                    tree.moves.extend(walk.actions());
                    tree.nodes[at as usize].mover = player as u32;
                    tree.nodes[at as usize].infoset = infoset as u32;
                    match first_of_set[player].get(infoset) {
                        Some(&earlier) => tree.join(at, earlier, &depths),
                        None => first_of_set[player].push(at),
                    }
                }
                Node::Chance => tree
                    .moves
                    .extend(walk.outcomes().iter().map(|&(action, _)| action)),
                Node::Terminal => {}
            }
            for _ in 0..children {
                tree.push(at);
            }
            depths.resize(first + children, depths[at as usize] + 1);
            waiting.extend((first as u32..(first + children) as u32).rev());
        }
        for node in 0..tree.nodes.len() {
            tree.nodes[node].public = tree.find(node as u32);
        }
        Ok(tree)
    }

    fn push(&mut self, parent: u32) {
        self.nodes.push(Entry {
            parent,
            first_child: 0,
            mover: NOBODY,
            infoset: 0,
            public: self.nodes.len() as u32,
        });
    }

    /// The node that stands for the public state of `node`. It halves the path as it goes.
    fn find(&mut self, mut node: u32) -> u32 {
        loop {
            let next = self.nodes[node as usize].public;
            if next == node {
                return node;
            }
            self.nodes[node as usize].public = self.nodes[next as usize].public;
            node = next;
        }
    }

    /// Puts two nodes in one public state, and then their ancestors until those share one.
    fn join(&mut self, mut one: u32, mut other: u32, depths: &[u32]) {
        loop {
            one = self.find(one);
            other = self.find(other);
            if one == other {
                return;
            }
            if depths[one as usize] < depths[other as usize] {
                std::mem::swap(&mut one, &mut other);
            }
            let parent = self.nodes[one as usize].parent;
            if depths[one as usize] == depths[other as usize] {
                self.nodes[one as usize].public = other;
                other = self.nodes[other as usize].parent;
            } else {
                self.nodes[one as usize].public = parent;
            }
            one = parent;
        }
    }

    /// The node to which a legal move leads.
    #[inline]
    pub(super) fn child(&self, node: u32, action: A) -> u32 {
        let first = self.nodes[node as usize].first_child;
        let offset = self.moves[first as usize - 1..]
            .iter()
            .position(|&offered| offered == action);
        offset.map_or(node, |offset| first + offset as u32)
    }

    pub(super) fn first_child(&self, node: u32) -> u32 {
        self.nodes[node as usize].first_child
    }

    #[inline]
    pub(super) fn is_leaf(&self, node: u32) -> bool {
        self.nodes[node as usize].first_child == 0
    }

    /// The moves that lead to `node`, last first.
    pub(super) fn moves_back(&self, node: u32) -> impl Iterator<Item = A> {
        let path =
            std::iter::successors(Some(node), |&node| Some(self.nodes[node as usize].parent));
        path.take_while(|&node| node != 0)
            .map(|node| self.moves[node as usize - 1])
    }
}
