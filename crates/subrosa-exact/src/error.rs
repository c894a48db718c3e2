//! Why a solver gives no answer.

use subrosa_core::{
    EvaluateError, FloatRangeError, Interrupted, LimitExceeded, NormalFormTooLarge, SequenceForm,
    StrategyError,
};

use crate::budget::Exhausted;

/// The most terms that the two plans with trembles may have: their sequences times their orders.
pub(crate) const MOST_TERMS: u64 = 1 << 28;

/// Why a solver refused a game or stopped short.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The game has this many players, and the solver takes two.
    #[error("this solver takes two-player games, and the game has {}; {}", .0, advice(*.0))]
    NotTwoPlayers(usize),
    /// The payoffs do not have one total at every leaf.
    #[error(
        "linear programming takes constant-sum games, and this one is general-sum; Lemke's \
         algorithm takes it"
    )]
    NotConstantSum,
    /// The reduced normal form has too many cells.
    #[error("{0}; Lemke's algorithm and, for a constant sum, the LP need no such matrix")]
    NormalFormTooLarge(#[from] NormalFormTooLarge),
    /// The floating-point LP would need more memory than the limit.
    #[error("{0}; the exact LP needs far less")]
    TooLarge(LimitExceeded),
    /// The budget of this many pivots ran out.
    #[error("no answer within the budget of {0} pivots")]
    PivotBudget(u64),
    /// The work was stopped.
    #[error("stopped before an answer: {0}")]
    Interrupted(#[from] Interrupted),
    /// The payoffs do not fit floating point.
    #[error(transparent)]
    FloatRange(#[from] FloatRangeError),
    /// The floating-point back end gave up, for this reason.
    #[error("the floating-point LP failed ({0}); the exact LP is not misled by rounding")]
    Backend(String),
    /// The answer failed the exact check and is withheld. This is a bug in Subrosa.
    #[error("the solver's answer failed the exact check; this is a bug in Subrosa")]
    CheckFailed,
    /// The floating-point LP's answer is far from optimal, and is withheld.
    #[error(
        "the floating-point LP's answer is far off: the first player's value is between \
         {lower:.4e} and {upper:.4e}, a gap of {gap:.1e}; the exact LP is not misled by rounding"
    )]
    #[non_exhaustive]
    Inaccurate {
        /// What the first player's strategy guarantees them.
        lower: f64,
        /// What the second player's strategy holds the first to.
        upper: f64,
        /// The difference, which is the answer's NashConv.
        gap: f64,
    },
    /// The game is too deep, for its size, to find a quasi-perfect equilibrium.
    #[error(
        "the game has {sequences} sequences, and a player makes up to {depth} choices in one play; \
         a quasi-perfect equilibrium is sought only while their product is below {MOST_TERMS}"
    )]
    #[non_exhaustive]
    TooDeep {
        /// The most choices that one player makes in a play.
        depth: usize,
        /// Both players' sequences.
        sequences: usize,
    },
    /// The strategies to play against are not a profile of this game.
    #[error("cannot play against these strategies: {0}")]
    Opponent(#[from] StrategyError),
    /// The probability of some play, under the strategies to play against, has too many digits.
    #[error("cannot play against these strategies: {0}")]
    LongFractions(LimitExceeded),
}

/// What to do about a game of this many players, who are not two.
fn advice(players: usize) -> &'static str {
    if players == 1 {
        "a best response solves a one-player game, and so does CFR"
    } else {
        "with more than two an equilibrium can be irrational, so it is found in floating point"
    }
}

subrosa_core::debug_as_display!(SolveError);

impl SolveError {
    /// The error of a check on a solver's own strategies, which ought to fit the game.
    pub(crate) fn of_check(error: EvaluateError) -> Self {
        match error {
            EvaluateError::Interrupted(interrupted) => interrupted.into(),
            _ => Self::CheckFailed,
        }
    }

    pub(crate) fn unless_two_players(form: &SequenceForm) -> Result<(), Self> {
        if form.num_players() == 2 {
            Ok(())
        } else {
            Err(Self::NotTwoPlayers(form.num_players()))
        }
    }

    pub(crate) fn unless_constant_sum(form: &SequenceForm) -> Result<(), Self> {
        Self::unless_two_players(form)?;
        form.constant_sum().map(drop).ok_or(Self::NotConstantSum)
    }
}

impl From<Exhausted> for SolveError {
    fn from(exhausted: Exhausted) -> Self {
        match exhausted {
            Exhausted::Pivots(limit) => Self::PivotBudget(limit),
            Exhausted::Interrupted(interrupted) => interrupted.into(),
        }
    }
}

/// Why matrices or vectors do not make a problem.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ShapeError {
    /// A matrix or vector has the wrong size.
    #[error(
        "{what} is {} by {}, and should be {} by {}",
        .found.0, .found.1, .expected.0, .expected.1
    )]
    #[non_exhaustive]
    Mismatch {
        /// Which one.
        what: &'static str,
        /// Its rows and columns.
        found: (usize, usize),
        /// The rows and columns that it needs.
        expected: (usize, usize),
    },
    /// A sparse entry lies outside the matrix.
    #[error("the entry at row {row}, column {column} is outside a matrix of size {size}")]
    #[non_exhaustive]
    EntryOutside {
        /// Its row.
        row: usize,
        /// Its column.
        column: usize,
        /// The matrix's rows and columns.
        size: usize,
    },
    /// A game's matrix has no cell.
    #[error("a game needs at least one row and one column")]
    Empty,
    /// At this index the covering vector is negative, or zero while `q` is negative.
    #[error("entry {0} of the covering vector is negative, or zero where q is negative")]
    NotCovering(usize),
}

subrosa_core::debug_as_display!(ShapeError);

impl ShapeError {
    pub(crate) fn unless(
        what: &'static str,
        found: (usize, usize),
        expected: (usize, usize),
    ) -> Result<(), Self> {
        if found == expected {
            Ok(())
        } else {
            Err(Self::Mismatch {
                what,
                found,
                expected,
            })
        }
    }
}
