//! The correlated equilibrium of greatest total payoff.
//!
//! A mediator draws a pure strategy for each player, and tells each only their own. The draw is a
//! correlated equilibrium if nobody gains by playing anything else (Aumann, 1974). The exact LP
//! finds the best one as an optimal strategy in a [zero-sum game](super::mediation).

use std::collections::BTreeMap;

use subrosa_core::{Control, GameError, Interrupted, Limits, Meter, Rational, compile_with};

use super::EnumerationError;
use super::error::MOST_COEFFICIENTS;
use super::mediation::Mediation;
use super::table::Table;
use crate::{Lp, SolveError};

/// The first fine. It is squared until it deters, so it need not suit the payoffs.
const FIRST_FINE: i64 = 16;

/// An exact correlated equilibrium of the reduced normal form, from
/// [`Enumerator::correlated`](crate::Enumerator::correlated).
///
/// One exists only after a check, on the game itself, that whatever a player is told to play is a
/// best response to what they can infer from it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct CorrelatedEquilibrium {
    distribution: Vec<(Vec<usize>, Rational)>,
    values: Vec<Rational>,
}

impl CorrelatedEquilibrium {
    /// Each player's expected payoff.
    pub fn values(&self) -> &[Rational] {
        &self.values
    }

    /// What the mediator may draw, in order: a pure strategy for each player, and the positive
    /// probability of that draw. Strategies are numbered as in
    /// [`PurePlans`](subrosa_core::PurePlans), which in a matrix game is by row or column.
    pub fn distribution(&self) -> &[(Vec<usize>, Rational)] {
        &self.distribution
    }

    pub(super) fn best(
        table: &Table<'_>,
        limits: Limits,
        control: &Control,
    ) -> Result<Self, EnumerationError> {
        let meter = Meter::new(control);
        let kept = table.undominated(&meter)?;
        let counts = || kept.iter().map(|own| own.len() as u64);
        let cells: u64 = counts().product();
        let strategies: u64 = counts().sum();
        if cells.saturating_mul(strategies) > MOST_COEFFICIENTS {
            return Err(EnumerationError::TooManyCoefficients { cells, strategies });
        }

        let mut mediation = Mediation {
            table,
            kept: &kept,
            cells: &table.cells(&kept),
            fine: FIRST_FINE.into(),
        };
        loop {
            let (distribution, bound) = optimal_draw(&mediation, limits, control)?;
            if let Some(values) = values_if_obeyed(table, &distribution, &meter)? {
                if values.iter().sum::<Rational>() != bound {
                    return Err(EnumerationError::CheckFailed);
                }
                return Ok(Self {
                    distribution,
                    values,
                });
            }
            // The limit on digits, which the compile checks, bounds this loop.
            mediation.fine = &mediation.fine * &mediation.fine;
        }
    }
}

/// Each player's pure strategy in a draw, and its probability.
type Draw = (Vec<usize>, Rational);

/// An optimal strategy of the mediator, and a total payoff that no correlated equilibrium passes.
fn optimal_draw(
    mediation: &Mediation<'_>,
    limits: Limits,
    control: &Control,
) -> Result<(Vec<Draw>, Rational), EnumerationError> {
    // The limits on the tree are for the user's game, and this one's size is checked already.
    let limits = limits.nodes(u64::MAX).depth(u64::MAX);
    let form = compile_with(mediation, limits, control.silent()).map_err(|error| match error {
        GameError::Interrupted(interrupted) => interrupted.into(),
        GameError::TooLarge(excess) => excess.into(),
        _ => EnumerationError::CheckFailed,
    })?;
    let solved = Lp::new().control(control.clone()).solve(&form);
    let solved = solved.map_err(|error| match error {
        SolveError::Interrupted(interrupted) => interrupted.into(),
        _ => EnumerationError::CheckFailed,
    })?;

    let table = mediation.table;
    let players = table.counts.len();
    let mut distribution = Vec::new();
    for (&cell, probability) in mediation
        .cells
        .iter()
        .zip(solved.strategies()[0].at(&form, 0))
    {
        if probability.is_positive() {
            let strategies = (0..players).map(|player| table.strategy_in(cell, player));
            distribution.push((strategies.collect(), probability.clone()));
        }
    }
    distribution.sort();
    // The mediator is paid on one of chance's outcomes, beside one for each player.
    Ok((distribution, &solved.values()[0] * (players + 1)))
}

/// Each player's expected payoff, if nobody gains by disobeying. It reads the game's sequence form,
/// and neither the normal form's payoffs nor which strategies are dominated.
fn values_if_obeyed(
    table: &Table<'_>,
    distribution: &[Draw],
    meter: &Meter<'_>,
) -> Result<Option<Vec<Rational>>, Interrupted> {
    let form = table.form;
    let mut values = Vec::new();
    for player in 0..form.num_players() {
        let treeplex = form.treeplex(player);
        let mut by_advice = BTreeMap::<usize, Vec<&Draw>>::new();
        for draw in distribution {
            by_advice.entry(draw.0[player]).or_default().push(draw);
        }
        let mut value = form.payoffs().offset(player).clone();
        for (advice, draws) in by_advice {
            let mut earnings = vec![Rational::ZERO; treeplex.num_sequences()];
            for draw in draws {
                add_earnings(table, player, draw, &mut earnings, meter)?;
            }
            let obeyed = table.sequences(player, advice).into_iter();
            let obeyed: Rational = obeyed.map(|sequence| &earnings[sequence]).sum();
            for (parent, sequences) in treeplex.infosets().rev() {
                let best = earnings[sequences].iter().max().cloned();
                earnings[parent] += best.unwrap_or_default();
            }
            if earnings[0] > obeyed {
                return Ok(None);
            }
            value += obeyed;
        }
        values.push(value);
    }
    Ok(Some(values))
}

/// Adds what each of `player`'s sequences earns against the others' strategies in a draw, weighted
/// by its probability.
fn add_earnings(
    table: &Table<'_>,
    player: usize,
    (strategies, probability): &Draw,
    earnings: &mut [Rational],
    meter: &Meter<'_>,
) -> Result<(), Interrupted> {
    let mut is_open = Vec::new();
    for (mover, &strategy) in strategies.iter().enumerate() {
        let mut own = vec![mover == player; table.form.treeplex(mover).num_sequences()];
        for sequence in table.sequences(mover, strategy) {
            own[sequence] = true;
        }
        is_open.push(own);
    }
    let payoffs = table.form.payoffs();
    let coefficients = payoffs.coefficients::<Rational>();
    for entry in payoffs.entries() {
        if (0..is_open.len()).all(|mover| is_open[mover][entry.sequence(mover)]) {
            let earned = &mut earnings[entry.sequence(player)];
            *earned += probability * &coefficients[entry.coefficient(player)];
            meter.count_digits(earned)?;
        }
    }
    meter.count(payoffs.entries().len())
}
