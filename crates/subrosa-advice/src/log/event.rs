//! What can happen at a table. Seats count from 0.

use subrosa_games::Seats;
use subrosa_games::secret_hitler::{Hand, Policy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Proposal {
        leader: usize,
        team: Seats,
    },
    /// These seats approved a team, or voted ja.
    Vote(Seats),
    /// A mission had this many fail cards.
    Fails(usize),
    /// A seat used an office or a power on another.
    Naming {
        power: Power,
        seat: usize,
        target: usize,
    },
    Enactment(Policy),
    Chaos(Policy),
    VetoProposed,
    VetoAccepted,
    VetoRefused,
    HitlerElected,
    HitlerExecuted,
    /// A seat told the table this, which may be a lie.
    Claim(usize, Secret),
    /// A seat truly saw or did this. The table does not know.
    Note(usize, Secret),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Power {
    Assassination,
    Nomination,
    /// Secret Hitler's investigation, or the Lady of the Lake.
    Investigation,
    SpecialElection,
    Execution,
}

/// Something that one seat alone saw or did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Secret {
    /// The president's three cards, or the chancellor's two.
    Hand(Hand),
    /// The two cards that the president passed.
    Passed(Hand),
    /// The top three cards, from the top.
    Peek([Policy; 3]),
    Side {
        target: usize,
        is_evil: bool,
    },
    MissionCard {
        is_fail: bool,
    },
}

/// The number of cards in a hand.
pub(crate) fn size(hand: Hand) -> u8 {
    hand.liberal + hand.fascist
}

/// The hand of `size` cards that has this many liberal ones.
pub(crate) fn hand_of(liberal: u8, size: u8) -> Hand {
    Hand {
        liberal,
        fascist: size - liberal,
    }
}

/// A hand less one of its cards.
pub(crate) fn without(hand: Hand, card: Policy) -> Hand {
    hand_of(
        hand.liberal - u8::from(card == Policy::Liberal),
        size(hand) - 1,
    )
}

/// `FLF`.
pub(crate) fn letters(cards: [Policy; 3]) -> String {
    let letter = |card| if card == Policy::Liberal { 'L' } else { 'F' };
    cards.into_iter().map(letter).collect()
}
