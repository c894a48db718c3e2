//! The sequences to which one player is restricted, as in a double-oracle method.
//!
//! With each sequence come its parent and at least one action at each set that it leads to, so
//! the player can always play on. Where every action has a least weight, every set can be reached.
//! All sets are then open, and a sequence may be admitted without its parent.

use subrosa_core::{Interrupted, Meter, Treeplex};

use crate::compact::Compact;
use crate::linear::{Bits, Field, TOLERANCE};
use crate::response::Response;

/// Floats admit nothing for a gain below this, which may be rounding error.
const LEAST_GAIN: f64 = 100.0 * TOLERANCE;

/// Beside its best action, a set admits one more that gains for every this many that it has. So a
/// wide set fills in few rounds, and a narrow one stays narrow.
const OFFERED_PER_NEWCOMER: usize = 4;

/// One player's side of the restricted game.
pub(crate) struct Restriction<'f> {
    pub(crate) treeplex: &'f Treeplex,
    admitted: Bits,
    /// The information sets that have an admitted sequence.
    open: Bits,
    /// The sequences whose weight is a basic variable. For the opponent's program these are the
    /// tight constraints, so one basis serves both.
    pub(crate) basic: Vec<bool>,
}

impl<'f> Restriction<'f> {
    /// The restriction to one pure strategy, which plays the sequence `best` names at each set.
    pub(crate) fn new(treeplex: &'f Treeplex, best: &[usize]) -> Self {
        let mut admitted = Bits::default();
        let mut open = Bits::default();
        admitted.resize(treeplex.num_sequences());
        open.resize(treeplex.num_infosets());
        let mut restriction = Self {
            treeplex,
            admitted,
            open,
            basic: vec![false; treeplex.num_sequences()],
        };
        restriction.admit(0, best);
        restriction.basic[0] = true;
        restriction
    }

    /// Admits `sequence`, whose set is open, and the play that `best` makes after it. Each newly
    /// opened set brings one row and one basic variable, so the basis stays square.
    pub(crate) fn admit(&mut self, sequence: usize, best: &[usize]) {
        let mut pending = vec![sequence];
        while let Some(sequence) = pending.pop() {
            self.admitted.set(sequence, true);
            for infoset in self.treeplex.children(sequence) {
                if !self.open.contains(infoset) {
                    self.open.set(infoset, true);
                    self.basic[best[infoset]] = true;
                    pending.push(best[infoset]);
                }
            }
        }
    }

    /// Opens every set that is not open, with the sequence that `best` names there.
    pub(crate) fn open_all(&mut self, best: &[usize]) {
        for (infoset, &sequence) in best.iter().enumerate() {
            if !self.open.contains(infoset) {
                self.open.set(infoset, true);
                self.admitted.set(sequence, true);
                self.basic[sequence] = true;
            }
        }
    }

    /// Takes back the sequences that are not basic, where that leaves their set an action. All sets
    /// are open.
    pub(crate) fn prune(&mut self) {
        for (_, sequences) in self.treeplex.infosets() {
            if self.basic[sequences.clone()].contains(&true) {
                for sequence in sequences {
                    self.admitted.set(sequence, self.basic[sequence]);
                }
            }
        }
    }

    pub(crate) fn admits(&self, sequence: usize) -> bool {
        self.admitted.contains(sequence)
    }

    pub(crate) fn num_admitted(&self) -> u64 {
        self.admitted.count()
    }

    /// The admitted sequences beyond the one that each open set must have.
    pub(crate) fn num_choices(&self) -> u64 {
        self.admitted.count() - self.open.count() - 1
    }

    /// The admitted sequences of `infoset`.
    fn offered(&self, infoset: usize) -> impl Iterator<Item = usize> + Clone {
        self.treeplex
            .sequences(infoset)
            .filter(|&sequence| self.admits(sequence))
    }

    pub(crate) fn compact(&self) -> Compact {
        let mut compact = Compact {
            sequences: vec![0],
            infosets: Vec::new(),
            members: vec![(0, 0)],
            unrestricted: self.treeplex.num_sequences(),
        };
        for infoset in self.open.iter() {
            let parent = compact.index_of(self.treeplex.parent(infoset));
            let first = compact.sequences.len() as u32;
            if self.offered(infoset).nth(1).is_none() {
                compact.members.extend(self.offered(infoset).zip(parent));
            } else {
                compact.sequences.extend(self.offered(infoset));
                compact.members.extend(self.offered(infoset).zip(first..));
                compact
                    .infosets
                    .push((parent, first..compact.sequences.len() as u32));
            }
        }
        compact
    }

