//! Lemke's path, in revised form, in floats or in exact numbers.
//!
//! The system is `w − M z − d z₀ = q`. From a basis that is feasible for some `z₀`, each pivot
//! brings in the complement of the variable that last left, until `z₀` leaves or nothing blocks.
//! Ties are broken lexicographically, on `q`, then a random vector, then the first basis. No two
//! rows tie on all of those, so no basis comes twice. The random vector nearly always decides,
//! which saves the solves that the rest would take. If `q` is a polynomial in a vanishing ε, its
//! orders come first in that comparison, and the path is the one that every small ε has.
//!
//! Floats take nearly equal ratios for a tie, and go no further than the random vector. They were
//! misled if a basis is singular or comes twice.

use std::collections::HashSet;

use subrosa_core::{Interrupted, Meter, Random};

use crate::SolveError;
use crate::budget::{Budget, Exhausted};
use crate::linear::{Basis, Columns, FactorError, Field, Vector, keep_first_to_block};
use crate::trembles::Orders;

/// The entries of the tie breaker are from 1 to this.
const TIE_BREAKER_RANGE: usize = 1 << 16;
/// Floats rule out a ratio that is this many times the least, which rounding cannot explain.
const PLAINLY_LARGER: f64 = 1.0 + 1e-9;
/// Floats let a variable go this far below zero, and so take steps that differ by less for a tie.
const SLACK: f64 = 1e-11;
/// Floats refuse a pivot below this share of the largest entry in its column.
const SMALLEST_PIVOT: f64 = 1e-9;

/// An LCP of `n` pairs, and where its path starts.
pub(super) struct System<F> {
    /// The columns of `w`, then of `z`, then of `z₀`.
    pub(super) columns: Columns<F>,
    pub(super) q: Orders<F>,
    /// How much a vanishing perturbation raises each pair's variable in the first basis.
    pub(super) tie_breaker: Vec<F>,
    /// Whether each pair starts with its `z` in the basis. No variable of that basis may fall as
    /// `z₀` rises, and those below zero must rise with it.
    pub(super) starts_with_z: Vec<bool>,
    /// The pairs from this one on are equations: `w` is 0, and `z` is free and always basic.
    pub(super) first_equation: usize,
    /// Floats give up at a tie, unless it is in one of this many first pivots.
    pub(super) trusted_pivots: u64,
}

/// The end of the path. Vectors hold `w`, then `z`, then `z₀`.
pub(super) struct End<F> {
    /// The variables of the last basis.
    pub(super) members: Vec<u32>,
    pub(super) values: Orders<F>,
    /// Where the path goes on for ever. Without one, `values` is a solution.
    pub(super) ray: Option<Ray<F>>,
}

/// An edge along which nothing blocks.
pub(super) struct Ray<F> {
    /// The variable outside the basis that rises.
    pub(super) entering: usize,
    pub(super) direction: Vec<F>,
}

/// Why a path was left before its end.
#[derive(Clone, Copy, Debug)]
pub(super) enum Halt {
    Exhausted(Exhausted),
    /// It has used the pivots that were set aside for it.
    TooLong,
    /// Rounding errors have led off it, or to a basis that is singular.
    Misled,
}

impl From<Exhausted> for Halt {
    fn from(exhausted: Exhausted) -> Self {
        Self::Exhausted(exhausted)
    }
}

impl From<Interrupted> for Halt {
    fn from(interrupted: Interrupted) -> Self {
        Self::Exhausted(interrupted.into())
    }
}

impl From<Halt> for SolveError {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Exhausted(exhausted) => exhausted.into(),
            Halt::TooLong | Halt::Misled => Self::CheckFailed,
        }
    }
}

impl From<FactorError> for Halt {
    fn from(error: FactorError) -> Self {
        match error {
            FactorError::Singular => Self::Misled,
            FactorError::Interrupted(interrupted) => interrupted.into(),
        }
    }
}

struct Path<'s, F> {
    system: &'s System<F>,
    first_basis: Vec<u32>,
    basis: Basis<F>,
    /// Every variable's value under each order of `q`, and last under the tie breaker.
    values: Orders<F>,
    /// The rate at which each slot's variable falls as the entering one rises.
    direction: Vector<F>,
    work: Vector<F>,
    /// The slots that may block, and their rates.
    tied: Vec<(usize, F)>,
    /// Whether the latest ratio test needed more than `q`.
    has_tied: bool,
}

