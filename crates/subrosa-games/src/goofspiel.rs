//! Goofspiel for two players with hidden bids, with the same trees as OpenSpiel's.
//!
//! The prizes, and each player's hand, are the cards from 1 up. In each round a prize is shown, and
//! both players bid a card for it at once. The higher bid takes it, and on a tie nobody does. The
//! players learn only who took it. The greater sum of prizes wins 1 from the other.
//!
//! The last round leaves no choice, so it has no nodes.

use std::cmp::Ordering;

use subrosa_core::{Game, Rational, Turn};

use crate::setup::{SetupError, within};

/// The bits in which a [`Pile`] holds one card.
const CARD_BITS: u8 = 4;
const CARD_MASK: u8 = (1 << CARD_BITS) - 1;
const MOST_CARDS: usize = u16::BITS as usize;

/// The rules of Goofspiel. The default has four cards, and the prizes in descending order.
///
/// ```
/// use subrosa_games::Goofspiel;
///
/// let form = subrosa_core::compile(&Goofspiel::default())?;
/// assert_eq!(form.summary().nodes, 1_077);
/// # Ok::<(), subrosa_core::GameError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Goofspiel {
    cards: u8,
    order: Order,
}

/// The order in which the prizes are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The highest first.
    #[default]
    Descending,
    /// Chance draws each.
    Random,
}

/// A move in Goofspiel. Cards count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Chance shows this prize.
    Show(u8),
    /// Bid this card.
    Bid(u8),
}

/// Cards that were played, by round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Pile(u64);

impl Pile {
    #[inline]
    fn card(self, round: u8) -> u8 {
        ((self.0 >> (round * CARD_BITS)) as u8 & CARD_MASK) + 1
    }
}

/// A player's cards, or the prizes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Suit {
    played: Pile,
    /// A bit for each card that is not played yet.
    left: u16,
}

impl Suit {
    #[inline]
    fn play(&mut self, round: u8, card: u8) {
        self.played.0 |= u64::from(card - 1) << (round * CARD_BITS);
        self.left &= !(1 << (card - 1));
    }

    /// The cards that are not played yet, lowest first.
    #[inline]
    fn cards_left(self) -> impl Iterator<Item = u8> {
        let mut left = self.left;
        (0..left.count_ones()).map(move |_| {
            let card = left.trailing_zeros() as u8 + 1;
            left &= left - 1;
            card
        })
    }

    #[inline]
    fn highest_left(self) -> u8 {
        (u16::BITS - self.left.leading_zeros()) as u8
    }
}

/// A position in Goofspiel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    prizes: Suit,
    hands: [Suit; 2],
    /// For each player, a bit for each round that they won.
    wins: [u16; 2],
    /// The first player's points less the second's.
    lead: i16,
    round: u8,
    is_shown: bool,
    mover: u8,
}

/// The prizes so far, a player's own bids, and who won each round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Infoset {
    prizes: Pile,
    bids: Pile,
    won: u16,
    lost: u16,
    round: u8,
}

impl Infoset {
    /// The prize that is to be bid for.
    pub fn prize(&self) -> u8 {
        self.prizes.card(self.round)
    }

    /// For each earlier round, its prize, the player's bid, and how that compared with the other's.
    pub fn rounds(&self) -> impl Iterator<Item = (u8, u8, Ordering)> + use<> {
        let known = *self;
        (0..known.round).map(move |round| {
            let result = (known.won >> round & 1).cmp(&(known.lost >> round & 1));
            (known.prizes.card(round), known.bids.card(round), result)
        })
    }
}

impl Goofspiel {
    /// The game with so many `cards` in each hand, and the prizes in descending order.
    ///
    /// ```
    /// use subrosa_games::goofspiel::{Goofspiel, Order};
    ///
    /// let game = Goofspiel::new(4)?.order(Order::Random);
    /// assert_eq!(subrosa_core::compile(&game)?.summary().nodes, 26_773);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless there are 2 to 16 cards.
    pub fn new(cards: usize) -> Result<Self, SetupError> {
        Ok(Self {
            cards: within("cards", cards, 2..=MOST_CARDS)?,
            ..Self::default()
        })
    }

    /// The same with the prizes in this order.
    #[must_use]
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Shows the round's prize, unless that is left to chance.
    #[inline]
    fn begin_round(&self, state: &mut State) {
        state.is_shown = self.order == Order::Descending;
        if state.is_shown {
            state.prizes.play(state.round, state.prizes.highest_left());
        }
    }

