//! Lemke's path, in revised form and exact arithmetic.
//!
//! The system is `w − M z − d z₀ = q`. From the ray on which `z₀` is large, each pivot brings in
//! the complement of the variable that last left, until `z₀` leaves or nothing blocks. Ties are
//! broken lexicographically, on `q`, then a random vector, then the first basis. No two rows tie
//! on all of those, so no basis comes twice. The random vector nearly always decides, which saves
//! the solves that the rest would take.

use subrosa_core::{Interrupted, Meter, Random};

use crate::budget::{Budget, Exhausted};
use crate::linear::{Basis, Columns, Exact, FactorError, Vector};

/// The entries of the tie breaker are from 1 to this.
const TIE_BREAKER_RANGE: usize = 1 << 16;
/// Floats rule out a ratio that is this many times the least, which rounding cannot explain.
const PLAINLY_LARGER: f64 = 1.0 + 1e-9;

/// An LCP of `n` pairs, and where its path starts.
pub(super) struct System<F> {
    /// The columns of `w`, then of `z`, then of `z₀`.
    pub(super) columns: Columns<F>,
    pub(super) q: Vec<F>,
    pub(super) tie_breaker: Vec<F>,
    /// Whether each pair starts with its `z` in the basis. That basis must be feasible, in the
    /// lexicographic sense, once `z₀` is large.
    pub(super) starts_with_z: Vec<bool>,
    /// The pairs from this one on are equations: `w` is 0, and `z` is free and always basic.
    pub(super) first_equation: usize,
}

/// The end of the path. Vectors hold `w`, then `z`, then `z₀`.
pub(super) enum End<F> {
    Solution(Vec<F>),
    Ray { origin: Vec<F>, direction: Vec<F> },
}

struct Path<'s, F> {
    system: &'s System<F>,
    first_basis: Vec<u32>,
    basis: Basis<F>,
    /// Every variable's value under `q`, and under the tie breaker.
    values: [Vec<F>; 2],
    /// The rate at which each slot's variable falls as the entering one rises.
    direction: Vector<F>,
    work: Vector<F>,
}

/// A positive vector of `n` random numbers, which is the same every time.
pub(super) fn tie_breaker<F: Exact>(n: usize) -> Vec<F> {
    let mut random = Random::new(0);
    (0..n)
        .map(|_| F::from_integer(1 + random.below(TIE_BREAKER_RANGE) as i64))
        .collect()
}

/// Pivots to the end of the path.
pub(super) fn follow<F: Exact>(
    system: &System<F>,
    budget: &mut Budget<'_>,
) -> Result<End<F>, Exhausted> {
    let n = system.q.len();
    let artificial = system.artificial();
    let mut path = Path::new(system, &budget.meter)?;
    let is_feasible = path
        .bounded_slots(0..n)
        .all(|slot| path.values[0][path.member(slot)] >= F::zero());
    if is_feasible {
        return Ok(path.solution());
    }
    let mut entering = artificial;
    loop {
        let column = system.columns.get(entering);
        path.basis
            .solve_column(column, &mut path.direction, &budget.meter)?;
        let Some(slot) = path.choose_leaving(entering == artificial, &budget.meter)? else {
            return Ok(path.ray(entering));
        };
        budget.spend::<F>()?;
        let leaving = path.member(slot);
        path.pivot(slot, entering, &budget.meter)?;
        if path.values[0][artificial].is_zero() {
            return Ok(path.solution());
        }
        // The other variable of the pair that left.
        entering = (leaving + n) % (2 * n);
    }
}

impl<F: Exact> System<F> {
    /// The column of `z₀`.
    fn artificial(&self) -> usize {
        2 * self.q.len()
    }

    fn factor(&self, members: Vec<u32>, meter: &Meter<'_>) -> Result<Basis<F>, Interrupted> {
        Basis::new(&self.columns, members, meter).map_err(|error| match error {
            FactorError::Interrupted(interrupted) => interrupted,
            FactorError::Singular => {
                unreachable!("the first basis is triangular, and no pivot is zero")
            }
        })
    }
}

