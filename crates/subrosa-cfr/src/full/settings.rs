//! The variants, as presets of one update rule.
//!
//! After iteration `t` adds its regrets, positive totals are multiplied by `tᵅ/(tᵅ+1)` and
//! negative ones by `tᵝ/(tᵝ+1)`, and the iteration's plan enters the average with weight `tᵞ`
//! (Brown and Sandholm's discounted CFR). An infinite exponent keeps or clears the total.

use crate::CfrError;

/// The order in which players learn within an iteration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Updates {
    /// In turn, from the first player, each against the others' newest strategies.
    #[default]
    Alternating,
    /// All against the strategies with which the iteration began.
    Simultaneous,
}

/// Which variant [`Cfr`](crate::Cfr) runs, and how. Start from a preset.
///
/// [`vanilla`](Self::vanilla), [`plus`](Self::plus) and [`predictive_plus`](Self::predictive_plus)
/// give the same bits on every platform. The discounts of the others come from the platform's
/// `pow`, whose last bit can differ between systems.
///
/// ```
/// use subrosa_cfr::{Cfr, Settings, Updates};
/// use subrosa_core::compile;
///
/// let settings = Settings::plus().updates(Updates::Simultaneous).averaging_delay(100);
/// let form = compile(&subrosa_games::Kuhn::default())?;
/// let solver = Cfr::new(&form, settings.threads(1))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Settings {
    alpha: f64,
    beta: f64,
    gamma: f64,
    pub(super) predictive: bool,
    pub(super) updates: Updates,
    pub(super) delay: u64,
    pub(super) threads: Option<usize>,
    pub(super) fold: bool,
}

/// The factors of one iteration.
#[derive(Clone, Copy)]
pub(super) struct Factors {
    /// The discounts of positive and of negative regrets.
    pub(super) positive: f64,
    pub(super) negative: f64,
    /// The iteration's weight in the average.
    pub(super) average: f64,
}

impl Settings {
    /// Vanilla CFR: regrets and plans are summed as they are.
    pub fn vanilla() -> Self {
        Self::discounted_by(f64::INFINITY, f64::INFINITY, 0.0)
    }

    /// CFR+: negative regrets are cleared, and iteration `t` has weight `t` in the average.
    pub fn plus() -> Self {
        Self::discounted_by(f64::INFINITY, f64::NEG_INFINITY, 1.0)
    }

    /// Linear CFR: iteration `t` has weight `t` in both regrets and average.
    pub fn linear() -> Self {
        Self::discounted_by(1.0, 1.0, 1.0)
    }

    /// Discounted CFR with the usual exponents 1.5, 0 and 2.
    pub fn discounted() -> Self {
        Self::discounted_by(1.5, 0.0, 2.0)
    }

    /// Discounted CFR with exponents `alpha` for positive regrets, `beta` for negative regrets,
    /// and `gamma`, from 0 to 8, for the average.
    pub fn discounted_by(alpha: f64, beta: f64, gamma: f64) -> Self {
        Self {
            alpha,
            beta,
            gamma,
            predictive: false,
            updates: Updates::Alternating,
            delay: 0,
            threads: None,
            fold: true,
        }
    }

    /// Predictive CFR+: as CFR+, but each strategy counts the latest regret twice, as a forecast
    /// of the next, and iteration `t` has weight `t²` in the average.
    pub fn predictive_plus() -> Self {
        Self {
            predictive: true,
            gamma: 2.0,
            ..Self::plus()
        }
    }

    /// Sets the order of updates. Every preset alternates.
    pub fn updates(self, updates: Updates) -> Self {
        Self { updates, ..self }
    }

    /// Leaves the first `delay` iterations out of the average, and weights later ones by
    /// `t - delay`.
    pub fn averaging_delay(self, delay: u64) -> Self {
        Self { delay, ..self }
    }

    /// Uses at most this many threads. Without this, or with 0, the solver shares the current
    /// `rayon` pool. Small games run on the caller's thread. The count never changes the result.
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: (threads > 0).then_some(threads),
            ..self
        }
    }

    /// Whether to merge the game's symmetries, where that makes it much smaller. Every preset does.
    ///
    /// Information sets and actions that CFR would always treat alike are then updated once. The
    /// strategies are still those of the whole game, and differ only by rounding.
    #[doc(alias = "symmetry")]
    pub fn fold(self, fold: bool) -> Self {
        Self { fold, ..self }
    }

    pub(super) fn check(&self) -> Result<(), CfrError> {
        let bad = |setting, expected, given| {
            Err(CfrError::BadSetting {
                setting,
                expected,
                given,
            })
        };
        if self.alpha.is_nan() {
            bad("alpha", "a number", self.alpha)
        } else if self.beta.is_nan() {
            bad("beta", "a number", self.beta)
        } else if !(0.0..=8.0).contains(&self.gamma) {
            bad("gamma", "from 0 to 8", self.gamma)
        } else {
            Ok(())
        }
    }

    /// All that affects the results. Checkpoints hold this text, so its form cannot change.
    pub(super) fn identity(&self) -> String {
        let Self {
            alpha,
            beta,
            gamma,
            delay,
            ..
        } = self;
        let updates = if self.updates == Updates::Alternating {
            "alternating"
        } else {
            "simultaneous"
        };
        let presets = [
            ("cfr", Self::vanilla()),
            ("cfr+", Self::plus()),
            ("linear-cfr", Self::linear()),
            ("pcfr+", Self::predictive_plus()),
        ];
        let rule = |other: &Self| (other.alpha, other.beta, other.gamma, other.predictive);
        let preset = presets
            .iter()
            .find(|(_, preset)| rule(preset) == rule(self));
        let variant = preset.map_or_else(
            || format!("dcfr alpha={alpha} beta={beta} gamma={gamma}"),
            |(name, _)| (*name).to_owned(),
        );
        format!("{variant} updates={updates} delay={delay}")
    }

    /// The factors of iteration `t`, counted from 1.
    pub(super) fn factors(&self, t: u64) -> Factors {
        let discount = |exponent: f64| match exponent {
            f64::INFINITY => 1.0,
            f64::NEG_INFINITY => 0.0,
            _ => 1.0 / (1.0 + (t as f64).powf(-exponent)),
        };
        Factors {
            positive: discount(self.alpha),
            negative: discount(self.beta),
            average: self.weight(t),
        }
    }

    /// The weight of iteration `t` in the average.
    fn weight(&self, t: u64) -> f64 {
        if t <= self.delay {
            return 0.0;
        }
        // The presets' powers are multiplied out, which is the same on every platform.
        let age = (t - self.delay) as f64;
        match self.gamma {
            0.0 => 1.0,
            1.0 => age,
            2.0 => age * age,
            gamma => age.powf(gamma),
        }
    }

    /// About the total weight of the first `t` iterations, as an integral gives it.
    pub(super) fn total_weight(&self, t: u64) -> f64 {
        self.weight(t) * t.saturating_sub(self.delay) as f64 / (self.gamma + 1.0)
    }
}
