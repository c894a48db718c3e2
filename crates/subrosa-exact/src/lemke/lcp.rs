//! The general linear complementarity problem.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};
use subrosa_core::{Random, Rational};

use super::path::{End, System};
use crate::ShapeError;
use crate::linear::{Columns, Exact};

/// The problem of finding `z ≥ 0` with `w = q + M z ≥ 0` and `zᵀw = 0`.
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

/// How Lemke's path ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LcpOutcome {
    /// At a solution, which has been checked exactly.
    Solution(LcpSolution),
    /// On a ray. If `M` is copositive-plus, as when it is positive semidefinite, the problem then
    /// has no solution. For other matrices it may have one.
    Ray(LcpRay),
}

/// A solution of an [`Lcp`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LcpSolution {
    /// The unknowns.
    pub z: Vec<Rational>,
    /// `q + M z`.
    pub w: Vec<Rational>,
    /// The pivots made.
    pub pivots: u64,
}

/// A half-line of solutions of the problem with `q + z₀ d` in place of `q`, where `d` is the
/// covering vector and `z₀ > 0`.
#[derive(Clone, Debug, PartialEq, Eq)]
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
    /// The pivots made.
    pub pivots: u64,
}

impl Lcp {
    /// From a square matrix and a vector, of integers or fractions.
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
    /// No entry may be negative, nor zero where `q` is negative.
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

    pub(super) fn system<F: Exact>(&self) -> System<F> {
        let n = self.q.len();
        let negated = |row: u32, value: &Rational| (row, F::from_rational(&-value));
        let mut columns = Columns::new();
        (0..n as u32).for_each(|row| columns.push([(row, F::from_integer(1))]));
        (0..n).for_each(|column| {
            columns.push(
                self.m
                    .get(column)
                    .iter()
                    .map(|(row, value)| negated(*row, value)),
            )
        });
        columns.push(
            self.covering
                .iter()
                .zip(0..)
                .filter(|(value, _)| !value.is_zero())
                .map(|(value, row)| negated(row, value)),
        );
        let mut rng = Random::new(0);
        let tie_breaker = (0..n)
            .map(|_| F::from_integer(1 + rng.below(1 << 16) as i64))
            .collect();
        System {
            columns,
            q: self.q.iter().map(F::from_rational).collect(),
            tie_breaker,
            starts_with_z: vec![false; n],
            first_equation: n,
        }
    }

    /// The end of the path, or `None` if it claims a solution that is not one.
    pub(super) fn outcome<F: Exact>(&self, end: End<F>, pivots: u64) -> Option<LcpOutcome> {
        let n = self.q.len();
        let split = |values: Vec<F>| {
            (
                values[n..2 * n]
                    .iter()
                    .map(F::to_rational)
                    .collect::<Vec<_>>(),
                values[2 * n].to_rational(),
            )
        };
        match end {
            End::Ray { origin, direction } => {
                let ((z, z0), (z_direction, z0_direction)) = (split(origin), split(direction));
                Some(LcpOutcome::Ray(LcpRay {
                    z,
                    z0,
                    z_direction,
                    z0_direction,
                    pivots,
                }))
            }
            End::Solution(values) => {
                let ((z, _), mut w) = (split(values), self.q.clone());
                for (column, weight) in z.iter().enumerate() {
                    self.m
                        .get(column)
                        .iter()
                        .for_each(|(row, value)| w[*row as usize] += value * weight);
                }
                let holds = z.iter().zip(&w).all(|(z, w)| z.min(w).is_zero());
                holds.then_some(LcpOutcome::Solution(LcpSolution { z, w, pivots }))
            }
        }
    }
}
