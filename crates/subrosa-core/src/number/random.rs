//! Random numbers whose stream never changes.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::Rational;

/// A seeded generator. Its algorithms are Subrosa's own, over PCG, so that a seed gives the same
/// games on every machine and in every release.
///
/// ```
/// use subrosa_core::Random;
///
/// let mut random = Random::new(7);
/// let roll = 1 + random.below(6);
/// assert_eq!(roll, 1 + Random::new(7).below(6));
/// ```
#[derive(Clone, Debug)]
pub struct Random(Pcg64Mcg);

impl Random {
    /// The generator for `seed`.
    pub fn new(seed: u64) -> Self {
        Self::stream(seed, 0)
    }

    /// One of many unrelated generators for `seed`.
    #[inline]
    pub fn stream(seed: u64, stream: u64) -> Self {
        let state = u128::from(mix(mix(seed) ^ stream)) << 64
            | u128::from(mix(stream.wrapping_add(seed.rotate_left(32))));
        Self(Pcg64Mcg::from_seed(state.to_le_bytes()))
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number from 0 up to, but not including, 1.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        // A float has 53 bits of precision.
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// A whole number below `bound`, or 0 if that is 0.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    /// One of `items`, uniformly.
    ///
    /// # Panics
    ///
    /// If there is none.
    #[inline]
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// Puts `items` in a random order.
    #[inline]
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// An index drawn with these probabilities. If rounding leaves the draw past them all, it is
    /// the last that has any.
    #[inline]
    pub fn index(&mut self, probabilities: impl IntoIterator<Item = f64>) -> usize {
        let point = self.unit();
        let mut picked = 0;
        let mut total = 0.0;
        for (index, share) in probabilities.into_iter().enumerate() {
            // A branch here would be mispredicted about once in every draw.
            picked =
                std::hint::select_unpredictable((total <= point) & (share > 0.0), index, picked);
            total += share;
        }
        picked
    }

    /// The index of one of chance's outcomes, drawn by their probabilities.
    #[inline]
    pub fn outcome<A>(&mut self, outcomes: &[(A, Rational)]) -> usize {
        self.index(outcomes.iter().map(|(_, probability)| probability.to_f64()))
    }
}

/// One step of SplitMix64.
#[inline]
pub(crate) fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
