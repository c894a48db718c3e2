//! Regret matching+ (Tammelin, 2014) at sixteen information sets at once.
//!
//! An action's regret R becomes max(0, R + v - v̄), where v is its counterfactual value and v̄ the
//! current strategy's. The next strategy plays each action in proportion to its regret.

use crate::lanes::Lanes;

/// One information set in each lane, with `N` actions.
#[derive(Clone, Copy)]
pub(super) struct Decision<const N: usize> {
    regrets: [Lanes; N],
    /// The current strategy, before noise.
    matched: [Lanes; N],
    /// The weighted sum of the strategies so far.
    totals: [Lanes; N],
}

impl<const N: usize> Decision<N> {
    pub(super) fn new() -> Self {
        Self {
            regrets: [Lanes::ZERO; N],
            matched: [Lanes::splat(1.0 / N as f32); N],
            totals: [Lanes::ZERO; N],
        }
    }

    /// The current probability of an action, with a share `noise` of uniform play.
    #[inline(always)]
    pub(super) fn probability(&self, action: usize, noise: f32) -> Lanes {
        self.matched[action] * (1.0 - noise) + noise / N as f32
    }

    /// Adds the current strategy to the average with `weight`, and learns from counterfactual
    /// `values`.
    #[inline(always)]
    pub(super) fn update(&mut self, values: &[Lanes; N], weight: Lanes, noise: f32) {
        let mut expected = Lanes::ZERO;
        let mut total = Lanes::ZERO;
        for (action, &value) in values.iter().enumerate() {
            self.totals[action] += weight * self.probability(action, noise);
            expected += self.matched[action] * value;
        }
        for (regret, &value) in self.regrets.iter_mut().zip(values) {
            *regret = (*regret + (value - expected)).positive();
            total += *regret;
        }
        for (matched, regret) in self.matched.iter_mut().zip(&self.regrets) {
            *matched = regret.share(total, 1.0 / N as f32);
        }
    }

    /// Makes the average strategy the current one.
    pub(super) fn adopt_average(&mut self, noise: f32) {
        if noise < 1.0 {
            let without_noise = |mean: Lanes| (mean - noise / N as f32) / (1.0 - noise);
            self.matched = self.average().map(without_noise);
        }
    }

    pub(super) fn average(&self) -> [Lanes; N] {
        let mut total = Lanes::ZERO;
        for &part in &self.totals {
            total += part;
        }
        self.totals.map(|part| part.share(total, 1.0 / N as f32))
    }
}
