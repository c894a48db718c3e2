//! Many draws from one list of weights.

use crate::Random;

/// Items with weights, ready to be drawn in logarithmic time, as a belief's hidden states are.
///
/// ```
/// use subrosa_core::{Random, Weighted};
///
/// let cards = Weighted::new([("ace", 0.0), ("king", 3.0)]).unwrap();
/// assert_eq!(*cards.draw(&mut Random::new(0)), "king");
/// ```
#[derive(Clone, Debug)]
pub struct Weighted<T> {
    items: Vec<T>,
    /// The running total of their weights.
    totals: Vec<f64>,
}

impl<T> Weighted<T> {
    /// It is `None` if a weight is negative, or their sum is not positive and finite.
    pub fn new(weights: impl IntoIterator<Item = (T, f64)>) -> Option<Self> {
        let mut items = Vec::new();
        let mut totals = Vec::new();
        let mut total = 0.0;
        for (item, weight) in weights {
            if weight < 0.0 {
                return None;
            }
            total += weight;
            items.push(item);
            totals.push(total);
        }
        (total > 0.0 && total.is_finite()).then_some(Self { items, totals })
    }

    /// The same from the natural logarithms of the weights, since those of long histories underflow.
    pub fn from_logs(logs: Vec<(T, f64)>) -> Option<Self> {
        let most = logs.iter().map(|&(_, log)| log).fold(f64::MIN, f64::max);
        Self::new(
            logs.into_iter()
                .map(|(item, log)| (item, libm::exp(log - most))),
        )
    }

    /// One item, which is always drawn.
    pub fn only(item: T) -> Self {
        Self {
            items: vec![item],
            totals: vec![1.0],
        }
    }

    /// The items, in the order given.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// An item, drawn in proportion to its weight.
    #[inline]
    pub fn draw(&self, random: &mut Random) -> &T {
        let last = self.totals.len() - 1;
        let point = random.unit() * self.totals[last];
        &self.items[self.totals[..last].partition_point(|&total| total <= point)]
    }
}
