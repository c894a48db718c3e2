//! Liar's dice for two players, with the same trees as OpenSpiel's.
//!
//! Each player rolls in secret. They then in turn make a higher bid, that at least so many of all
//! the dice show a face, or call the last bid a lie. Bids rise by face, then by quantity. The
//! highest face is wild. The loser pays 1.
//!
//! [`LiarsDice`] has one six-sided die each, and [`CustomLiarsDice`] any dice.

use subrosa_core::{Game, Rational, Turn};

use crate::labels::{join_labels, situation};
use crate::setup::{SetupError, within};
use crate::standard::standard_game;

const PLAYERS: u8 = 2;
/// The bits in which a [`Hand`] counts one face.
const COUNT_BITS: u8 = 4;
const MOST_DICE: u8 = (1 << COUNT_BITS) - 1;
/// One count's bits are left for [`Hand::closed`].
const MOST_SIDES: u8 = u64::BITS as u8 / COUNT_BITS - 1;
const MOST_BIDS: u8 = u64::BITS as u8;
const STANDARD: CustomLiarsDice = CustomLiarsDice { dice: 1, sides: 6 };

/// The rules of Liar's dice with one six-sided die each.
///
/// ```
/// use subrosa_games::LiarsDice;
///
/// let form = subrosa_core::compile(&LiarsDice)?;
/// assert_eq!(form.summary().nodes, 294_883);
/// # Ok::<(), subrosa_core::GameError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LiarsDice;

standard_game!(LiarsDice, CustomLiarsDice, STANDARD);

/// The rules of Liar's dice with any dice. The default is the same game as [`LiarsDice`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CustomLiarsDice {
    dice: u8,
    sides: u8,
}

/// A move in Liar's dice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Chance rolls this face, counted from 1. The first player's dice are all rolled first.
    Roll(u8),
    /// Claim that at least `quantity` dice show `face`.
    Bid {
        /// From 1 to the number of both players' dice.
        quantity: u8,
        /// From 1 to the number of sides.
        face: u8,
    },
    /// Challenge the last bid.
    Liar,
}

/// How many of a player's dice show each face. The order of the rolls is forgotten.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Hand(u64);

impl Hand {
    #[inline]
    fn add(&mut self, face: u8) {
        self.0 += 1 << ((face - 1) * COUNT_BITS);
    }

    #[inline]
    fn count(self, face: u8) -> u8 {
        (self.0 >> ((face - 1) * COUNT_BITS)) as u8 & MOST_DICE
    }

    /// The same with a mark above the highest face, so that it tells its own [`sides`](Self::sides).
    #[inline]
    fn closed(mut self, sides: u8) -> Self {
        self.add(sides + 1);
        self
    }

    fn sides(self) -> u8 {
        self.0.ilog2() as u8 / COUNT_BITS
    }
}

/// A position in Liar's dice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct State {
    hands: [Hand; PLAYERS as usize],
    /// A bit for each bid, in rising order. Bids only rise, so the set is also their history.
    bids: u64,
    /// The last bid's quantity and face, or zeros before the first.
    quantity: u8,
    face: u8,
    rolled: u8,
    mover: u8,
    challenged: bool,
}

/// A player's dice and the bids so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Infoset {
    /// It is closed, which keeps the key to two words. A third slows the compile by a tenth.
    hand: Hand,
    bids: u64,
}

impl Infoset {
    /// The face of the player's die, or the lowest face of several.
    pub fn die(&self) -> u8 {
        self.hand.0.trailing_zeros() as u8 / COUNT_BITS + 1
    }

    /// The faces of the player's dice, lowest first.
    pub fn dice(&self) -> impl Iterator<Item = u8> + use<> {
        let hand = self.hand;
        (1..=hand.sides()).flat_map(move |face| std::iter::repeat_n(face, hand.count(face).into()))
    }

    /// The bids so far.
    pub fn bids(&self) -> impl Iterator<Item = Action> + use<> {
        let bids = self.bids;
        let sides = self.hand.sides();
        let made = (0..lowest_open_bid(bids)).filter(move |rank| bids >> rank & 1 == 1);
        made.map(move |rank| Action::Bid {
            quantity: rank / sides + 1,
            face: rank % sides + 1,
        })
    }

    /// The player's dice as text, such as `2,2,5`.
    fn dice_label(&self) -> String {
        let faces: Vec<String> = self.dice().map(|face| face.to_string()).collect();
        faces.join(",")
    }
}

