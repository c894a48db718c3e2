//! Lemke's algorithm, for a general LCP and for two-player games.

mod game;
mod lcp;
mod path;

use subrosa_core::{Control, Rational, SequenceForm};

use crate::budget::Budget;
use crate::guide::guides;
use crate::linear::Exact;
use crate::{Arithmetic, Equilibrium, SolveError};
pub use lcp::{Lcp, LcpOutcome, LcpRay, LcpSolution};
use path::End;

/// Lemke's algorithm in exact arithmetic, on sparse factors of the basis. It cannot cycle.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Lemke {
    arithmetic: Arithmetic,
    control: Control,
    max_pivots: Option<u64>,
}

impl Lemke {
    /// The solver with default settings and no limit on pivots.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the library for exact pivoting.
    pub fn arithmetic(self, arithmetic: Arithmetic) -> Self {
        Self { arithmetic, ..self }
    }

    /// Reports pivots to `control`, and stops when it says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Gives up after this many pivots.
    pub fn max_pivots(self, max_pivots: u64) -> Self {
        Self {
            max_pivots: Some(max_pivots),
            ..self
        }
    }

    /// Finds one Nash equilibrium of a two-player game, general-sum or not, and checks it by
    /// exact best response.
    pub fn solve(&self, form: &SequenceForm) -> Result<Equilibrium, SolveError> {
        SolveError::unless_two_players(form)?;
        match self.arithmetic {
            Arithmetic::Num => self.solve_in::<Rational>(form),
            #[cfg(feature = "gmp")]
            Arithmetic::Gmp => self.solve_in::<crate::linear::Gmp>(form),
        }
    }

    /// Follows the path of a general problem to a solution or a ray.
    pub fn solve_lcp(&self, problem: &Lcp) -> Result<LcpOutcome, SolveError> {
        match self.arithmetic {
            Arithmetic::Num => self.solve_lcp_in::<Rational>(problem),
            #[cfg(feature = "gmp")]
            Arithmetic::Gmp => self.solve_lcp_in::<crate::linear::Gmp>(problem),
        }
    }

    fn solve_in<F: Exact>(&self, form: &SequenceForm) -> Result<Equilibrium, SolveError> {
        let mut budget = self.budget();
        let system = game::system::<F>(form, &guides(form, 64, &self.control)?);
        match path::follow(&system, &mut budget)? {
            End::Solution(values) => {
                Equilibrium::checked(form, game::plans(form, &values), budget.pivots)
            }
            End::Ray { .. } => Err(SolveError::CheckFailed),
        }
    }

    fn solve_lcp_in<F: Exact>(&self, problem: &Lcp) -> Result<LcpOutcome, SolveError> {
        let mut budget = self.budget();
        let end = path::follow(&problem.system::<F>(), &mut budget)?;
        problem
            .outcome(end, budget.pivots)
            .ok_or(SolveError::CheckFailed)
    }

    fn budget(&self) -> Budget<'_> {
        Budget::new(&self.control, self.max_pivots.unwrap_or(u64::MAX))
    }
}