impl<'s, F: Exact> Path<'s, F> {
    fn new(system: &'s System<F>, meter: &Meter<'_>) -> Result<Self, Interrupted> {
        let n = system.q.len();
        meter.count(n)?;
        let first_basis: Vec<u32> = (0..n)
            .map(|pair| (pair + if system.starts_with_z[pair] { n } else { 0 }) as u32)
            .collect();
        let mut basis = system.factor(first_basis.clone(), meter)?;
        let mut work = Vector::new();
        let mut solve = |rhs: &[F]| {
            basis.solve(rhs.iter().enumerate(), &mut work, meter)?;
            let mut values = vec![F::zero(); system.columns.len()];
            for (slot, value) in work.iter() {
                values[basis.members[slot] as usize] = value.clone();
            }
            Ok::<_, Interrupted>(values)
        };
        let values = [solve(&system.q)?, solve(&system.tie_breaker)?];
        Ok(Self {
            system,
            first_basis,
            basis,
            values,
            direction: Vector::new(),
            work,
        })
    }

    /// The variable in `slot`.
    fn member(&self, slot: usize) -> usize {
        self.basis.members[slot] as usize
    }

    /// Those of `slots` whose variable must not go below zero.
    fn bounded_slots(&self, slots: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
        let free = self.system.q.len() + self.system.first_equation..self.system.artificial();
        slots.filter(move |&slot| !free.contains(&self.member(slot)))
    }

    /// The slot that blocks first. When `z₀` comes in, every variable rises with it, and the one
    /// that leaves is the last to reach zero.
    fn choose_leaving(
        &mut self,
        is_first_pivot: bool,
        meter: &Meter<'_>,
    ) -> Result<Option<usize>, Interrupted> {
        let moving = self
            .direction
            .iter()
            .filter(|(_, rate)| is_first_pivot || rate.exceeds(0.0))
            .map(|(slot, _)| slot);
        let rate = |slot: usize| {
            if is_first_pivot {
                self.direction.values[slot].negated()
            } else {
                self.direction.values[slot].clone()
            }
        };
        let mut tied: Vec<(usize, F)> = self
            .bounded_slots(moving)
            .map(|slot| (slot, rate(slot)))
            .collect();
        for values in &self.values {
            keep_least(&mut tied, |slot| &values[self.member(slot)], meter)?;
            // If `z₀` can leave, the path is at its end.
            let mut slots = tied.iter().map(|&(slot, _)| slot);
            if let Some(slot) = slots.find(|&slot| self.member(slot) == self.system.artificial()) {
                return Ok(Some(slot));
            }
        }
        for &column in &self.first_basis {
            if tied.len() <= 1 {
                break;
            }
            let column = self.system.columns.get(column as usize);
            self.basis.solve_column(column, &mut self.work, meter)?;
            keep_least(&mut tied, |slot| &self.work.values[slot], meter)?;
        }
        Ok(tied.first().map(|&(slot, _)| slot))
    }

    fn pivot(
        &mut self,
        slot: usize,
        entering: usize,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        let members = &self.basis.members;
        for values in &mut self.values {
            let step = values[members[slot] as usize].over(&self.direction.values[slot]);
            if !step.is_zero() {
                for (slot, rate) in self.direction.iter() {
                    let value = &mut values[members[slot] as usize];
                    value.sub_product(&step, rate);
                    value.charge(meter)?;
                }
            }
            values[entering] = step;
        }
        self.basis.replace(slot, entering, &self.direction);
        if self.basis.is_stale() {
            let members = std::mem::take(&mut self.basis.members);
            self.basis = self.system.factor(members, meter)?;
        }
        Ok(())
    }

    fn solution(self) -> End<F> {
        let [values, _] = self.values;
        End::Solution(values)
    }

    fn ray(self, entering: usize) -> End<F> {
        let mut direction = vec![F::zero(); self.system.columns.len()];
        direction[entering] = F::from_integer(1);
        for (slot, rate) in self.direction.iter() {
            direction[self.member(slot)] = rate.negated();
        }
        let [origin, _] = self.values;
        End::Ray { origin, direction }
    }
}

/// The ratio test: keeps the slots with the least ratio of value to rate. Every rate is positive.
fn keep_least<'v, F: Exact + 'v>(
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
        let q = vec![-Rational::ONE; 3];
        let tie_breaker = vec![Rational::ZERO; 3];
        let system = System {
            columns,
            q,
            tie_breaker,
            starts_with_z: vec![false; 3],
            first_equation: 3,
        };
        let Ok(End::Solution(values)) = follow(&system, &mut Budget::new(&Control::new(), 20))
        else {
            panic!("no solution")
        };
        assert_eq!(values[3..6], vec![Rational::new(1, 3); 3]);
    }
}
