//! The general linear complementarity problem.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};
use subrosa_core::{Interrupted, Meter, Rational};

use super::confirm;
use super::path::{End, Halt, System, follow, tie_breaker};
use crate::budget::Budget;
use crate::linear::{Columns, Element, Exact, Field};
use crate::{ShapeError, SolveError};

/// A fraction is short if its numerator and denominator are at most this.
const SHORT: u64 = 1 << 20;

/// A linear complementarity problem: to find `z ≥ 0` with `w = q + M z ≥ 0` and `zᵀw = 0`.
///
/// ```
/// use subrosa_exact::nalgebra::{dmatrix, dvector};
/// use subrosa_exact::{Lcp, LcpOutcome, Lemke};
///
/// let problem = Lcp::dense(&dmatrix![2, 1; 1, 2], &dvector![-5, -6])?;
/// let LcpOutcome::Solution(solution) = Lemke::new().solve_lcp(&problem)? else {
///     panic!("a positive definite matrix always has a solution");
/// };
/// assert_eq!(solution.z, ["4/3".parse()?, "7/3".parse()?]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lcp {
    m: Columns<Rational>,
    q: Vec<Rational>,
    covering: Vec<Rational>,
}

/// `M`, `q` or the covering vector.
#[derive(Clone, Copy)]
enum Part {
    Matrix,
    Constant,
    Covering,
}

/// How Lemke's path ended.
///
/// It is plain data. One that was deserialized has not been checked against any problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
pub enum LcpOutcome {
    /// At a solution, which has been checked exactly.
    Solution(LcpSolution),
    /// On a ray. If `M` is copositive-plus, as when it is positive semidefinite, the problem then
    /// has no solution. For other matrices it may have one.
    Ray(LcpRay),
}

/// A solution of an [`Lcp`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LcpSolution {
    /// The unknowns.
    pub z: Vec<Rational>,
    /// `q + M z`.
    pub w: Vec<Rational>,
    /// The pivots along the path.
    pub pivots: u64,
}

/// A half-line of solutions of the problem with `q + z₀ d` in place of `q`, where `d` is the
/// covering vector and `z₀ > 0`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LcpRay {
    /// `z` where the ray starts.
    pub z: Vec<Rational>,
    /// `z₀` where the ray starts.
    pub z0: Rational,
    /// The rate at which `z` grows along it.
    pub z_direction: Vec<Rational>,
    /// The rate at which `z₀` grows along it.
    pub z0_direction: Rational,
    /// The pivots along the path.
    pub pivots: u64,
}

impl Lcp {
    /// From a square matrix and a vector, of integers or fractions.
    ///
    /// # Errors
    ///
    /// If `m` is not square, with a row for each entry of `q`.
    pub fn dense<T: nalgebra::Scalar + Into<Rational>>(
        m: &DMatrix<T>,
        q: &DVector<T>,
    ) -> Result<Self, ShapeError> {
        ShapeError::unless("the matrix", m.shape(), (q.len(), q.len()))?;
        let cells = (0..q.len()).flat_map(|column| {
            (0..q.len()).map(move |row| (row, column, m[(row, column)].clone()))
        });
        Self::sparse(cells, q.iter().cloned())
    }

    /// From `(row, column, value)` entries of `M`, in which repeats are added, and `q`.
    ///
    /// # Errors
    ///
    /// If a row or a column is past the length of `q`.
    pub fn sparse<T: Into<Rational>>(
        m: impl IntoIterator<Item = (usize, usize, T)>,
        q: impl IntoIterator<Item = T>,
    ) -> Result<Self, ShapeError> {
        let q: Vec<Rational> = q.into_iter().map(Into::into).collect();
        let mut cells = BTreeMap::<_, Rational>::new();
        for (row, column, value) in m {
            if row.max(column) >= q.len() {
                return Err(ShapeError::EntryOutside {
                    row,
                    column,
                    size: q.len(),
                });
            }
            *cells.entry((column, row as u32)).or_default() += value.into();
        }
        let cells = cells
            .iter()
            .filter(|(_, value)| !value.is_zero())
            .map(|(&(column, row), value)| (column, row, value.clone()));
        Ok(Self {
            m: Columns::collect(q.len(), Rational::ZERO, cells),
            covering: vec![Rational::ONE; q.len()],
            q,
        })
    }

