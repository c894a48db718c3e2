//! Lemke's algorithm, for a general LCP and for two-player games.
//!
//! A linear complementarity problem (LCP) pairs variables, and asks that one of each pair be zero.
//! An equilibrium is such a problem: each action either is not played or loses nothing against a
//! best response. Lemke's algorithm adds an artificial variable that makes a solution plain, and
//! pivots from there until that variable is zero.
//!
//! Floats follow the path, and exact arithmetic solves its last basis. Pivots are made exactly only
//! where that shows that floats were misled.

mod climb;
mod confirm;
mod game;
mod lcp;
mod matrix;
mod path;
mod payoffs;
mod rounds;
mod search;

use subrosa_core::{AsForm, Control, Rational};

use crate::budget::Budget;
use crate::subject::Subject;
use crate::trembles::Trembles;
use crate::{Arithmetic, Equilibrium, SolveError};
pub use lcp::{Lcp, LcpOutcome, LcpRay, LcpSolution};

/// Lemke's algorithm, which pivots in floats and confirms its answer exactly. It always ends.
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
    keeps_whole: bool,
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

    /// Gives up after this many pivots. In a game they are counted over all the paths tried.
    pub fn max_pivots(self, max_pivots: u64) -> Self {
        Self {
            max_pivots: Some(max_pivots),
            ..self
        }
    }

    /// Sets whether a game's symmetries may be merged, where that pays. It is on by default.
    /// With a general sum they are merged only if no equilibrium comes soon, since the symmetric
    /// equilibria that remain may be the poor ones.
    pub fn fold(self, fold: bool) -> Self {
        Self {
            keeps_whole: !fold,
            ..self
        }
    }

    /// Finds one Nash equilibrium of a two-player game, general-sum or not, and checks it by
    /// exact best response.
    ///
    /// It looks for pure equilibria first. Of those that it meets at little cost, pure or mixed, it
    /// takes the one with the greatest sum of payoffs. Another may pay more still.
    ///
    /// # Errors
    ///
    /// If the game does not have two players, the pivots run out, or the control stops the work.
    pub fn solve(&self, form: &(impl AsForm + ?Sized)) -> Result<Equilibrium, SolveError> {
        let form = form.as_form();
        SolveError::unless_two_players(form)?;
        self.solve_subject(Subject::whole(form, &Trembles::none()))
    }

    /// Finds an equilibrium in which each player's strategy is also best at every information set
    /// after anyone's mistake, the player's own included: a quasi-perfect one (van Damme).
    ///
    /// The path runs through the game in which a sequence of `d` choices has a weight of at least
    /// εᵈ, for all small ε at once. The strategies are the limit as ε goes to 0. The exact check
    /// covers the trembles too. With a constant sum, [`Lp`](crate::Lp::solve_quasi_perfect) is faster.
    ///
    /// ```
    /// use subrosa_core::{Rational, compile};
    /// use subrosa_exact::nalgebra::dmatrix;
    /// use subrosa_exact::{Bimatrix, Lemke};
    ///
    /// // The second row and column are an equilibrium that pays more, but the first of each is never
    /// // worse, and is better if the other player slips.
    /// let game = Bimatrix::new(&dmatrix![1, 2; 0, 2], &dmatrix![1, 0; 2, 2])?;
    /// let equilibrium = Lemke::new().solve_quasi_perfect(&compile(&game)?)?;
    /// assert_eq!(equilibrium.values(), [Rational::ONE, Rational::ONE]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve), or if the game is [too deep](SolveError::TooDeep).
    #[doc(alias = "trembling hand", alias = "sequential equilibrium")]
    pub fn solve_quasi_perfect(
        &self,
        form: &(impl AsForm + ?Sized),
    ) -> Result<Equilibrium, SolveError> {
        let form = form.as_form();
        SolveError::unless_two_players(form)?;
        self.solve_subject(Subject::whole(form, &Trembles::quasi_perfect(form)?))
    }

    fn solve_subject(&self, whole: Subject<'_>) -> Result<Equilibrium, SolveError> {
        let may_fold = !self.keeps_whole;
        let budget = &mut self.budget();
        match self.arithmetic {
            Arithmetic::Num => search::solve::<Rational>(whole, may_fold, budget),
            #[cfg(feature = "gmp")]
            Arithmetic::Gmp => search::solve::<crate::linear::Gmp>(whole, may_fold, budget),
        }
    }

    /// Follows the path of a general problem to a solution or a ray. [`Lcp`] has an example.
    ///
    /// # Errors
    ///
    /// If the pivots run out, or the control stops the work.
    pub fn solve_lcp(&self, problem: &Lcp) -> Result<LcpOutcome, SolveError> {
        match self.arithmetic {
            Arithmetic::Num => problem.solve::<Rational>(&mut self.budget()),
            #[cfg(feature = "gmp")]
            Arithmetic::Gmp => problem.solve::<crate::linear::Gmp>(&mut self.budget()),
        }
    }

    fn budget(&self) -> Budget<'_> {
        Budget::new(&self.control, self.max_pivots.unwrap_or(u64::MAX))
    }
}
