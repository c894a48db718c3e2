//! Leduc poker, with the same trees as OpenSpiel's.
//!
//! Each player antes 1 and gets one card. A round of betting with raises of 2 follows, then one
//! public card, then a round with raises of 4. A pair with the public card wins, or else the
//! highest card, and equal hands share the pot.
//!
//! [`Leduc`] has two players, two jacks, two queens and two kings, and two raises in a round.
//! [`CustomLeduc`] has any numbers of them.

mod deck;
mod round;

use subrosa_core::{Game, Rational, Turn};

use crate::labels::{join_labels, situation};
use crate::setup::{SetupError, within};
use crate::standard::standard_game;
use deck::Deck;
use round::Round;

const MOST_PLAYERS: usize = 10;
const ANTE: u8 = 1;
/// The size of a raise in each round.
const RAISE_SIZES: [u8; 2] = [2, 4];
/// Lifts a pair above every rank.
const PAIR: u8 = 128;
const STANDARD: CustomLeduc = CustomLeduc {
    players: 2,
    deck: Deck::STANDARD,
    raises: 2,
};

/// The rules of Leduc poker at its usual size.
///
/// ```
/// use subrosa_games::Leduc;
///
/// let form = subrosa_core::compile(&Leduc)?;
/// assert_eq!(form.summary().nodes, 9_457);
/// # Ok::<(), subrosa_core::GameError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Leduc;

standard_game!(Leduc, CustomLeduc, STANDARD);

/// The rules of Leduc poker at any size. The default is the same game as [`Leduc`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CustomLeduc {
    players: u8,
    deck: Deck,
    raises: u8,
}

/// A move in Leduc poker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Chance deals this card. Cards are numbered by rank and then by suit, so in [`Leduc`] 0 and 1
    /// are jacks, 2 and 3 queens, 4 and 5 kings.
    Deal(u8),
    /// Give up the pot to a raise.
    Fold,
    /// Check, or call.
    Call,
    /// Bet, or raise.
    Raise,
}

/// A position in Leduc poker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    rounds: [Round; 2],
    cards: [u8; MOST_PLAYERS],
    /// The number of private cards dealt.
    dealt: u8,
    board: Option<u8>,
    /// What each seat has put in the pot.
    paid: [u8; MOST_PLAYERS],
    pot: u16,
    /// What a seat must have paid to stay in.
    stake: u8,
    /// A bit for each seat that has not folded, nor lost at the showdown.
    contenders: u16,
    /// The number of those seats.
    remaining: u8,
    /// The number of them that must still answer before the round ends.
    waiting: u8,
    /// The raises in this round.
    raises: u8,
    mover: u8,
    phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Deal,
    Bet,
    Over,
}

impl State {
    #[inline]
    fn begin_round(&mut self) {
        self.phase = Phase::Bet;
        self.raises = 0;
        self.waiting = self.remaining;
        self.mover = self.contenders.trailing_zeros() as u8;
    }

    /// The next contender round the table is to move.
    #[inline]
    fn pass_turn(&mut self) {
        let later = self.contenders & (u16::MAX << 1 << self.mover);
        let next = if later == 0 { self.contenders } else { later };
        self.mover = next.trailing_zeros() as u8;
    }
}

/// A player's card, the public card and the betting so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Infoset {
    card: u8,
    board: Option<u8>,
    first: Round,
    second: Round,
}

impl Infoset {
    /// The player's card, numbered as in [`Action::Deal`].
    pub fn card(&self) -> u8 {
        self.card
    }

    /// The moves that every player saw, the deal of the public card among them.
    pub fn public_moves(&self) -> impl Iterator<Item = Action> + use<> {
        let board = self.board.map(Action::Deal);
        self.first.moves().chain(board).chain(self.second.moves())
    }
}

impl CustomLeduc {
    /// The game for so many `players`, with a deck of `ranks` times `suits` cards and two raises in
    /// a round. OpenSpiel's game has two suits, and one rank more than it has players.
    ///
    /// ```
    /// use subrosa_games::CustomLeduc;
    ///
    /// let game = CustomLeduc::new(2, 5, 2)?;
    /// assert_eq!(subrosa_core::compile(&game)?.summary().nodes, 55_361);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless there are 2 to 10 players, 1 to 4 suits, and more cards than players but at most 128.
    pub fn new(players: usize, ranks: usize, suits: usize) -> Result<Self, SetupError> {
        let seats = within("players", players, 2..=MOST_PLAYERS)?;
        let deck = Deck::new(ranks, suits)?;
        if deck.size() <= seats {
            let cards = deck.size().into();
            return Err(SetupError::TooFewCards { cards, players });
        }
        Ok(Self {
            players: seats,
            deck,
            ..STANDARD
        })
    }

    /// The same with at most so many `raises` in a round, the first bet included.
    ///
    /// ```
    /// let game = subrosa_games::CustomLeduc::default().with_raises(1)?;
    /// assert_eq!(subrosa_core::compile(&game)?.summary().infosets, [192, 192]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// For none, or if a round could last more than 32 moves. That allows 30 raises with two
    /// players, 14 with three and 2 with ten.
    pub fn with_raises(self, raises: usize) -> Result<Self, SetupError> {
        // In the longest round all but one player move before each raise and after the last.
        let most = (Round::LONGEST - 1) / (self.num_players() - 1) - 1;
        Ok(Self {
            raises: within("raises", raises, 1..=most)?,
            ..self
        })
    }

