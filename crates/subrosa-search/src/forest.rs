//! The statistics of every tree, in one table, and UCB1 on them.
//!
//! UCB1 picks the move with the greatest `mean + c √(ln available / visits)`, where `available`
//! counts the times that the move was legal at its node (Cowling, Powley and Whitehouse, 2012).
//!
//! A node is found by a 64-bit hash of what its player knows there, so it needs no link from its
//! parent and exists only where that player has a choice. A collision would pool two nodes'
//! statistics, and could not make a move illegal.
//!
//! UCB1 is deterministic, so players who cannot see each other's moves would fall into step: one
//! vote would always meet the same votes, as if it had been seen. A node that is reached by more
//! than one run of choices therefore scales each bonus by a random factor from 1/2 to 3/2.

use std::hint::select_unpredictable;
use std::sync::LazyLock;

use hashbrown::HashTable;
use subrosa_core::Random;

/// √ln n, by `libm` so that it is the same on every machine.
fn root_of_log(n: u32) -> f32 {
    libm::log(n.max(1).into()).sqrt() as f32
}

static ROOTS_OF_LOGS: LazyLock<Vec<f32>> =
    LazyLock::new(|| (0..1 << 14).map(root_of_log).collect());

/// The trail of a node that more than one run of choices has led to.
const MANY_TRAILS: u64 = u64::MAX;
/// Steps a small generator, which gives each edge its noise from one random number.
const NOISE_MULTIPLIER: u64 = 0xf135_7aea_2e62_a9c5;
/// Edges are numbered in 32 bits, with room to spare for those that move.
const MOST_EDGES: u64 = 1 << 30;

#[derive(Clone, Copy, Debug)]
struct Node {
    key: u64,
    /// Its edges lie together, with room up to the next power of two.
    first: u32,
    len: u32,
    /// A hash of the choices that led here, or `MANY_TRAILS`.
    trail: u64,
}

/// A move that has been tried.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge<A> {
    pub(crate) action: A,
    /// Where it was last found among the legal moves.
    position: u32,
    pub(crate) visits: u32,
    /// The times that it was legal when its node was visited.
    available: u32,
    /// One over the root of the visits.
    inverse_root_visits: f32,
    pub(crate) mean: f64,
}

