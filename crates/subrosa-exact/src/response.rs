//! The solver's own best responses, which steer it. The check of its answer does not use these.

use subrosa_core::{Interrupted, Meter, Treeplex};

use crate::linear::{Field, TOLERANCE};

/// Floats take two actions for equally good, at one order, if they differ by no more than this.
const TIE: f64 = 10.0 * TOLERANCE;

/// A pure strategy that maximises a linear function of the realization plan.
pub(crate) struct Response<F> {
    /// What each sequence earns, with the best play after it.
    pub(crate) values: Vec<F>,
    /// The best sequence at each information set.
    pub(crate) best: Vec<usize>,
}

impl<F: Field> Response<F> {
    /// From what each sequence earns at the leaves where it is the player's last.
    pub(crate) fn new(
        treeplex: &Treeplex,
        mut values: Vec<F>,
        meter: &Meter<'_>,
    ) -> Result<Self, Interrupted> {
        let mut best = vec![0; treeplex.num_infosets()];
        for (infoset, (parent, sequences)) in treeplex.infosets().enumerate().rev() {
            let mut leader = sequences.start;
            for rival in sequences.skip(1) {
                if values[rival] > values[leader] {
                    leader = rival;
                }
                values[rival].charge(meter)?;
            }
            best[infoset] = leader;
            values[parent] = values[parent].plus(&values[leader]);
            values[parent].charge(meter)?;
        }
        Ok(Self { values, best })
    }
}

impl Response<f64> {
    /// From what each sequence earns at each order of ε, where an order decides only among the
    /// actions that tie at the earlier ones.
    ///
    /// The values are only ranks within a set. A best action has 0, and any other has −1 or less:
    /// the earlier it fell behind, and the further, the less.
    pub(crate) fn lexicographic<F: Field>(
        treeplex: &Treeplex,
        orders: impl ExactSizeIterator<Item = Result<Vec<F>, Interrupted>>,
        meter: &Meter<'_>,
    ) -> Result<Self, Interrupted> {
        let mut ranks = vec![0.0; treeplex.num_sequences()];
        let mut best = vec![0; treeplex.num_infosets()];
        for (orders_left, values) in (1..=orders.len()).rev().zip(orders) {
            let mut values = values?;
            meter.count(values.len())?;
            for (infoset, (parent, sequences)) in treeplex.infosets().enumerate().rev() {
                let mut tied = sequences.clone().filter(|&sequence| ranks[sequence] == 0.0);
                let mut leader = tied.next().unwrap_or(sequences.start);
                for rival in tied {
                    if values[rival] > values[leader] {
                        leader = rival;
                    }
                }
                for rival in sequences {
                    if ranks[rival] == 0.0 && rival != leader {
                        let gap = values[leader].plus(&values[rival].negated());
                        gap.charge(meter)?;
                        if gap.exceeds(TIE) {
                            ranks[rival] = 1.0 / (1.0 + gap.to_f64()) - 1.0 - orders_left as f64;
                        }
                    }
                }
                best[infoset] = leader;
                values[parent] = values[parent].plus(&values[leader]);
                values[parent].charge(meter)?;
            }
        }
        Ok(Self {
            values: ranks,
            best,
        })
    }
}