    #[inline]
    fn deal(&self, state: &mut State, card: u8) {
        if state.dealt < self.players {
            state.cards[usize::from(state.dealt)] = card;
            state.dealt += 1;
        } else {
            state.board = Some(card);
        }
        if state.dealt == self.players {
            state.begin_round();
        }
    }

    #[inline(always)]
    fn bet(&self, state: &mut State, action: Action) {
        let round = usize::from(state.board.is_some());
        state.rounds[round].push(action);
        // Products take the place of branches, since a processor cannot predict a random move.
        let raises = action == Action::Raise;
        let folds = action == Action::Fold;
        state.stake += RAISE_SIZES[round] * u8::from(raises);
        state.raises += u8::from(raises);
        let paid = &mut state.paid[usize::from(state.mover)];
        let payment = (state.stake - *paid) * u8::from(!folds);
        *paid += payment;
        state.pot += u16::from(payment);
        state.contenders &= !(u16::from(folds) << state.mover);
        state.remaining -= u8::from(folds);
        state.waiting = state.waiting.max(state.remaining * u8::from(raises)) - 1;
        if state.waiting > 0 {
            state.pass_turn();
        } else if state.remaining == 1 {
            state.phase = Phase::Over;
        } else if let Some(board) = state.board {
            self.show_down(state, board);
        } else {
            state.phase = Phase::Deal;
        }
    }

    /// Leaves only the best hands in contention.
    #[inline]
    fn show_down(&self, state: &mut State, board: u8) {
        let board = self.deck.rank(board);
        let mut unseen = state.contenders;
        let mut best = 0;
        state.contenders = 0;
        state.remaining = 0;
        while unseen != 0 {
            let seat = unseen.trailing_zeros() as usize;
            unseen &= unseen - 1;
            let rank = self.deck.rank(state.cards[seat]);
            let strength = if rank == board { PAIR } else { rank };
            let others_stay = strength <= best;
            let stays = strength >= best;
            state.contenders =
                state.contenders * u16::from(others_stay) + (u16::from(stays) << seat);
            state.remaining = state.remaining * u8::from(others_stay) + u8::from(stays);
            best = best.max(strength);
        }
        state.phase = Phase::Over;
    }
}

impl Game for CustomLeduc {
    type State = State;
    type Action = Action;
    type Infoset = Infoset;

    #[inline]
    fn num_players(&self) -> usize {
        self.players.into()
    }

    #[inline]
    fn root(&self) -> State {
        State {
            rounds: Default::default(),
            cards: [0; MOST_PLAYERS],
            dealt: 0,
            board: None,
            paid: [ANTE; MOST_PLAYERS],
            pot: u16::from(ANTE * self.players),
            stake: ANTE,
            contenders: (1 << self.players) - 1,
            remaining: self.players,
            waiting: 0,
            raises: 0,
            mover: 0,
            phase: Phase::Deal,
        }
    }

    #[inline]
    fn turn(&self, state: &State) -> Turn {
        match state.phase {
            Phase::Deal => Turn::Chance,
            Phase::Bet => Turn::Player(state.mover.into()),
            Phase::Over => Turn::Terminal,
        }
    }

    #[inline]
    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        if state.raises == 0 {
            actions.extend([Action::Call, Action::Raise]);
        } else if state.raises < self.raises {
            actions.extend([Action::Fold, Action::Call, Action::Raise]);
        } else {
            actions.extend([Action::Fold, Action::Call]);
        }
    }

    #[inline]
    fn outcomes(&self, state: &State, outcomes: &mut Vec<(Action, Rational)>) {
        self.deck
            .deals(&state.cards[..state.dealt.into()], outcomes);
    }

    #[inline(always)]
    fn apply(&self, state: &mut State, action: Action) {
        match action {
            Action::Deal(card) => self.deal(state, card),
            _ => self.bet(state, action),
        }
    }

    #[inline]
    fn infoset(&self, state: &State) -> Infoset {
        let [first, second] = state.rounds;
        Infoset {
            card: state.cards[usize::from(state.mover)],
            board: state.board,
            first,
            second,
        }
    }

    #[inline]
    fn payoff(&self, state: &State, player: usize) -> Rational {
        let paid = i64::from(state.paid[player]);
        let pot = state.pot * (state.contenders >> player & 1);
        let winners = u16::from(state.remaining);
        if winners == 1 {
            Rational::from(i64::from(pot) - paid)
        } else if pot.is_multiple_of(winners) {
            Rational::from(i64::from(pot / winners) - paid)
        } else {
            Rational::new(i64::from(pot) - paid * i64::from(winners), winners.into())
        }
    }

    fn action_label(&self, action: Action) -> String {
        match action {
            Action::Deal(card) => self.deck.label(card),
            Action::Fold => "fold".to_owned(),
            Action::Call => "call".to_owned(),
            Action::Raise => "raise".to_owned(),
        }
    }

    fn infoset_label(&self, infoset: &Infoset) -> String {
        join_labels(self, self.deck.label(infoset.card), infoset.public_moves())
    }

    fn infoset_name(&self, _: usize, infoset: &Infoset) -> Option<String> {
        let own = situation(&self.deck.name(infoset.card), &infoset.first.words());
        let Some(board) = infoset.board else {
            return Some(own);
        };
        let board = situation(&self.deck.name(board), &infoset.second.words());
        Some(format!("{own}; board {board}"))
    }
}
