//! One player's information sets and sequences.
//!
//! Under perfect recall each information set follows one sequence of the player's own moves, so
//! sets and sequences form a tree (von Stengel, "Efficient computation of behavior strategies").

use std::ops::Range;
use std::sync::OnceLock;

use crate::number::mix;

/// The tree of one player's information sets and sequences.
///
/// Sequence 0 is the empty sequence. Information sets are numbered in the order that a
/// depth-first walk meets them, and their sequences run on in the same order. So a parent always
/// comes before its children, and a reverse loop over the sets is a bottom-up pass. An index out
/// of range panics, as in a slice.
///
/// ```
/// let form = subrosa_core::compile(&subrosa_games::Kuhn::default())?;
/// let treeplex = form.treeplex(0);
/// // The first player's first decision follows the empty sequence, once for each card.
/// assert_eq!(treeplex.children(0).count(), 3);
/// assert_eq!(treeplex.sequences(0), 1..3);
/// # Ok::<(), subrosa_core::GameError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Treeplex {
    parents: Vec<u32>,
    /// The first sequence of each set, then the number of sequences.
    starts: Vec<u32>,
    /// It is built when children are first asked for.
    by_parent: OnceLock<ByParent>,
    /// Hash of the tree's shape, to catch a strategy used with another game.
    pub(crate) shape: u64,
}

/// The information sets sorted by parent.
#[derive(Clone, Debug)]
struct ByParent {
    sets: Vec<u32>,
    /// Where each sequence's children start, then the number of sets.
    starts: Vec<u32>,
}

impl ByParent {
    /// A counting sort.
    fn new(parents: &[u32], sequences: usize) -> Self {
        let mut starts = vec![0; sequences + 1];
        for &parent in parents {
            starts[parent as usize] += 1;
        }
        for sequence in 0..sequences {
            starts[sequence + 1] += starts[sequence];
        }
        // Each start is now at its sequence's end, and moves back as the children are placed.
        let mut sets = vec![0; parents.len()];
        for (infoset, &parent) in parents.iter().enumerate().rev() {
            starts[parent as usize] -= 1;
            sets[starts[parent as usize] as usize] = infoset as u32;
        }
        Self { sets, starts }
    }
}

impl Treeplex {
    pub(crate) fn new() -> Self {
        Self {
            parents: Vec::new(),
            starts: vec![1],
            by_parent: OnceLock::new(),
            shape: 0,
        }
    }

    /// The caller keeps the number of sequences within `u32`.
    pub(crate) fn push(&mut self, parent: u32, actions: usize) {
        self.starts.push((self.num_sequences() + actions) as u32);
        self.parents.push(parent);
        self.shape = mix(self.shape ^ (u64::from(parent) << 32 | actions as u64));
    }

    /// The number of information sets.
    #[inline]
    pub fn num_infosets(&self) -> usize {
        self.parents.len()
    }

    /// The number of sequences, the empty one included.
    #[inline]
    pub fn num_sequences(&self) -> usize {
        self.starts[self.parents.len()] as usize
    }

    /// The sequence that leads to `infoset`.
    #[inline]
    pub fn parent(&self, infoset: usize) -> usize {
        self.parents[infoset] as usize
    }

    /// The sequences that end at `infoset`, one for each action, in the game's order.
    #[inline]
    pub fn sequences(&self, infoset: usize) -> Range<usize> {
        self.starts[infoset] as usize..self.starts[infoset + 1] as usize
    }

    /// The information sets that `sequence` leads to, in order.
    #[inline]
    pub fn children(&self, sequence: usize) -> impl DoubleEndedIterator<Item = usize> + Clone {
        let ByParent { sets, starts } = self
            .by_parent
            .get_or_init(|| ByParent::new(&self.parents, self.num_sequences()));
        let range = match starts.get(sequence..) {
            Some(&[start, end, ..]) => start as usize..end as usize,
            _ => 0..0,
        };
        sets[range].iter().map(|&infoset| infoset as usize)
    }

    /// Each information set's parent and sequences, top down.
    #[inline]
    pub fn infosets(
        &self,
    ) -> impl DoubleEndedIterator<Item = (usize, Range<usize>)> + ExactSizeIterator {
        (0..self.num_infosets()).map(|infoset| (self.parent(infoset), self.sequences(infoset)))
    }
}
