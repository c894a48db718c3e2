//! The solver's own best replies, which steer it. The check of its answer does not use these.

use subrosa_core::Treeplex;

use crate::linear::Field;

/// A pure strategy that maximises a linear function of the realization plan.
pub(super) struct Reply<F> {
    /// What each sequence earns, with the best play after it.
    pub(super) values: Vec<F>,
    /// The best sequence at each information set.
    pub(super) best: Vec<usize>,
}

impl<F: Field> Reply<F> {
    pub(super) fn new(treeplex: &Treeplex, mut values: Vec<F>) -> Self {
        let mut best = vec![0; treeplex.num_infosets()];
        for (infoset, (parent, sequences)) in treeplex.infosets().enumerate().rev() {
            best[infoset] = sequences
                .reduce(|a, b| if values[b] > values[a] { b } else { a })
                .unwrap_or(0);
            values[parent] = values[parent].plus(&values[best[infoset]]);
        }
        Self { values, best }
    }
}
