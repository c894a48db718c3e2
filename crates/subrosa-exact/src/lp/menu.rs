//! The sequences to which one player is restricted.
//!
//! With each sequence come its parent and at least one action at each set that it leads to, so
//! the player can always play on.

use subrosa_core::Treeplex;

use super::reply::Reply;
use super::simplex::TOLERANCE;
use crate::linear::{Bits, Field};

pub(super) struct Menu<'f> {
    pub(super) treeplex: &'f Treeplex,
    admitted: Bits,
    /// The information sets that have an admitted sequence.
    open: Bits,
    /// The sequences whose weight is a basic variable. For the opponent's program these are the
    /// tight constraints, so one basis serves both.
    pub(super) played: Vec<bool>,
}

/// A menu in which a set with one admitted action is folded into its parent.
pub(super) struct Folded {
    /// The sequences that remain, starting with the empty one.
    pub(super) sequences: Vec<usize>,
    /// For each set that remains, its parent and its range, as indexes into `sequences`.
    pub(super) infosets: Vec<(u32, std::ops::Range<u32>)>,
    /// Each admitted sequence, and the index of the one that stands for it.
    pub(super) members: Vec<(usize, u32)>,
}

impl<'f> Menu<'f> {
    /// The menu of one pure strategy, which plays the sequence `best` names at each set.
    pub(super) fn new(treeplex: &'f Treeplex, best: &[usize]) -> Self {
        let (mut admitted, mut open) = (Bits::default(), Bits::default());
        admitted.resize(treeplex.num_sequences());
        open.resize(treeplex.num_infosets());
        let mut menu = Self {
            treeplex,
            admitted,
            open,
            played: vec![false; treeplex.num_sequences()],
        };
        menu.admit(0, best);
        menu.played[0] = true;
        menu
    }

    /// Admits `sequence`, whose set is open, and the play that `best` makes after it. Each newly
    /// opened set brings one row and one basic variable, so the basis stays square.
    pub(super) fn admit(&mut self, sequence: usize, best: &[usize]) {
        let mut pending = vec![sequence];
        while let Some(sequence) = pending.pop() {
            self.admitted.set(sequence, true);
            for infoset in self.treeplex.children(sequence) {
                self.open.set(infoset, true);
                self.played[best[infoset]] = true;
                pending.push(best[infoset]);
            }
        }
    }

    pub(super) fn admits(&self, sequence: usize) -> bool {
        self.admitted.contains(sequence)
    }

    fn offered(&self, infoset: usize) -> impl Iterator<Item = usize> + Clone {
        self.treeplex
            .sequences(infoset)
            .filter(|&sequence| self.admits(sequence))
    }

    pub(super) fn fold(&self) -> Folded {
        let mut folded = Folded {
            sequences: vec![0],
            infosets: Vec::new(),
            members: vec![(0, 0)],
        };
        for infoset in self.open.iter() {
            let parent = folded.index_of(self.treeplex.parent(infoset)).unwrap_or(0);
            let first = folded.sequences.len() as u32;
            if self.offered(infoset).nth(1).is_none() {
                folded
                    .members
                    .extend(self.offered(infoset).map(|sequence| (sequence, parent)));
            } else {
                folded.sequences.extend(self.offered(infoset));
                folded.members.extend(self.offered(infoset).zip(first..));
                folded
                    .infosets
                    .push((parent, first..folded.sequences.len() as u32));
            }
        }
        folded
    }

    /// Admits sequences with which the player does better than the menu allows, and returns
    /// false if there are none.
    pub(super) fn grow<F: Field>(&mut self, Reply { values, best }: &Reply<F>) -> bool {
        // How far the best admitted play at each open set falls short of the best play.
        let mut shortfall = vec![F::zero(); self.treeplex.num_infosets()];
        let below = |shortfall: &[F], sequence| {
            self.treeplex
                .children(sequence)
                .fold(F::zero(), |total, child| total.plus(&shortfall[child]))
        };
        let regret = |infoset: usize, sequence: usize| {
            values[best[infoset]].plus(&values[sequence].negated())
        };
        let mut end = self.treeplex.num_infosets();
        while let Some(infoset) = self.open.previous(end) {
            let gaps = self
                .offered(infoset)
                .map(|sequence| regret(infoset, sequence).plus(&below(&shortfall, sequence)));
            shortfall[infoset] = gaps
                .reduce(|a, b| if b < a { b } else { a })
                .unwrap_or_else(F::zero);
            end = infoset;
        }

        // Go down the admitted sequences through which some plan still gains.
        let (mut pending, mut wanted) = (vec![(0, below(&shortfall, 0))], Vec::new());
        while let Some((sequence, gain)) = pending.pop() {
            if !gain.exceeds(100.0 * TOLERANCE) {
                continue;
            }
            for infoset in self
                .treeplex
                .children(sequence)
                .filter(|&infoset| shortfall[infoset].exceeds(TOLERANCE))
            {
                wanted.extend(Some(best[infoset]).filter(|&sequence| !self.admits(sequence)));
                pending.extend(
                    self.offered(infoset)
                        .map(|next| (next, gain.plus(&regret(infoset, next).negated()))),
                );
            }
        }
        wanted
            .iter()
            .for_each(|&sequence| self.admit(sequence, best));
        !wanted.is_empty()
    }
}

impl Folded {
    /// The index that stands for `sequence`, if it is admitted.
    pub(super) fn index_of(&self, sequence: usize) -> Option<u32> {
        self.members
            .binary_search_by_key(&sequence, |&(member, _)| member)
            .ok()
            .map(|found| self.members[found].1)
    }

    /// A realization plan of `len` sequences, from a weight for each that remains.
    pub(super) fn unfold<F: Field>(&self, weights: &[F], len: usize) -> Vec<F> {
        let mut plan = vec![F::zero(); len];
        self.members
            .iter()
            .for_each(|&(sequence, index)| plan[sequence] = weights[index as usize].clone());
        plan
    }
}
