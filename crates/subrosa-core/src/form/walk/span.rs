//! Stops a walk part of the way, so that other walks can visit the rest.

use std::ops::Range;

use super::Walk;
use crate::{FlawKind, Game, GameError};

/// Nodes that follow each other in pre-order.
///
/// It holds no state of the game, so it can go to another thread whatever the game's types.
#[derive(Clone)]
pub(crate) struct Span {
    /// For each node of a path from the root, its children that are in the span. The path goes on
    /// through the child just before those.
    children: Vec<Range<u32>>,
    /// The number of moves on offer along the path, which is what it costs to walk down it.
    breadth: u64,
}

impl Span {
    /// A deeper span is not worth the walk down to it, for any thread but the one that must.
    const DEEPEST_SHARED: usize = 1 << 12;

    pub(crate) fn is_shallow(&self) -> bool {
        self.children.len() <= Self::DEEPEST_SHARED
    }

    pub(crate) fn breadth(&self) -> u64 {
        self.breadth
    }
}

impl<G: Game> Walk<'_, G> {
    /// Gives up the later part of the nodes still to visit: half the children that are left to the
    /// node nearest the root that has any. It is `None` if that would be all the nodes, or too deep.
    pub(crate) fn split_off(&mut self) -> Option<Span> {
        let mut shallow = self.frames.iter().take(Span::DEEPEST_SHARED);
        let depth = shallow.position(|frame| frame.next < frame.end)?;
        let deeper = &self.frames[depth + 1..];
        let has_deeper = deeper.iter().rev().any(|frame| frame.next < frame.end);
        let frame = &self.frames[depth];
        // The child that the walk is in counts as one of those left.
        let kept = (frame.end - frame.next - u32::from(has_deeper)) / 2;
        if kept == 0 && !has_deeper {
            return None;
        }
        let middle = frame.next + kept;
        let mut later = self.span(depth);
        later.children[depth].start = middle;
        self.frames[depth].end = middle;
        Some(later)
    }

    /// The nodes still to visit, if there are any.
    pub(crate) fn rest(&self) -> Option<Span> {
        let mut frames = self.frames.iter();
        let depth = frames.rposition(|frame| frame.next < frame.end)?;
        Some(self.span(depth))
    }

    /// The children still to visit, of the frames as far as `depth`.
    fn span(&self, depth: usize) -> Span {
        let mut children = Vec::with_capacity(depth + 1);
        let mut breadth = 0;
        for frame in &self.frames[..=depth] {
            children.push(frame.next..frame.end);
            breadth += u64::from(frame.children);
        }
        Span { children, breadth }
    }

    /// Makes the nodes of `span` the only ones still to visit. The information sets on the way
    /// down to them are numbered, but those nodes are not counted.
    pub(crate) fn seek(&mut self, span: &Span) -> Result<(), GameError> {
        self.frames.clear();
        self.open_draws = 0;
        self.reach.truncate(1);
        self.sequences.fill(0);
        self.state = self.game.root();
        self.at_root = false;
        for children in &span.children {
            if let Some(parent) = self.frames.last_mut() {
                parent.next -= 1;
                self.step();
            }
            let node = self.enter()?;
            if self.num_children(node) < children.end as usize {
                return Err(self.flaw(FlawKind::Nondeterministic("moves on offer")));
            }
            if let Some(frame) = self.frames.last_mut() {
                frame.next = children.start;
                frame.end = children.end;
            }
        }
        Ok(())
    }
}
