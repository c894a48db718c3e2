//! A basis that changes one column at a time: LU factors, and an update for each pivot since they
//! were made (Forrest and Tomlin). No tableau is ever formed.
//!
//! An update retires one row and column of `U`, and appends a new last one of each. The new column
//! is the entering one, solved as far as `U`. The new row is the retired one less the multiples of
//! later rows that clear it, so `U` stays triangular and nearly as sparse as it was.

use subrosa_core::{Interrupted, Meter};

use super::lu::Lu;
use super::{Columns, Element, FactorError, Field, Vector};

/// The most updates between two factorings.
const MOST_UPDATES: usize = 200;
/// Floats are factored anew if two ways to a new diagonal entry differ by this share.
const DISAGREEMENT: f64 = 1e-7;

/// The basis `B`: as many columns of a matrix as it has rows, each in a *slot*.
///
/// A slot starts at the position of the same number. Update `k` moves one to position `size + k`.
pub(crate) struct Basis<F> {
    /// The column in each slot. Factoring reorders them.
    pub(crate) members: Vec<u32>,
    lu: Lu<F>,
    updates: Vec<Update<F>>,
    /// For each update, its column of `U` above the diagonal, and the multiples that cleared its row.
    spikes: Columns<F>,
    multiples: Columns<F>,
    /// The entries of updates that solves have had to pass through.
    update_work: usize,
    /// About what new factors would cost, in the same unit.
    factoring_work: usize,
    is_inaccurate: bool,
    work: Vector<F>,
}

struct Update<F> {
    slot: usize,
    /// The position that the slot had before.
    retired: usize,
    /// The reciprocal of the diagonal entry, or `None` once this position is retired too.
    reciprocal: Option<F>,
}

impl<F: Element> Basis<F> {
    pub(crate) fn new(
        matrix: &Columns<F>,
        mut members: Vec<u32>,
        meter: &Meter<'_>,
    ) -> Result<Self, FactorError> {
        let lu = Lu::new(matrix, &mut members, meter)?;
        // In floats the bookkeeping for an entry costs far more than a product.
        let work_per_entry = if F::EXACT { 2 } else { 100 };
        Ok(Self {
            members,
            factoring_work: work_per_entry * lu.num_entries() + lu.num_products(),
            lu,
            updates: Vec::new(),
            spikes: Columns::new(),
            multiples: Columns::new(),
            update_work: 0,
            is_inaccurate: false,
            work: Vector::new(),
        })
    }

    /// Whether it has had no update since it was factored.
    pub(crate) fn is_fresh(&self) -> bool {
        self.updates.is_empty()
    }

    /// Whether it must be factored anew, or the updates have cost about as much as that would.
    pub(crate) fn is_stale(&self) -> bool {
        self.is_inaccurate
            || self.updates.len() >= MOST_UPDATES
            || self.update_work > self.factoring_work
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
        let size = self.members.len();
        self.solve_lower(entries, result, meter)?;
        for (index, update) in self.updates.iter().enumerate().rev() {
            let value = result.take(size + index);
            if let (Some(value), Some(reciprocal)) = (value, &update.reciprocal) {
                let value = value.times(reciprocal);
                result.sub_multiple(&value, self.spikes.get(index), meter)?;
                result.set(size + index, value);
            }
        }
        self.lu.solve_upper(result, meter)?;
        for (index, update) in self.updates.iter().enumerate() {
            if let Some(value) = result.take(size + index) {
                result.set(update.slot, value);
            }
        }
        result.resize(size);
        self.update_work += self.spikes.num_entries() + self.multiples.num_entries();
        Ok(())
    }

