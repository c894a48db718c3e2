//! The deck from one shuffle to the next, as one seat saw it, and drawing the cards that it did
//! not.
//!
//! Between two shuffles the deck's contents are public. Under uniform play a hand is split into
//! discards and an enactment at random, so the unseen cards are exchangeable. A draw therefore pins
//! the cards that were seen to places in the pile, and shuffles the rest. Only a hand that overlaps
//! the seat's own peek has to be drawn by rejection.

use subrosa_core::Random;

use super::cards::{FASCIST_CARDS, LIBERAL_CARDS};
use super::{Hand, Policy};

const DECK: usize = (LIBERAL_CARDS + FASCIST_CARDS) as usize;
/// A true view fits at worst about one try in a hundred. An edited one may fit none.
const MOST_TRIES: usize = 100_000;
/// The ways to split a hand into a first discard, a second discard and the card that is enacted.
const ORDERS: [[usize; 3]; 6] = [
    [0, 1, 2],
    [0, 2, 1],
    [1, 0, 2],
    [1, 2, 0],
    [2, 0, 1],
    [2, 1, 0],
];

/// What one seat knows of the draw pile between two shuffles.
#[derive(Clone, Debug)]
pub(super) struct Pile {
    /// The cards that are not pinned to a place.
    unseen: Hand,
    /// By place from the top, the cards seen in a peek or turned by chaos.
    seen: [Option<Policy>; DECK],
    hands: Vec<Dealt>,
    drawn: usize,
    /// The places that a draw must fill: those drawn, and any peeked at.
    needed: usize,
}

/// A hand that a president drew.
#[derive(Clone, Copy, Debug)]
struct Dealt {
    /// The place of its first card in the pile.
    first: usize,
    /// What was seen of the first discard, the second, and the last card.
    seen: [Option<Policy>; 3],
    overlaps_peek: bool,
}

/// A pile in order, and for each hand's first place the president's discard.
#[derive(Clone, Copy)]
pub(super) struct Order {
    pub(super) cards: [Policy; DECK],
    pub(super) discards: [Policy; DECK],
}

impl Pile {
    /// A freshly shuffled pile of these cards.
    pub(super) fn of(cards: Hand) -> Self {
        Self {
            unseen: cards,
            seen: [None; DECK],
            hands: Vec::new(),
            drawn: 0,
            needed: 0,
        }
    }

    pub(super) fn deal_hand(&mut self) {
        let overlaps_peek = self.seen[self.drawn].is_some();
        self.hands.push(Dealt {
            first: self.drawn,
            seen: [None; 3],
            overlaps_peek,
        });
        self.drawn += 3;
        self.needed = self.needed.max(self.drawn);
    }

    /// Notes cards of the latest hand, from its last back, unless as many are known already.
    pub(super) fn note(&mut self, cards: impl IntoIterator<Item = Policy>) {
        if let Some(Dealt {
            seen: seen @ [_, _, None],
            overlaps_peek,
            ..
        }) = self.hands.last_mut()
        {
            for (seen, card) in seen.iter_mut().rev().zip(cards) {
                *seen = Some(card);
                if !*overlaps_peek {
                    self.unseen = self.unseen.without(card);
                }
            }
        }
    }

    /// Notes a card that chaos turned from the top.
    pub(super) fn turn(&mut self, card: Policy) {
        self.pin(self.drawn, card);
        self.drawn += 1;
        self.needed = self.needed.max(self.drawn);
    }

    /// Notes a peek, whose cards only the president sees.
    pub(super) fn peek(&mut self, top: Option<[Policy; 3]>) {
        for (place, card) in (self.drawn..).zip(top.into_iter().flatten()) {
            self.pin(place, card);
        }
        self.needed = self.drawn + 3;
    }

    fn pin(&mut self, place: usize, card: Policy) {
        if self.seen[place].replace(card).is_none() {
            self.unseen = self.unseen.without(card);
        }
    }

    /// A random order of the pile that fits what was seen.
    #[inline]
    pub(super) fn draw(&self, random: &mut Random) -> Order {
        let mut order = Order {
            cards: [Policy::Fascist; DECK],
            discards: [Policy::Fascist; DECK],
        };
        for _ in 0..MOST_TRIES {
            // The places of each hand's first discard, second discard and last card.
            let mut pinned = self.seen;
            let mut places = [[0; 3]; DECK / 3];
            for (hand, places) in self.hands.iter().zip(&mut places) {
                *places = random.pick(&ORDERS).map(|offset| hand.first + offset);
                if !hand.overlaps_peek {
                    for (&place, card) in places.iter().zip(hand.seen) {
                        pinned[place] = card;
                    }
                }
            }
            let mut unseen = self.unseen;
            for (card, pinned) in order.cards.iter_mut().zip(pinned).take(self.needed) {
                // Which places are pinned is random, so this picks for all of them and does not
                // branch.
                let picked = unseen.pick(random);
                *card = pinned.unwrap_or(picked);
                unseen = std::hint::select_unpredictable(
                    pinned.is_some(),
                    unseen,
                    unseen.without(picked),
                );
            }
            let mut fits = true;
            for (hand, places) in self.hands.iter().zip(places) {
                order.discards[hand.first] = order.cards[places[0]];
                let agrees = |(&place, seen): (&usize, Option<Policy>)| {
                    seen.is_none_or(|card| card == order.cards[place])
                };
                fits &= !hand.overlaps_peek || places.iter().zip(hand.seen).all(agrees);
            }
            if fits {
                break;
            }
        }
        order
    }
}
