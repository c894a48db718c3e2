//! Regret matching+ at sixteen information sets at once.

use crate::lanes::Lanes;

/// One information set in each lane, with `N` actions.
#[derive(Clone, Copy)]
pub(super) struct Decision<const N: usize> {
    regrets: [Lanes; N],
    /// The current strategy, before noise.
    matched: [Lanes; N],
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

    /// The current chance of an action.
    #[inline(always)]
    pub(super) fn odds(&self, action: usize, noise: f32) -> Lanes {
        self.matched[action] * (1.0 - noise) + noise / N as f32
    }

    /// Adds the current strategy to the average with `weight`, and learns from counterfactual `values`.
    #[inline(always)]
    pub(super) fn update(&mut self, values: &[Lanes; N], weight: Lanes, noise: f32) {
        let mut expected = Lanes::ZERO;
        let mut total = Lanes::ZERO;
        for (action, &value) in values.iter().enumerate() {
            self.totals[action] += weight * self.odds(action, noise);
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

    pub(super) fn average(&self) -> [Lanes; N] {
        let total = self
            .totals
            .iter()
            .fold(Lanes::ZERO, |total, &part| total + part);
        self.totals.map(|part| part.share(total, 1.0 / N as f32))
    }
}
