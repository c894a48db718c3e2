//! Lemke's path, in revised form and exact arithmetic.
//!
//! The system is `w − M z − d z₀ = q`. From the ray on which `z₀` is large, each pivot brings in
//! the complement of the variable that last left, until `z₀` leaves or nothing blocks. Ties are
//! broken lexicographically, on `q`, then a random vector, then the first basis. No two rows tie
//! on all of those, so no basis comes twice. The random vector nearly always decides, which saves
//! the solves that the rest would take.

use crate::budget::{Budget, Exhausted};
use crate::linear::{Basis, Columns, Exact, Vector};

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
    keys: [Vec<F>; 2],
    direction: Vector<F>,
    work: Vector<F>,
}

pub(super) fn follow<F: Exact>(
    system: &System<F>,
    budget: &mut Budget<'_>,
) -> Result<End<F>, Exhausted> {
    let n = system.q.len();
    let mut path = Path::new(system);
    let mut entering = 2 * n;
    if !path
        .bounded_slots(0..n)
        .any(|slot| path.keys[0][path.member(slot)] < F::zero())
    {
        return Ok(End::Solution(std::mem::take(&mut path.keys[0])));
    }
    loop {
        path.basis
            .solve_column(system.columns.get(entering), &mut path.direction);
        let Some(slot) = path.choose_leaving(entering == 2 * n) else {
            return Ok(path.ray(entering));
        };
        budget.spend::<F>()?;
        let leaving = path.member(slot);
        path.pivot(slot, entering);
        if path.keys[0][2 * n].is_zero() {
            return Ok(End::Solution(std::mem::take(&mut path.keys[0])));
        }
        entering = (leaving + n) % (2 * n);
    }
}

fn factor<F: Exact>(system: &System<F>, members: Vec<u32>) -> Basis<F> {
    Basis::new(&system.columns, members)
        .expect("the first basis is triangular, and no pivot is zero")
}

impl<'s, F: Exact> Path<'s, F> {
    fn new(system: &'s System<F>) -> Self {
        let n = system.q.len();
        let first_basis: Vec<u32> = (0..n)
            .map(|pair| (pair + if system.starts_with_z[pair] { n } else { 0 }) as u32)
            .collect();
        let (mut basis, mut work) = (factor(system, first_basis.clone()), Vector::new());
        let keys = [&system.q, &system.tie_breaker].map(|rhs| {
            basis.solve(rhs.iter().enumerate(), &mut work);
            let mut values = vec![F::zero(); 2 * n + 1];
            work.iter()
                .for_each(|(slot, value)| values[basis.members[slot] as usize] = value.clone());
            values
        });
        Self {
            system,
            first_basis,
            basis,
            keys,
            direction: Vector::new(),
            work,
        }
    }

    fn member(&self, slot: usize) -> usize {
        self.basis.members[slot] as usize
    }

    /// Those of `slots` whose variable must not go below zero.
    fn bounded_slots(&self, slots: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
        let n = self.system.q.len();
        slots.filter(move |&slot| {
            !(n + self.system.first_equation..2 * n).contains(&self.member(slot))
        })
    }

    /// The slot that blocks first. When `z₀` comes in, every variable rises with it, and the one
    /// that leaves is the last to reach zero.
    fn choose_leaving(&mut self, first: bool) -> Option<usize> {
        let moving = self
            .direction
            .iter()
            .filter(|(_, rate)| first || rate.exceeds(0.0))
            .map(|(slot, _)| slot);
        let rate = |slot: usize| {
            if first {
                self.direction.values[slot].negated()
            } else {
                self.direction.values[slot].clone()
            }
        };
        let mut tied: Vec<(usize, F)> = self
            .bounded_slots(moving)
            .map(|slot| (slot, rate(slot)))
            .collect();
        for key in &self.keys {
            keep_least(&mut tied, |slot| &key[self.member(slot)]);
            if let Some(&(slot, _)) = tied
                .iter()
                .find(|&&(slot, _)| self.member(slot) == 2 * self.system.q.len())
            {
                return Some(slot);
            }
        }
        for &column in &self.first_basis {
            if tied.len() <= 1 {
                break;
            }
            self.basis
                .solve_column(self.system.columns.get(column as usize), &mut self.work);
            keep_least(&mut tied, |slot| &self.work.values[slot]);
        }
        tied.first().map(|&(slot, _)| slot)
    }

