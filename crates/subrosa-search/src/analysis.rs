//! What a search found.

use crate::forest::Edge;

/// One legal move, and what the search learned of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate<A> {
    /// The move.
    pub action: A,
    /// The iterations that began with it.
    pub visits: u64,
    /// The seat's mean payoff in those, if there were any.
    pub value: Option<f64>,
}

/// The result of one search.
#[derive(Clone, Debug, PartialEq)]
pub struct Analysis<A> {
    candidates: Vec<Candidate<A>>,
    best: usize,
    iterations: u64,
}

impl<A: Copy + Eq> Analysis<A> {
    /// From the `edges` that were tried at the root.
    pub(crate) fn new(legal: &[A], edges: &[Edge<A>], iterations: u64) -> Self {
        let untried = |&action| Candidate {
            action,
            visits: 0,
            value: None,
        };
        let mut candidates: Vec<_> = legal.iter().map(untried).collect();
        let mut best = 0;
        // Moves were first tried in a random order, which settles a tie.
        for edge in edges {
            let position = legal
                .iter()
                .position(|&action| action == edge.action)
                .unwrap_or(0);
            let found = Candidate {
                action: edge.action,
                visits: edge.visits.into(),
                value: Some(edge.mean),
            };
            if (found.visits, found.value) > (candidates[best].visits, candidates[best].value) {
                best = position;
            }
            candidates[position] = found;
        }
        Self {
            candidates,
            best,
            iterations,
        }
    }
}

impl<A> Analysis<A> {
    /// Every legal move, in the view's order.
    pub fn candidates(&self) -> &[Candidate<A>] {
        &self.candidates
    }

    /// The most visited move. A tie goes to the higher value, and then to a random one.
    pub fn best(&self) -> &Candidate<A> {
        &self.candidates[self.best]
    }

    /// The iterations that were run. [`ManyTrees`](crate::Variant::ManyTrees) spends some on
    /// earlier moves, so they can be more than the visits.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }
}