    /// Gives the prize to the higher bid.
    #[inline]
    fn end_round(&self, state: &mut State) {
        let [first, second] = state.hands.map(|hand| hand.played.card(state.round));
        state.wins[0] |= u16::from(first > second) << state.round;
        state.wins[1] |= u16::from(second > first) << state.round;
        state.lead += gain(state.prizes.played.card(state.round), first, second);
        state.round += 1;
        if state.round + 1 < self.cards {
            self.begin_round(state);
        } else {
            let [first, second] = state.hands.map(Suit::highest_left);
            state.lead += gain(state.prizes.highest_left(), first, second);
        }
    }
}

/// What a round with these bids adds to the first player's lead.
#[inline]
fn gain(prize: u8, first: u8, second: u8) -> i16 {
    i16::from(prize) * first.cmp(&second) as i16
}

fn result_word(result: Ordering) -> &'static str {
    match result {
        Ordering::Greater => "won",
        Ordering::Equal => "tied",
        Ordering::Less => "lost",
    }
}

impl Default for Goofspiel {
    fn default() -> Self {
        Self {
            cards: 4,
            order: Order::default(),
        }
    }
}

impl Game for Goofspiel {
    type State = State;
    type Action = Action;
    type Infoset = Infoset;

    #[inline]
    fn num_players(&self) -> usize {
        2
    }

    fn root(&self) -> State {
        let whole = Suit {
            played: Pile::default(),
            left: u16::MAX >> (MOST_CARDS - usize::from(self.cards)),
        };
        let mut state = State {
            prizes: whole,
            hands: [whole; 2],
            wins: [0; 2],
            lead: 0,
            round: 0,
            is_shown: false,
            mover: 0,
        };
        self.begin_round(&mut state);
        state
    }

    #[inline]
    fn turn(&self, state: &State) -> Turn {
        if state.round + 1 == self.cards {
            Turn::Terminal
        } else if state.is_shown {
            Turn::Player(state.mover.into())
        } else {
            Turn::Chance
        }
    }

    #[inline]
    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        let hand = state.hands[usize::from(state.mover)];
        actions.extend(hand.cards_left().map(Action::Bid));
    }

    #[inline]
    fn outcomes(&self, state: &State, outcomes: &mut Vec<(Action, Rational)>) {
        let count = self.cards - state.round;
        let show = |prize| (Action::Show(prize), Rational::new(1, count.into()));
        outcomes.extend(state.prizes.cards_left().map(show));
    }

    #[inline]
    fn apply(&self, state: &mut State, action: Action) {
        match action {
            Action::Show(prize) => {
                state.prizes.play(state.round, prize);
                state.is_shown = true;
            }
            Action::Bid(card) => {
                state.hands[usize::from(state.mover)].play(state.round, card);
                state.mover ^= 1;
                if state.mover == 0 {
                    self.end_round(state);
                }
            }
        }
    }

    #[inline]
    fn infoset(&self, state: &State) -> Infoset {
        let mover = usize::from(state.mover);
        Infoset {
            prizes: state.prizes.played,
            bids: state.hands[mover].played,
            won: state.wins[mover],
            lost: state.wins[1 - mover],
            round: state.round,
        }
    }

    #[inline]
    fn payoff(&self, state: &State, player: usize) -> Rational {
        let lead = if player == 0 { state.lead } else { -state.lead };
        Rational::from(i32::from(lead.signum()))
    }

    fn action_label(&self, action: Action) -> String {
        match action {
            Action::Show(prize) => format!("prize {prize}"),
            Action::Bid(card) => format!("bid {card}"),
        }
    }

    fn infoset_label(&self, infoset: &Infoset) -> String {
        let mut label = String::new();
        for (prize, bid, result) in infoset.rounds() {
            label += &format!("prize {prize} bid {bid} {}; ", result_word(result));
        }
        label + &self.action_label(Action::Show(infoset.prize()))
    }

    fn infoset_name(&self, _: usize, infoset: &Infoset) -> Option<String> {
        let tell = |(prize, bid, result)| format!("{} {prize} with {bid}", result_word(result));
        let rounds: Vec<String> = infoset.rounds().map(tell).collect();
        let prize = format!("Prize {}", infoset.prize());
        Some(if rounds.is_empty() {
            prize
        } else {
            format!("{prize}, having {}", rounds.join(", "))
        })
    }
}
