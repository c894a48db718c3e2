//! A basis that changes one column at a time: LU factors, then a product-form update for each
//! pivot since they were made. No tableau is ever formed.

use subrosa_core::{Interrupted, Meter};

use super::lu::Lu;
use super::{Columns, Element, FactorError, Vector};

/// The most updates between two factorings.
const MOST_UPDATES: usize = 200;

/// The basis `B`: as many columns of a matrix as it has rows, each in a *slot*.
pub(crate) struct Basis<F> {
    /// The column in each slot. Factoring reorders them.
    pub(crate) members: Vec<u32>,
    lu: Lu<F>,
    /// For each update, its slot and pivot, and the rest of the entering column.
    pivots: Vec<(usize, F)>,
    updates: Columns<F>,
    /// The entries of updates that solves have had to pass through.
    update_work: usize,
}

impl<F: Element> Basis<F> {
    pub(crate) fn new(
        matrix: &Columns<F>,
        mut members: Vec<u32>,
        meter: &Meter<'_>,
    ) -> Result<Self, FactorError> {
        let lu = Lu::new(matrix, &mut members, meter)?;
        Ok(Self {
            members,
            lu,
            pivots: Vec::new(),
            updates: Columns::new(),
            update_work: 0,
        })
    }

    /// Whether it has had no update since it was factored.
    pub(crate) fn is_fresh(&self) -> bool {
        self.pivots.is_empty()
    }

    /// Whether the updates have cost about as much as new factors would.
    pub(crate) fn is_stale(&self) -> bool {
        let cost_of_factors = if F::EXACT { 2 } else { 20 };
        self.pivots.len() >= MOST_UPDATES
            || self.update_work > cost_of_factors * self.lu.num_entries()
    }

    /// Sets `result`, by slot, to `B⁻¹` times a vector given by row.
    pub(crate) fn solve<'a>(
        &mut self,
        entries: impl IntoIterator<Item = (usize, &'a F)>,
        result: &mut Vector<F>,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted>
    where
        F: 'a,
    {
        result.reset(self.members.len());
        for (row, value) in entries {
            result.set(self.lu.position[row] as usize, value.clone());
        }
        self.lu.solve(result, meter)?;
        for (update, (slot, pivot)) in self.pivots.iter().enumerate() {
            if let Some(value) = result.nonzero(*slot) {
                let value = value.over(pivot);
                result.sub_multiple(&value, self.updates.get(update), meter)?;
                result.values[*slot] = value;
                self.update_work += self.updates.get(update).len();
            }
        }
        Ok(())
    }

    /// Sets `result`, by slot, to `B⁻¹` times a column of the matrix.
    pub(crate) fn solve_column(
        &mut self,
        column: &[(u32, F)],
        result: &mut Vector<F>,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        let entries = column.iter().map(|(row, value)| (*row as usize, value));
        self.solve(entries, result, meter)
    }

    /// Multiplies `vector`, given by slot, by `B⁻ᵀ`, and returns the product by row.
    pub(crate) fn solve_transposed<'a>(
        &'a mut self,
        vector: &'a mut Vector<F>,
        meter: &Meter<'_>,
    ) -> Result<impl Iterator<Item = (usize, &'a F)> + use<'a, F>, Interrupted> {
        for (update, (slot, pivot)) in self.pivots.iter().enumerate().rev() {
            let mut value = vector.values[*slot].clone();
            for (other, entry) in self.updates.get(update) {
                value.sub_product(&vector.values[*other as usize], entry);
                value.charge(meter)?;
            }
            if !value.is_zero() || !vector.values[*slot].is_zero() {
                vector.set(*slot, value.over(pivot));
                value.charge(meter)?;
            }
        }
        self.update_work += self.updates.num_entries();
        self.lu.solve_transposed(vector, meter)?;
        Ok(vector
            .iter()
            .map(|(position, value)| (self.lu.row[position] as usize, value)))
    }

    /// Puts `entering` in `slot`. `direction` is its solved column, which is not zero there.
    pub(crate) fn replace(&mut self, slot: usize, entering: usize, direction: &Vector<F>) {
        self.members[slot] = entering as u32;
        self.pivots.push((slot, direction.values[slot].clone()));
        self.updates.push(
            direction
                .iter()
                .filter(|&(other, _)| other != slot)
                .map(|(other, value)| (other as u32, value.clone())),
        );
    }
}
