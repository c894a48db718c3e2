//! One player's side of a restricted game, without the sets at which they have no choice, and its
//! blocks of the matrices that the LP and the LCP are made of.

use std::ops::Range;

use subrosa_core::{Interrupted, Meter};

use crate::linear::{Columns, Field};

/// A restriction in which a set with one admitted action is merged into its parent.
pub(crate) struct Compact {
    /// The sequences that remain, starting with the empty one.
    pub(crate) sequences: Vec<usize>,
    /// For each set that remains, its parent and its range, as indexes into `sequences`. It has no
    /// parent if only trembles lead to it.
    pub(crate) infosets: Vec<(Option<u32>, Range<u32>)>,
    /// Each admitted sequence that has one to stand for it, in order, and the index of that one.
    pub(crate) members: Vec<(usize, u32)>,
    /// The number of the player's sequences in the unrestricted game.
    pub(crate) unrestricted: usize,
}

impl Compact {
    /// The index that stands for `sequence`, if there is one.
    pub(crate) fn index_of(&self, sequence: usize) -> Option<u32> {
        self.members
            .binary_search_by_key(&sequence, |&(member, _)| member)
            .ok()
            .map(|found| self.members[found].1)
    }

    /// A realization plan of the unrestricted game, from a weight for each sequence that remains.
    pub(crate) fn expand<F: Field>(&self, weights: &[F]) -> Vec<F> {
        let mut plan = vec![F::zero(); self.unrestricted];
        for &(sequence, index) in &self.members {
            plan[sequence] = weights[index as usize].clone();
        }
        plan
    }

    /// For each sequence that remains, the total of `values` over those that it stands for.
    pub(crate) fn gather<F: Field>(
        &self,
        values: &[F],
        meter: &Meter<'_>,
    ) -> Result<Vec<F>, Interrupted> {
        let mut totals = vec![F::zero(); self.sequences.len()];
        for &(sequence, index) in &self.members {
            let total = &mut totals[index as usize];
            *total = total.plus(&values[sequence]);
            total.charge(meter)?;
        }
        Ok(totals)
    }

    /// `Eᵀ`, where `E x = e` makes `x` a realization plan. It has a column for the empty sequence's
    /// constraint, and then one for each set's.
    pub(crate) fn constraints(&self) -> Columns<i64> {
        let mut columns = Columns::new();
        columns.push([(0, 1)]);
        for (parent, sequences) in &self.infosets {
            let actions = sequences.clone().map(|row| (row, 1));
            columns.push(actions.chain(parent.map(|parent| (parent, -1))));
        }
        columns
    }

    /// A payoff matrix with a column for each of these sequences, and a row for each of `other`'s.
    /// `column` lists the entries of a sequence of the unrestricted game.
    pub(crate) fn payoffs<'p, F: Field + 'p, C: ExactSizeIterator<Item = (usize, &'p F)>>(
        &self,
        other: &Self,
        column: impl Fn(usize) -> C,
        meter: &Meter<'_>,
    ) -> Result<Columns<F>, Interrupted> {
        let mut rows = vec![None; other.unrestricted];
        for &(sequence, index) in &other.members {
            rows[sequence] = Some(index);
        }
        // For each sequence that remains, those that it stands for.
        let members = self.members.iter();
        let members = members.map(|&(sequence, index)| (index as usize, sequence as u32, ()));
        let groups = Columns::collect(self.sequences.len(), (), members);

        let mut columns = Columns::new();
        let mut sums = vec![F::zero(); other.sequences.len()];
        let mut touched = Vec::new();
        for group in 0..groups.len() {
            for &(sequence, ()) in groups.get(group) {
                let entries = column(sequence as usize);
                meter.count(1 + entries.len())?;
                for (opposing, coefficient) in entries {
                    if let Some(row) = rows[opposing] {
                        let sum = &mut sums[row as usize];
                        *sum = sum.plus(coefficient);
                        sum.charge(meter)?;
                        touched.push(row);
                    }
                }
            }
            // Taking a sum leaves zero, so a row that was touched twice is listed once.
            columns.push(touched.drain(..).filter_map(|row| {
                let sum = std::mem::replace(&mut sums[row as usize], F::zero());
                (!sum.is_zero()).then_some((row, sum))
            }));
        }
        Ok(columns)
    }
}

/// A column of [constraints](Compact::constraints) times `factor`, moved down to `first_row`.
pub(crate) fn placed<F: Field>(
    signs: &[(u32, i64)],
    first_row: usize,
    factor: i64,
) -> impl Iterator<Item = (u32, F)> {
    let entries = signs.iter();
    entries.map(move |&(row, sign)| (first_row as u32 + row, F::from_integer(sign * factor)))
}
