//! The events that a state hashes in place of keeping its history.
//!
//! An event's number has only to differ from the others that could happen at the same moment.
//! Stored labels hold the hashes, so the numbers can never change.

use super::{Hand, Policy, State};
use crate::Seats;
use crate::digest::stir;

/// What the whole table sees.
#[derive(Clone, Copy)]
pub(super) enum Public {
    /// The president named this seat: to be chancellor or president, or to investigate or execute.
    Named(u8),
    /// These seats voted ja.
    Vote(Seats),
    Enacted(Policy),
    VetoProposed,
    VetoRefused,
    VetoAccepted,
}

/// What one seat alone sees or does.
#[derive(Clone, Copy)]
pub(super) enum Private {
    /// It drew these cards, or was passed them.
    Held(Hand),
    /// It discarded this copy of this policy.
    Discarded(Policy, u8),
    /// It enacted this copy of a policy. The policy itself is public.
    EnactedCopy(u8),
    Peeked([Policy; 3]),
    /// It investigated a seat of this party.
    Party(Policy),
}

impl Public {
    #[inline(always)]
    fn number(self) -> u64 {
        match self {
            Self::Named(seat) => seat.into(),
            Self::Vote(ja) => ja.0.into(),
            Self::Enacted(policy) => bit(policy),
            // The chancellor might have enacted either policy instead, which are 0 and 1.
            Self::VetoProposed => 2,
            Self::VetoRefused => 0,
            Self::VetoAccepted => 1,
        }
    }
}

impl Private {
    #[inline(always)]
    fn number(self) -> u64 {
        match self {
            Self::Held(hand) => hand.liberal.into(),
            Self::Discarded(policy, copy) => (u64::from(copy) << 1) | bit(policy),
            Self::EnactedCopy(copy) => copy.into(),
            Self::Peeked([top, middle, last]) => (bit(top) << 2) | (bit(middle) << 1) | bit(last),
            Self::Party(party) => bit(party),
        }
    }
}

#[inline(always)]
fn bit(policy: Policy) -> u64 {
    match policy {
        Policy::Liberal => 0,
        Policy::Fascist => 1,
    }
}

impl State {
    /// Adds an event to the public history.
    #[inline(always)]
    pub(super) fn announce(&mut self, event: Public) {
        self.public.add(event.number());
    }

    /// Adds an event to what `seat` alone knows.
    #[inline(always)]
    pub(super) fn tell(&mut self, seat: u8, event: Private) {
        let private = &mut self.private[usize::from(seat)];
        *private = stir(*private, event.number());
    }
}
