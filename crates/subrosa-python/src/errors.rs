//! The exception for each of the library's errors, and the keyword that gets past it.

use std::fmt::Display;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use pyo3::{PyErr, PyResult, import_exception};
use subrosa::catalog::{LoadError, VerifyError};
use subrosa::cfr::CfrError;
use subrosa::checkpoint::CheckpointError;
use subrosa::exact::{EnumerationError, SolveError};
use subrosa::formats::{Problem, ReadError};
use subrosa::games::SetupError;
use subrosa::logit::LogitError;
use subrosa::{Limit, LimitExceeded, PageError};

import_exception!(subrosa._errors, FileError);
import_exception!(subrosa._errors, GameError);
import_exception!(subrosa._errors, InternalError);
import_exception!(subrosa._errors, MissingFileError);
import_exception!(subrosa._errors, OptionError);
import_exception!(subrosa._errors, SolutionError);
import_exception!(subrosa._errors, SolverError);
import_exception!(subrosa._errors, TooLargeError);

/// Runs `work`, and turns a panic into an ordinary exception.
pub(crate) fn without_panic<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let literal = panic.downcast_ref::<&str>().copied();
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let message = literal.or(formatted).unwrap_or("a panic");
        Err(InternalError::new_err(format!(
            "{message}; this is a bug in Subrosa"
        )))
    })
}

pub(crate) fn of_file(path: &Path, error: &io::Error) -> PyErr {
    let message = format!("{}: {error}", path.display());
    match error.kind() {
        io::ErrorKind::NotFound => MissingFileError::new_err(message),
        _ => FileError::new_err(message),
    }
}

pub(crate) fn too_large(message: impl Display, limit: Limit) -> PyErr {
    let keyword = match limit {
        Limit::Nodes => "max_nodes",
        Limit::Depth => "max_depth",
        Limit::Memory => "max_memory",
        _ => "max_digits",
    };
    TooLargeError::new_err(format!("{message}; {keyword}= raises the limit"))
}

pub(crate) fn of_excess(excess: LimitExceeded) -> PyErr {
    too_large(excess, excess.limit)
}

pub(crate) fn of_game(error: subrosa::GameError) -> PyErr {
    match error {
        subrosa::GameError::TooLarge(excess) => of_excess(excess),
        subrosa::GameError::Interrupted(reason) => SolverError::new_err(reason.to_string()),
        other => GameError::new_err(other.to_string()),
    }
}

pub(crate) fn of_game_file(path: &Path, error: ReadError) -> PyErr {
    let message = format!("{}: {error}", path.display());
    match error {
        ReadError::Io(error) => of_file(path, &error),
        ReadError::FileTooLarge(_) => too_large(message, Limit::Memory),
        ReadError::Invalid {
            problem: Problem::TooLarge(excess),
            ..
        } => too_large(message, excess.limit),
        _ => GameError::new_err(message),
    }
}

pub(crate) fn of_load(error: LoadError) -> PyErr {
    match error {
        LoadError::File { path, error, .. } => of_game_file(&path, error),
        LoadError::Symmetry(error) => of_game(error),
        LoadError::Setup(SetupError::TooManyLies(_)) => TooLargeError::new_err(error.to_string()),
        other => GameError::new_err(other.to_string()),
    }
}

pub(crate) fn of_solution(error: subrosa::formats::SolutionError) -> PyErr {
    match error {
        subrosa::formats::SolutionError::Game(error) => of_game(error),
        subrosa::formats::SolutionError::TooLarge(excess) => of_excess(excess),
        other => SolutionError::new_err(other.to_string()),
    }
}

pub(crate) fn of_solution_file(path: &Path, error: subrosa::formats::SolutionError) -> PyErr {
    let message = format!("{}: {error}", path.display());
    match error {
        subrosa::formats::SolutionError::Io(error) => of_file(path, &error),
        subrosa::formats::SolutionError::FileTooLarge(_) => too_large(message, Limit::Memory),
        _ => SolutionError::new_err(message),
    }
}

pub(crate) fn of_verification(error: VerifyError) -> PyErr {
    match error {
        VerifyError::Game(error) => of_game(error),
        VerifyError::Solution(error) => of_solution(error),
        other => SolutionError::new_err(other.to_string()),
    }
}

pub(crate) fn of_page(error: PageError) -> PyErr {
    match error {
        PageError::Game(error) => of_game(error),
        PageError::Solver(error) => of_solver(error),
        PageError::Solution(error) => of_solution(error),
        other => SolutionError::new_err(other.to_string()),
    }
}

pub(crate) fn of_solver(error: subrosa::SolverError) -> PyErr {
    use subrosa::SolverError as Cause;
    use subrosa::formats::SolutionError as Unfit;

    let message = error.to_string();
    match error {
        Cause::Game(error) | Cause::Cfr(CfrError::Game(error)) => of_game(error),
        Cause::UnknownMethod { .. }
        | Cause::NoEffect { .. }
        | Cause::Conflict { .. }
        | Cause::CannotRefine { .. }
        | Cause::TargetOutOfReach(_)
        | Cause::Cfr(CfrError::BadSetting { .. })
        | Cause::Logit(LogitError::BadLambda(_)) => OptionError::new_err(message),
        Cause::Fix(Unfit::TooLarge(excess))
        | Cause::Start(Unfit::TooLarge(excess))
        | Cause::Against(Unfit::TooLarge(excess)) => too_large(message, excess.limit),
        Cause::Fix(_) | Cause::Start(_) | Cause::Against(_) | Cause::Strategy(_) => {
            SolutionError::new_err(message)
        }
        Cause::Checkpoint {
            path,
            error: CheckpointError::Io(error),
            ..
        } => of_file(&path, &error),
        Cause::Checkpoint { .. } => SolutionError::new_err(message),
        Cause::TargetNotMeasurable(excess)
        | Cause::Enumeration(EnumerationError::TooLarge(excess))
        | Cause::Exact {
            error: SolveError::TooLarge(excess) | SolveError::LongFractions(excess),
            ..
        } => too_large(message, excess.limit),
        Cause::Enumeration(EnumerationError::NormalFormTooLarge(_))
        | Cause::Exact {
            error: SolveError::NormalFormTooLarge(_),
            ..
        } => TooLargeError::new_err(format!("{message}; max_cells= raises the limit")),
        Cause::Enumeration(
            EnumerationError::TooManyStrategies(_) | EnumerationError::TooManyCoefficients { .. },
        )
        | Cause::Exact {
            error: SolveError::TooDeep { .. },
            ..
        }
        | Cause::Logit(LogitError::TooLarge { .. } | LogitError::NoBeliefs)
        | Cause::Cfr(CfrError::TooLarge | CfrError::PassTooLong(_)) => {
            TooLargeError::new_err(message)
        }
        Cause::Enumeration(EnumerationError::CheckFailed)
        | Cause::Exact {
            error: SolveError::CheckFailed,
            ..
        }
        | Cause::Logit(LogitError::CheckFailed) => InternalError::new_err(message),
        _ => SolverError::new_err(message),
    }
}
