//! What a search found.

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
    pub(crate) candidates: Vec<Candidate<A>>,
    pub(crate) best: usize,
    pub(crate) iterations: u64,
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

    /// The iterations that were run. Many trees spends some before the root, so they can be more
    /// than the visits.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }
}
