//! The settings of a solve.

use std::path::PathBuf;
use std::time::Duration;

use subrosa_cfr::Updates;
use subrosa_core::{Control, Limits};
use subrosa_formats::{Refinement, Solution};

use super::{Method, Solvable, SolverError};

/// Solves any [`Game`](crate::Game), with the settings of `subrosa solve`.
///
/// | Game | The method, unless one is named |
/// |---|---|
/// | Two players, constant sum | [`Method::Lp`] |
/// | Two players, general sum | [`Method::Lemke`] |
/// | More than two, if it is [small](crate::logit::Logit::suits) and no setting is for CFR | [`Method::Logit`], and CFR+ if that fails |
/// | One player, or any other with more than two | [`Method::CfrPlus`] |
/// | More than two, and far too large to compile | [`Method::MccfrOutcome`] |
///
/// A game may have many equilibria. [`refine`](Self::refine) and [`against`](Self::against) choose
/// among them.
///
/// A setting that the method would ignore is refused. With no stop rule, CFR runs 1,000
/// iterations, or 100,000 with external or outcome sampling.
///
/// ```
/// use subrosa::{Method, Solver, games::Kuhn};
///
/// let solver = Solver::new().method(Method::CfrPlus).target(1e-4);
/// let solution = solver.solve(&Kuhn::default())?;
/// assert_eq!(solution.is_equilibrium(), Some(true));
/// assert!((solution.values().unwrap()[0] + 1.0 / 18.0).abs() < 1e-4);
/// # Ok::<(), subrosa::SolverError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    pub(super) method: Option<Method>,
    pub(super) refinement: Option<Refinement>,
    pub(super) against: Option<Opponent>,
    pub(super) lambda: Option<f64>,
    pub(super) iterations: Option<u64>,
    pub(super) target: Option<f64>,
    pub(super) time_limit: Option<Duration>,
    pub(super) seed: Option<u64>,
    pub(super) checkpoint: Option<PathBuf>,
    pub(super) checkpoint_interval: Option<Duration>,
    pub(super) updates: Option<Updates>,
    pub(super) averaging_delay: Option<u64>,
    pub(super) no_fold: bool,
    pub(super) max_pivots: Option<u64>,
    pub(super) max_cells: Option<u64>,
    pub(super) fix: Option<Solution>,
    pub(super) start: Option<Solution>,
    pub(super) max_listed: Option<usize>,
    pub(super) limits: Limits,
    pub(super) control: Control,
}

/// Whose play the optimal strategies are chosen against.
#[derive(Clone, Debug)]
pub(super) enum Opponent {
    Uniform,
    Stored(Box<Solution>),
}

impl Solver {
    /// A solver that picks its method to suit the game.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the method. One can also be [parsed](str::parse) from its name, such as `lp` or `cfr+`.
    pub fn method(mut self, method: Method) -> Self {
        self.method = Some(method);
        self
    }

    /// Asks for an equilibrium that also plays well after a mistake.
    ///
    /// [`Refinement::SubgamePerfect`] solves the subgames from the leaves up, each with the values
    /// of those inside it as payoffs. Where one player chooses, that is backward induction, and
    /// ties go to the first action. Where several do, it runs the method that was named, or the one
    /// that suits those players. So the answer is exact if no more than two ever choose in one
    /// subgame, outside those that it holds. With more it is in floats, unless simple fractions
    /// near those are an equilibrium, and [`Solution::refinement`] is `None` if they fell short.
    ///
    /// [`Refinement::QuasiPerfect`] is exact, and takes two players and the LP or Lemke's algorithm.
    ///
    /// ```
    /// use subrosa::{Refinement, Solver, formats::Reader};
    ///
    /// let game = Reader::new().parse(
    ///     r#"EFG 2 R "" { "Entrant" "Incumbent" }
    ///     p "" 1 1 "" { "stay out" "enter" } 0  t "" 1 "" { 3 4 }
    ///     p "" 2 1 "" { "fight" "share" } 0  t "" 2 "" { -1 -1 }  t "" 3 "" { 2 2 }"#,
    /// )?;
    /// // The entrant stays out either way, but a threat to fight would be empty.
    /// let solution = Solver::new().refine(Refinement::SubgamePerfect).solve(&game)?;
    /// assert_eq!(solution.infoset(1, "1").unwrap().probability("share"), 1.0);
    /// assert_eq!(solution.verify_on(&game)?.subgame_perfect(), Some(true));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(alias = "backward induction", alias = "subgame perfect")]
    pub fn refine(mut self, refinement: Refinement) -> Self {
        self.refinement = Some(refinement);
        self
    }

    /// Two players and a constant sum: of each player's optimal strategies, takes one that earns
    /// the most against the other player's strategy in `opponents`. A player with no entry
    /// there plays uniformly.
    ///
    /// The answer is still an exact equilibrium, so it risks nothing. The
    /// [`best_response`](Self::best_response) earns more, and may be exploited in turn.
    ///
    /// ```
    /// use subrosa::{Method, Solver, games::Kuhn};
    ///
    /// let game = Kuhn::default();
    /// let novices = Solver::new().method(Method::Cfr).iterations(3).solve(&game)?;
    /// let solution = Solver::new().against(novices).solve(&game)?;
    /// let earned = solution.exact_values_against().unwrap();
    /// assert!(earned[0] > solution.exact_values().unwrap()[0]);
    /// # Ok::<(), subrosa::SolverError>(())
    /// ```
    #[doc(alias = "safe exploitation")]
    pub fn against(mut self, opponents: Solution) -> Self {
        self.against = Some(Opponent::Stored(Box::new(opponents)));
        self
    }

