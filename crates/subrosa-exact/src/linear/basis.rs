//! A basis that changes one column at a time: LU factors, then a product-form update for each
//! pivot since they were made. No tableau is ever formed.

use super::lu::Lu;
use super::{Columns, Field, Singular, Vector};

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

impl<F: Field> Basis<F> {
    pub(crate) fn new(matrix: &Columns<F>, mut members: Vec<u32>) -> Result<Self, Singular> {
        let lu = Lu::new(matrix, &mut members)?;
        Ok(Self {
            members,
            lu,
            pivots: Vec::new(),
            updates: Columns::new(),
            update_work: 0,
        })
    }

    pub(crate) fn is_fresh(&self) -> bool {
        self.pivots.is_empty()
    }

    /// Whether the updates have cost about as much as new factors would.
    pub(crate) fn is_stale(&self) -> bool {
        let cost_of_factors = if F::EXACT { 2 } else { 20 };
        self.pivots.len() >= 200 || self.update_work > cost_of_factors * self.lu.num_entries()
    }

    /// Sets `result`, by slot, to `B⁻¹` times a vector given by row.
    pub(crate) fn solve<'a>(
        &mut self,
        entries: impl IntoIterator<Item = (usize, &'a F)>,
        result: &mut Vector<F>,
    ) where
        F: 'a,
    {
        result.reset(self.members.len());
        for (row, value) in entries {
            result.set(self.lu.position[row] as usize, value.clone());
        }
        self.lu.solve(result);
        for (update, (slot, pivot)) in self.pivots.iter().enumerate() {
            if let Some(value) = result.nonzero(*slot) {
                let value = value.over(pivot);
                result.sub_multiple(&value, self.updates.get(update));
                result.values[*slot] = value;
                self.update_work += self.updates.get(update).len();
            }
        }
    }

    /// Sets `result`, by slot, to `B⁻¹` times a column of the matrix.
    pub(crate) fn solve_column(&mut self, column: &[(u32, F)], result: &mut Vector<F>) {
        self.solve(
            column.iter().map(|(row, value)| (*row as usize, value)),
            result,
        );
    }

    /// Multiplies `vector`, given by slot, by `B⁻ᵀ`, and returns the product by row.
    pub(crate) fn solve_transposed<'a>(
        &'a mut self,
        vector: &'a mut Vector<F>,
    ) -> impl Iterator<Item = (usize, &'a F)> {
        for (update, (slot, pivot)) in self.pivots.iter().enumerate().rev() {
            let mut value = vector.values[*slot].clone();
            for (other, entry) in self.updates.get(update) {
                value.sub_product(&vector.values[*other as usize], entry);
            }
            if !value.is_zero() || !vector.values[*slot].is_zero() {
                vector.set(*slot, value.over(pivot));
            }
        }
        self.update_work += self.updates.num_entries();
        self.lu.solve_transposed(vector);
        vector
            .iter()
            .map(|(position, value)| (self.lu.row[position] as usize, value))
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
