//! A listed equilibrium, which has passed the exact check.

use subrosa_core::{Control, Rational, Strategy};

use super::EnumerationError;
use super::table::Table;

/// The pure strategies that are played, by their index and in order, with their probabilities.
pub(super) type Mixture = Vec<(usize, Rational)>;

/// An exact Nash equilibrium of the reduced normal form, for any number of players.
///
/// One exists only after the core's exact best responses have shown, on the game itself, that
/// nobody gains by deviating. [`Enumerator`](crate::Enumerator) has an example.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct MixedEquilibrium {
    mixtures: Vec<Mixture>,
    strategies: Vec<Strategy<Rational>>,
    values: Vec<Rational>,
}

impl MixedEquilibrium {
    /// Turns each player's mixture into a strategy for the game, and checks those.
    pub(super) fn checked(
        table: &Table<'_>,
        mixtures: Vec<Mixture>,
        control: &Control,
    ) -> Result<Self, EnumerationError> {
        let form = table.form;
        let mut strategies = Vec::new();
        for (player, mixture) in mixtures.iter().enumerate() {
            let mut plan = vec![Rational::ZERO; form.treeplex(player).num_sequences()];
            for (strategy, probability) in mixture {
                for sequence in table.sequences(player, *strategy) {
                    plan[sequence] += probability;
                }
            }
            let strategy = Strategy::from_realization_plan(form, player, plan);
            strategies.push(strategy.map_err(|_| EnumerationError::CheckFailed)?);
        }
        let evaluation = form
            .evaluate_and_complete(&mut strategies, control)
            .map_err(EnumerationError::of_check)?;
        if !evaluation.nash_conv.is_zero() {
            return Err(EnumerationError::CheckFailed);
        }
        Ok(Self {
            mixtures,
            strategies,
            values: evaluation.values,
        })
    }

    /// Each player's expected payoff.
    pub fn values(&self) -> &[Rational] {
        &self.values
    }

    /// Each player's strategy, set by set. At a set that a player's own moves never lead to, they
    /// take the first action that is a best response.
    ///
    /// In a tree, different mixtures can come to the same strategy.
    pub fn strategies(&self) -> &[Strategy<Rational>] {
        &self.strategies
    }

    /// The pure strategies that `player` mixes, in order, with their positive probabilities. They
    /// are numbered as in [`PurePlans`](subrosa_core::PurePlans), which in a matrix game is by row
    /// or column.
    ///
    /// # Panics
    ///
    /// If the game has no such player.
    pub fn mixture(&self, player: usize) -> &[(usize, Rational)] {
        &self.mixtures[player]
    }
}
