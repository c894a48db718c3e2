//! The sequence-form LCP of a restricted game (Koller, Megiddo and von Stengel).
//!
//! For the first player, with plan `x`, payoffs `A` and a free value `p` for each information
//! set: `w = Eᵀp − A y ≥ 0`, `x ≥ 0`, `xᵀw = 0` and `E x = e`; the same for the second.
//!
//! `z₀` is a fine on the actions outside the first basis, so the plans stay in their bounded
//! polytopes. If that basis is a pure strategy for each player, then under a large fine it is the
//! only equilibrium, and the path cannot end on a ray, whatever the signs of the payoffs. From any
//! other basis it can, unless the game has a constant sum.
//!
//! In a perturbed game `x` and `y` are the excess over the least weights, which add higher orders
//! of ε to the right-hand side and change nothing else.

use subrosa_core::{Interrupted, Meter, Random, Rational};

use super::path::{System, tie_breaker};
use super::payoffs::Payoffs;
use crate::compact::{Compact, placed};
use crate::linear::{Columns, Field, Vector};
use crate::restriction::Restriction;
use crate::trembles::{Forced, Orders, plan};

/// An action's fine is about the reciprocal of its probability plus this.
const LEAST_PROBABILITY: f64 = 1e-3;
/// A newly admitted action has this many times the fine of an old one. The old ones are then
/// nearly free throughout, so the path does not undo the last round's work.
const NEWCOMER_FINE: f64 = 100.0;
/// Fines are multiples of the reciprocal of this, which keeps exact numbers short.
const FINE_STEPS: i64 = 64;

/// Where a path starts.
pub(super) enum Start {
    /// From the heaviest action at each set, under these weights of each player's sequences. Heavy
    /// actions have light fines, so the path tries those first.
    Pure([Vec<f64>; 2]),
    /// From the basis that solved this smaller restricted game.
    Grown(Layout),
    /// From the restricted game's basis, in which `z₀` raises the plans' weights too.
    Doubtful,
}

/// The pairs of a restricted game's LCP: the first player's sequences, the second's, then each
/// player's constraints.
pub(super) struct Layout {
    pub(super) compact: [Compact; 2],
    pub(super) first_sequence: [usize; 2],
    /// The constraint that gives each player's empty sequence the weight 1. Their sets' follow it.
    root: [usize; 2],
    pairs: usize,
}

