//! Reduced pure strategies, counted and numbered without being listed.
//!
//! A reduced pure strategy picks an action only at the information sets that its own earlier
//! picks lead to. Their number is a product over the sets that follow a sequence, and a sum over
//! the actions of a set, so an index decodes from the top down.

use crate::Treeplex;

/// Floats hold every whole number up to this one, 2⁵³.
const LARGEST_EXACT_COUNT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// The reduced pure strategies of one player.
///
/// ```
/// use subrosa_core::{PurePlans, compile};
///
/// // The first player stops at once, stops at their second turn, or goes on both times.
/// let form = compile(&subrosa_testkit::Tree::chain(4))?;
/// let plans = PurePlans::new(form.treeplex(0));
/// assert_eq!(plans.count(), 3.0);
/// assert_eq!(plans.sequences(2), [0, 2, 4]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct PurePlans<'t> {
    treeplex: &'t Treeplex,
    /// The ways to play on after each sequence, summed over it and the earlier actions of its set.
    running: Vec<f64>,
}

impl<'t> PurePlans<'t> {
    /// Counts them, in time linear in the sequences.
    pub fn new(treeplex: &'t Treeplex) -> Self {
        let mut running = vec![1.0; treeplex.num_sequences()];
        for (parent, sequences) in treeplex.infosets().rev() {
            for sequence in sequences.start + 1..sequences.end {
                running[sequence] += running[sequence - 1];
            }
            running[parent] *= running[sequences.end - 1];
        }
        Self { treeplex, running }
    }

    /// How many there are. It is exact up to 2⁵³, rounded above that, and may be infinite.
    pub fn count(&self) -> f64 {
        self.running[0]
    }

    /// The sequences that strategy number `index` plays, starting with the empty one.
    ///
    /// # Panics
    ///
    /// If `index` is not below the count, or the count is past 2⁵³.
    pub fn sequences(&self, index: usize) -> Vec<usize> {
        assert!(
            (index as f64) < self.count() && self.count() <= LARGEST_EXACT_COUNT,
            "no pure strategy number {index}"
        );
        let mut played = Vec::new();
        // Each is a sequence, and the number of the way to play on after it. That number has one
        // digit for each set that follows, in a base which is the set's own number of ways.
        let mut pending = vec![(0, index as u64)];
        while let Some((sequence, mut index)) = pending.pop() {
            played.push(sequence);
            for infoset in self.treeplex.children(sequence).rev() {
                let sequences = self.treeplex.sequences(infoset);
                let running = &self.running[sequences.clone()];
                let ways = running[running.len() - 1] as u64;
                let digit = index % ways;
                index /= ways;
                let action = running.partition_point(|&sum| sum as u64 <= digit);
                let before = action
                    .checked_sub(1)
                    .map_or(0, |earlier| running[earlier] as u64);
                pending.push((sequences.start + action, digit - before));
            }
        }
        played
    }
}
