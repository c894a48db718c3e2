//! The settings of a solve.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use subrosa_cfr::Updates;
use subrosa_core::{Control, Limits};
use subrosa_formats::Solution;

use super::{Method, Solvable, SolverError};

/// Solves any [`Game`](crate::Game), with the settings of `subrosa solve`.
///
/// | Game | The method, unless one is named |
/// |---|---|
/// | Two players, constant sum | [`Method::Lp`] |
/// | Two players, general sum | [`Method::Lemke`] |
/// | One player, or more than two | [`Method::CfrPlus`] |
/// | More than two, and far too large to compile | [`Method::MccfrOutcome`] |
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

impl Solver {
    /// A solver that picks its method to suit the game.
    pub fn new() -> Self {
        Self::default()
    }

    /// A solver with the [`Method`] of this name, such as `lp` or `cfr+`.
    ///
    /// # Errors
    ///
    /// If no method has the name.
    pub fn named(method: &str) -> Result<Self, SolverError> {
        Ok(Self::new().method(Method::from_str(method)?))
    }

    /// Sets the method.
    pub fn method(mut self, method: Method) -> Self {
        self.method = Some(method);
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

    /// Stops solving after this long. CFR then gives its answer so far, and other methods an error.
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
    pub fn start(mut self, solution: Solution) -> Self {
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

    /// Refuses the first setting that `method` would ignore.
    pub(super) fn check_settings(&self, method: Method) -> Result<(), SolverError> {
        // Whether a setting affects this method, and a method that it does affect.
        let cfr = (method.is_iterative(), Method::CfrPlus);
        let full_width = (method.is_full_width(), Method::CfrPlus);
        let sampled = (method.is_sampled(), Method::MccfrExternal);
        let only = |suited| (method == suited, suited);
        let settings = [
            ("iterations", self.iterations.is_some(), cfr),
            ("target", self.target.is_some(), cfr),
            ("checkpoint", self.checkpoint.is_some(), cfr),
            ("start", self.start.is_some(), cfr),
            ("seed", self.seed.is_some(), sampled),
            ("updates", self.updates.is_some(), full_width),
            (
                "averaging_delay",
                self.averaging_delay.is_some(),
                full_width,
            ),
            ("max_pivots", self.max_pivots.is_some(), only(Method::Lemke)),
            (
                "max_cells",
                self.max_cells.is_some(),
                only(Method::NormalFormLp),
            ),
        ];
        for (setting, is_given, (has_effect, suited)) in settings {
            if is_given && !has_effect {
                return Err(SolverError::NoEffect {
                    setting,
                    method: Some(method),
                    suited,
                });
            }
        }
        Ok(())
    }
}
