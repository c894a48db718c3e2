//! What the mediator and the adversary know.

use super::MAX_MISSIONS;
use super::deals::{EVIL_ROLES, ROLES};
use super::reports::Reports;
use crate::Seats;

/// The teams so far, and their results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Record {
    /// Those past the last one sent are empty.
    pub(super) teams: [Seats; MAX_MISSIONS],
    /// A bit for each mission that failed.
    pub(super) failed: u16,
    pub(super) finished: u8,
    pub(super) fails: u8,
}

impl Record {
    #[inline]
    pub(super) fn passes(&self) -> u8 {
        self.finished - self.fails
    }

    /// Sends `team` on the next mission.
    #[inline]
    pub(super) fn send(&mut self, team: Seats) {
        self.teams[usize::from(self.finished)] = team;
    }

    /// Notes the result of the team on its way, and returns that team.
    #[inline]
    pub(super) fn finish(&mut self, failed: bool) -> Seats {
        self.failed |= u16::from(failed) << self.finished;
        self.fails += u8::from(failed);
        self.finished += 1;
        self.teams[usize::from(self.finished) - 1]
    }

    /// The team on its way, if there is one.
    fn on_its_way(&self) -> Option<Seats> {
        let team = self.teams.get(usize::from(self.finished));
        team.copied().filter(|team| !team.is_empty())
    }
}

/// What the side to move knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Infoset {
    /// For the adversary, the seats of each evil role.
    pub(super) evil: [Seats; EVIL_ROLES],
    /// For the mediator every seat's, and for the adversary its own.
    pub(super) reports: Reports,
    pub(super) record: Record,
}

impl Infoset {
    /// The reports that the side to move has seen: all of them for the mediator, and the evil
    /// seats' for the adversary.
    pub fn reports(&self) -> Reports {
        self.reports
    }

    /// Each finished mission's team, and whether it failed.
    pub fn missions(&self) -> impl ExactSizeIterator<Item = (Seats, bool)> {
        let record = self.record;
        let finished = 0..usize::from(record.finished);
        finished.map(move |index| (record.teams[index], record.failed >> index & 1 == 1))
    }

    #[inline]
    pub(super) fn relabelled(mut self, image: impl Fn(usize) -> usize) -> Self {
        self.evil = self.evil.map(|seats| seats.relabelled(&image));
        self.reports = self.reports.relabelled(&image);
        for team in self
            .record
            .teams
            .iter_mut()
            .take_while(|team| !team.is_empty())
        {
            *team = team.relabelled(&image);
        }
        self
    }

    /// Such as `minion 1,2; 1 merlin 2,3; 3,4 pass; 1,3,4`.
    pub(super) fn label(&self) -> String {
        let roles = ROLES.into_iter().zip(self.evil);
        let held = roles.filter(|(_, seats)| !seats.is_empty());
        let mut parts: Vec<String> = held
            .map(|(role, seats)| format!("{role} {seats}"))
            .collect();
        let is_before_reports = !parts.is_empty() && self.record == Record::default();
        if !is_before_reports {
            parts.push(self.reports.to_string());
        }
        for (team, failed) in self.missions() {
            parts.push(format!("{team} {}", if failed { "fail" } else { "pass" }));
        }
        parts.extend(self.record.on_its_way().map(|team| team.to_string()));
        parts.join("; ")
    }
}
