//! Policies, hands and the deck.

use std::fmt;

use subrosa_core::{Random, Rational};

use crate::resistance::binomial;

pub(super) const LIBERAL_CARDS: u8 = 6;
pub(super) const FASCIST_CARDS: u8 = 11;
/// The cards that a president draws, or peeks at.
pub(super) const HAND_SIZE: u8 = 3;

/// A policy card, or a party.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Policy {
    /// Liberal.
    Liberal,
    /// Fascist.
    Fascist,
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Liberal {
            "liberal"
        } else {
            "fascist"
        })
    }
}

/// Some cards, in no order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Hand {
    /// The liberal cards.
    pub liberal: u8,
    /// The fascist cards.
    pub fascist: u8,
}

impl Hand {
    /// One card.
    #[inline]
    pub(super) fn of(policy: Policy) -> Self {
        Self {
            liberal: u8::from(policy == Policy::Liberal),
            fascist: u8::from(policy == Policy::Fascist),
        }
    }

    /// One of the cards, uniformly at random.
    #[inline]
    pub(super) fn pick(self, random: &mut Random) -> Policy {
        if random.below(self.len().into()) < self.liberal.into() {
            Policy::Liberal
        } else {
            Policy::Fascist
        }
    }

    /// These cards less one, if they hold it.
    #[inline]
    pub(super) fn without(self, policy: Policy) -> Self {
        self.less(Self::of(policy))
    }

    #[inline]
    pub(super) fn len(self) -> u8 {
        self.liberal + self.fascist
    }

    /// The cards, liberal first.
    #[inline]
    pub fn cards(self) -> impl Iterator<Item = Policy> {
        (0..self.len()).map(move |index| {
            if index < self.liberal {
                Policy::Liberal
            } else {
                Policy::Fascist
            }
        })
    }

    #[inline]
    pub(super) fn count(&mut self, policy: Policy) -> &mut u8 {
        if policy == Policy::Liberal {
            &mut self.liberal
        } else {
            &mut self.fascist
        }
    }

    /// These cards less `others`.
    #[inline]
    pub(super) fn less(self, others: Self) -> Self {
        Self {
            liberal: self.liberal.saturating_sub(others.liberal),
            fascist: self.fascist.saturating_sub(others.fascist),
        }
    }

    /// The whole deck of the published rules, less these cards.
    #[inline]
    #[must_use]
    pub fn rest_of_deck(self) -> Self {
        let whole = Self {
            liberal: LIBERAL_CARDS,
            fascist: FASCIST_CARDS,
        };
        whole.less(self)
    }
}

impl FromIterator<Policy> for Hand {
    #[inline]
    fn from_iter<I: IntoIterator<Item = Policy>>(cards: I) -> Self {
        let mut hand = Self::default();
        for card in cards.into_iter().map(Self::of) {
            hand.liberal += card.liberal;
            hand.fascist += card.fascist;
        }
        hand
    }
}

/// Writes `LFF`.
impl fmt::Display for Hand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&letters(self.cards()))
    }
}

pub(super) fn letters(cards: impl IntoIterator<Item = Policy>) -> String {
    cards
        .into_iter()
        .map(|card| if card == Policy::Liberal { 'L' } else { 'F' })
        .collect()
}

/// The draw pile. The discards are all the other cards that are not enacted or in hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Deck {
    cards: Hand,
    /// The top cards that a peek has fixed, and that are still there.
    top: [Option<Policy>; 3],
}

impl Deck {
    #[inline]
    pub(super) fn shuffled(cards: Hand) -> Self {
        Self {
            cards,
            top: [None; 3],
        }
    }

    #[inline]
    pub(super) fn len(self) -> u8 {
        self.cards.len()
    }

    /// Calls `visit` with each hand that the top `size` cards can be, and its probability.
    #[inline]
    pub(super) fn hands(self, size: u8, mut visit: impl FnMut(Hand, Rational)) {
        let fixed: Hand = self.top[..size.into()].iter().flatten().copied().collect();
        let liberal = usize::from(self.cards.liberal - fixed.liberal);
        let fascist = usize::from(self.cards.fascist - fixed.fascist);
        let unknown = size - fixed.len();
        let ways = |liberals: u8| {
            binomial(liberal, liberals.into()) * binomial(fascist, (unknown - liberals).into())
        };
        let total = (0..=unknown).map(ways).sum();
        for liberals in (0..=unknown).filter(|&liberals| ways(liberals) > 0) {
            visit(
                Hand {
                    liberal: fixed.liberal + liberals,
                    fascist: fixed.fascist + unknown - liberals,
                },
                Rational::new(ways(liberals), total),
            );
        }
    }

    /// Calls `visit` with each order that the top three can have, and its probability. A game has
    /// one peek, so none of them is fixed yet.
    pub(super) fn orders(self, mut visit: impl FnMut([Policy; 3], Rational)) {
        self.hands(HAND_SIZE, |hand, probability| {
            // An order has a bit for each place, which is set where the card is liberal.
            let orders =
                (0..1_u8 << HAND_SIZE).filter(|bits| bits.count_ones() == u32::from(hand.liberal));
            let each = probability / Rational::from(orders.clone().count());
            for bits in orders {
                let card = |place| match (bits >> place) & 1 {
                    1 => Policy::Liberal,
                    _ => Policy::Fascist,
                };
                visit(std::array::from_fn(card), each.clone());
            }
        });
    }

    /// Draws what the top `N` cards are, and leaves them there.
    #[inline]
    pub(super) fn reveal<const N: usize>(self, random: &mut Random) -> [Policy; N] {
        let mut unseen = self.cards;
        // Fixed cards lie above all others.
        std::array::from_fn(|place| {
            let card = self.top[place].unwrap_or_else(|| unseen.pick(random));
            unseen = unseen.without(card);
            card
        })
    }

    #[inline]
    pub(super) fn fix(&mut self, top: [Policy; 3]) {
        self.top = top.map(Some);
    }

    /// Removes one card or three from the top.
    #[inline]
    pub(super) fn take(&mut self, hand: Hand) {
        self.cards = Hand {
            liberal: self.cards.liberal - hand.liberal,
            fascist: self.cards.fascist - hand.fascist,
        };
        self.top = if hand.len() == 1 {
            [self.top[1], self.top[2], None]
        } else {
            [None; 3]
        };
    }
}
