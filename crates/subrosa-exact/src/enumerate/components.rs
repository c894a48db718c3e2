//! The connected components of a two-player game's equilibria.
//!
//! Two extreme equilibria that share one player's strategy are joined by a segment of equilibria,
//! and any connected set of equilibria is linked by such steps. So the components are those of the
//! graph with a node for each extreme strategy, and an edge for each extreme equilibrium.

use std::collections::HashMap;

use subrosa_core::Rational;

use super::mixed::Mixture;

#[derive(Debug, Default)]
pub(super) struct Components {
    /// The node of each player's strategies.
    nodes: [HashMap<Mixture, usize>; 2],
    /// A forest with a tree for each component. A node's parent is never after it.
    parents: Vec<usize>,
    /// One node of each equilibrium.
    equilibria: Vec<usize>,
    bytes: usize,
}

impl Components {
    /// An estimate of the memory that it holds.
    pub(super) fn bytes(&self) -> usize {
        self.bytes + size_of_val(&self.equilibria[..])
    }

    pub(super) fn add(&mut self, mixtures: [&[(usize, Rational)]; 2]) {
        let [first, second] = [0, 1].map(|player| {
            let node = self.node(player, mixtures[player].to_vec());
            self.root(node)
        });
        self.parents[first.max(second)] = first.min(second);
        self.equilibria.push(first);
    }

    fn node(&mut self, player: usize, mixture: Mixture) -> usize {
        let digits: usize = mixture.iter().map(|(_, weight)| weight.heap_bytes()).sum();
        let bytes = 2 * size_of::<Mixture>() + size_of_val(&mixture[..]) + digits;
        *self.nodes[player].entry(mixture).or_insert_with(|| {
            self.bytes += bytes;
            self.parents.push(self.parents.len());
            self.parents.len() - 1
        })
    }

    fn root(&mut self, mut node: usize) -> usize {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    /// Each equilibrium's component, numbered in the order of their first equilibria.
    pub(super) fn numbers(&self) -> Vec<usize> {
        let mut by_node = Vec::with_capacity(self.parents.len());
        let mut count = 0;
        for (node, &parent) in self.parents.iter().enumerate() {
            if parent == node {
                by_node.push(count);
                count += 1;
            } else {
                by_node.push(by_node[parent]);
            }
        }
        self.equilibria.iter().map(|&node| by_node[node]).collect()
    }
}