    /// As [`against`](Self::against), for opponents who pick uniformly at every information set.
    ///
    /// ```
    /// use subrosa::{Rational, Solver, games::Kuhn};
    ///
    /// let solution = Solver::new().against_uniform().solve(&Kuhn::default())?;
    /// assert_eq!(solution.exact_values().unwrap()[0], Rational::new(-1, 18));
    /// assert_eq!(solution.exact_values_against().unwrap()[0], Rational::new(1, 6));
    /// # Ok::<(), subrosa::SolverError>(())
    /// ```
    pub fn against_uniform(mut self) -> Self {
        self.against = Some(Opponent::Uniform);
        self
    }

    /// Stops the logit path at this λ, for a quantal response equilibrium: an action that pays one
    /// unit more than another is exp(λ) times as likely. It implies [`Method::Logit`].
    ///
    /// ```
    /// use subrosa::{Solver, games::Kuhn};
    ///
    /// let noisy = Solver::new().lambda(2.0).solve(&Kuhn::default())?;
    /// assert_eq!(noisy.lambda(), Some(2.0));
    /// assert_eq!(noisy.is_equilibrium(), Some(false));
    /// # Ok::<(), subrosa::SolverError>(())
    /// ```
    #[doc(alias = "QRE", alias = "quantal response")]
    pub fn lambda(mut self, lambda: f64) -> Self {
        self.lambda = Some(lambda);
        self
    }

    /// CFR: stops at this many iterations, counting those in a checkpoint.
    pub fn iterations(mut self, iterations: u64) -> Self {
        self.iterations = Some(iterations);
        self
    }

    /// CFR: stops at this NashConv, and calls that an equilibrium. In a game where CFR need not
    /// converge, a target alone also stops at 1,000 times the usual iterations.
    pub fn target(mut self, nash_conv: f64) -> Self {
        self.target = Some(nash_conv);
        self
    }

    /// Stops solving after this long. CFR then gives its answer so far, and other methods an error,
    /// except that a logit path that was not named hands the last tenth of the time to CFR.
    /// The compile is not counted; a time limit on the [`control`](Self::control) covers that too.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Monte Carlo CFR: sets the seed, which is 0 by default.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// CFR: resumes from this file if it exists, and saves to it periodically and on stopping.
    pub fn checkpoint(mut self, path: impl Into<PathBuf>) -> Self {
        self.checkpoint = Some(path.into());
        self
    }

    /// Sets the time between checkpoints, which is 30 seconds by default.
    pub fn checkpoint_interval(mut self, interval: Duration) -> Self {
        self.checkpoint_interval = Some(interval);
        self
    }

    /// Full-width CFR: sets the order in which players learn. By default they alternate.
    pub fn updates(mut self, updates: Updates) -> Self {
        self.updates = Some(updates);
        self
    }

    /// Full-width CFR: leaves the first so many iterations out of the average.
    pub fn averaging_delay(mut self, iterations: u64) -> Self {
        self.averaging_delay = Some(iterations);
        self
    }

    /// Whether the exact methods and full-width CFR merge the game's symmetries where that pays, as
    /// they do by default. The answer is for the whole game either way. The other methods never
    /// fold, and take either value.
    #[doc(alias = "symmetry")]
    pub fn fold(mut self, fold: bool) -> Self {
        self.no_fold = !fold;
        self
    }

    /// Lemke's algorithm: gives up after this many pivots.
    pub fn max_pivots(mut self, pivots: u64) -> Self {
        self.max_pivots = Some(pivots);
        self
    }

    /// The normal-form LP: refuses a matrix of more cells. The default is a million.
    pub fn max_cells(mut self, cells: u64) -> Self {
        self.max_cells = Some(cells);
        self
    }

    /// Holds the information sets that `part` lists at its probabilities, and solves the rest.
    /// NashConv then counts the free sets only.
    ///
    /// ```
    /// use subrosa::{Solution, Solver, games::Kuhn};
    ///
    /// // Against a first player who never bluffs with the jack, the queen folds to a bet.
    /// let honest = Solution::empty()
    ///     .with_infoset(0, "J", [("pass", 1.0)])
    ///     .with_infoset(0, "K", [("bet", 1.0)]);
    /// let solution = Solver::new().fix(honest).solve(&Kuhn::default())?;
    /// assert_eq!(solution.infoset(1, "Q bet").unwrap().probability("pass"), 1.0);
    /// # Ok::<(), subrosa::SolverError>(())
    /// ```
    #[doc(alias = "lock", alias = "node locking")]
    pub fn fix(mut self, part: Solution) -> Self {
        self.fix = Some(part);
        self
    }

    /// CFR: starts from the strategies in `solution`, and not from uniform play.
    #[doc(alias = "warm start")]
    pub fn starting_from(mut self, solution: Solution) -> Self {
        self.start = Some(solution);
        self
    }

    /// Leaves the strategies out of the solution if the game has more information sets than this,
    /// which saves time and memory when only the values are wanted. By default it lists them all.
    pub fn max_listed(mut self, infosets: usize) -> Self {
        self.max_listed = Some(infosets);
        self
    }

    /// Sets the limits on the game.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Reports phases and progress to `control`, and stops when it says to.
    pub fn control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Solves `game`.
    ///
    /// # Errors
    ///
    /// If the game is flawed or past the limits, the method does not take it or would ignore a
    /// setting, or a method that is not [iterative](Method::is_iterative) is stopped.
    pub fn solve<G: Solvable>(&self, game: &G) -> Result<Solution, SolverError> {
        self.solve_subject(game)
    }
}
