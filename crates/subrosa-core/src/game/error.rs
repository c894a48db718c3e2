//! What can be wrong with a game.

use std::fmt;

use super::adapters::MOST_RELABELLINGS;
use crate::{AgentFailure, History, Interrupted, LimitExceeded, Rational};

/// Why a game could not be walked, compiled or played.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GameError {
    /// The game breaks the contract of [`Game`](crate::Game), or lacks perfect recall.
    #[error(transparent)]
    Flawed(#[from] Box<Flaw>),
    /// The game is past a limit.
    #[error(
        "{0}; raise the limit, cut the game down with an adapter, or sample it by Monte Carlo CFR"
    )]
    TooLarge(LimitExceeded),
    /// The work was stopped.
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
    /// An agent had no move to give.
    #[error(transparent)]
    Agent(Box<AgentFailure>),
}

crate::debug_as_display!(GameError);

impl From<LimitExceeded> for GameError {
    fn from(excess: LimitExceeded) -> Self {
        Self::TooLarge(excess)
    }
}

impl GameError {
    /// A flaw of this kind at the node that `history` leads to.
    pub fn flaw(kind: FlawKind, history: History) -> Self {
        Self::Flawed(Box::new(Flaw {
            kind,
            history,
            other: None,
            infoset: None,
        }))
    }
}

/// A fault in a game, and the moves that lead to it.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct Flaw {
    /// What is wrong.
    pub kind: FlawKind,
    /// Where it was found.
    pub history: History,
    /// For a conflict within an information set, the earlier node of that set.
    pub other: Option<History>,
    /// For such a conflict, the set as people know it: its label, its name and its player's name.
    pub infoset: Option<String>,
}

crate::debug_as_display!(Flaw);

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.kind)?;
        if let Some(infoset) = &self.infoset {
            write!(f, "\n  at:          {infoset}")?;
        }
        match &self.other {
            Some(other) => {
                write!(f, "\n  one history: {other}")?;
                write!(f, "\n  the other:   {}", self.history)
            }
            None => write!(f, "\n  after: {}", self.history),
        }
    }
}

/// The kinds of [`Flaw`].
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FlawKind {
    /// The game has no players.
    #[error("the game has no players")]
    NoPlayers,
    /// The turn goes to a player index that the game does not have.
    #[error("the turn goes to player index {0}, which the game does not have")]
    UnknownPlayer(usize),
    /// The game is not over, but offers no move.
    #[error("dead end: the game is not over, but offers no move")]
    DeadEnd,
    /// A chance outcome has this negative probability.
    #[error("a chance outcome has the negative probability {0}")]
    NegativeOdds(Rational),
    /// Chance's probabilities have this sum, which is not 1.
    #[error("the probabilities of chance sum to {0}, not 1{advice}", advice = advice_on_total(.0))]
    OddsSum(Rational),
    /// Two nodes of the information set with this label offer different actions.
    #[error("two nodes of information set {0:?} offer different actions")]
    ActionsDiffer(String),
    /// A player reaches the information set with this label by two sequences of their own moves.
    #[error(
        "the game lacks perfect recall: at information set {0:?} a player has forgotten an earlier move or something they knew"
    )]
    ImperfectRecall(String),
    /// The action with this label is offered twice at one node.
    #[error("the action {0:?} is offered twice")]
    RepeatedAction(String),
    /// Two information sets of one player have this label.
    #[error("two information sets of one player share the label {0:?}")]
    RepeatedLabel(String),
    /// An agent or a given history makes this move, which is not on offer there.
    #[error("illegal move {0:?}")]
    IllegalMove(String),
    /// Observations, information sets and drawn states disagree in this way.
    #[error("{0}")]
    BadView(&'static str),
    /// The same moves, played twice, gave two different results for the part that is named.
    #[error("the game is not deterministic: the same moves, played twice, differ in the {0}")]
    Nondeterministic(&'static str),
    /// What the game declares through [`Symmetric`](crate::Symmetric) fails in this way.
    #[error("the game is not symmetric as declared: {0}")]
    NotSymmetric(String),
    /// One move or information set tells apart too many of the interchangeable items at once.
    #[error(
        "a move or information set has more than {MOST_RELABELLINGS} relabellings; declare smaller \
         classes of interchangeable items"
    )]
    TooManyRelabellings,
}

crate::debug_as_display!(FlawKind);

/// What to do about probabilities whose `total` is so near to 1 that they were rounded.
fn advice_on_total(total: &Rational) -> String {
    let miss = (total - 1).abs().to_f64();
    if miss > 1e-6 {
        return String::new();
    }
    format!(
        "; they miss it by {miss:.1e}, as inexact floats do, and must be exact: \
         use Rational::new, or convert floats with Rational::from_probabilities"
    )
}

/// Whether the probabilities are stored over one denominator, which their numerators share out.
/// Most games' are, and this is far quicker than adding fractions.
#[inline]
fn are_shares_of_one<A>(outcomes: &[(A, Rational)]) -> bool {
    let Some((_, whole)) = outcomes.first().and_then(|(_, odds)| odds.stored_pair()) else {
        return false;
    };
    let mut left = whole;
    for (_, odds) in outcomes {
        match odds.stored_pair() {
            Some((share, denominator)) if denominator == whole && (0..=left).contains(&share) => {
                left -= share;
            }
            _ => return false,
        }
    }
    left == 0
}

impl FlawKind {
    /// What keeps `outcomes` from being a probability distribution, if anything does.
    #[inline]
    pub fn of_odds<A>(outcomes: &[(A, Rational)]) -> Option<Self> {
        if are_shares_of_one(outcomes) {
            None
        } else {
            Self::of_unlike_odds(outcomes)
        }
    }

    #[inline(never)]
    fn of_unlike_odds<A>(outcomes: &[(A, Rational)]) -> Option<Self> {
        if outcomes.is_empty() {
            return Some(Self::DeadEnd);
        }
        if let Some((_, odds)) = outcomes.iter().find(|(_, odds)| odds.is_negative()) {
            return Some(Self::NegativeOdds(odds.clone()));
        }
        let total: Rational = outcomes.iter().map(|(_, odds)| odds).sum();
        (total != Rational::ONE).then_some(Self::OddsSum(total))
    }
}
