//! Joins a walk of later nodes to a walk of all those before them.
//!
//! Each walk numbers information sets in the order that it meets them. The later walk meets first
//! the sets on its way down, which the earlier one knows already. So if the earlier walk adds the
//! later one's unknown sets in their order, they get the numbers that one walk would have given.

use super::{InfosetIndex, Span, Walk};
use crate::{Game, GameError, Limit, Treeplex};

/// What a walk learned of a [`Span`], without the states of its path.
pub(crate) struct Stretch<G: Game> {
    pub(crate) nodes: u64,
    /// All the memory that the walk was charged.
    pub(crate) bytes: u64,
    deepest: usize,
    widest: Vec<usize>,
    treeplexes: Vec<Treeplex>,
    indexes: Vec<InfosetIndex<G>>,
}

impl<G: Game> Walk<'_, G> {
    /// Readies a new walk to visit `span` for another, which answers for the size of the tree.
    pub(crate) fn begin_stretch(&mut self, span: &Span) -> Result<(), GameError> {
        self.may_estimate = false;
        self.seek(span)
    }

    pub(crate) fn into_stretch(self) -> Stretch<G> {
        Stretch {
            nodes: self.nodes,
            bytes: self.bytes,
            deepest: self.deepest,
            widest: self.widest,
            treeplexes: self.treeplexes,
            indexes: self.indexes,
        }
    }

    /// Takes the nodes of `later` as visited. Returns, for each player, this walk's number for each
    /// of the sequences of `later`. The caller sees to it that there is room for its bytes.
    ///
    /// It returns `None` if one of those nodes is past the limit or at odds with an earlier one.
    /// Visiting them then gives the same error as if this had not been called.
    pub(crate) fn join(&mut self, later: Stretch<G>) -> Result<Option<Vec<Vec<u32>>>, GameError> {
        let nodes = self.nodes + later.nodes;
        if self.limits.check(Limit::Nodes, nodes).is_err() {
            return Ok(None);
        }
        let mut numbers = Vec::new();
        for (player, index) in later.indexes.into_iter().enumerate() {
            match self.join_infosets(player, &later.treeplexes[player], index)? {
                Some(own) => numbers.push(own),
                None => return Ok(None),
            }
        }
        self.deepen(later.deepest)?;
        for (level, count) in later.widest.into_iter().enumerate() {
            self.widen(level, count)?;
        }
        self.nodes = nodes;
        if self.nodes >= self.next_tick {
            self.tick()?;
        }
        Ok(Some(numbers))
    }

    fn join_infosets(
        &mut self,
        player: usize,
        treeplex: &Treeplex,
        mut index: InfosetIndex<G>,
    ) -> Result<Option<Vec<u32>>, GameError> {
        let mut numbers = Vec::with_capacity(treeplex.num_sequences());
        numbers.push(0);
        for (theirs, key) in std::mem::take(&mut index.keys).into_iter().enumerate() {
            let parent = numbers[treeplex.parent(theirs)];
            let actions = index.actions(treeplex, theirs);
            let infoset = match self.indexes[player].find(&key) {
                Some(infoset) => infoset,
                None => {
                    self.offered.clear();
                    self.offered.extend_from_slice(actions);
                    self.add_infoset(player, key, parent)?
                }
            };
            let own = &self.treeplexes[player];
            if own.parent(infoset) != parent as usize
                || self.indexes[player].actions(own, infoset) != actions
            {
                return Ok(None);
            }
            numbers.extend(own.sequences(infoset).map(|sequence| sequence as u32));
        }
        Ok(Some(numbers))
    }
}
