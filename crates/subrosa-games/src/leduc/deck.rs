//! The cards, and their names.

use subrosa_core::Rational;

use super::Action;
use crate::setup::{SetupError, within};

const MOST_CARDS: usize = 128;
const SUITS: [&str; 4] = ["spades", "hearts", "diamonds", "clubs"];
const RANKS: [(char, &str); 13] = [
    ('2', "Two"),
    ('3', "Three"),
    ('4', "Four"),
    ('5', "Five"),
    ('6', "Six"),
    ('7', "Seven"),
    ('8', "Eight"),
    ('9', "Nine"),
    ('T', "Ten"),
    ('J', "Jack"),
    ('Q', "Queen"),
    ('K', "King"),
    ('A', "Ace"),
];
/// The place of the jack in [`RANKS`].
const JACK: usize = 9;

/// One card of each rank in each suit, numbered by rank and then by suit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Deck {
    ranks: u8,
    suits: u8,
}

impl Deck {
    pub(super) const STANDARD: Self = Self { ranks: 3, suits: 2 };

    pub(super) fn new(ranks: usize, suits: usize) -> Result<Self, SetupError> {
        let suits = within("suits", suits, 1..=SUITS.len())?;
        let ranks = within("ranks", ranks, 1..=MOST_CARDS / usize::from(suits))?;
        Ok(Self { ranks, suits })
    }

    #[inline]
    pub(super) fn size(self) -> u8 {
        self.ranks * self.suits
    }

    #[inline]
    pub(super) fn rank(self, card: u8) -> u8 {
        card / self.suits
    }

    /// Pushes the deal of each card that is not `dealt` yet, with its probability.
    #[inline]
    pub(super) fn deals(self, dealt: &[u8], deals: &mut Vec<(Action, Rational)>) {
        let count = self.size() - dealt.len() as u8;
        if u32::from(self.size()) > u64::BITS {
            return self.deals_past_a_word(dealt, count, deals);
        }
        // Taking the cards from a word of bits needs no branch that depends on the deal.
        let mut left = u64::MAX;
        for card in dealt {
            left &= !(1 << card);
        }
        deals.extend((0..count).map(move |_| {
            let card = left.trailing_zeros() as u8;
            left &= left - 1;
            (Action::Deal(card), Rational::new(1, count.into()))
        }));
    }

    #[cold]
    fn deals_past_a_word(self, dealt: &[u8], count: u8, deals: &mut Vec<(Action, Rational)>) {
        let left = (0..self.size()).filter(|card| !dealt.contains(card));
        deals.extend(left.map(|card| (Action::Deal(card), Rational::new(1, count.into()))));
    }

    /// A card's short form, such as `Qh`.
    pub(super) fn label(self, card: u8) -> String {
        if card >= self.size() {
            return "?".to_owned();
        }
        let mut label = match self.usual_rank(card) {
            Some((letter, _)) => letter.to_string(),
            None => (self.rank(card) + 1).to_string(),
        };
        label += &self.suit(card)[..1];
        label
    }

    /// A card's name, such as `Queen of hearts`.
    pub(super) fn name(self, card: u8) -> String {
        match self.usual_rank(card) {
            Some((_, rank)) => format!("{rank} of {}", self.suit(card)),
            None => format!("{} of {}", self.rank(card) + 1, self.suit(card)),
        }
    }

    fn suit(self, card: u8) -> &'static str {
        SUITS[usize::from(card % self.suits)]
    }

    /// A card's rank in the usual deck, unless this one has more ranks. They start at the jack, or
    /// as much lower as lets them end at the ace.
    fn usual_rank(self, card: u8) -> Option<(char, &'static str)> {
        let lowest = RANKS.len().checked_sub(self.ranks.into())?.min(JACK);
        RANKS.get(lowest + usize::from(self.rank(card))).copied()
    }
}
