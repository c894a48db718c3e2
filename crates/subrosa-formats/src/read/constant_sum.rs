//! Payoffs that miss a constant sum only by rounding, such as 0.7 and 0.30000000000000004.
//!
//! Each play's total stands for a small interval. The game is nearly constant-sum if all those
//! intervals meet, and its sum is then the simplest fraction where they do.

use subrosa_core::Rational;

use super::{ReadError, Warning};
use crate::FileGame;
use crate::file_game::LEAF;

/// A total may be off by one part in this many.
const PRECISION: i64 = 1_000_000_000;

impl FileGame {
    /// The game with its payoffs made constant-sum, as [`Reader::constant_sum`] makes a file's.
    ///
    /// # Errors
    ///
    /// If they miss a constant sum by more than rounding.
    ///
    /// [`Reader::constant_sum`]: crate::Reader::constant_sum
    pub fn into_constant_sum(mut self) -> Result<Self, ReadError> {
        repair(&mut self)?;
        self.warnings
            .retain(|warning| !matches!(warning, Warning::NearlyConstantSum { .. }));
        Ok(self)
    }
}

/// Warns if `game` is nearly constant-sum and not exactly.
pub(super) fn notice(game: &mut FileGame) {
    let rows = rows_of_leaves(game);
    if let Totals::Near { sum, within } = totals(game, &rows) {
        let warning = Warning::NearlyConstantSum { sum, within };
        game.warnings.push(warning);
    }
}

/// Makes a nearly constant-sum game exactly so, by changing the last player's payoffs.
pub(super) fn repair(game: &mut FileGame) -> Result<(), ReadError> {
    let rows = rows_of_leaves(game);
    let sum = match totals(game, &rows) {
        Totals::Constant => return Ok(()),
        Totals::Near { sum, .. } => sum,
        Totals::Far => {
            let (least, greatest) = extremes(rows.iter().map(|&row| total(game, row)));
            return Err(ReadError::NotConstantSum { least, greatest });
        }
    };
    let players = game.players.len();
    for row in rows {
        let shortfall = &sum - total(game, row);
        game.payoffs[row as usize * players + players - 1] += shortfall;
    }
    Ok(())
}

enum Totals {
    Constant,
    Near { sum: Rational, within: Rational },
    Far,
}

fn totals(game: &FileGame, rows: &[u32]) -> Totals {
    let first = total(game, rows[0]);
    let Some(&other) = rows.iter().find(|&&row| total(game, row) != first) else {
        return Totals::Constant;
    };
    // Most general-sum games show it at once, which saves the passes below.
    let distance = (total(game, other) - first).abs();
    if distance * Rational::from(PRECISION) > size(game, rows[0]) + size(game, other) {
        return Totals::Far;
    }

    let (least, greatest) = extremes(rows.iter().map(|&row| total(game, row)));
    let spread = &greatest - &least;
    let mut low = &least - &spread;
    let mut high = &greatest + &spread;
    // Large payoffs carry large rounding errors, but a miss must be small beside the stakes too.
    let stakes = stakes(game, rows);
    for &row in rows {
        let error = size(game, row).min(stakes.clone()) / Rational::from(PRECISION);
        let total = total(game, row);
        low = low.max(&total - &error);
        high = high.min(total + error);
        if low > high {
            return Totals::Far;
        }
    }
    let sum = low.simplest_between(&high);
    let within = (greatest - &sum).max(&sum - least);
    Totals::Near { sum, within }
}

/// The rows of payoffs at which some play ends. There is at least one.
fn rows_of_leaves(game: &FileGame) -> Vec<u32> {
    let mut is_used = vec![false; game.payoffs.len() / game.players.len()];
    for node in game.nodes.iter().filter(|node| node.set == LEAF) {
        is_used[node.first as usize] = true;
    }
    (0..is_used.len() as u32)
        .filter(|&row| is_used[row as usize])
        .collect()
}

fn total(game: &FileGame, row: u32) -> Rational {
    game.row(row).iter().sum()
}

/// The size of a row's largest payoff, or 1 if that is more.
fn size(game: &FileGame, row: u32) -> Rational {
    let sizes = game.row(row).iter().map(Rational::abs);
    sizes.fold(Rational::ONE, Rational::max)
}

/// The widest range of any one player's payoffs.
fn stakes(game: &FileGame, rows: &[u32]) -> Rational {
    let mut widest = Rational::ZERO;
    for player in 0..game.players.len() {
        let (least, greatest) = extremes(rows.iter().map(|&row| game.row(row)[player].clone()));
        widest = widest.max(greatest - least);
    }
    widest
}

fn extremes(numbers: impl Iterator<Item = Rational> + Clone) -> (Rational, Rational) {
    let least = numbers.clone().min().unwrap_or_default();
    let greatest = numbers.max().unwrap_or_default();
    (least, greatest)
}
