//! The cells of the normal form in which everybody plays a best response.

use std::iter::FusedIterator;

use subrosa_core::{Control, Meter, Rational};

use super::table::Table;
use super::{EnumerationError, MixedEquilibrium};

/// An iterator over a game's pure equilibria, from [`Enumerator::pure`](crate::Enumerator::pure).
///
/// The list is complete if it ends without an error. Nothing follows an error.
#[derive(Debug)]
#[must_use]
pub struct PureEquilibria<'f> {
    table: Table<'f>,
    cells: std::vec::IntoIter<usize>,
    control: Control,
}

impl<'f> PureEquilibria<'f> {
    pub(super) fn new(table: Table<'f>, control: Control) -> Result<Self, EnumerationError> {
        let meter = Meter::new(&control);
        let mut is_stable = vec![true; table.num_cells()];
        for (player, payoffs) in table.payoffs.iter().enumerate() {
            // Along a line of cells, only this player's strategy changes.
            let starts = (0..payoffs.len()).filter(|&cell| table.strategy_in(cell, player) == 0);
            for start in starts {
                let line = (start..).step_by(table.strides[player]);
                let line = line.take(table.counts[player]);
                let best = line.clone().map(|cell| &payoffs[cell]).max();
                for cell in line {
                    is_stable[cell] &= Some(&payoffs[cell]) == best;
                    meter.count(1 + payoffs[cell].heap_bytes())?;
                }
            }
        }
        let cells: Vec<_> = (0..is_stable.len())
            .filter(|&cell| is_stable[cell])
            .collect();
        Ok(Self {
            table,
            cells: cells.into_iter(),
            control,
        })
    }
}

impl Iterator for PureEquilibria<'_> {
    type Item = Result<MixedEquilibrium, EnumerationError>;

    fn next(&mut self) -> Option<Self::Item> {
        let cell = self.cells.next()?;
        let pure = |player| vec![(self.table.strategy_in(cell, player), Rational::ONE)];
        let mixtures = (0..self.table.counts.len()).map(pure).collect();
        let checked = MixedEquilibrium::checked(&self.table, mixtures, &self.control);
        if checked.is_err() {
            self.cells = Default::default();
        }
        Some(checked)
    }
}

impl FusedIterator for PureEquilibria<'_> {}
