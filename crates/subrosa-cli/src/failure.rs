//! How the program ends when it does not succeed, and the hints that go with library errors.

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

use subrosa::advice::AdviceError;
use subrosa::arena::ArenaError;
use subrosa::catalog::{AnyGame, LoadError, MatchError, VerifyError};
use subrosa::cfr::CfrError;
use subrosa::checkpoint::CheckpointError;
use subrosa::deeprole::DeepRoleError;
use subrosa::exact::SolveError;
use subrosa::formats::{ExportError, Problem, ReadError, SolutionError};
use subrosa::games::SetupError;
use subrosa::logit::LogitError;
use subrosa::{GameError, Interrupted, Limit, Method, SolverError, StrategyError};

const CHECK_FAILED: u8 = 1;
const REFUSED: u8 = 2;
pub(crate) const INTERRUPTED: u8 = 130;

pub(crate) struct Failure {
    status: u8,
    pub(crate) message: String,
    hints: Vec<String>,
    /// Whether the cause is a stored file whose fingerprint is not the game's.
    pub(crate) is_wrong_game: bool,
}

impl Failure {
    pub(crate) fn refusal(message: impl Display) -> Self {
        Self {
            status: REFUSED,
            message: message.to_string(),
            hints: Vec::new(),
            is_wrong_game: false,
        }
    }

    pub(crate) fn check(message: impl Display) -> Self {
        Self {
            status: CHECK_FAILED,
            ..Self::refusal(message)
        }
    }

    pub(crate) fn interrupted() -> Self {
        Self {
            status: INTERRUPTED,
            ..Self::refusal("interrupted")
        }
    }

    fn wrong_game(message: impl Display) -> Self {
        Self {
            is_wrong_game: true,
            ..Self::refusal(message)
        }
    }

    pub(crate) fn hint(mut self, hint: impl Display) -> Self {
        self.hints.push(hint.to_string());
        self
    }

    /// Adds the way out for a game whose sum misses a constant only by rounding.
    pub(crate) fn or_constant_sum(self, game: &AnyGame) -> Self {
        if game.is_nearly_constant_sum() {
            self.hint("--constant-sum makes this game's sum exact")
        } else {
            self
        }
    }

    /// Adds the way out for a stored file that may be of the game as release 0.1.0 read it.
    pub(crate) fn or_legacy_rounding(self, game: &AnyGame) -> Self {
        if self.is_wrong_game && game.differs_with_legacy_rounding() {
            self.hint(
                "release 0.1.0 repaired this game's probabilities differently; if it stored this \
                 file, add --legacy-rounding",
            )
        } else {
            self
        }
    }

    /// Names the file that the failure is about.
    pub(crate) fn at(self, path: &Path) -> Self {
        Self {
            message: format!("{}: {}", path.display(), self.message),
            ..self
        }
    }

    pub(crate) fn hints(&self) -> &[String] {
        &self.hints
    }

    pub(crate) fn exit_code(&self) -> ExitCode {
        self.status.into()
    }
}

pub(crate) fn how_to_raise(limit: Limit) -> &'static str {
    match limit {
        Limit::Nodes => "--max-nodes raises the limit",
        Limit::Depth => "--max-depth raises the limit",
        Limit::Memory => "--max-memory raises the limit",
        _ => "--max-digits raises the limit",
    }
}

impl From<GameError> for Failure {
    fn from(error: GameError) -> Self {
        match error {
            GameError::TooLarge(excess) => Self::refusal(excess).hint(how_to_raise(excess.limit)),
            GameError::Interrupted(Interrupted::Cancelled) => Self::interrupted(),
            other => Self::refusal(other),
        }
    }
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        let failure = Self::refusal(&error);
        match error {
            LoadError::File {
                error: ReadError::FileTooLarge(_),
                ..
            } => failure.hint(how_to_raise(Limit::Memory)),
            LoadError::File {
                error:
                    ReadError::Invalid {
                        problem: Problem::TooLarge(excess),
                        ..
                    },
                ..
            } => failure.hint(how_to_raise(excess.limit)),
            LoadError::File { .. } => failure,
            _ => failure.hint("`subrosa games` lists the games and their keys"),
        }
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        let failure = Self::refusal(&error);
        match error {
            SolveError::NotTwoPlayers(_) => {
                failure.hint("use --solver cfr+, or for a small game --solver logit")
            }
            SolveError::TooDeep { .. } => failure.hint("--refine subgame-perfect takes any depth"),
            SolveError::NotConstantSum => failure.hint("use --solver lemke"),
            SolveError::NormalFormTooLarge(_) => {
                failure.hint("use --solver lp, or raise --max-cells")
            }
            SolveError::Interrupted(Interrupted::Cancelled) => Self::interrupted(),
            SolveError::Interrupted(_) => failure.hint("--time-limit allows more time"),
            SolveError::Inaccurate { .. } => failure.hint("use --solver lp"),
            SolveError::TooLarge(excess) | SolveError::LongFractions(excess) => {
                failure.hint(how_to_raise(excess.limit))
            }
            SolveError::CheckFailed => Self::check(error),
            _ => failure,
        }
    }
}

impl From<LogitError> for Failure {
    fn from(error: LogitError) -> Self {
        let failure = Self::refusal(&error);
        match error {
            LogitError::Interrupted(interrupted) => SolveError::from(interrupted).into(),
            LogitError::TooLarge { .. } | LogitError::Lost { .. } => failure
                .hint("--solver cfr+ has an answer for any game, which may be no equilibrium"),
            LogitError::CheckFailed => Self::check(error),
            _ => failure,
        }
    }
}

