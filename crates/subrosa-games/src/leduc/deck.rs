//! The cards, and their names.

use crate::setup::{SetupError, within};

/// A set of cards has a bit for each.
pub(super) type Cards = u128;

const MOST_CARDS: usize = Cards::BITS as usize;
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
