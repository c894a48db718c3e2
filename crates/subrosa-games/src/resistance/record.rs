//! What the two sides know.

use std::hash::{Hash, Hasher};

use super::table::MAX_MISSIONS;
use crate::Seats;

/// The teams sent so far, and their results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Record {
    /// The team of each mission, with `FAILED` if it failed. The rest are empty.
    teams: [u16; MAX_MISSIONS],
    pub(super) passes: u8,
    pub(super) fails: u8,
}

const FAILED: u16 = 1 << 15;

impl Record {
    pub(super) const EMPTY: Self = Self {
        teams: [0; MAX_MISSIONS],
        passes: 0,
        fails: 0,
    };

    #[inline]
    pub(super) fn len(&self) -> usize {
        usize::from(self.passes + self.fails)
    }

    /// The missions of the side that has won more.
    #[inline]
    pub(super) fn leading_score(&self) -> usize {
        self.passes.max(self.fails).into()
    }

    /// Whether `team` holds every member of a team that failed.
    #[inline]
    pub(super) fn holds_failed_team(&self, team: Seats) -> bool {
        self.missions()
            .any(|(earlier, failed)| failed && earlier.intersection(team) == earlier)
    }

    #[inline]
    pub(super) fn push(&mut self, team: Seats, failed: bool) {
        self.teams[self.len()] = team.0 | if failed { FAILED } else { 0 };
        self.fails += u8::from(failed);
        self.passes += u8::from(!failed);
    }

    pub(super) fn missions(&self) -> impl ExactSizeIterator<Item = (Seats, bool)> {
        self.teams[..self.len()]
            .iter()
            .map(|&team| (Seats(team & !FAILED), team & FAILED != 0))
    }
}

impl Hash for Record {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.teams[..self.len()].hash(state);
    }
}

/// What the side to move knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Infoset {
    pub(super) record: Record,
    /// The team on its way and the spies, if the Spies are to move.
    pub(super) secret: Option<(Seats, Seats)>,
}

impl Infoset {
    /// The Resistance's set after these teams and whether each failed. For the Spies' set, give
    /// the team on its way and the spies too. Missions past the 31st are ignored.
    pub fn new(
        missions: impl IntoIterator<Item = (Seats, bool)>,
        team_and_spies: Option<(Seats, Seats)>,
    ) -> Self {
        let mut record = Record::EMPTY;
        for (team, failed) in missions.into_iter().take(MAX_MISSIONS) {
            record.push(team, failed);
        }
        Self {
            record,
            secret: team_and_spies,
        }
    }

    /// Each finished mission's team, and whether it failed.
    pub fn missions(&self) -> impl ExactSizeIterator<Item = (Seats, bool)> {
        self.record.missions()
    }

    /// For the Spies, the team on which they now decide.
    pub fn team(&self) -> Option<Seats> {
        self.secret.map(|(team, _)| team)
    }

    /// For the Spies, their seats. Under symmetry, those are the first of each class.
    pub fn spies(&self) -> Option<Seats> {
        self.secret.map(|(_, spies)| spies)
    }
}
