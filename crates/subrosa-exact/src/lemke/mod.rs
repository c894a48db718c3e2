//! Lemke's algorithm, for a general LCP and for two-player games.
//!
//! A linear complementarity problem (LCP) pairs variables, and asks that one of each pair be zero.
//! An equilibrium is such a problem: each action either is not played or loses nothing against a
//! best response. Lemke's algorithm adds an artificial variable that makes a solution plain, and
//! pivots from there until that variable is zero.

mod game;
mod lcp;
mod path;

use subrosa_core::{AsForm, Control, Rational, SequenceForm};

use crate::budget::Budget;
use crate::guide::guides;
use crate::linear::Exact;
use crate::{Arithmetic, Equilibrium, SolveError};
pub use lcp::{Lcp, LcpOutcome, LcpRay, LcpSolution};
use path::End;

/// The iterations of CFR that pick the strategies from which a game's path starts.
const GUIDE_ITERATIONS: u64 = 64;

/// Lemke's algorithm in exact arithmetic, on sparse factors of the basis. It cannot cycle.
///
/// ```
/// use subrosa_core::{Rational, compile};
/// use subrosa_exact::nalgebra::dmatrix;
/// use subrosa_exact::{Bimatrix, Lemke};
///
/// // In the prisoner's dilemma both defect.
/// let game = Bimatrix::new(&dmatrix![3, 0; 5, 1], &dmatrix![3, 5; 0, 1])?;
/// let equilibrium = Lemke::new().solve(&compile(&game)?)?;
/// assert_eq!(equilibrium.values(), [Rational::ONE, Rational::ONE]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Lemke {
    arithmetic: Arithmetic,
    control: Control,
    max_pivots: Option<u64>,
    #[allow(dead_code)]
    never_folds: bool,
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

    /// Sets whether a game's symmetries may be merged, where that pays. The default is true.
    pub fn fold(self, fold: bool) -> Self {
        Self {
            never_folds: !fold,
            ..self
        }
    }

    /// Finds one Nash equilibrium of a two-player game, general-sum or not, and checks it by
    /// exact best response.
    ///
    /// # Errors
    ///
    /// If the game does not have two players, the pivots run out, or the control stops the work.
    pub fn solve(&self, form: &(impl AsForm + ?Sized)) -> Result<Equilibrium, SolveError> {
        self.solve_form(form.as_form())
    }

    fn solve_form(&self, form: &SequenceForm) -> Result<Equilibrium, SolveError> {
        SolveError::unless_two_players(form)?;
        match self.arithmetic {
            Arithmetic::Num => self.solve_in::<Rational>(form),
            #[cfg(feature = "gmp")]
            Arithmetic::Gmp => self.solve_in::<crate::linear::Gmp>(form),
        }
    }

    /// Follows the path of a general problem to a solution or a ray. [`Lcp`] has an example.
    ///
    /// # Errors
    ///
    /// If the pivots run out, or the control stops the work.
    pub fn solve_lcp(&self, problem: &Lcp) -> Result<LcpOutcome, SolveError> {
        match self.arithmetic {
            Arithmetic::Num => self.solve_lcp_in::<Rational>(problem),
            #[cfg(feature = "gmp")]
            Arithmetic::Gmp => self.solve_lcp_in::<crate::linear::Gmp>(problem),
        }
    }

    fn solve_in<F: Exact>(&self, form: &SequenceForm) -> Result<Equilibrium, SolveError> {
        let mut budget = self.budget();
        let guides = guides(form, GUIDE_ITERATIONS, &self.control)?;
        let system = game::system::<F>(form, &guides, &budget.meter)?;
        let End::Solution(values) = path::follow(&system, &mut budget)? else {
            return Err(SolveError::CheckFailed);
        };
        let plans = game::plans(form, &values, &budget.meter)?;
        Equilibrium::checked(form, plans, budget.pivots, &self.control)
    }

    fn solve_lcp_in<F: Exact>(&self, problem: &Lcp) -> Result<LcpOutcome, SolveError> {
        let mut budget = self.budget();
        let system = problem.system::<F>(&budget.meter)?;
        let end = path::follow(&system, &mut budget)?;
        problem.outcome(end, &budget)
    }

    fn budget(&self) -> Budget<'_> {
        Budget::new(&self.control, self.max_pivots.unwrap_or(u64::MAX))
    }
}
