//! A position in the voting game, and what one seat knows of it.

use super::Role;
use super::lady::Lady;
use crate::Seats;
use crate::digest::Digest;
use crate::seats::MAX_PLAYERS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Phase {
    Deal,
    Propose,
    Vote,
    Mission,
    Inspect,
    Assassinate,
    Over(Ending),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Ending {
    MissionsPassed,
    MissionsFailed,
    FiveRejections,
    MerlinKilled,
}

/// A position in a [`VotingGame`](super::VotingGame).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub(super) phase: Phase,
    /// The seat to move, or to be dealt to.
    pub(super) mover: u8,
    pub(super) leader: u8,
    pub(super) rejections: u8,
    pub(super) passes: u8,
    pub(super) fails: u8,
    pub(super) team: Seats,
    /// Those who have approved, or played a fail, so far in this vote or mission.
    pub(super) marks: Seats,
    pub(super) roles: [Role; MAX_PLAYERS],
    /// For each seat, the missions on which it played a fail.
    pub(super) sabotage: [u32; MAX_PLAYERS],
    pub(super) lady: Lady,
    pub(super) public: Digest,
}

impl State {
    /// The role of `seat`, once the deal is complete.
    pub fn role(&self, seat: usize) -> Role {
        self.roles[seat]
    }

    /// The missions that have passed, and those that have failed.
    #[inline]
    pub fn score(&self) -> (usize, usize) {
        (self.passes.into(), self.fails.into())
    }

    /// The proposals rejected in this round.
    #[inline]
    pub fn rejections(&self) -> usize {
        self.rejections.into()
    }

    #[inline]
    pub(super) fn round(&self) -> usize {
        usize::from(self.passes + self.fails)
    }

    #[inline]
    pub(super) fn begin(&mut self, phase: Phase, mover: u8) {
        self.phase = phase;
        self.mover = mover;
    }

    /// The seats that `seat` is shown at the start.
    #[inline]
    pub(super) fn seen_by(&self, seat: usize, players: usize) -> Seats {
        (0..players)
            .filter(|&other| other != seat && self.roles[seat].sees(self.roles[other]))
            .collect()
    }
}

/// The kinds of move that a seat makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Decision {
    /// To propose a team.
    Proposal,
    /// To approve or reject it.
    Vote,
    /// To play a mission card.
    Card,
    /// To name Merlin.
    Assassination,
    /// To inspect a seat with the Lady of the Lake.
    Inspection,
}

/// What the seat to move knows: its role, the seats it was shown, its own fail cards, what
/// the Lady of the Lake showed it, and a digest of all that was public.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Infoset {
    pub(super) role: Role,
    pub(super) decision: Decision,
    pub(super) seen: Seats,
    pub(super) sabotage: u32,
    /// Whether the seat that it inspected is evil.
    pub(super) found_evil: Option<bool>,
    pub(super) public: Digest,
}

impl Infoset {
    /// The seat's role.
    pub fn role(&self) -> Role {
        self.role
    }

    /// What it has to decide.
    pub fn decision(&self) -> Decision {
        self.decision
    }

    /// The seats that it was shown at the start.
    pub fn seen(&self) -> Seats {
        self.seen
    }
}
