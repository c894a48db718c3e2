//! The general linear complementarity problem.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};
use subrosa_core::{Interrupted, Meter, Rational};

use super::path::{End, System, tie_breaker};
use crate::budget::Budget;
use crate::linear::{Columns, Element, Exact};
use crate::{ShapeError, SolveError};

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
    /// The pivots made.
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
    /// The pivots made.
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

    pub(super) fn system<F: Exact>(&self, meter: &Meter<'_>) -> Result<System<F>, Interrupted> {
        let n = self.q.len();
        let negated = |row: u32, value: &Rational| (row, F::from_rational(&-value));
        let mut columns = Columns::new();
        for row in 0..n as u32 {
            columns.push([(row, F::from_integer(1))]);
        }
        for column in 0..n {
            let entries = self.m.get(column);
            meter.count(
                entries
                    .iter()
                    .map(|(_, value)| 1 + value.heap_bytes())
                    .sum(),
            )?;
            columns.push(entries.iter().map(|(row, value)| negated(*row, value)));
        }
        let covering = (0..).zip(&self.covering);
        let covering = covering.filter(|(_, value)| !value.is_zero());
        columns.push(covering.map(|(row, value)| negated(row, value)));
        Ok(System {
            columns,
            q: F::from_rationals(&self.q, meter)?,
            tie_breaker: tie_breaker(n),
            starts_with_z: vec![false; n],
            first_equation: n,
        })
    }

    /// The end of the path in the user's terms. A solution is checked against the problem.
    pub(super) fn outcome<F: Exact>(
        &self,
        end: End<F>,
        budget: &Budget<'_>,
    ) -> Result<LcpOutcome, SolveError> {
        let n = self.q.len();
        let pivots = budget.pivots;
        let z_of = |values: &[F]| F::to_rationals(&values[n..2 * n], &budget.meter);
        let z = match end {
            End::Solution(values) => z_of(&values)?,
            End::Ray { origin, direction } => {
                return Ok(LcpOutcome::Ray(LcpRay {
                    z: z_of(&origin)?,
                    z0: origin[2 * n].to_rational(),
                    z_direction: z_of(&direction)?,
                    z0_direction: direction[2 * n].to_rational(),
                    pivots,
                }));
            }
        };
        let mut w = self.q.clone();
        for (column, weight) in z.iter().enumerate() {
            for (row, value) in self.m.get(column) {
                w[*row as usize] += value * weight;
                w[*row as usize].charge(&budget.meter)?;
            }
        }
        if z.iter().zip(&w).all(|(z, w)| z.min(w).is_zero()) {
            Ok(LcpOutcome::Solution(LcpSolution { z, w, pivots }))
        } else {
            Err(SolveError::CheckFailed)
        }
    }
}
