//! The start of a proposal: the score, the leader and the public belief.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::roles::{PAIRS, SEATS, TEAMS, TRIPLES};
use crate::{Belief, DeepRoleError};

/// The missions that a side needs to win.
const MAJORITY: usize = 3;
/// The proposals that a round may have. Evil wins if the last is rejected.
const PROPOSALS: usize = 5;
pub(crate) const STAGES: usize = SCORES.len() * PROPOSALS;
/// Each score comes after those that it leads to.
const SCORES: [(u8, u8); 9] = [
    (2, 2),
    (2, 1),
    (1, 2),
    (2, 0),
    (1, 1),
    (0, 2),
    (1, 0),
    (0, 1),
    (0, 0),
];

/// The missions that have succeeded and failed, and this round's rejections. It is written `2-1-4`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "[usize; 3]", try_from = "[usize; 3]")]
pub struct Stage {
    successes: u8,
    fails: u8,
    rejections: u8,
}

impl Stage {
    /// The first proposal of a game.
    pub const OPENING: Self = Self {
        successes: 0,
        fails: 0,
        rejections: 0,
    };

    /// A stage of a game that is not over.
    ///
    /// # Errors
    ///
    /// With more than 2 successes, 2 fails or 4 rejections.
    pub fn new(successes: usize, fails: usize, rejections: usize) -> Result<Self, DeepRoleError> {
        let is_open = successes < MAJORITY && fails < MAJORITY && rejections < PROPOSALS;
        DeepRoleError::require(
            is_open,
            "a stage",
            "at most 2 successes, 2 fails and 4 rejections",
        )?;
        Ok(Self {
            successes: successes as u8,
            fails: fails as u8,
            rejections: rejections as u8,
        })
    }

    /// All 45 in the order of training, which puts each after those that it leads to.
    pub fn all() -> impl ExactSizeIterator<Item = Self> + Clone {
        (0..STAGES).map(|index| {
            let (successes, fails) = SCORES[index / PROPOSALS];
            Self {
                successes,
                fails,
                rejections: (PROPOSALS - 1 - index % PROPOSALS) as u8,
            }
        })
    }

    /// The missions that have succeeded.
    pub fn successes(self) -> usize {
        self.successes.into()
    }

    /// The missions that have failed.
    pub fn fails(self) -> usize {
        self.fails.into()
    }

    /// The proposals rejected in this round.
    pub fn rejections(self) -> usize {
        self.rejections.into()
    }

    /// Its place in [`all`](Self::all).
    pub(crate) fn index(self) -> usize {
        let score = (self.successes, self.fails);
        let later_scores = SCORES.iter().take_while(|&&other| other != score).count();
        later_scores * PROPOSALS + (PROPOSALS - 1 - self.rejections())
    }

    /// Whether one more success would bring the assassination.
    #[inline(always)]
    pub(crate) fn may_end_in_assassination(self) -> bool {
        self.successes() + 1 == MAJORITY
    }

    pub(crate) fn teams(self) -> &'static [u8; TEAMS] {
        teams_of_round(self.successes() + self.fails())
    }

    /// The stage after a mission with so many fail cards, or after a rejection for `None`, if
    /// there is another proposal.
    pub(crate) fn after(self, fail_cards: Option<usize>) -> Option<Self> {
        match fail_cards {
            None => Self::new(self.successes(), self.fails(), self.rejections() + 1),
            Some(0) => Self::new(self.successes() + 1, self.fails(), 0),
            Some(_) => Self::new(self.successes(), self.fails() + 1, 0),
        }
        .ok()
    }
}

/// The missions take 2, 3, 2, 3 and 3 players.
pub(crate) fn teams_of_round(round: usize) -> &'static [u8; TEAMS] {
    if matches!(round, 0 | 2) {
        &PAIRS
    } else {
        &TRIPLES
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}-{}", self.successes, self.fails, self.rejections)
    }
}

impl From<Stage> for [usize; 3] {
    fn from(stage: Stage) -> Self {
        [stage.successes(), stage.fails(), stage.rejections()]
    }
}

impl TryFrom<[usize; 3]> for Stage {
    type Error = DeepRoleError;

    fn try_from([successes, fails, rejections]: [usize; 3]) -> Result<Self, DeepRoleError> {
        Self::new(successes, fails, rejections)
    }
}

/// All that is public when a leader is about to propose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Situation {
    pub(crate) stage: Stage,
    pub(crate) leader: usize,
    pub(crate) belief: Belief,
}

impl Situation {
    /// The situation in which `leader`, counted from 0, is to propose.
    ///
    /// # Errors
    ///
    /// If `leader` is past the fifth seat.
    pub fn new(stage: Stage, leader: usize, belief: Belief) -> Result<Self, DeepRoleError> {
        DeepRoleError::require(leader < SEATS, "the leader", "from 0 to 4")?;
        Ok(Self {
            stage,
            leader,
            belief,
        })
    }

    /// The start of a game.
    pub fn opening() -> Self {
        Self {
            stage: Stage::OPENING,
            leader: 0,
            belief: Belief::uniform(),
        }
    }

    /// The stage.
    pub fn stage(&self) -> Stage {
        self.stage
    }

    /// The leader's seat.
    pub fn leader(&self) -> usize {
        self.leader
    }

    /// The public belief.
    pub fn belief(&self) -> &Belief {
        &self.belief
    }
}
