//! Roles, moves, and what a seat sees of a move.

use std::fmt;

use super::cards::letters;
use super::{Hand, Policy};
use crate::Seats;

/// A secret role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// Knows nobody.
    Liberal,
    /// Knows every role.
    Fascist,
    /// Knows the fascist at a table of five or six, and otherwise nobody.
    Hitler,
}

impl Role {
    /// The role of `seat` under a deal of the fascists besides Hitler, and Hitler.
    #[inline]
    pub(super) fn under((fascists, hitler): (Seats, usize), seat: usize) -> Self {
        match seat {
            _ if seat == hitler => Self::Hitler,
            _ if fascists.contains(seat) => Self::Fascist,
            _ => Self::Liberal,
        }
    }

    /// The party that an investigation shows.
    #[inline]
    pub fn party(self) -> Policy {
        if self == Self::Liberal {
            Policy::Liberal
        } else {
            Policy::Fascist
        }
    }
}

/// Writes the name in lower case.
impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// A move in Secret Hitler. Seats count from 0, and are displayed from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Chance deals the next seat this role.
    Deal(Role),
    /// Chance shuffles the discards into the deck.
    Shuffle,
    /// Chance gives the president three cards.
    Draw(Hand),
    /// Chance turns the top card after three failed governments.
    Chaos(Policy),
    /// Chance shows the president the top three cards, from the top.
    Peek([Policy; 3]),
    /// The president nominates a chancellor.
    Nominate(u8),
    /// A vote for the government.
    Ja,
    /// A vote against it.
    Nein,
    /// The president discards a card. The number tells apart cards of one kind, from 0.
    Discard(Policy, u8),
    /// The chancellor enacts a card. The number tells apart cards of one kind, from 0.
    Enact(Policy, u8),
    /// The chancellor proposes a veto.
    Veto,
    /// The president agrees to it.
    AcceptVeto,
    /// The president refuses it, and the chancellor must enact.
    RefuseVeto,
    /// The president learns a seat's party.
    Investigate(u8),
    /// The president names the next president.
    SpecialElection(u8),
    /// The president executes a seat.
    Execute(u8),
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = |seat: &u8| u32::from(*seat) + 1;
        match self {
            Self::Deal(role) => write!(f, "deal {role}"),
            Self::Shuffle => write!(f, "shuffle"),
            Self::Draw(hand) => write!(f, "draw {hand}"),
            Self::Chaos(policy) => write!(f, "chaos {policy}"),
            Self::Peek(top) => write!(f, "peek {}", letters(*top)),
            Self::Nominate(seat) => write!(f, "nominate {}", number(seat)),
            Self::Ja => write!(f, "ja"),
            Self::Nein => write!(f, "nein"),
            Self::Discard(policy, _) => write!(f, "discard {policy}"),
            Self::Enact(policy, _) => write!(f, "enact {policy}"),
            Self::Veto => write!(f, "veto"),
            Self::AcceptVeto => write!(f, "accept veto"),
            Self::RefuseVeto => write!(f, "refuse veto"),
            Self::Investigate(seat) => write!(f, "investigate {}", number(seat)),
            Self::SpecialElection(seat) => write!(f, "special election {}", number(seat)),
            Self::Execute(seat) => write!(f, "execute {}", number(seat)),
        }
    }
}

/// What a seat sees of a move in Secret Hitler. Every seat notices every move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Observation {
    /// A role was dealt face down.
    Deal,
    /// The last role was dealt.
    Role {
        /// The seat's own.
        role: Role,
        /// The fascists besides Hitler, and Hitler, if the seat knows them.
        team: Option<(Seats, u8)>,
    },
    /// A move that everyone sees whole, or a card move of this seat's own.
    Move(Action),
    /// A vote was cast.
    Vote {
        /// The vote, if it was this seat's.
        own: Option<Action>,
        /// After the last vote, the seats that voted ja.
        ja: Option<Seats>,
    },
    /// The president drew three cards, which the president sees.
    Draw(Option<Hand>),
    /// Another seat discarded, and passed two cards, which the chancellor sees.
    Pass(Option<Hand>),
    /// Another seat enacted this policy.
    Enact(Policy),
    /// The president peeked at three cards, which the president sees.
    Peek(Option<[Policy; 3]>),
    /// The president investigated this seat, and sees its party.
    Investigate(u8, Option<Policy>),
}