    /// Takes one order of the least `weights`. What they leave over at a set with one admitted
    /// action is added to that action. What they leave at the other sets is returned, as the
    /// right-hand sides of the [constraints](Compact::constraints).
    pub(crate) fn pass_down<F: Field>(
        &self,
        weights: &mut [F],
        meter: &Meter<'_>,
    ) -> Result<Vec<F>, Interrupted> {
        let mut inflows = vec![F::zero()];
        for infoset in self.open.iter() {
            let mut inflow = weights[self.treeplex.parent(infoset)].clone();
            for least in &weights[self.treeplex.sequences(infoset)] {
                if *least != F::zero() {
                    inflow = inflow.plus(&least.negated());
                }
            }
            inflow.charge(meter)?;
            let mut offered = self.offered(infoset);
            match (offered.next(), offered.next()) {
                (Some(only), None) => weights[only] = weights[only].plus(&inflow),
                _ => inflows.push(inflow),
            }
        }
        Ok(inflows)
    }

    /// Admits the best sequence at each set where no admitted one is as good, and returns false if
    /// there is no such set. All sets are open.
    pub(crate) fn grow_everywhere(&mut self, Response { values, best }: &Response<f64>) -> bool {
        let mut has_grown = false;
        for (infoset, &best) in best.iter().enumerate() {
            if self.offered(infoset).all(|own| values[own] < values[best]) {
                self.admitted.set(best, true);
                has_grown = true;
            }
        }
        has_grown
    }

    /// Admits sequences with which the player does better than the restriction allows, and returns
    /// false if there are none.
    pub(crate) fn grow<F: Field>(
        &mut self,
        Response { values, best }: &Response<F>,
        meter: &Meter<'_>,
    ) -> Result<bool, Interrupted> {
        let regret = |infoset: usize, sequence: usize| {
            values[best[infoset]].plus(&values[sequence].negated())
        };
        let shortfall_below = |shortfall: &[F], sequence| {
            let mut total = F::zero();
            for child in self.treeplex.children(sequence) {
                total = total.plus(&shortfall[child]);
                total.charge(meter)?;
            }
            Ok::<_, Interrupted>(total)
        };

        // How far the best admitted play at each open set falls short of the best play.
        let mut shortfall = vec![F::zero(); self.treeplex.num_infosets()];
        let mut end = self.treeplex.num_infosets();
        while let Some(infoset) = self.open.previous(end) {
            let mut least = None;
            for sequence in self.offered(infoset) {
                let gap = regret(infoset, sequence).plus(&shortfall_below(&shortfall, sequence)?);
                values[sequence].charge(meter)?;
                if least.as_ref().is_none_or(|least| gap < *least) {
                    least = Some(gap);
                }
            }
            shortfall[infoset] = least.unwrap_or_else(F::zero);
            end = infoset;
        }

        // Go down the admitted sequences through which some plan still gains.
        let mut pending = vec![(0, shortfall_below(&shortfall, 0)?)];
        let mut wanted = Vec::new();
        while let Some((sequence, gain)) = pending.pop() {
            if !gain.exceeds(LEAST_GAIN) {
                continue;
            }
            for infoset in self.treeplex.children(sequence) {
                if !shortfall[infoset].exceeds(TOLERANCE) {
                    continue;
                }
                if !self.admits(best[infoset]) {
                    wanted.push(best[infoset]);
                    wanted.extend(self.runners_up(infoset, best[infoset], values, meter)?);
                }
                for next in self.offered(infoset) {
                    let gain = gain.plus(&regret(infoset, next).negated());
                    gain.charge(meter)?;
                    pending.push((next, gain));
                }
            }
        }
        for &sequence in &wanted {
            self.admit(sequence, best);
        }
        Ok(!wanted.is_empty())
    }

    /// The next best sequences of `infoset` after `best`, of those that beat every admitted one.
    fn runners_up<F: Field>(
        &self,
        infoset: usize,
        best: usize,
        values: &[F],
        meter: &Meter<'_>,
    ) -> Result<Vec<usize>, Interrupted> {
        let room = self.offered(infoset).count() / OFFERED_PER_NEWCOMER;
        if room == 0 {
            return Ok(Vec::new());
        }
        // This only steers, so floats will do.
        let rough = |sequence: usize| values[sequence].to_f64();
        let to_beat = self.offered(infoset).map(rough).fold(f64::MIN, f64::max) + LEAST_GAIN;
        let mut rivals = Vec::new();
        for sequence in self.treeplex.sequences(infoset) {
            values[sequence].charge(meter)?;
            if sequence != best && !self.admits(sequence) && rough(sequence) > to_beat {
                rivals.push((rough(sequence), sequence));
            }
        }
        rivals.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(rivals.iter().take(room).map(|rival| rival.1).collect())
    }
}
