//! Kuhn poker for two or three players.
//!
//! The deck has one card more than there are players. Each antes 1 and gets one card. In turn
//! they pass or bet 1; after a bet, each of the others calls or folds once. The highest card
//! among those who paid most takes the pot.

use subrosa_core::{Game, Rational, Turn};

use crate::labels::{join_labels, situation};
use crate::setup::{SetupError, within};

/// The rules of Kuhn poker. The default has two players.
///
/// ```
/// use subrosa_games::Kuhn;
///
/// let form = subrosa_core::compile(&Kuhn::default())?;
/// assert_eq!(form.infosets(0).len(), 6);
/// # Ok::<(), subrosa_core::GameError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kuhn {
    players: u8,
}

/// A move in Kuhn poker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Chance deals the next player this card; 0 is the lowest.
    Deal(u8),
    /// Check, or fold to a bet.
    Pass,
    /// Bet, or call.
    Bet,
}

/// A position in Kuhn poker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct State {
    cards: [u8; 3],
    dealt: u8,
    moves: u8,
    /// Bit `i` is set if move `i` was a bet.
    bets: u8,
}

/// A player's card and the betting so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Infoset {
    card: u8,
    moves: u8,
    bets: u8,
}

impl Infoset {
    /// The player's card; 0 is the lowest.
    pub fn card(&self) -> u8 {
        self.card
    }

    /// The players' moves so far.
    pub fn betting(&self) -> impl Iterator<Item = Action> + use<> {
        let bets = self.bets;
        (0..self.moves).map(move |index| {
            if bets >> index & 1 == 1 {
                Action::Bet
            } else {
                Action::Pass
            }
        })
    }
}

impl Kuhn {
    /// The game for two or three players.
    ///
    /// # Errors
    ///
    /// For any other number of players.
    pub fn new(players: usize) -> Result<Self, SetupError> {
        Ok(Self {
            players: within("players", players, 2..=3)?,
        })
    }
}

impl Default for Kuhn {
    fn default() -> Self {
        Self { players: 2 }
    }
}

impl Game for Kuhn {
    type State = State;
    type Action = Action;
    type Infoset = Infoset;

    fn num_players(&self) -> usize {
        self.players.into()
    }

    fn root(&self) -> State {
        State::default()
    }

    #[inline]
    fn turn(&self, state: &State) -> Turn {
        let first_bet = if state.bets == 0 {
            0
        } else {
            state.bets.trailing_zeros() as u8
        };
        if state.dealt < self.players {
            Turn::Chance
        } else if state.moves == first_bet + self.players {
            Turn::Terminal
        } else {
            Turn::Player((state.moves % self.players).into())
        }
    }

    #[inline]
    fn actions(&self, _: &State, actions: &mut Vec<Action>) {
        actions.extend([Action::Pass, Action::Bet]);
    }

    #[inline]
    fn outcomes(&self, state: &State, outcomes: &mut Vec<(Action, Rational)>) {
        let dealt = &state.cards[..state.dealt.into()];
        let left = (0..=self.players).filter(|card| !dealt.contains(card));
        let probability = Rational::new(1, (self.players + 1 - state.dealt).into());
        outcomes.extend(left.map(|card| (Action::Deal(card), probability.clone())));
    }

    #[inline]
    fn apply(&self, state: &mut State, action: Action) {
        if let Action::Deal(card) = action {
            state.cards[usize::from(state.dealt)] = card;
            state.dealt += 1;
        } else {
            state.bets |= u8::from(action == Action::Bet) << state.moves;
            state.moves += 1;
        }
    }

    #[inline]
    fn infoset(&self, state: &State) -> Infoset {
        Infoset {
            card: state.cards[usize::from(state.moves % self.players)],
            moves: state.moves,
            bets: state.bets,
        }
    }

    #[inline]
    fn payoff(&self, state: &State, player: usize) -> Rational {
        // A seat bets or calls with its first move or its second, and never with both.
        let bettors = state.bets | (state.bets >> self.players);
        let paid = |seat: usize| 1 + i32::from((bettors >> seat) & 1);
        let seats = 0..self.num_players();
        let winner = seats
            .clone()
            .max_by_key(|&seat| (paid(seat), state.cards[seat]));
        let won = if winner == Some(player) {
            seats.map(paid).sum()
        } else {
            0
        };
        (won - paid(player)).into()
    }

    fn action_label(&self, action: Action) -> String {
        match action {
            Action::Deal(card) => ["J", "Q", "K", "A"].get(usize::from(card)).unwrap_or(&"?"),
            Action::Pass => "pass",
            Action::Bet => "bet",
        }
        .to_string()
    }

    fn infoset_label(&self, infoset: &Infoset) -> String {
        let card = self.action_label(Action::Deal(infoset.card));
        join_labels(self, card, infoset.betting())
    }

    fn infoset_name(&self, _: usize, infoset: &Infoset) -> Option<String> {
        let mut moves = Vec::new();
        let mut facing_bet = false;
        for action in infoset.betting() {
            let is_bet = action == Action::Bet;
            moves.push(match (facing_bet, is_bet) {
                (false, false) => "check",
                (false, true) => "bet",
                (true, false) => "fold",
                (true, true) => "call",
            });
            facing_bet |= is_bet;
        }
        Some(situation(card_name(infoset.card), &moves))
    }
}

/// The name of a rank, counted from the jack.
fn card_name(rank: u8) -> &'static str {
    match rank {
        0 => "Jack",
        1 => "Queen",
        2 => "King",
        _ => "Ace",
    }
}