    /// Solves for a right-hand side that is a polynomial in ε, with a vector by row for each power.
    /// It sets the members' entries in `values`, which has a vector by column for each power.
    pub(crate) fn solve_each_power(
        &mut self,
        rhs: &[Vec<F>],
        values: &mut [Vec<F>],
        work: &mut Vector<F>,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted>
    where
        F: Field,
    {
        let last = rhs.len() - 1;
        for (power, (rhs, values)) in rhs.iter().zip(values).enumerate() {
            meter.count(rhs.len())?;
            let nonzero = rhs.iter().enumerate().filter(|(_, value)| !value.is_zero());
            self.solve(nonzero, work, meter)?;
            for (&column, value) in self.members.iter().zip(&work.values) {
                values[column as usize] = value.clone();
                // Noise in a lower power would outweigh all the higher ones.
                if power < last {
                    values[column as usize].drop_noise();
                }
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
        self.solve(by_row(column), result, meter)
    }

    /// Multiplies `vector`, given by slot, by `B⁻ᵀ`, and returns the product by row.
    pub(crate) fn solve_transposed<'a>(
        &'a mut self,
        vector: &'a mut Vector<F>,
        meter: &Meter<'_>,
    ) -> Result<impl Iterator<Item = (usize, &'a F)> + use<'a, F>, Interrupted> {
        let size = self.members.len();
        vector.resize(size + self.updates.len());
        for (index, update) in self.updates.iter().enumerate().rev() {
            if let Some(value) = vector.take(update.slot) {
                vector.set(size + index, value);
            }
        }
        self.solve_upper_transposed(vector, meter)?;
        for (index, update) in self.updates.iter().enumerate().rev() {
            if let Some(value) = vector.take(size + index) {
                vector.sub_multiple(&value, self.multiples.get(index), meter)?;
                vector.set(update.retired, value);
            }
        }
        vector.resize(size);
        self.update_work += self.spikes.num_entries() + self.multiples.num_entries();
        self.lu.solve_lower_transposed(vector, meter)?;
        Ok(vector
            .iter()
            .map(|(position, value)| (self.lu.row[position] as usize, value)))
    }

    /// Puts column `entering` of `matrix` in `slot`. `direction` is its solved column, which is not
    /// zero there. If the basis is then [stale](Self::is_stale), it must not be used again.
    pub(crate) fn replace(
        &mut self,
        slot: usize,
        matrix: &Columns<F>,
        entering: usize,
        direction: &Vector<F>,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        let size = self.members.len();
        let mut work = std::mem::replace(&mut self.work, Vector::new());
        let latest = self.updates.iter().rposition(|update| update.slot == slot);
        let retired = latest.map_or(slot, |index| size + index);

        // The retired row of `U⁻¹` gives the combination of rows that clears that row of `U`.
        work.reset(size + self.updates.len());
        work.set(retired, F::one());
        self.solve_upper_transposed(&mut work, meter)?;
        let old_diagonal = work
            .take(retired)
            .map_or_else(F::one, |own| own.reciprocal());
        let factor = old_diagonal.negated();
        let multiples = work
            .iter()
            .map(|(row, value)| (row as u32, value.times(&factor)));
        let multiples: Vec<_> = multiples.collect();

        self.solve_lower(by_row(matrix.get(entering)), &mut work, meter)?;
        let diagonal = work.take_less(retired, &multiples, meter)?;
        let expected = old_diagonal.times(&direction.values[slot]);
        let error = diagonal.plus(&expected.negated());
        self.is_inaccurate = error.size() > F::tolerance(DISAGREEMENT) * expected.size();

        match latest {
            Some(index) => self.updates[index].reciprocal = None,
            None => self.lu.retire(slot),
        }
        self.members[slot] = entering as u32;
        let spike = work.iter().map(|(row, value)| (row as u32, value.clone()));
        self.spikes.push(spike);
        self.multiples.push(multiples);
        self.updates.push(Update {
            slot,
            retired,
            reciprocal: Some(diagonal.reciprocal()),
        });
        self.work = work;
        Ok(())
    }

    /// The part of a solve that comes before `U`: `L`, and then each update's change of a row.
    fn solve_lower<'a>(
        &self,
        entries: impl IntoIterator<Item = (usize, &'a F)>,
        result: &mut Vector<F>,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted>
    where
        F: 'a,
    {
        let size = self.members.len();
        result.reset(size + self.updates.len());
        for (row, value) in entries {
            result.set(self.lu.position[row] as usize, value.clone());
        }
        self.lu.solve_lower(result, meter)?;
        for (index, update) in self.updates.iter().enumerate() {
            let value = result.take_less(update.retired, self.multiples.get(index), meter)?;
            if !value.is_zero() {
                result.set(size + index, value);
            }
        }
        Ok(())
    }

    /// Multiplies `vector`, given by position, by `U⁻ᵀ`.
    fn solve_upper_transposed(
        &self,
        vector: &mut Vector<F>,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        self.lu.solve_upper_transposed(vector, meter)?;
        for (index, update) in self.updates.iter().enumerate() {
            if let Some(reciprocal) = &update.reciprocal {
                let position = self.members.len() + index;
                let value = vector.take_less(position, self.spikes.get(index), meter)?;
                if !value.is_zero() {
                    vector.set(position, value.times(reciprocal));
                }
            }
        }
        Ok(())
    }
}

fn by_row<F>(column: &[(u32, F)]) -> impl Iterator<Item = (usize, &F)> {
    column.iter().map(|(row, value)| (*row as usize, value))
}

#[cfg(test)]
mod tests {
    use subrosa_core::{Control, Random, Rational};

    use super::*;

    #[test]
    fn solves_stay_exact_through_many_updates() {
        let control = Control::new();
        let meter = Meter::new(&control);
        let mut random = Random::new(1);
        for size in [1, 2, 7, 12, 70] {
            // The identity, and then columns of a few small entries.
            let mut matrix = Columns::new();
            for row in 0..size {
                matrix.push([(row as u32, Rational::ONE)]);
            }
            for _ in 0..2 * size {
                let mut entries = Vec::new();
                for row in 0..size {
                    if random.below(size.min(20)) < 2 {
                        entries.push((row as u32, Rational::from([-2, 1, 3][random.below(3)])));
                    }
                }
                matrix.push(entries);
            }

            let mut basis = Basis::new(&matrix, (0..size as u32).collect(), &meter).unwrap();
            let mut direction = Vector::new();
            let mut unit = Vector::new();
            for turn in 1..=150 {
                let entering = random.below(matrix.len());
                let column = matrix.get(entering);
                basis.solve_column(column, &mut direction, &meter).unwrap();
                let mut rest = Vector::new();
                rest.reset(size);
                rest.sub_multiple(&-Rational::ONE, column, &meter).unwrap();
                for (slot, weight) in direction.iter() {
                    let member = matrix.get(basis.members[slot] as usize);
                    rest.sub_multiple(weight, member, &meter).unwrap();
                }
                assert_eq!(rest.iter().count(), 0);

                let slots: Vec<_> = direction.iter().map(|(slot, _)| slot).collect();
                if slots.is_empty() {
                    continue;
                }
                let slot = slots[random.below(slots.len())];
                unit.reset(size);
                unit.set(slot, Rational::ONE);
                let mut pivot = Rational::ZERO;
                for (row, weight) in basis.solve_transposed(&mut unit, &meter).unwrap() {
                    for (_, entry) in column.iter().filter(|(at, _)| *at as usize == row) {
                        pivot += entry * weight;
                    }
                }
                assert_eq!(pivot, direction.values[slot]);

                basis
                    .replace(slot, &matrix, entering, &direction, &meter)
                    .unwrap();
                assert!(!basis.is_inaccurate);
                if turn % 50 == 0 {
                    basis = Basis::new(&matrix, basis.members, &meter).unwrap();
                }
            }
        }
    }
}
