//! The double-oracle method (McMahan, Gordon and Blum): the players in turn add their best
//! responses to the restricted game and solve it, until neither changes anything.

use super::payoffs::Payoffs;
use super::program;
use super::simplex::Halt;
use crate::budget::Budget;
use crate::linear::Field;
use crate::restriction::Restriction;
use crate::trembles::{Orders, Perturbed};

/// Floats may make this many pivots, and this many more for each sequence that they have admitted.
const SPARE_PIVOTS: u64 = 4_000;
const PIVOTS_PER_SEQUENCE: u64 = 10;
/// The most turns in a row that one player has while the other's keep changing nothing.
const MOST_TURNS_IN_A_ROW: u32 = 8;

/// A restricted game on its way to the whole game's equilibrium.
pub(super) struct DoubleOracle<'f, F> {
    pub(super) restricted: [Restriction<'f>; 2],
    /// The player who had the last turn, and both realization plans after it.
    latest: Option<(usize, [Orders<F>; 2])>,
    /// The turns in a row that changed nothing.
    unchanged_turns: usize,
    /// For each player, their own turns in a row that changed nothing.
    idle_turns: [u32; 2],
    /// The turns in a row that the player of the last turn has had.
    streak: u32,
}

impl<'f, F: Field> DoubleOracle<'f, F> {
    pub(super) fn new(restricted: [Restriction<'f>; 2]) -> Self {
        Self {
            restricted,
            latest: None,
            unchanged_turns: 0,
            idle_turns: [0; 2],
            streak: 0,
        }
    }

    /// Both realization plans, once they are optimal.
    pub(super) fn solution(&self) -> Option<&[Orders<F>; 2]> {
        let (_, plans) = self.latest.as_ref()?;
        (self.unchanged_turns >= 2).then_some(plans)
    }

    /// The pivots past which rounding is taken to have led floats in circles.
    pub(super) fn pivot_allowance(&self) -> u64 {
        let admitted = self.restricted.iter().map(Restriction::num_admitted);
        SPARE_PIVOTS + PIVOTS_PER_SEQUENCE * admitted.sum::<u64>()
    }

    /// Gives the next player a turn. Near the end, often only one player has anything left to add,
    /// and so has several turns for each of the other's.
    pub(super) fn turn(
        &mut self,
        payoffs: &Payoffs<'_, F>,
        budget: &mut Budget<'_>,
    ) -> Result<(), Halt> {
        budget.control.check()?;
        let Some((last, plans)) = self.latest.take() else {
            let player = payoffs.pattern.owner;
            let plans = program::solve(payoffs, &mut self.restricted, player, budget)?;
            self.latest = Some((player, plans));
            return Ok(());
        };
        let goes_again = self.unchanged_turns == 0
            && self.streak < self.idle_turns[1 - last].min(MOST_TURNS_IN_A_ROW);
        self.streak = if goes_again { self.streak + 1 } else { 1 };
        let player = if goes_again { last } else { 1 - last };
        let opponent = 1 - player;
        let restriction = &mut self.restricted[player];
        let has_grown = payoffs.grow(player, restriction, &plans[opponent], &budget.meter)?;
        drop(plans);

        let pivots_before = budget.pivots;
        let plans = program::solve(payoffs, &mut self.restricted, player, budget)?;
        self.latest = Some((player, plans));
        if has_grown || budget.pivots > pivots_before {
            self.unchanged_turns = 0;
            self.idle_turns[player] = 0;
        } else {
            self.idle_turns[player] += 1;
            self.unchanged_turns += 1;
        }
        Ok(())
    }
}