    /// Sets the covering vector, which is all ones by default. Each gives a path of its own.
    ///
    /// # Errors
    ///
    /// If its length is not that of `q`, or an entry is negative, or zero where `q` is negative.
    pub fn covering_vector<T: Into<Rational>>(
        self,
        d: impl IntoIterator<Item = T>,
    ) -> Result<Self, ShapeError> {
        let covering: Vec<Rational> = d.into_iter().map(Into::into).collect();
        ShapeError::unless(
            "the covering vector",
            (covering.len(), 1),
            (self.q.len(), 1),
        )?;
        match covering
            .iter()
            .zip(&self.q)
            .position(|(d, q)| d.is_negative() || d.is_zero() && q.is_negative())
        {
            Some(row) => Err(ShapeError::NotCovering(row)),
            None => Ok(Self { covering, ..self }),
        }
    }

    /// Follows the path in floats and confirms its end, or else follows it again in `F`.
    pub(super) fn solve<F: Exact>(
        &self,
        budget: &mut Budget<'_>,
    ) -> Result<LcpOutcome, SolveError> {
        match self.end_by_floats(budget) {
            Err(Halt::Misled) => {
                // Only the pivots of the true path count.
                budget.pivots = 0;
                let end = self.exact_end::<F>(budget)?;
                self.outcome(end, budget)
            }
            end => self.outcome(end?, budget),
        }
    }

    fn end_by_floats(&self, budget: &mut Budget<'_>) -> Result<End<Rational>, Halt> {
        let rough = follow(&self.rough_system(&budget.meter)?, u64::MAX, budget)?;
        let system = self.system(|_, value| value.clone(), &budget.meter)?;
        confirm::end(&system, rough, &budget.meter)
    }

    fn exact_end<F: Exact>(&self, budget: &mut Budget<'_>) -> Result<End<F>, Halt> {
        let system = self.system(|_, value| F::from_rational(value), &budget.meter)?;
        follow(&system, u64::MAX, budget)
    }

    fn entries(&self, part: Part) -> Box<dyn Iterator<Item = &Rational> + '_> {
        match part {
            Part::Matrix => {
                let entries = (0..self.m.len()).flat_map(|column| self.m.get(column));
                Box::new(entries.map(|(_, value)| value))
            }
            Part::Constant => Box::new(self.q.iter()),
            Part::Covering => Box::new(self.covering.iter()),
        }
    }

    /// The system in floats. Each part is scaled to a largest entry of 1, which keeps the path.
    fn rough_system(&self, meter: &Meter<'_>) -> Result<System<f64>, Interrupted> {
        let mut largest = [f64::MIN_POSITIVE; 3];
        let mut is_short = [true; 3];
        for part in [Part::Matrix, Part::Constant, Part::Covering] {
            for value in self.entries(part) {
                value.charge(meter)?;
                largest[part as usize] = largest[part as usize].max(value.to_f64().abs());
                is_short[part as usize] &= value.to_i64_pair().is_some_and(|(above, below)| {
                    above.unsigned_abs().max(below.unsigned_abs()) <= SHORT
                });
            }
        }
        let scaled = |part, value: &Rational| value.to_f64() / largest[part as usize];
        Ok(System {
            // Long numbers can differ past the last digit of a float, and a false tie could lead
            // to the end of another path. The matrix has no part in the first pivot.
            trusted_pivots: match is_short {
                [true, true, true] => u64::MAX,
                [false, true, true] => 1,
                _ => 0,
            },
            ..self.system(scaled, meter)?
        })
    }

    fn system<F: Field>(
        &self,
        convert: impl Fn(Part, &Rational) -> F,
        meter: &Meter<'_>,
    ) -> Result<System<F>, Interrupted> {
        let n = self.q.len();
        let negated = |part, row: u32, value: &Rational| (row, convert(part, value).negated());
        let mut columns = Columns::new();
        for row in 0..n as u32 {
            columns.push([(row, F::from_integer(1))]);
        }
        for column in 0..n {
            let entries = self.m.get(column).iter();
            meter.count(
                entries
                    .clone()
                    .map(|(_, value)| 1 + value.heap_bytes())
                    .sum(),
            )?;
            columns.push(entries.map(|(row, value)| negated(Part::Matrix, *row, value)));
        }
        let covering = (0..).zip(&self.covering);
        let covering = covering.filter(|(_, value)| !value.is_zero());
        columns.push(covering.map(|(row, value)| negated(Part::Covering, row, value)));
        let mut q = Vec::with_capacity(n);
        for value in &self.q {
            value.charge(meter)?;
            q.push(convert(Part::Constant, value));
        }
        Ok(System {
            columns,
            q: vec![q],
            tie_breaker: tie_breaker(n),
            starts_with_z: vec![false; n],
            first_equation: n,
            trusted_pivots: 0,
        })
    }

    /// `q + M z`. The sums are taken over `z`'s common denominator, which spares a long gcd each.
    fn slack(&self, z: &[Rational], meter: &Meter<'_>) -> Result<Vec<Rational>, Interrupted> {
        let mut denominator = Rational::ONE;
        for weight in z {
            denominator *= (weight * &denominator).denominator();
            denominator.charge(meter)?;
        }
        let mut w = vec![Rational::ZERO; z.len()];
        for (column, weight) in z.iter().enumerate().filter(|(_, weight)| !weight.is_zero()) {
            let numerator = weight * &denominator;
            numerator.charge(meter)?;
            for (row, value) in self.m.get(column) {
                w[*row as usize] += value * &numerator;
                w[*row as usize].charge(meter)?;
            }
        }
        for (w, q) in w.iter_mut().zip(&self.q) {
            *w = &*w / &denominator + q;
            w.charge(meter)?;
        }
        Ok(w)
    }

    /// The end of the path in the user's terms. A solution is checked against the problem.
    fn outcome<F: Exact>(
        &self,
        end: End<F>,
        budget: &Budget<'_>,
    ) -> Result<LcpOutcome, SolveError> {
        let n = self.q.len();
        let pivots = budget.pivots;
        let z_of = |values: &[F]| F::to_rationals(&values[n..2 * n], &budget.meter);
        let z = z_of(&end.values[0])?;
        if let Some(ray) = end.ray {
            return Ok(LcpOutcome::Ray(LcpRay {
                z,
                z0: end.values[0][2 * n].to_rational(),
                z_direction: z_of(&ray.direction)?,
                z0_direction: ray.direction[2 * n].to_rational(),
                pivots,
            }));
        }
        let w = self.slack(&z, &budget.meter)?;
        if z.iter().zip(&w).all(|(z, w)| z.min(w).is_zero()) {
            Ok(LcpOutcome::Solution(LcpSolution { z, w, pivots }))
        } else {
            Err(SolveError::CheckFailed)
        }
    }
}