/// A move picked at a node.
#[derive(Clone, Copy)]
pub(crate) struct Choice<A> {
    pub(crate) action: A,
    pub(crate) edge: u32,
    /// Its place among the node's edges, which stays when they move.
    pub(crate) rank: u32,
    /// The earlier visits, which are 0 if the move is new to the tree.
    pub(crate) visits: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Forest<A> {
    nodes: HashTable<Node>,
    edges: Vec<Edge<A>>,
    most_edges: usize,
    tried: Vec<bool>,
    roots_of_logs: &'static [f32],
}

impl<A: Copy + Eq> Forest<A> {
    pub(crate) fn new(memory: u64) -> Self {
        // Both tables double as they grow, and a node has room for at least two edges.
        let edges = memory / (2 * size_of::<Edge<A>>() + 2 * size_of::<Node>()) as u64;
        let most_edges = edges.min(MOST_EDGES) as usize;
        Self {
            nodes: HashTable::new(),
            edges: Vec::new(),
            most_edges,
            tried: Vec::new(),
            roots_of_logs: &ROOTS_OF_LOGS,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.edges.clear();
    }

    pub(crate) fn is_full(&self) -> bool {
        self.edges.len() >= self.most_edges
    }

    /// Picks an untried move uniformly, or else the best by UCB1 with the constant `exploration`.
    #[inline(always)]
    pub(crate) fn choose(
        &mut self,
        key: u64,
        trail: u64,
        legal: &[A],
        exploration: f64,
        random: &mut Random,
    ) -> Choice<A> {
        let Some(node) = self.nodes.find_mut(key, |node| node.key == key) else {
            return self.expand(
                Node {
                    key,
                    first: 0,
                    len: 0,
                    trail,
                },
                legal,
                0,
                random,
            );
        };
        node.trail = if node.trail == trail {
            trail
        } else {
            MANY_TRAILS
        };
        let node = *node;
        let mut noise = random.bits() | 1;
        let spread = if node.trail == MANY_TRAILS {
            1.0 / (1_u64 << 32) as f32
        } else {
            0.0
        };
        let edges = &mut self.edges[node.first as usize..][..node.len as usize];
        let mut best = 0;
        let mut top = f64::NEG_INFINITY;
        // The legal moves that have been tried.
        let mut count = 0;
        for (index, edge) in edges.iter_mut().enumerate() {
            if legal.get(edge.position as usize) != Some(&edge.action) {
                let Some(position) = legal.iter().position(|&action| action == edge.action) else {
                    continue;
                };
                edge.position = position as u32;
            }
            let growth = self.roots_of_logs.get(edge.available as usize).copied();
            noise = noise.wrapping_mul(NOISE_MULTIPLIER);
            let factor = 1.0 + spread * (noise >> 32) as i32 as f32;
            let growth = growth.unwrap_or_else(|| root_of_log(edge.available));
            let bonus = growth * edge.inverse_root_visits * factor;
            let score = edge.mean + exploration * f64::from(bonus);
            best = select_unpredictable(score > top, index, best);
            top = if score > top { score } else { top };
            edge.available = edge.available.saturating_add(1);
            count += 1;
        }
        if count < legal.len() {
            return self.expand(node, legal, count, random);
        }
        Choice {
            action: edges[best].action,
            edge: node.first + best as u32,
            rank: best as u32,
            visits: edges[best].visits,
        }
    }

    /// Adds an untried move to `node`, at which `count` of the legal moves have been tried.
    fn expand(
        &mut self,
        mut node: Node,
        legal: &[A],
        count: usize,
        random: &mut Random,
    ) -> Choice<A> {
        let first = node.first as usize;
        let len = node.len as usize;
        let mut position = random.below(legal.len() - count);
        if count > 0 {
            self.tried.clear();
            self.tried.resize(legal.len(), false);
            for edge in self.edges[first..][..len]
                .iter()
                .filter(|edge| legal.get(edge.position as usize) == Some(&edge.action))
            {
                self.tried[edge.position as usize] = true;
            }
            position = (0..legal.len())
                .filter(|&position| !self.tried[position])
                .nth(position)
                .unwrap_or(0);
        }
        let action = legal[position];
        let edge = Edge {
            action,
            position: position as u32,
            visits: 0,
            available: 1,
            inverse_root_visits: 1.0,
            mean: 0.0,
        };
        // A node with no room left moves its edges to the end, with twice the room.
        if len == 0 || len > 1 && len.is_power_of_two() {
            node.first = self.edges.len() as u32;
            self.edges.extend_from_within(first..first + len);
            self.edges
                .resize(node.first as usize + (2 * len).max(2), edge);
        }
        let index = node.first + node.len;
        self.edges[index as usize] = edge;
        node.len += 1;
        self.nodes
            .entry(node.key, |other| other.key == node.key, |other| other.key)
            .insert(node);
        Choice {
            action,
            edge: index,
            rank: len as u32,
            visits: 0,
        }
    }

    /// Whether choosing at this node would add nothing to the tables.
    pub(crate) fn holds(&self, key: u64, legal: &[A]) -> bool {
        self.edges_at(key)
            .iter()
            .filter(|edge| legal.contains(&edge.action))
            .count()
            == legal.len()
    }

    #[inline]
    pub(crate) fn reward(&mut self, edge: u32, payoff: f64) {
        let edge = &mut self.edges[edge as usize];
        edge.visits = edge.visits.saturating_add(1);
        edge.mean += (payoff - edge.mean) / f64::from(edge.visits);
        edge.inverse_root_visits = 1.0 / (edge.visits as f32).sqrt();
    }

    pub(crate) fn edges_at(&self, key: u64) -> &[Edge<A>] {
        self.nodes
            .find(key, |node| node.key == key)
            .map_or(&[], |node| self.edges_of(node))
    }

    /// Every node's key and edges, in no fixed order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (u64, &[Edge<A>])> {
        self.nodes
            .iter()
            .map(|node| (node.key, self.edges_of(node)))
    }

    fn edges_of(&self, node: &Node) -> &[Edge<A>] {
        &self.edges[node.first as usize..][..node.len as usize]
    }
}
