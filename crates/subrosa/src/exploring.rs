//! From a solution to the explorer's page.

use subrosa_core::text::rough;
use subrosa_core::{Control, GameError, Limits, Progress, SequenceForm, Strategy};
use subrosa_explore::{ExploreError, Page};
use subrosa_formats::{Solution, SolutionError};

use crate::solving::{CompiledGame, Profile, Subject};
use crate::{Solvable, Solver, SolverError};

/// Exact strategies, once rounded to floats, keep their NashConv within this share of the payoffs'
/// range.
const ROUNDING: f64 = 1e-9;

/// Why there is no page for a game.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum PageError {
    /// The game could not be compiled.
    #[error(transparent)]
    Game(#[from] GameError),
    /// No solution was given, and the game could not be solved.
    #[error(transparent)]
    Solver(#[from] SolverError),
    /// The solution does not fit the game.
    #[error(transparent)]
    Solution(#[from] SolutionError),
    /// The page could not be made.
    #[error(transparent)]
    Page(#[from] ExploreError),
}

subrosa_core::debug_as_display!(PageError);

/// The page on which to click through `solution`, as `subrosa explore` writes it.
///
/// The page says whether the strategies are an equilibrium by its own measurement, whatever their
/// file claims.
///
/// ```
/// use subrosa::games::Kuhn;
///
/// let game = Kuhn::default();
/// let page = subrosa::explore(&game, &subrosa::solve(&game)?)?.title("Kuhn poker");
/// assert!(page.html().contains("solved exactly by lp"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the game does not compile within the solution's limits, or the solution is not for it.
pub fn explore<G: Solvable>(game: &G, solution: &Solution) -> Result<Page, PageError> {
    tree_page(game, Some(solution), solution.limits(), &Control::new())
}

/// The page for any game, which is solved first if there is no `solution`.
pub(crate) fn tree_page(
    game: &dyn Subject,
    solution: Option<&Solution>,
    limits: Limits,
    control: &Control,
) -> Result<Page, PageError> {
    control
        .report(Progress::Phase("compiling"))
        .map_err(GameError::from)?;
    let game = game.compile(limits, control.clone())?;
    let shown = Shown::new(&*game, solution, control)?;
    Ok(game.page(&shown.profile)?.subtitle(shown.source))
}

/// The strategies on a page.
pub(crate) struct Shown {
    pub(crate) profile: Vec<Strategy<f64>>,
    /// Whether they were fractions, so that a tiny probability is meant and is not noise.
    #[cfg_attr(not(feature = "catalog"), expect(dead_code))]
    pub(crate) is_exact: bool,
    /// How they were found, and how good they are.
    pub(crate) source: String,
}

impl Shown {
    /// The strategies of `solution`, or without one those that the default solver finds.
    pub(crate) fn new(
        game: &dyn CompiledGame,
        solution: Option<&Solution>,
        control: &Control,
    ) -> Result<Self, PageError> {
        match solution {
            Some(solution) => Self::stored(game, solution),
            None => Self::solved(game, Solver::new(), control),
        }
    }

    pub(crate) fn stored(game: &dyn CompiledGame, solution: &Solution) -> Result<Self, PageError> {
        let profile = game.strategies(solution)?;
        Ok(Self::described(profile, solution, game.form()))
    }

    pub(crate) fn solved(
        game: &dyn CompiledGame,
        solver: Solver,
        control: &Control,
    ) -> Result<Self, PageError> {
        let found = solver.control(control.clone()).find(game, None)?;
        control.check().map_err(GameError::from)?;
        let profile = match found.profile {
            Profile::Exact(exact) => exact.iter().map(Strategy::to_f64).collect(),
            Profile::Float(floats) => floats,
        };
        Ok(Self::described(profile, &found.summary, game.form()))
    }

    fn described(profile: Vec<Strategy<f64>>, solution: &Solution, form: &SequenceForm) -> Self {
        let is_exact = solution.exact_values().is_some();
        let solver = solution.solver();
        let origin = match solver {
            "" => "given strategies".to_owned(),
            _ => format!("solved by {solver}"),
        };
        let tolerance = solution.target().unwrap_or(form.equilibrium_tolerance());
        let gap = form.evaluate(&profile).map(|found| found.nash_conv);
        let source = match gap {
            Ok(gap) if is_exact && gap <= ROUNDING * form.payoff_range() => {
                let kind = kind(solution, form);
                match solver {
                    "" => format!("{origin}: an exact equilibrium{kind}"),
                    _ => format!("solved exactly by {solver}: an equilibrium{kind}"),
                }
            }
            Ok(gap) => {
                let verdict = if gap <= tolerance && !is_exact {
                    "an approximate equilibrium"
                } else if solution.infosets().iter().any(|set| set.is_fixed()) {
                    "not an equilibrium of the whole game, as part was held fixed"
                } else {
                    "not an equilibrium"
                };
                format!("{origin}, to a NashConv of {}: {verdict}", rough(gap))
            }
            Err(_) => origin,
        };
        Self {
            profile,
            is_exact,
            source,
        }
    }
}

/// What `solution` says that its equilibrium does about mistakes, as the end of a sentence.
fn kind(solution: &Solution, form: &SequenceForm) -> String {
    if let Some(refinement) = solution.refinement() {
        format!(", chosen to be {refinement}")
    } else if solution.exact_values_against().is_some() {
        ", chosen to also punish mistakes".to_owned()
    } else if form.num_players() == 2 && form.constant_sum().is_some() {
        ", not chosen to punish mistakes".to_owned()
    } else {
        String::new()
    }
}
