//! The search for pairs of faces on which every pair of points is an equilibrium.
//!
//! Two points of the best-response polytopes are an equilibrium if each label's variable is zero in
//! one of them: a strategy is unplayed, or it is a best response. The search picks a label that may
//! be positive in both, and tries it at zero in each. A branch ends when a face is empty. That is
//! the EEE algorithm (Avis, Rosenberg, Savani and von Stengel, "Enumeration of Nash equilibria for
//! two-player games", 2010).
//!
//! In a degenerate game a variable can be zero in both. So the second branch keeps only the points
//! at which the first player's variable is positive, and nothing is found twice.

use subrosa_core::{Interrupted, Limit, Limits, Meter};

use super::EnumerationError;
use super::face::Face;

/// A face of each player's polytope.
#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) faces: [Face; 2],
    /// The labels that must be positive in the first player's point.
    pub(super) positive: Vec<usize>,
    /// The labels that are not known to be zero on a whole face.
    open: Vec<usize>,
}

/// A node that waits to have a label held at zero in one player's face.
#[derive(Debug)]
struct Branch {
    node: Node,
    held: Option<(usize, usize)>,
    /// The memory of this branch and those below it on the stack.
    bytes: usize,
}

#[derive(Debug)]
pub(super) struct Branching {
    stack: Vec<Branch>,
}

impl Branching {
    pub(super) fn new(faces: [Face; 2]) -> Self {
        let root = Node {
            open: (0..faces[0].num_labels()).collect(),
            positive: Vec::new(),
            faces,
        };
        let mut branching = Self { stack: Vec::new() };
        branching.push(root, None);
        branching
    }

    pub(super) fn bytes(&self) -> usize {
        self.stack.last().map_or(0, |branch| branch.bytes)
    }

    fn push(&mut self, node: Node, held: Option<(usize, usize)>) {
        let bytes = self.bytes() + node.faces.iter().map(Face::bytes).sum::<usize>();
        self.stack.push(Branch { node, held, bytes });
    }

    /// The next pair of faces that leaves no label open.
    pub(super) fn next(
        &mut self,
        limits: Limits,
        meter: &Meter<'_>,
    ) -> Result<Option<Node>, EnumerationError> {
        while let Some(Branch { mut node, held, .. }) = self.stack.pop() {
            if let Some((player, label)) = held
                && !node.hold_at_zero(player, label, meter)?
            {
                continue;
            }
            let Some(label) = node.choose_label(meter)? else {
                return Ok(Some(node));
            };
            node.open.retain(|&other| other != label);
            self.push(node.clone(), Some((1, label)));
            self.push(node, Some((0, label)));
            limits.check(Limit::Memory, self.bytes() as u64)?;
        }
        Ok(None)
    }
}

impl Node {
    /// Shrinks `player`'s face. It is false if no point is left.
    fn hold_at_zero(
        &mut self,
        player: usize,
        label: usize,
        meter: &Meter<'_>,
    ) -> Result<bool, Interrupted> {
        if !self.faces[player].hold_at_zero(label, meter)? {
            return Ok(false);
        }
        if player == 1 {
            self.positive.push(label);
            return Ok(true);
        }
        for &label in &self.positive {
            if !self.faces[0].can_be_positive(label, meter)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A label that can be positive in both faces. The one that is furthest from zero at both
    /// vertices is likeliest to end a branch.
    fn choose_label(&mut self, meter: &Meter<'_>) -> Result<Option<usize>, Interrupted> {
        let [first, second] = &mut self.faces;
        meter.count(first.bytes() + second.bytes())?;
        let scored = self.open.iter().filter_map(|&label| {
            let rows = [first.positive_row(label)?, second.positive_row(label)?];
            let score = first.distance_to_zero(rows[0]) * second.distance_to_zero(rows[1]);
            // A number that is not one has no fixed sign, and would make the order vary by machine.
            Some((score.max(0.0), label))
        });
        if let Some((_, label)) = scored.max_by(|one, other| one.0.total_cmp(&other.0)) {
            return Ok(Some(label));
        }
        while let Some(&label) = self.open.last() {
            if first.can_be_positive(label, meter)? && second.can_be_positive(label, meter)? {
                return Ok(Some(label));
            }
            self.open.pop();
        }
        Ok(None)
    }
}
