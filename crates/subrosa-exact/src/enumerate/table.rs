//! The reduced normal form of any number of players, and its strictly dominated strategies.
//!
//! A strategy is strictly dominated if another earns more against everything that the others may
//! play. No Nash or correlated equilibrium plays it, so it can be removed, and then others may be
//! dominated in what is left.

use subrosa_core::{
    Control, Interrupted, Limit, Limits, Meter, PureProfiles, Rational, SequenceForm, Treeplex,
};

use super::EnumerationError;

/// The search for dominated strategies ends after this many comparisons, which take about a second.
const MOST_COMPARISONS: usize = 200_000_000;

/// Every player's payoff in every cell. The first player's strategy changes fastest.
#[derive(Debug)]
pub(super) struct Table<'f> {
    pub(super) form: &'f SequenceForm,
    profiles: PureProfiles<'f>,
    /// By player, and then by cell.
    pub(super) payoffs: Vec<Vec<Rational>>,
    /// Each player's number of strategies.
    pub(super) counts: Vec<usize>,
    /// How far each player's next strategy moves a cell's index.
    pub(super) strides: Vec<usize>,
}

impl<'f> Table<'f> {
    pub(super) fn new(
        form: &'f SequenceForm,
        max_cells: u64,
        limits: Limits,
        control: &Control,
    ) -> Result<Self, EnumerationError> {
        let profiles = PureProfiles::new(form, max_cells)?;
        let mut counts = Vec::new();
        let mut strides = Vec::new();
        let mut cells = 1;
        // Filling the table in takes an index of the strategies that play each sequence.
        let mut index_bytes = 0;
        for (player, plans) in profiles.plans().iter().enumerate() {
            let count = plans.count() as usize;
            counts.push(count);
            strides.push(cells);
            cells *= count;
            index_bytes += count * longest_plan(form.treeplex(player)) * size_of::<u32>();
        }
        let bytes = cells * counts.len() * size_of::<Rational>() + index_bytes;
        limits.check(Limit::Memory, bytes as u64)?;
        Ok(Self {
            form,
            payoffs: profiles.payoffs(control)?,
            profiles,
            counts,
            strides,
        })
    }

    pub(super) fn num_cells(&self) -> usize {
        self.counts.iter().product()
    }

    /// The strategy of `player` in `cell`.
    pub(super) fn strategy_in(&self, cell: usize, player: usize) -> usize {
        cell / self.strides[player] % self.counts[player]
    }

    /// The cell that results if `player` alone changes to `strategy`.
    pub(super) fn deviation(&self, cell: usize, player: usize, strategy: usize) -> usize {
        let stride = self.strides[player];
        cell - self.strategy_in(cell, player) * stride + strategy * stride
    }

    /// The sequences that one of `player`'s strategies plays.
    pub(super) fn sequences(&self, player: usize, strategy: usize) -> Vec<usize> {
        self.profiles.plans()[player].sequences(strategy)
    }

    /// The cells in which each player has one of their `kept` strategies, in order.
    pub(super) fn cells(&self, kept: &[Vec<usize>]) -> Vec<usize> {
        let mut cells = vec![0];
        for (strategies, stride) in kept.iter().zip(&self.strides) {
            let moved = |strategy| cells.iter().map(move |cell| cell + strategy * stride);
            cells = strategies.iter().flat_map(moved).collect();
        }
        cells
    }

    /// Each player's strategies that are left, in order, when those that a pure strategy strictly
    /// dominates are removed again and again.
    pub(super) fn undominated(&self, meter: &Meter<'_>) -> Result<Vec<Vec<usize>>, Interrupted> {
        let all = |&count: &usize| (0..count).collect();
        let mut kept: Vec<Vec<usize>> = self.counts.iter().map(all).collect();
        let mut comparisons = 0;
        let mut has_shrunk = true;
        while has_shrunk && comparisons < MOST_COMPARISONS {
            has_shrunk = false;
            for player in 0..kept.len() {
                if kept[player].len() > 1 {
                    let own = std::mem::replace(&mut kept[player], vec![0]);
                    let before = own.len();
                    let against = self.cells(&kept);
                    kept[player] =
                        self.survivors(player, own, &against, &mut comparisons, meter)?;
                    has_shrunk |= kept[player].len() < before;
                }
            }
        }
        Ok(kept)
    }

    /// Those of `strategies` that no other beats in all the cells `against`, which are given for
    /// the player's first strategy.
    fn survivors(
        &self,
        player: usize,
        mut strategies: Vec<usize>,
        against: &[usize],
        comparisons: &mut usize,
        meter: &Meter<'_>,
    ) -> Result<Vec<usize>, Interrupted> {
        let stride = self.strides[player];
        let payoff = |strategy: usize, cell: usize| &self.payoffs[player][cell + strategy * stride];
        // In this order a strategy comes after any that dominates it.
        strategies.sort_by_key(|&strategy| std::cmp::Reverse(payoff(strategy, against[0])));
        let mut survivors: Vec<usize> = Vec::new();
        for strategy in strategies {
            let before = *comparisons;
            let dominates = |&rival: &usize| {
                against.iter().all(|&cell| {
                    *comparisons += 1;
                    payoff(rival, cell) > payoff(strategy, cell)
                })
            };
            if before >= MOST_COMPARISONS || !survivors.iter().any(dominates) {
                survivors.push(strategy);
            }
            meter.count(*comparisons - before)?;
        }
        survivors.sort_unstable();
        Ok(survivors)
    }
}

/// The most sequences that one pure strategy plays.
fn longest_plan(treeplex: &Treeplex) -> usize {
    let mut lengths = vec![1; treeplex.num_sequences()];
    for (parent, sequences) in treeplex.infosets().rev() {
        lengths[parent] += lengths[sequences].iter().copied().max().unwrap_or(0);
    }
    lengths[0]
}