/// A positive vector of `n` random numbers, which is the same every time.
pub(super) fn tie_breaker<F: Field>(n: usize) -> Vec<F> {
    let mut random = Random::new(0);
    (0..n)
        .map(|_| F::from_integer(1 + random.below(TIE_BREAKER_RANGE) as i64))
        .collect()
}

/// Pivots to the end of the path, unless the budget's count of pivots reaches `cutoff` first.
pub(super) fn follow<F: Field>(
    system: &System<F>,
    cutoff: u64,
    budget: &mut Budget<'_>,
) -> Result<End<F>, Halt> {
    let n = system.num_pairs();
    let artificial = system.artificial();
    let mut path = Path::new(system, &budget.meter)?;
    let mut trail = Trail::default();
    let mut entering = artificial;
    let mut pivots = 0;
    loop {
        let column = system.columns.get(entering);
        path.basis
            .solve_column(column, &mut path.direction, &budget.meter)?;
        let slot = path.choose_leaving(pivots == 0, &budget.meter)?;
        if pivots == 0 && !slot.is_some_and(|slot| path.is_negative(slot)) {
            return Ok(path.end(None));
        }
        let Some(slot) = slot else {
            let ray = path.ray(entering);
            return Ok(path.end(Some(ray)));
        };
        if !F::EXACT && path.has_tied && pivots >= system.trusted_pivots {
            return Err(Halt::Misled);
        }
        if budget.pivots >= cutoff {
            return Err(Halt::TooLong);
        }
        budget.spend_reported()?;
        pivots += 1;
        let leaving = path.member(slot);
        path.pivot(slot, entering, &budget.meter)?;
        if leaving == artificial {
            return Ok(path.end(None));
        }
        if !F::EXACT && !trail.is_new_after(entering, leaving) {
            return Err(Halt::Misled);
        }
        // The other variable of the pair that left.
        entering = (leaving + n) % (2 * n);
    }
}

/// Hashes of the bases that a path has met.
#[derive(Default)]
struct Trail {
    latest: u64,
    met: HashSet<u64>,
}

impl Trail {
    /// Whether the basis that this exchange leads to has not been met.
    fn is_new_after(&mut self, entering: usize, leaving: usize) -> bool {
        let hash = |variable: usize| Random::stream(0, variable as u64).bits();
        self.latest ^= hash(entering) ^ hash(leaving);
        self.met.insert(self.latest)
    }
}

impl<F: Field> System<F> {
    pub(super) fn num_pairs(&self) -> usize {
        self.starts_with_z.len()
    }

    /// The column of `z₀`.
    pub(super) fn artificial(&self) -> usize {
        2 * self.num_pairs()
    }

    /// The variable of each pair that starts in the basis.
    pub(super) fn first_basis(&self) -> Vec<u32> {
        let n = self.num_pairs();
        (0..n)
            .map(|pair| (pair + if self.starts_with_z[pair] { n } else { 0 }) as u32)
            .collect()
    }

    /// Whether `variable` must not go below zero.
    fn is_bounded(&self, variable: usize) -> bool {
        !(self.num_pairs() + self.first_equation..self.artificial()).contains(&variable)
    }
}

impl<'s, F: Field> Path<'s, F> {
    fn new(system: &'s System<F>, meter: &Meter<'_>) -> Result<Self, Halt> {
        meter.count(system.num_pairs())?;
        let first_basis = system.first_basis();
        let mut values = vec![vec![F::zero(); system.columns.len()]; system.q.len() + 1];
        for (&variable, rise) in first_basis.iter().zip(&system.tie_breaker) {
            values[system.q.len()][variable as usize] = rise.clone();
        }
        let mut path = Self {
            system,
            basis: Basis::new(&system.columns, first_basis.clone(), meter)?,
            first_basis,
            values,
            direction: Vector::new(),
            work: Vector::new(),
            tied: Vec::new(),
            has_tied: false,
        };
        path.compute_values(meter)?;
        Ok(path)
    }

