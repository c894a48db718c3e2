//! Why the logit path gives no answer.

use subrosa_core::{EvaluateError, FloatRangeError, Interrupted, LeafChances, StrategyError};

/// Why [`Logit`](crate::Logit) refused a game or stopped short.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LogitError {
    /// This λ is negative or not finite.
    #[error("lambda must be a finite number, 0 or more, and is {0}")]
    BadLambda(f64),
    /// The game is past a limit of size.
    #[error(
        "the logit path takes games of up to {allowed} {what}, and this one has {found}; CFR takes larger ones"
    )]
    #[non_exhaustive]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// How many the game has.
        found: u64,
        /// The limit.
        allowed: u64,
    },
    /// A λ was given, but the form does not have the probabilities from which beliefs are made.
    #[error(
        "a quantal response equilibrium needs the chance of each leaf, which is kept only for an \
         unfolded game of up to {} nodes; without lambda, the path still leads to a Nash equilibrium",
        LeafChances::MOST_NODES
    )]
    NoBeliefs,
    /// The payoffs do not fit floating point.
    #[error(transparent)]
    FloatRange(#[from] FloatRangeError),
    /// The work was stopped.
    #[error("stopped before an answer: {0}")]
    Interrupted(#[from] Interrupted),
    /// The path was too long, or too fine for floating point, and so were those near it.
    #[error(
        "the logit path could not be followed past lambda = {lambda:.3e}, in {steps} steps: it is \
         too long there, or too fine for floating point"
    )]
    #[non_exhaustive]
    Lost {
        /// The greatest λ to which the path itself was followed.
        lambda: f64,
        /// The steps that were tried.
        steps: u64,
    },
    /// The solver's own strategies do not fit the game. This is a bug in Subrosa.
    #[error("the solver's answer is no profile of the game; this is a bug in Subrosa")]
    CheckFailed,
}

subrosa_core::debug_as_display!(LogitError);

impl LogitError {
    pub(crate) fn unless_within(what: &'static str, found: u64, allowed: u64) -> Result<(), Self> {
        if found <= allowed {
            Ok(())
        } else {
            Err(Self::TooLarge {
                what,
                found,
                allowed,
            })
        }
    }

    pub(crate) fn of_strategy(_: StrategyError) -> Self {
        Self::CheckFailed
    }

    pub(crate) fn of_evaluation(error: EvaluateError) -> Self {
        match error {
            EvaluateError::Interrupted(interrupted) => interrupted.into(),
            _ => Self::CheckFailed,
        }
    }
}