impl From<SolverError> for Failure {
    fn from(error: SolverError) -> Self {
        match error {
            SolverError::Game(error) => error.into(),
            SolverError::Cfr(error) => error.into(),
            SolverError::Logit(error) => error.into(),
            SolverError::Conflict { setting, other, reason, .. } => {
                Self::refusal(format!("--{setting} and --{other} cannot be combined: {reason}"))
            }
            SolverError::CannotRefine { .. } => {
                Self::refusal(error).hint("leave out --solver, and one is chosen that can")
            }
            SolverError::NotTwoPlayers(_) => {
                Self::refusal(error).hint("use --refine subgame-perfect")
            }
            SolverError::NoOptimalStrategies => Self::refusal(error)
                .hint("--fix FILE finds a best response to given strategies, in any game"),
            SolverError::Exact { method, error, .. } => {
                // The linear programs take only the games in which CFR converges.
                let is_late = error == SolveError::Interrupted(Interrupted::TimeLimit);
                let failure = Self::from(error);
                if is_late && method != Method::Lemke {
                    failure.hint("--solver cfr+ has an approximate answer whenever it stops")
                } else {
                    failure
                }
            }
            SolverError::NoEffect {
                setting,
                method,
                suited,
                ..
            } => {
                let flag = setting.replace('_', "-");
                match method {
                    Some(method) => {
                        Self::refusal(format!("--{flag} has no effect on the solver {method}"))
                            .hint(format!("leave it out, or use a solver such as --solver {suited}"))
                    }
                    None => Self::refusal(format!("--{flag} has no effect on any of these solvers")),
                }
            }
            SolverError::Checkpoint {
                error: CheckpointError::Folded,
                ..
            } => Self::refusal(error).hint("leave out --no-fold, or use another checkpoint"),
            SolverError::Checkpoint {
                error: CheckpointError::WrongGame,
                ..
            } => Self::wrong_game(error),
            SolverError::TargetOutOfReach(_) => Self::refusal(error)
                .hint("add --iterations or --time-limit, or use an exact solver"),
            SolverError::TargetNotMeasurable(excess) => Self::from(GameError::TooLarge(excess))
                .hint("--target needs the compiled game to measure NashConv; use --iterations or --time-limit"),
            other => Self::refusal(other),
        }
    }
}

impl From<CfrError> for Failure {
    fn from(error: CfrError) -> Self {
        match error {
            CfrError::Game(error) => error.into(),
            CfrError::Interrupted(interrupted) => GameError::from(interrupted).into(),
            CfrError::PassTooLong(_) => Self::refusal(error).hint("use --solver mccfr-outcome"),
            other => Self::refusal(other),
        }
    }
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Self {
        match error {
            ExportError::Game(error) => error.into(),
            ExportError::NormalFormTooLarge(_) => {
                Self::refusal(error).hint("--max-cells raises the limit")
            }
            other => Self::refusal(other),
        }
    }
}

impl From<SolutionError> for Failure {
    fn from(error: SolutionError) -> Self {
        let failure = Self::refusal(&error);
        match error {
            SolutionError::Game(error) => error.into(),
            SolutionError::WrongGame { .. } => Self::wrong_game(error),
            SolutionError::FileTooLarge(_) => failure.hint(how_to_raise(Limit::Memory)),
            SolutionError::TooLarge(excess) => failure.hint(how_to_raise(excess.limit)),
            _ => failure,
        }
    }
}

impl From<VerifyError> for Failure {
    fn from(error: VerifyError) -> Self {
        match error {
            VerifyError::Game(error) => error.into(),
            VerifyError::Solution(error) => error.into(),
            other => Self::refusal(other),
        }
    }
}

impl From<ArenaError> for Failure {
    fn from(error: ArenaError) -> Self {
        match error {
            ArenaError::Interrupted(_) => Self::interrupted(),
            other => Self::refusal(other),
        }
    }
}

impl From<DeepRoleError> for Failure {
    fn from(error: DeepRoleError) -> Self {
        match error {
            DeepRoleError::Interrupted(_) => {
                Self::interrupted().hint("all finished work is saved, and the same command resumes")
            }
            other => Self::refusal(other),
        }
    }
}

impl From<AdviceError> for Failure {
    fn from(error: AdviceError) -> Self {
        match error {
            AdviceError::Interrupted(_) => Self::interrupted(),
            AdviceError::NothingToFit => Self::refusal(error)
                .hint("end each log with a line such as `roles merlin, servant, ...`"),
            other => Self::refusal(other),
        }
    }
}

impl From<MatchError> for Failure {
    fn from(error: MatchError) -> Self {
        match error {
            MatchError::Load(error) => error.into(),
            MatchError::Agent { .. } => {
                Self::refusal(error).hint("`subrosa games` lists the agents and what each plays")
            }
            other => Self::refusal(other),
        }
    }
}

impl From<SetupError> for Failure {
    fn from(error: SetupError) -> Self {
        Self::refusal(error)
    }
}

impl From<StrategyError> for Failure {
    fn from(error: StrategyError) -> Self {
        Self::refusal(error)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::refusal(error)
    }
}

impl From<std::convert::Infallible> for Failure {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}