    fn compute_values(&mut self, meter: &Meter<'_>) -> Result<(), Interrupted> {
        self.basis
            .solve_each_power(&self.system.q, &mut self.values, &mut self.work, meter)
    }

    /// The variable in `slot`.
    fn member(&self, slot: usize) -> usize {
        self.basis.members[slot] as usize
    }

    fn is_negative(&self, slot: usize) -> bool {
        let orders = self.values[..self.system.q.len()].iter();
        let mut terms = orders.map(|values| &values[self.member(slot)]);
        let leading = terms.find(|term| !term.is_zero());
        leading.is_some_and(|term| term.negated().exceeds(SLACK))
    }

    /// The slot that blocks first. When `z₀` comes in, variables rise with it, and the one that
    /// leaves is the last to reach zero.
    fn choose_leaving(
        &mut self,
        is_first_pivot: bool,
        meter: &Meter<'_>,
    ) -> Result<Option<usize>, Interrupted> {
        let mut tied = std::mem::take(&mut self.tied);
        tied.clear();
        let mut largest = 1.0_f64;
        for (slot, rate) in self.direction.iter() {
            let rate = if is_first_pivot {
                rate.negated()
            } else {
                rate.clone()
            };
            if !F::EXACT {
                largest = largest.max(rate.to_f64().abs());
            }
            if rate.exceeds(0.0) && self.system.is_bounded(self.member(slot)) {
                tied.push((slot, rate));
            }
        }
        tied.retain(|(_, rate)| rate.exceeds(SMALLEST_PIVOT * largest));
        self.break_ties(&mut tied, meter)?;
        let slot = tied.first().map(|&(slot, _)| slot);
        self.tied = tied;
        Ok(slot)
    }

    /// The lexicographic ratio test, which leaves the slot that blocks at the front of `tied`.
    fn break_ties(
        &mut self,
        tied: &mut Vec<(usize, F)>,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        self.has_tied = false;
        let (earlier, latest) = self.values.split_at(self.system.q.len() - 1);
        for values in earlier {
            keep_first_to_block(tied, |slot| &values[self.member(slot)], meter)?;
        }
        for (values, slack) in latest.iter().zip([SLACK, 0.0]) {
            let value = |slot| &values[self.member(slot)];
            if F::EXACT {
                keep_least(tied, value, meter)?;
            } else {
                keep_nearly_least(tied, value, slack);
            }
            self.has_tied |= tied.len() > 1;
            // If `z₀` can leave, the path is at its end.
            let mut members = tied.iter().map(|&(slot, _)| self.member(slot));
            if let Some(index) = members.position(|member| member == self.system.artificial()) {
                tied.swap(0, index);
                return Ok(());
            }
        }
        for &column in &self.first_basis {
            if !F::EXACT || tied.len() <= 1 {
                break;
            }
            let column = self.system.columns.get(column as usize);
            self.basis.solve_column(column, &mut self.work, meter)?;
            keep_least(tied, |slot| &self.work.values[slot], meter)?;
        }
        Ok(())
    }

    fn pivot(&mut self, slot: usize, entering: usize, meter: &Meter<'_>) -> Result<(), Halt> {
        let members = &self.basis.members;
        let leaving = members[slot] as usize;
        let last = self.system.q.len() - 1;
        for (order, values) in self.values.iter_mut().enumerate() {
            let step = values[leaving].over(&self.direction.values[slot]);
            if !step.is_zero() {
                for (slot, rate) in self.direction.iter() {
                    let value = &mut values[members[slot] as usize];
                    value.sub_product(&step, rate);
                    value.charge(meter)?;
                    if order < last {
                        value.drop_noise();
                    }
                }
            }
            values[leaving] = F::zero();
            values[entering] = step;
        }
        self.basis
            .replace(slot, &self.system.columns, entering, &self.direction, meter)?;
        if self.basis.is_stale() {
            let members = std::mem::take(&mut self.basis.members);
            self.basis = Basis::new(&self.system.columns, members, meter)?;
            // Floats work out afresh what rounding has worn.
            if !F::EXACT {
                self.compute_values(meter)?;
            }
        }
        Ok(())
    }

