//! Why a solver gives no solution.

use std::path::PathBuf;

use subrosa_cfr::CfrError;
use subrosa_core::checkpoint::CheckpointError;
use subrosa_core::{GameError, Interrupted, LimitExceeded, StrategyError};
use subrosa_exact::{EnumerationError, SolveError};
use subrosa_formats::{Refinement, SolutionError};
use subrosa_logit::LogitError;

use super::Method;

/// Why a [`Solver`](crate::Solver), a [`Compare`](crate::Compare) or an
/// [`Enumerate`](crate::Enumerate) gave no result.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum SolverError {
    /// No method has this name.
    #[error("unknown solver {given:?}{} (known: {})", did_you_mean(.suggestions), all_names())]
    #[non_exhaustive]
    UnknownMethod {
        /// The name.
        given: String,
        /// The methods that it may mean.
        suggestions: Vec<Method>,
    },
    /// The method needs the Cargo feature of the same name.
    #[error("the solver {0} is not in this build; turn on the feature \"{0}\"")]
    NotBuilt(Method),
    /// A setting was given that would be ignored.
    #[error("the setting {setting} has no effect on {}, and would on {suited}", ignoring(.method))]
    #[non_exhaustive]
    NoEffect {
        /// Its name, such as `max_pivots`.
        setting: &'static str,
        /// The method that ignores it, or `None` for all those in a comparison.
        method: Option<Method>,
        /// A method that it affects.
        suited: Method,
    },
    /// Two settings were given that exclude each other.
    #[error("the settings {setting} and {other} cannot be combined: {reason}")]
    #[non_exhaustive]
    Conflict {
        /// The name of one.
        setting: &'static str,
        /// The other's.
        other: &'static str,
        /// Why not.
        reason: &'static str,
    },
    /// The method that was named cannot find the refinement.
    #[error("the solver {method} cannot find a {refinement} equilibrium")]
    #[non_exhaustive]
    CannotRefine {
        /// The method.
        method: Method,
        /// The refinement.
        refinement: Refinement,
    },
    /// A quasi-perfect equilibrium was asked for, in a game of this many players.
    #[error(
        "a quasi-perfect equilibrium is found for two players, and the game has {0}; a \
         subgame-perfect one is found for any number"
    )]
    NotTwoPlayers(usize),
    /// The optimal strategies against an opponent were asked for, in a game that has none.
    #[error(
        "choosing among optimal strategies against an opponent takes two players and a constant sum"
    )]
    NoOptimalStrategies,
    /// This target is the only stop rule, and rounding would keep it out of reach.
    #[error("a NashConv of {0:e} is below the rounding error of these payoffs")]
    TargetOutOfReach(f64),
    /// There is a target, and the game is too large to compile, so NashConv cannot be measured.
    #[error("{0}, and a target needs the compiled game to measure NashConv")]
    TargetNotMeasurable(LimitExceeded),
    /// The game is flawed or too large, or the work was stopped outside any method.
    #[error(transparent)]
    Game(#[from] GameError),
    /// A linear program or Lemke's algorithm refused the game, or stopped short.
    #[error("{error}")]
    #[non_exhaustive]
    Exact {
        /// The method.
        method: Method,
        /// Why.
        error: SolveError,
    },
    /// The logit path refused the game, or stopped short.
    #[error(transparent)]
    Logit(#[from] LogitError),
    /// CFR could not be set up, or could not go on.
    #[error(transparent)]
    Cfr(#[from] CfrError),
    /// Equilibria could not be listed.
    #[error(transparent)]
    Enumeration(#[from] EnumerationError),
    /// A solver of your own in a comparison failed.
    #[error(transparent)]
    Own(Box<dyn std::error::Error + Send + Sync>),
    /// The checkpoint could not be resumed or written.
    #[error("{}: {error}", .path.display())]
    #[non_exhaustive]
    Checkpoint {
        /// Its path.
        path: PathBuf,
        /// Why not.
        error: CheckpointError,
    },
    /// The strategy to hold fixed does not fit the game.
    #[error("the strategy to fix: {0}")]
    Fix(SolutionError),
    /// The strategy to start from does not fit the game.
    #[error("the strategy to start from: {0}")]
    Start(SolutionError),
    /// The strategies to play against do not fit the game.
    #[error("the strategies to play against: {0}")]
    Against(SolutionError),
    /// A solver's strategies do not fit the game.
    #[error(transparent)]
    Strategy(#[from] StrategyError),
}

subrosa_core::debug_as_display!(SolverError);

impl SolverError {
    /// Why the work was stopped, if that is all that went wrong, whichever method was running.
    ///
    /// ```
    /// use subrosa::{Control, Interrupted, Solver, games::Leduc};
    ///
    /// let control = Control::new();
    /// control.cancel();
    /// let error = Solver::new().control(control).solve(&Leduc).unwrap_err();
    /// assert_eq!(error.interrupted(), Some(Interrupted::Cancelled));
    /// ```
    pub fn interrupted(&self) -> Option<Interrupted> {
        match *self {
            Self::Game(GameError::Interrupted(reason))
            | Self::Exact {
                error: SolveError::Interrupted(reason),
                ..
            }
            | Self::Logit(LogitError::Interrupted(reason))
            | Self::Cfr(
                CfrError::Interrupted(reason) | CfrError::Game(GameError::Interrupted(reason)),
            )
            | Self::Enumeration(EnumerationError::Interrupted(reason)) => Some(reason),
            _ => None,
        }
    }
}

impl From<Interrupted> for SolverError {
    fn from(interrupted: Interrupted) -> Self {
        Self::Game(interrupted.into())
    }
}

fn did_you_mean(suggestions: &[Method]) -> String {
    let quoted = suggestions.iter().map(|method| format!("\"{method}\""));
    match &quoted.collect::<Vec<_>>()[..] {
        [] => String::new(),
        [only] => format!("; did you mean {only}?"),
        [others @ .., last] => format!("; did you mean {} or {last}?", others.join(", ")),
    }
}

fn all_names() -> String {
    let names: Vec<_> = Method::ALL.iter().map(|method| method.name()).collect();
    names.join(", ")
}

fn ignoring(method: &Option<Method>) -> String {
    match method {
        Some(method) => format!("the solver {method}"),
        None => "any of these solvers".to_owned(),
    }
}