impl Layout {
    pub(super) fn new(restricted: &[Restriction<'_>; 2]) -> Self {
        let compact = restricted.each_ref().map(Restriction::compact);
        let first_sequence = [0, compact[0].sequences.len()];
        let first_equation = first_sequence[1] + compact[1].sequences.len();
        let root = [
            first_equation,
            first_equation + 1 + compact[0].infosets.len(),
        ];
        Self {
            pairs: root[1] + 1 + compact[1].infosets.len(),
            compact,
            first_sequence,
            root,
        }
    }

    /// The LCP without the column of `z₀`, starting from the restricted game's basis.
    pub(super) fn system<F: Field>(
        &self,
        payoffs: &Payoffs<'_, F>,
        restricted: &[Restriction<'_>; 2],
        forced: &[Vec<Forced<F>>; 2],
        meter: &Meter<'_>,
    ) -> Result<System<F>, Interrupted> {
        let one = F::from_integer(1);
        let mut columns = Columns::new();
        for row in 0..self.pairs as u32 {
            columns.push([(row, one.clone())]);
        }
        for player in 0..2 {
            self.push_weights(&mut columns, payoffs, player, meter)?;
        }
        // The columns of the sets' values, which are `−Eᵀ`.
        for (compact, first) in self.compact.iter().zip(self.first_sequence) {
            let constraints = compact.constraints();
            for constraint in 0..constraints.len() {
                columns.push(placed(constraints.get(constraint), first, -1));
            }
        }

        let mut q = vec![vec![F::zero(); self.pairs]];
        let mut starts_with_z = vec![true; self.pairs];
        for (player, restriction) in restricted.iter().enumerate() {
            q[0][self.root[player]] = one.clone();
            for (pair, sequence) in self.sequences(player) {
                starts_with_z[pair] = restriction.basic[sequence];
            }
        }
        for (first, second) in forced[0].iter().zip(&forced[1]) {
            let earnings = second.concessions.iter().chain(&first.concessions);
            let inflows = first.inflows.iter().chain(&second.inflows);
            q.push(earnings.map(F::negated).chain(inflows.cloned()).collect());
        }
        Ok(System {
            columns,
            q,
            tie_breaker: tie_breaker(self.pairs),
            starts_with_z,
            first_equation: self.root[0],
            trusted_pivots: u64::MAX,
        })
    }

    /// Each of `player`'s sequences that remain, after its pair.
    fn sequences(&self, player: usize) -> impl Iterator<Item = (usize, usize)> {
        (self.first_sequence[player]..).zip(self.compact[player].sequences.iter().copied())
    }

    /// The pairs whose `z` are `player`'s weights and the values of the opponent's sets.
    pub(super) fn half(&self, player: usize) -> impl Iterator<Item = usize> {
        let root = self.root[1 - player];
        let weights = self.sequences(player).map(|(pair, _)| pair);
        weights.chain(root..=root + self.compact[1 - player].infosets.len())
    }

    /// Appends the columns of `player`'s weights, which are the opponent's payoffs above `E`.
    fn push_weights<F: Field>(
        &self,
        columns: &mut Columns<F>,
        payoffs: &Payoffs<'_, F>,
        player: usize,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        let opponent = 1 - player;
        let own = &self.compact[player];
        let column = |sequence| payoffs.column(opponent, sequence);
        let gains = own.payoffs(&self.compact[opponent], column, meter)?;
        let flows = own.constraints().transposed(own.sequences.len(), 0);
        let first_row = self.first_sequence[opponent] as u32;
        for sequence in 0..own.sequences.len() {
            let gains = gains.get(sequence).iter();
            let gains = gains.map(|(row, gain)| (first_row + row, gain.clone()));
            columns.push(gains.chain(placed(flows.get(sequence), self.root[player], 1)));
        }
        Ok(())
    }

    /// Makes the basis of a solution the restricted game's.
    pub(super) fn store(&self, members: &[u32], restricted: &mut [Restriction<'_>; 2]) {
        let mut is_basic = vec![false; 2 * self.pairs];
        for &variable in members {
            is_basic[variable as usize] = true;
        }
        for (player, restriction) in restricted.iter_mut().enumerate() {
            for (pair, sequence) in self.sequences(player) {
                restriction.basic[sequence] = is_basic[self.pairs + pair];
            }
        }
    }

    /// The whole game's realization plans in a solution.
    pub(super) fn plans<F: Field>(
        &self,
        mut forced: [Vec<Forced<F>>; 2],
        values: &Orders<F>,
    ) -> [Orders<F>; 2] {
        [0, 1].map(|player| {
            let first = self.pairs + self.first_sequence[player];
            let excess: Vec<_> = values.iter().map(|order| &order[first..]).collect();
            let forced = std::mem::take(&mut forced[player]);
            plan(&self.compact[player], forced, &excess)
        })
    }

    /// Gives `system` its first basis and the column of `z₀`.
    pub(super) fn start<F: Field>(
        &self,
        system: &mut System<F>,
        start: &Start,
        random: &mut Random,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        // How fast each sequence's variable in the first basis rises with `z₀`.
        let mut rises = vec![1.0; system.first_equation];
        for player in 0..2 {
            match start {
                Start::Pure(weights) => {
                    self.start_pure(
                        player,
                        &weights[player],
                        &mut system.starts_with_z,
                        &mut rises,
                    );
                }
                Start::Grown(before) => {
                    for (pair, sequence) in self.sequences(player) {
                        if before.compact[player].index_of(sequence).is_none() {
                            rises[pair] = NEWCOMER_FINE;
                        }
                    }
                }
                Start::Doubtful => {}
            }
        }
        let mut column = Vector::new();
        column.reset(self.pairs);
        for (pair, (rise, variable)) in rises.into_iter().zip(system.first_basis()).enumerate() {
            if !system.starts_with_z[pair] || matches!(start, Start::Doubtful) {
                // A random factor avoids ties, and makes each path another.
                let steps = rise * (1.0 + random.unit()) * FINE_STEPS as f64;
                let rise = F::from_rational(&Rational::new(steps as i64, FINE_STEPS));
                column.sub_multiple(&rise, system.columns.get(variable as usize), meter)?;
            }
        }
        let entries = column
            .iter()
            .map(|(row, value)| (row as u32, value.clone()));
        system.columns.push(entries);
        Ok(())
    }

    /// Makes `player`'s heaviest action at each set the basic one, and sets the fines.
    fn start_pure(&self, player: usize, weights: &[f64], is_basic: &mut [bool], fines: &mut [f64]) {
        let compact = &self.compact[player];
        let weight =
            |action: u32| weights[compact.sequences[action as usize]].clamp(f64::MIN_POSITIVE, 1.0);
        for (_, actions) in &compact.infosets {
            let total: f64 = actions.clone().map(weight).sum();
            let heaviest = actions
                .clone()
                .max_by(|&a, &b| weight(a).total_cmp(&weight(b)));
            for action in actions.clone() {
                let pair = self.first_sequence[player] + action as usize;
                is_basic[pair] = Some(action) == heaviest;
                fines[pair] = 1.0 / (weight(action) / total + LEAST_PROBABILITY);
            }
        }
    }
}