    fn ray(&self, entering: usize) -> Ray<F> {
        let mut direction = vec![F::zero(); self.system.columns.len()];
        direction[entering] = F::from_integer(1);
        for (slot, rate) in self.direction.iter() {
            direction[self.member(slot)] = rate.negated();
        }
        Ray {
            entering,
            direction,
        }
    }

    fn end(mut self, ray: Option<Ray<F>>) -> End<F> {
        self.values.pop();
        End {
            members: self.basis.members,
            values: self.values,
            ray,
        }
    }
}

/// The ratio test in floats: keeps the slots whose step takes no variable further below zero than
/// `slack` (Harris). Every rate is positive.
fn keep_nearly_least<'v, F: Field + 'v>(
    tied: &mut Vec<(usize, F)>,
    value: impl Fn(usize) -> &'v F,
    slack: f64,
) {
    let step =
        |(slot, rate): &(usize, F), slack: f64| (value(*slot).to_f64() + slack) / rate.to_f64();
    let steps = tied.iter().map(|candidate| step(candidate, slack));
    let limit = steps.fold(f64::INFINITY, f64::min);
    tied.retain(|candidate| step(candidate, 0.0) <= limit);
}

/// The ratio test: keeps the slots with the least ratio of value to rate. Every rate is positive.
fn keep_least<'v, F: Field + 'v>(
    tied: &mut Vec<(usize, F)>,
    value: impl Fn(usize) -> &'v F,
    meter: &Meter<'_>,
) -> Result<(), Interrupted> {
    meter.count(tied.len())?;
    if tied.iter().any(|&(slot, _)| !value(slot).exceeds(0.0)) {
        tied.retain(|&(slot, _)| !value(slot).exceeds(0.0));
    } else if tied.len() > 1 {
        // Floats rule out the ratios that are plainly larger, where they can hold all the numbers.
        let rough = |(slot, rate): &(usize, F)| {
            let value = value(*slot).to_f64();
            let rate = rate.to_f64();
            let ratio = value / rate;
            (value.is_normal() && rate.is_normal() && ratio.is_normal()).then_some(ratio)
        };
        let ratios: Vec<Option<f64>> = tied.iter().map(rough).collect();
        let least = ratios
            .iter()
            .flatten()
            .copied()
            .fold(f64::INFINITY, f64::min);
        let limit = least * PLAINLY_LARGER;
        let mut ratios = ratios.into_iter();
        tied.retain(|_| ratios.next().flatten().is_none_or(|ratio| ratio <= limit));
    }
    if tied.len() > 1 {
        let mut ratios = Vec::with_capacity(tied.len());
        let mut least = 0;
        for (index, (slot, rate)) in tied.iter().enumerate() {
            ratios.push(value(*slot).over(rate));
            ratios[index].charge(meter)?;
            if index > 0 && ratios[index] < ratios[least] {
                least = index;
            }
        }
        let mut is_least = ratios.iter().map(|ratio| *ratio == ratios[least]);
        tied.retain(|_| is_least.next() == Some(true));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use subrosa_core::{Control, Rational};

    use super::*;

    /// A problem that ties at every step, solved with no help from the random key.
    #[test]
    fn the_first_basis_alone_breaks_every_tie() {
        let m: [[i64; 3]; 3] = [[1, 2, 0], [0, 1, 2], [2, 0, 1]];
        let mut columns = Columns::new();
        for row in 0..3 {
            columns.push([(row, Rational::ONE)]);
        }
        for column in 0..3 {
            let entries = (0..).zip(m.map(|row| -row[column]));
            let entries = entries.filter(|&(_, entry)| entry != 0);
            columns.push(entries.map(|(row, entry)| (row, Rational::from(entry))));
        }
        columns.push((0..3).map(|row| (row, -Rational::ONE)));
        let q = vec![vec![-Rational::ONE; 3]];
        let tie_breaker = vec![Rational::ZERO; 3];
        let system = System {
            columns,
            q,
            tie_breaker,
            starts_with_z: vec![false; 3],
            first_equation: 3,
            trusted_pivots: 0,
        };
        let end = follow(&system, u64::MAX, &mut Budget::new(&Control::new(), 20)).unwrap();
        assert!(end.ray.is_none());
        assert_eq!(end.values[0][3..6], vec![Rational::new(1, 3); 3]);
    }
}
