//! A position in Secret Hitler, and what one seat knows of it.

use super::cards::Deck;
use super::{HITLER_ZONE, Hand, MAX_SEATS, Role};
use crate::Seats;
use crate::digest::Digest;

/// What comes next in a game. It is shared with the reader of table logs, and is no part of the API.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    Vote,
    Nominate,
    Discard,
    Enact,
    /// The president answers a veto.
    Veto,
    /// The chancellor's veto was refused.
    MustEnact,
    Investigate,
    SpecialElection,
    Execute,
    Deal,
    Draw,
    Chaos,
    Peek,
    Over(Ending),
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ending {
    LiberalPolicies,
    HitlerKilled,
    FascistPolicies,
    HitlerElected,
}

/// A position in [`SecretHitler`](super::SecretHitler).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub(super) phase: Phase,
    /// Whether a shuffle comes before `phase`.
    pub(super) shuffle: bool,
    /// The seat to move, or to be dealt to.
    pub(super) mover: u8,
    pub(super) president: u8,
    pub(super) chancellor: u8,
    /// The last president in the regular rotation.
    pub(super) rotation: u8,
    pub(super) tracker: u8,
    pub(super) hitler: u8,
    /// The fascists besides Hitler.
    pub(super) fascists: Seats,
    pub(super) alive: Seats,
    pub(super) investigated: Seats,
    /// Those who have voted ja so far in this election.
    pub(super) ja: Seats,
    /// The last elected government, each as a set of one or none.
    pub(super) last_president: Seats,
    pub(super) last_chancellor: Seats,
    /// Every card of the game.
    pub(super) cards: Hand,
    pub(super) enacted: Hand,
    pub(super) hand: Hand,
    pub(super) deck: Deck,
    pub(super) public: Digest,
    /// For each seat, a hash of what it alone has seen and done since the deal.
    pub(super) private: [u64; MAX_SEATS],
}

/// The value of `State::hitler` until that role is dealt.
pub(super) const NOBODY: u8 = u8::MAX;

impl State {
    /// The role of `seat`, once the deal is complete.
    #[inline]
    pub fn role(&self, seat: usize) -> Role {
        Role::under(self.deal(), seat)
    }

    /// The policies on the board.
    #[inline]
    pub fn enacted(&self) -> Hand {
        self.enacted
    }

    /// The election tracker, from 0 to 2 between rounds.
    #[inline]
    pub fn tracker(&self) -> usize {
        self.tracker.into()
    }

    /// The seats that have not been executed.
    #[inline]
    pub fn alive(&self) -> Seats {
        self.alive
    }

    /// The president, or the candidate for it.
    #[inline]
    pub fn president(&self) -> usize {
        self.president.into()
    }

    /// The chancellor, or the latest candidate for it.
    #[inline]
    pub fn chancellor(&self) -> usize {
        self.chancellor.into()
    }

    /// The fascists besides Hitler, and Hitler, once the deal is complete.
    #[inline]
    pub fn deal(&self) -> (Seats, usize) {
        (self.fascists, self.hitler.into())
    }

    /// Whether the next move is a vote.
    #[inline]
    pub fn is_voting(&self) -> bool {
        self.phase == Phase::Vote
    }

    /// The cards in the draw pile.
    pub fn deck_size(&self) -> usize {
        self.deck.len().into()
    }

    /// The cards that are not on the board, which is what a shuffle puts in the draw pile.
    #[inline]
    #[doc(hidden)]
    pub fn unenacted(&self) -> Hand {
        self.cards.less(self.enacted)
    }

    /// Whether the fascists would win by electing Hitler as chancellor.
    #[doc(hidden)]
    #[inline]
    pub fn is_hitler_zone(&self) -> bool {
        self.enacted.fascist >= HITLER_ZONE
    }

    /// What comes next, after any shuffle.
    #[doc(hidden)]
    #[inline]
    pub fn phase(&self) -> Phase {
        self.phase
    }

    /// Whether the same cards are left to draw in both states.
    #[doc(hidden)]
    #[inline]
    pub fn has_same_deck(&self, other: &Self) -> bool {
        self.deck == other.deck
    }

    /// The fascists and Hitler, if `seat` knows them.
    #[inline]
    pub(super) fn team_known_to(&self, seat: usize) -> Option<(Seats, u8)> {
        let knows = match self.role(seat) {
            Role::Liberal => false,
            Role::Fascist => true,
            Role::Hitler => self.fascists.len() == 1,
        };
        knows.then_some((self.fascists, self.hitler))
    }
}

/// What the seat to move knows: its role and team, and digests of what was public and of what it
/// alone has seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Infoset {
    pub(super) role: Role,
    pub(super) team: Option<(Seats, u8)>,
    pub(super) public: Digest,
    pub(super) private: u64,
}

impl Infoset {
    /// The seat's role.
    pub fn role(&self) -> Role {
        self.role
    }

    /// The fascists besides Hitler, and Hitler, if the seat knows them.
    pub fn team(&self) -> Option<(Seats, usize)> {
        self.team
            .map(|(fascists, hitler)| (fascists, hitler.into()))
    }
}
