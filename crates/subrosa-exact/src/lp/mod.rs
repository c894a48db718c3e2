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
mod suggestion;

use subrosa_core::{AsForm, Control, Limits, Rational, Scalar, SequenceForm, Strategy};

use crate::budget::Budget;
use crate::subject::Subject;
use crate::trembles::{Trembles, exactly};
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
    limits: Limits,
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

    /// Sets the limit on digits, for the strategies that it [plays against](Self::solve_against).
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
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
        let form = form.as_form();
        SolveError::unless_constant_sum(form)?;
        self.solve_form(form, &Trembles::none())
    }

    /// Finds optimal strategies that are also best at every information set after anyone's mistake,
    /// the player's own included: a quasi-perfect equilibrium (van Damme).
    ///
    /// It solves the trembling LP, in which a sequence of `d` choices has a weight of at least εᵈ,
    /// for all small ε at once. The strategies are the limit as ε goes to 0. The exact check covers
    /// the trembles too.
    ///
    /// ```
    /// use subrosa_core::{Rational, compile};
    /// use subrosa_exact::Lp;
    /// use subrosa_games::Kuhn;
    ///
    /// let equilibrium = Lp::new().solve_quasi_perfect(&compile(&Kuhn::default())?)?;
    /// assert_eq!(equilibrium.values()[0], Rational::new(-1, 18));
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
        SolveError::unless_constant_sum(form)?;
        self.solve_form(form, &Trembles::quasi_perfect(form)?)
    }

    /// Finds, of each player's optimal strategies, one that earns the most against the other
    /// player's strategy in `profile`. Both claims are checked exactly.
    ///
    /// At a set that a player's own moves avoid, they take a best response to the other's optimal
    /// strategy, and of those one that is best against the profile if only that leads there.
    ///
    /// Floats in the profile are first rounded by [`Strategy::to_exact`]. The game is folded only
    /// if the profile has its symmetries.
    ///
    /// ```
    /// use subrosa_core::{Rational, Strategy, compile};
    /// use subrosa_exact::Lp;
    /// use subrosa_games::Kuhn;
    ///
    /// let form = compile(&Kuhn::default())?;
    /// let uniform: [Strategy<Rational>; 2] =
    ///     [Strategy::uniform(&form, 0)?, Strategy::uniform(&form, 1)?];
    /// let equilibrium = Lp::new().solve_against(&form, &uniform)?;
    ///
    /// // The first player still loses only 1/18 to the best opponent, and wins 1/6 from this one.
    /// let first = equilibrium.strategies()[0].clone();
    /// assert_eq!(form.guarantee(&first)?, Rational::new(-1, 18));
    /// assert_eq!(form.values(&[first, uniform[1].clone()])?[0], Rational::new(1, 6));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve), if `profile` is not one strategy of this game for each player
    /// in order, or if the probability of a play under it is past the limit on digits.
    #[doc(alias = "safe exploitation", alias = "best equilibrium")]
    pub fn solve_against<T: Scalar>(
        &self,
        form: &(impl AsForm + ?Sized),
        profile: &[Strategy<T>],
    ) -> Result<Equilibrium, SolveError> {
        let form = form.as_form();
        SolveError::unless_constant_sum(form)?;
        let profile = profile.iter().map(|strategy| exactly(form, strategy));
        let profile = profile.collect::<Result<Vec<_>, _>>()?;
        self.solve_form(form, &Trembles::towards(form, &profile, self.limits)?)
    }

    fn solve_form(
        &self,
        form: &SequenceForm,
        trembles: &Trembles<Rational>,
    ) -> Result<Equilibrium, SolveError> {
        let mut budget = Budget::new(&self.control, 0);
        let mut may_fold = !self.keeps_whole;
        let mut begun = None;
        // Trembles take many passes over the game, so with them folding always pays.
        if may_fold && trembles.is_none() {
            let proposal = begun.insert(Proposal::new(form, &budget)?);
            may_fold = !proposal.is_found_within(PASSES_BEFORE_FOLDING, &mut budget)?;
        }
        Subject::whole(form, trembles).solve(may_fold, &self.control, |subject| {
            let proposal = match begun.take().filter(|_| !subject.is_folded()) {
                Some(proposal) => proposal,
                None => Proposal::new(subject.form(), &budget)?,
            };
            let (pattern, restricted) = proposal.finish(&mut budget)?;
            decide(subject, &pattern, restricted, self.arithmetic, &mut budget)
        })
    }
}