/// The place in rising order of the first bid above all `bids`.
#[inline]
fn lowest_open_bid(bids: u64) -> u8 {
    MOST_BIDS - bids.leading_zeros() as u8
}

impl CustomLiarsDice {
    /// The game in which each player has so many `dice`, of so many `sides`.
    ///
    /// ```
    /// use subrosa_games::CustomLiarsDice;
    ///
    /// let game = CustomLiarsDice::new(2, 2)?;
    /// assert_eq!(subrosa_core::compile(&game)?.summary().nodes, 8_191);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless there are 1 to 15 sides and 1 to 15 dice, and their product is at most 32. That
    /// allows five six-sided dice each.
    pub fn new(dice: usize, sides: usize) -> Result<Self, SetupError> {
        let sides = within("sides", sides, 1..=MOST_SIDES.into())?;
        let most_dice = MOST_DICE.min(MOST_BIDS / PLAYERS / sides);
        let dice = within(
            &format!("dice of {sides} sides"),
            dice,
            1..=most_dice.into(),
        )?;
        Ok(Self { dice, sides })
    }
}

impl Game for CustomLiarsDice {
    type State = State;
    type Action = Action;
    type Infoset = Infoset;

    #[inline]
    fn num_players(&self) -> usize {
        PLAYERS.into()
    }

    #[inline]
    fn root(&self) -> State {
        State::default()
    }

    #[inline]
    fn turn(&self, state: &State) -> Turn {
        if state.challenged {
            Turn::Terminal
        } else if state.rolled < PLAYERS * self.dice {
            Turn::Chance
        } else {
            Turn::Player(state.mover.into())
        }
    }

    #[inline]
    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        let open = lowest_open_bid(state.bids)..PLAYERS * self.dice * self.sides;
        let mut quantity = state.quantity.max(1);
        let mut face = state.face;
        actions.extend(open.map(|_| {
            let wraps = face == self.sides;
            quantity += u8::from(wraps);
            face = if wraps { 1 } else { face + 1 };
            Action::Bid { quantity, face }
        }));
        if state.bids != 0 {
            actions.push(Action::Liar);
        }
    }

    #[inline]
    fn outcomes(&self, _: &State, outcomes: &mut Vec<(Action, Rational)>) {
        let roll = |below| (Action::Roll(below + 1), Rational::new(1, self.sides.into()));
        outcomes.extend((0..self.sides).map(roll));
    }

    #[inline]
    fn apply(&self, state: &mut State, action: Action) {
        match action {
            Action::Roll(face) => {
                state.hands[usize::from(state.rolled >= self.dice)].add(face);
                state.rolled += 1;
            }
            Action::Bid { quantity, face } => {
                state.bids |= 1 << ((quantity - 1) * self.sides + face - 1);
                state.quantity = quantity;
                state.face = face;
                state.mover ^= 1;
            }
            Action::Liar => state.challenged = true,
        }
    }

    #[inline]
    fn infoset(&self, state: &State) -> Infoset {
        Infoset {
            hand: state.hands[usize::from(state.mover)].closed(self.sides),
            bids: state.bids,
        }
    }

    #[inline]
    fn payoff(&self, state: &State, player: usize) -> Rational {
        let showing = |face| state.hands[0].count(face) + state.hands[1].count(face);
        let wild = if state.face == self.sides {
            0
        } else {
            showing(self.sides)
        };
        let was_lie = showing(state.face.max(1)) + wild < state.quantity;
        let is_challenger = usize::from(state.mover) == player;
        Rational::from(if was_lie == is_challenger { 1 } else { -1 })
    }

    fn action_label(&self, action: Action) -> String {
        match action {
            Action::Roll(face) => face.to_string(),
            Action::Bid { quantity, face } => format!("{quantity}x{face}"),
            Action::Liar => "liar".to_owned(),
        }
    }

    fn infoset_label(&self, infoset: &Infoset) -> String {
        join_labels(self, infoset.dice_label(), infoset.bids())
    }

    fn infoset_name(&self, _: usize, infoset: &Infoset) -> Option<String> {
        let bids: Vec<String> = infoset.bids().map(|bid| self.action_label(bid)).collect();
        Some(situation(
            &format!("Rolled {}", infoset.dice_label()),
            &bids,
        ))
    }
}
