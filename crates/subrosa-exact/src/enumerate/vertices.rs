//! The vertices of a face, by lexicographic reverse search (Avis, "lrs: a revised implementation of
//! the reverse search vertex enumeration algorithm", 2000).
//!
//! The simplex method, with fixed rules, leads from every basis to the one optimum of an
//! objective. Those paths make a tree, which is walked from its root by trying pivots backwards.
//! Ties are broken as if the root's basic variables were raised by ever smaller amounts.

use std::cmp::Ordering;
use std::collections::HashSet;

use subrosa_core::{Interrupted, Meter};

use super::face::{Face, Place};

#[derive(Debug)]
pub(super) struct Vertices {
    /// Its objective is the sum of the root's nonbasic variables, which is to be least.
    face: Face,
    /// The root's basic labels, in the order that breaks ties.
    perturbed: Vec<usize>,
    /// The next column to try backwards, or `None` before the root is visited.
    column: Option<usize>,
    /// The positive labels of each vertex so far. A degenerate vertex has several bases.
    seen: HashSet<Vec<usize>>,
}

impl Vertices {
    pub(super) fn new(mut face: Face, meter: &Meter<'_>) -> Result<Self, Interrupted> {
        // Variables that are always zero, and bounds that others imply, only add bases to a vertex.
        for label in 0..face.num_labels() {
            face.can_be_positive(label, meter)?;
        }
        for label in 0..face.num_labels() {
            face.relax_if_implied(label, meter)?;
        }
        face.tableau.push_row_of_ones(true);
        Ok(Self {
            perturbed: face.basic().to_vec(),
            face,
            column: None,
            seen: HashSet::new(),
        })
    }

    /// An estimate of the memory that it holds.
    pub(super) fn bytes(&self) -> usize {
        let each = size_of::<Vec<usize>>() + size_of_val(self.face.basic());
        self.face.bytes() + self.seen.len() * each
    }

    /// The face at its next vertex, if there is one.
    pub(super) fn next(&mut self, meter: &Meter<'_>) -> Result<Option<&Face>, Interrupted> {
        while self.next_basis(meter)? {
            let labels = 0..self.face.num_labels();
            let positive = labels.filter(|&label| self.face.positive_row(label).is_some());
            if self.seen.insert(positive.collect()) {
                return Ok(Some(&self.face));
            }
        }
        Ok(None)
    }

    fn next_basis(&mut self, meter: &Meter<'_>) -> Result<bool, Interrupted> {
        let columns = self.face.columns();
        let Some(mut from) = self.column.replace(columns.start) else {
            return Ok(true);
        };
        loop {
            for column in from..columns.end {
                meter.count(self.face.num_labels())?;
                if let Some(row) = self.row_of_child(column) {
                    self.face.pivot(row, column, meter)?;
                    return Ok(true);
                }
            }
            // The pivot back to the parent is in the same column as the one that led here.
            let Some(column) = self.face.first_column(self.objective(), Ordering::Greater) else {
                self.column = Some(columns.end);
                return Ok(false);
            };
            self.face.pivot(self.leaving_row(column), column, meter)?;
            from = column + 1;
        }
    }

    fn objective(&self) -> usize {
        self.face.basic().len()
    }

    /// The row of the pivot in `column`, if the simplex method would undo that pivot next.
    fn row_of_child(&self, column: usize) -> Option<usize> {
        let face = &self.face;
        let objective = self.objective();
        if face.tableau.sign((objective, column)).is_ge() {
            return None;
        }
        let row = self.leaving_row(column);
        let would_lower_objective = |rival| {
            let kept = [(objective, rival), (row, column)];
            let taken = [(objective, column), (row, rival)];
            face.tableau.compare_products(kept, taken).is_gt()
        };
        let is_earlier = |&rival: &usize| face.label_of_column(rival) < face.basic()[row];
        let mut rivals = face.columns().filter(is_earlier);
        (!rivals.any(would_lower_objective)).then_some(row)
    }

    fn leaving_row(&self, column: usize) -> usize {
        self.face.leaving_row(column, |one, other| {
            let mut orders = (self.perturbed.iter()).map(|&label| match self.face.place(label) {
                Place::Column(above) => self.face.compare_ratios([one, other], above, column),
                Place::Row(row) => (one == row).cmp(&(other == row)),
                Place::Gone => Ordering::Equal,
            });
            orders
                .find(|order| order.is_ne())
                .unwrap_or(Ordering::Equal)
        })
    }
}