    fn pivot(&mut self, slot: usize, entering: usize) {
        for values in &mut self.keys {
            let step = values[self.basis.members[slot] as usize].over(&self.direction.values[slot]);
            if !step.is_zero() {
                self.direction.iter().for_each(|(slot, rate)| {
                    values[self.basis.members[slot] as usize].sub_product(&step, rate)
                });
            }
            values[entering] = step;
        }
        self.basis.replace(slot, entering, &self.direction);
        if self.basis.is_stale() {
            self.basis = factor(self.system, std::mem::take(&mut self.basis.members));
        }
    }

    fn ray(mut self, entering: usize) -> End<F> {
        let mut direction = vec![F::zero(); self.keys[0].len()];
        direction[entering] = F::from_integer(1);
        self.direction
            .iter()
            .for_each(|(slot, rate)| direction[self.member(slot)] = rate.negated());
        End::Ray {
            origin: std::mem::take(&mut self.keys[0]),
            direction,
        }
    }
}

/// Keeps the slots with the least ratio of value to rate. Every rate is positive.
fn keep_least<'v, F: Exact + 'v>(tied: &mut Vec<(usize, F)>, value: impl Fn(usize) -> &'v F) {
    if tied.iter().any(|&(slot, _)| !value(slot).exceeds(0.0)) {
        tied.retain(|&(slot, _)| !value(slot).exceeds(0.0));
    } else if tied.len() > 1 {
        // Floats rule out the ratios that are plainly larger, where they can hold all the numbers.
        let rough = |(slot, rate): &(usize, F)| {
            let (value, rate) = (value(*slot).to_f64(), rate.to_f64());
            [value, rate, value / rate]
                .iter()
                .all(|number| number.is_normal())
                .then_some(value / rate)
        };
        let ratios: Vec<Option<f64>> = tied.iter().map(rough).collect();
        let limit = ratios
            .iter()
            .flatten()
            .fold(f64::INFINITY, |least, &ratio| least.min(ratio))
            * (1.0 + 1e-9);
        let mut ratios = ratios.into_iter();
        tied.retain(|_| ratios.next().flatten().is_none_or(|ratio| ratio <= limit));
    }
    if tied.len() > 1 {
        let ratios: Vec<F> = tied
            .iter()
            .map(|(slot, rate)| value(*slot).over(rate))
            .collect();
        let least = ratios.iter().reduce(|a, b| if b < a { b } else { a });
        let mut ratios = ratios.iter();
        tied.retain(|_| ratios.next() == least);
    }
}

#[cfg(test)]
mod tests {
    use subrosa_core::{Control, Rational};

    use super::*;

    /// A problem that ties at every step, solved with no help from the random key.
    #[test]
    fn the_first_basis_alone_breaks_every_tie() {
        let m = [[1, 2, 0], [0, 1, 2], [2, 0, 1]];
        let mut columns = Columns::new();
        (0..3).for_each(|row| columns.push([(row, Rational::ONE)]));
        (0..3).for_each(|j| {
            columns.push(
                (0..3)
                    .filter(|&i| m[i][j] != 0)
                    .map(|i| (i as u32, Rational::from(-m[i][j]))),
            )
        });
        columns.push((0..3).map(|row| (row, -Rational::ONE)));
        let (q, tie_breaker) = (vec![-Rational::ONE; 3], vec![Rational::ZERO; 3]);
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
