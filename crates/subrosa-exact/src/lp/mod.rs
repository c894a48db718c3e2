//! The sequence-form LP of a two-player constant-sum game (Koller, Megiddo and von Stengel).
//!
//! By the minimax theorem, a strategy is optimal if it earns the most against a best response. With
//! strategies as realization plans, that is a linear program about the size of the game's tree.
//!
//! An equilibrium uses few of a large game's sequences. A run of CFR suggests them. The simplex
//! method in floats solves the game restricted to those, adds the sequences of best responses until
//! there are none, and so proposes a basis. If that is not done at once, it starts again on the
//! game's quotient by its symmetries. Exact arithmetic then decides.

mod decision;
mod oracle;
mod payoffs;
mod program;
mod proposal;
mod simplex;

use subrosa_core::{AsForm, Control, SequenceForm};

use crate::budget::Budget;
use crate::subject::Subject;
use crate::{Arithmetic, Equilibrium, SolveError};
use decision::decide;
use proposal::Proposal;

/// Folding a game, and guiding the search on its quotient, cost about as much as pivots that pass
/// over the game this many times. A game that takes fewer is solved as it is.
const PASSES_BEFORE_FOLDING: u64 = 16;

/// The exact solver for two-player constant-sum games, by linear programming.
///
/// ```
/// use subrosa_core::{Rational, compile};
/// use subrosa_exact::Lp;
/// use subrosa_games::Kuhn;
///
/// let equilibrium = Lp::new().solve(&compile(&Kuhn::default())?)?;
/// assert_eq!(equilibrium.values()[0], Rational::new(-1, 18));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Lp {
    arithmetic: Arithmetic,
    keeps_whole: bool,
    pub(crate) control: Control,
}

impl Lp {
    /// The solver with default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the library for exact pivoting.
    pub fn arithmetic(self, arithmetic: Arithmetic) -> Self {
        Self { arithmetic, ..self }
    }

    /// Sets whether to merge the game's symmetries first, where that pays. It is on by default.
    /// It changes the speed and which optimal strategies are found, and never the value.
    pub fn fold(self, fold: bool) -> Self {
        Self {
            keeps_whole: !fold,
            ..self
        }
    }

    /// Reports pivots to `control`, and stops when it says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Finds optimal strategies for both players, and checks them by exact best response.
    ///
    /// # Errors
    ///
    /// If the game does not have two players and a constant sum, or the control stops the work.
    pub fn solve(&self, form: &(impl AsForm + ?Sized)) -> Result<Equilibrium, SolveError> {
        self.solve_form(form.as_form())
    }

    fn solve_form(&self, form: &SequenceForm) -> Result<Equilibrium, SolveError> {
        SolveError::unless_constant_sum(form)?;
        let mut budget = Budget::new(&self.control, 0);
        let mut proposal = Proposal::new(form, &budget)?;
        let may_fold =
            !self.keeps_whole && !proposal.is_found_within(PASSES_BEFORE_FOLDING, &mut budget)?;
        let mut begun = Some(proposal);
        Subject::solve(form, may_fold, &self.control, |subject| {
            let proposal = match begun.take().filter(|_| !subject.is_folded()) {
                Some(proposal) => proposal,
                None => Proposal::new(subject.form(), &budget)?,
            };
            let (pattern, restricted) = proposal.finish(&mut budget)?;
            decide(subject, &pattern, restricted, self.arithmetic, &mut budget)
        })
    }
}