#[cfg(test)]
mod tests {
    use subrosa_core::{Control, Random};

    use super::*;

    /// The outcome by exact pivots alone, and the one that floats reach if it is confirmed.
    fn outcomes(problem: &Lcp) -> (LcpOutcome, Option<LcpOutcome>) {
        let control = Control::new();
        let mut budget = Budget::new(&control, u64::MAX);
        let end = problem.exact_end::<Rational>(&mut budget).unwrap();
        let exact = problem.outcome(end, &budget).unwrap();
        budget.pivots = 0;
        let end = problem.end_by_floats(&mut budget).ok();
        let confirmed = end.map(|end| problem.outcome(end, &budget).unwrap());
        budget.pivots = 0;
        assert_eq!(problem.solve::<Rational>(&mut budget).unwrap(), exact);
        (exact, confirmed)
    }

    /// A problem of whole numbers from −2 to 2, which ties often, each changed by `blur`.
    fn problem(seed: u64, blur: impl Fn(&mut Random) -> Rational) -> Lcp {
        let mut random = Random::new(seed);
        let n = 1 + random.below(12);
        let mut entry = || Rational::from(random.below(5) as i64 - 2) + blur(&mut random);
        let m = DMatrix::from_fn(n, n, |_, _| entry());
        Lcp::dense(&m, &DVector::from_fn(n, |_, _| entry())).unwrap()
    }

    #[test]
    fn floats_follow_the_exact_path_through_its_ties() {
        for seed in 0..500 {
            let (exact, confirmed) = outcomes(&problem(seed, |_| Rational::ZERO));
            assert_eq!(confirmed, Some(exact), "seed {seed}");
        }
    }

    #[test]
    fn differences_that_floats_cannot_see_keep_the_path() {
        let tiny: Rational = "1e-30".parse().unwrap();
        let blur = |random: &mut Random| &tiny * Rational::from(random.below(5) as i64 - 2);
        let misled = (0..300).filter(|&seed| outcomes(&problem(seed, blur)).1.is_none());
        assert!(misled.count() > 100);
    }
}
