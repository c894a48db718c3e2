//! The solver's own best responses, which steer it. The check of its answer does not use these.

use subrosa_core::{Interrupted, Meter, Treeplex};

use crate::linear::Field;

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
