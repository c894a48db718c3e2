//! What a method is given, and what it gives back.

use std::time::Duration;

use subrosa_core::{Fixed, Rational, Scalar, SequenceForm, Strategy, StrategyError};
use subrosa_formats::Solution;

use super::{CompiledGame, Method, SolverError};

/// A game for a method to solve.
#[derive(Clone, Copy)]
pub(crate) struct Task<'g> {
    pub(super) whole: &'g SequenceForm,
    pub(super) fixed: Option<&'g Fixed>,
    /// Its rules and labels. A part of a game has none.
    pub(super) game: Option<&'g dyn CompiledGame>,
}

impl<'g> Task<'g> {
    pub(crate) fn new(game: &'g dyn CompiledGame, fixed: Option<&'g Fixed>) -> Self {
        Self {
            whole: game.form(),
            fixed,
            game: Some(game),
        }
    }

    pub(super) fn of_part(part: &'g SequenceForm) -> Self {
        Self {
            whole: part,
            fixed: None,
            game: None,
        }
    }

    /// The game of the sets that are not held fixed.
    pub(super) fn free(self) -> &'g SequenceForm {
        self.fixed.map_or(self.whole, Fixed::rest)
    }

    /// What a profile of the whole game plays at the free sets.
    pub(super) fn restrict<T: Scalar>(
        self,
        whole: Vec<Strategy<T>>,
    ) -> Result<Vec<Strategy<T>>, StrategyError> {
        match self.fixed {
            Some(fixed) => fixed.restrict(&whole),
            None => Ok(whole),
        }
    }

    /// The profile of the whole game that plays `free` at the free sets.
    pub(super) fn complete<T: Scalar>(
        self,
        free: &[Strategy<T>],
    ) -> Result<Vec<Strategy<T>>, StrategyError> {
        match self.fixed {
            Some(fixed) => fixed.complete(free),
            None => Ok(free.to_vec()),
        }
    }
}

/// A strategy for each player.
pub(crate) enum Profile {
    Exact(Vec<Strategy<Rational>>),
    Float(Vec<Strategy<f64>>),
}

/// What a method found on a compiled game.
pub(crate) struct Found {
    /// Its values and the facts of the run, without the strategies.
    pub(crate) summary: Solution,
    /// It has only the sets that are not held fixed.
    pub(crate) profile: Profile,
}

impl Found {
    /// Measures a profile of the free sets.
    pub(super) fn measured(
        profile: Vec<Strategy<f64>>,
        task: Task<'_>,
    ) -> Result<Self, SolverError> {
        let found = task.free().evaluate(&profile)?;
        Ok(Self {
            summary: Solution::measured(task.whole, &found.values, &found.nash_conv, task.fixed),
            profile: Profile::Float(profile),
        })
    }

    /// An equilibrium of the free sets that exact best responses have checked.
    pub(super) fn checked(
        profile: Vec<Strategy<Rational>>,
        values: &[Rational],
        task: Task<'_>,
    ) -> Self {
        Self {
            summary: Solution::measured(task.whole, values, &Rational::ZERO, task.fixed),
            profile: Profile::Exact(profile),
        }
    }

    /// Records the method, its iterations or pivots, and its time.
    pub(super) fn by(self, method: Method, steps: u64, time: Duration) -> Self {
        let summary = self.summary.with_solver(method.name(), steps);
        Self {
            summary: summary.with_times(Duration::ZERO, time),
            profile: self.profile,
        }
    }
}
