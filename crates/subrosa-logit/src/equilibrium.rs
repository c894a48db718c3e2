//! A point of the path, measured on the game.

use subrosa_core::{Control, Rational, SequenceForm, Strategy};

use crate::LogitError;

/// Payoffs this many times their range leave floats too few digits to measure a gain.
const LARGEST_FLOAT_LEVEL: f64 = 1e3;

/// A Nash equilibrium at the end of the logit path, or a quantal response equilibrium on it.
///
/// Its values and NashConv come from the core's best responses, which share no code with the path.
///
/// With feature `serde` it is `Serialize`, with a field for each method.
///
/// ```
/// use subrosa_core::compile;
/// use subrosa_games::Kuhn;
/// use subrosa_logit::Logit;
///
/// let form = compile(&Kuhn::new(3)?)?;
/// let equilibrium = Logit::new().solve(&form)?;
/// let evaluation = form.evaluate(equilibrium.strategies())?;
/// assert!(evaluation.nash_conv < 1e-8);
/// assert!((evaluation.values[1] - equilibrium.values()[1]).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct LogitEquilibrium {
    strategies: Vec<Strategy<f64>>,
    values: Vec<f64>,
    nash_conv: f64,
    lambda: f64,
    pub(crate) steps: u64,
    /// Each player's gain from a best response.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) gains: Vec<f64>,
}

impl LogitEquilibrium {
    /// Measures `strategies`. `ranges` has the range of each player's payoffs.
    pub(crate) fn measured(
        form: &SequenceForm,
        strategies: Vec<Strategy<f64>>,
        ranges: &[f64],
        lambda: f64,
        control: &Control,
    ) -> Result<Self, LogitError> {
        let evaluation = form
            .evaluate_with(&strategies, control)
            .map_err(LogitError::of_evaluation)?;
        let mut values = evaluation.values;
        let responses = evaluation.best_responses.iter().zip(&values);
        let mut gains: Vec<f64> = responses.map(|(best, value)| best - value).collect();

        // A constant sum is taken off the last player's payoffs, which moves their level.
        let sum = form.constant_sum().map_or(0.0, Rational::to_f64).abs();
        let mut levels = values.iter().map(|value| value.abs() + sum).zip(ranges);
        if levels.any(|(level, range)| level > LARGEST_FLOAT_LEVEL * range) {
            let exact: Result<Vec<_>, _> = strategies.iter().map(|s| s.to_exact(form)).collect();
            let evaluation = form
                .evaluate_with(&exact.map_err(LogitError::of_strategy)?, control)
                .map_err(LogitError::of_evaluation)?;
            for (player, value) in evaluation.values.iter().enumerate() {
                values[player] = value.to_f64();
                gains[player] = (&evaluation.best_responses[player] - value).to_f64();
            }
        }
        Ok(Self {
            strategies,
            values,
            nash_conv: gains.iter().map(|gain| gain.max(0.0)).sum(),
            lambda,
            steps: 0,
            gains,
        })
    }

    /// Each player's strategy.
    #[doc(alias = "profile")]
    pub fn strategies(&self) -> &[Strategy<f64>] {
        &self.strategies
    }

    /// Each player's strategy, by value.
    pub fn into_strategies(self) -> Vec<Strategy<f64>> {
        self.strategies
    }

    /// Each player's expected payoff.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The sum of the players' gains from a best response. At a given λ it need not be small.
    pub fn nash_conv(&self) -> f64 {
        self.nash_conv
    }

    /// The λ that was asked for, or else the one from which the path's limit was taken.
    pub fn lambda(&self) -> f64 {
        self.lambda
    }

    /// The steps along the path, with those that were tried and taken back.
    pub fn steps(&self) -> u64 {
        self.steps
    }
}
