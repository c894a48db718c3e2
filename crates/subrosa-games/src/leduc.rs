//! Leduc poker for two players, as OpenSpiel has it by default.
//!
//! The deck holds two jacks, two queens and two kings. Each player antes 1 and gets one card. A
//! round of betting with raises of 2 follows, then one public card, then a round with raises of 4.
//! A round allows two raises. A pair with the public card wins, or else the higher card.

use subrosa_core::{Game, Rational, Turn};

use crate::labels::{card_name, join_labels, situation};

const DECK: u8 = 6;
const SUITS: u8 = 2;
const ANTE: u8 = 1;
/// The size of a raise in each round.
const RAISES: [u8; 2] = [2, 4];
/// The place of the public card among those dealt.
const BOARD: usize = 2;
/// Stands for a card that is not dealt yet.
const UNDEALT: u8 = DECK;

/// The rules of Leduc poker.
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

/// A move in Leduc poker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Chance deals this card. Cards 0 and 1 are jacks, 2 and 3 queens, 4 and 5 kings.
    Deal(u8),
    /// Give up the pot to a raise.
    Fold,
    /// Check, or call.
    Call,
    /// Bet, or raise.
    Raise,
}

/// One round of betting: an optional check, the raises, and the move that closes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Round {
    checked: bool,
    raises: u8,
}

impl Round {
    fn mover(self) -> usize {
        usize::from((u8::from(self.checked) + self.raises) % 2)
    }

    fn moves(self) -> impl Iterator<Item = Action> {
        let raises = std::iter::repeat_n(Action::Raise, self.raises.into());
        self.checked
            .then_some(Action::Call)
            .into_iter()
            .chain(raises)
    }

    /// The moves as players say them, with the one that closes the round if it `is_over`.
    fn words(self, is_over: bool) -> Vec<&'static str> {
        let mut words = Vec::new();
        if self.checked {
            words.push("check");
        }
        words.extend(["bet", "raise"].into_iter().take(self.raises.into()));
        if is_over {
            words.push(if self.raises == 0 { "check" } else { "call" });
        }
        words
    }
}

/// A position in Leduc poker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    /// The two private cards, then the public one.
    cards: [u8; 3],
    dealt: u8,
    rounds: [Round; 2],
    phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Deal,
    Bet,
    Folded,
    Showdown,
}

impl State {
    #[inline]
    fn has_board(&self) -> bool {
        usize::from(self.dealt) > BOARD
    }

    /// The index of the round of betting.
    #[inline]
    fn round(&self) -> usize {
        usize::from(self.has_board())
    }

    /// A seat's hand at the showdown, which compares by a pair first and then by rank.
    #[inline]
    fn strength(&self, seat: usize) -> (bool, u8) {
        let rank = self.cards[seat] / SUITS;
        (rank == self.cards[BOARD] / SUITS, rank)
    }
}

/// A player's card, the public card and the betting so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Infoset {
    card: u8,
    board: Option<u8>,
    rounds: [Round; 2],
}

impl Infoset {
    /// The player's card, numbered as in [`Action::Deal`].
    pub fn card(&self) -> u8 {
        self.card
    }

    /// The moves that both players saw, the deal of the public card among them.
    pub fn public_moves(&self) -> impl Iterator<Item = Action> + use<> {
        let between = self
            .board
            .into_iter()
            .flat_map(|card| [Action::Call, Action::Deal(card)]);
        self.rounds[0]
            .moves()
            .chain(between)
            .chain(self.rounds[1].moves())
    }
}

impl Game for Leduc {
    type State = State;
    type Action = Action;
    type Infoset = Infoset;

    fn num_players(&self) -> usize {
        2
    }

    #[inline]
    fn root(&self) -> State {
        State {
            cards: [UNDEALT; 3],
            dealt: 0,
            rounds: Default::default(),
            phase: Phase::Deal,
        }
    }

    #[inline]
    fn turn(&self, state: &State) -> Turn {
        match state.phase {
            Phase::Deal => Turn::Chance,
            Phase::Bet => Turn::Player(state.rounds[state.round()].mover()),
            Phase::Folded | Phase::Showdown => Turn::Terminal,
        }
    }

    #[inline]
    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        match state.rounds[state.round()].raises {
            0 => actions.extend([Action::Call, Action::Raise]),
            1 => actions.extend([Action::Fold, Action::Call, Action::Raise]),
            _ => actions.extend([Action::Fold, Action::Call]),
        }
    }

    #[inline]
    fn outcomes(&self, state: &State, outcomes: &mut Vec<(Action, Rational)>) {
        // Taking the cards from a set of bits needs no branch that depends on the deal.
        let mut left: u8 = (1 << DECK) - 1;
        for card in state.cards {
            left &= !(1 << card);
        }
        let count = DECK - state.dealt;
        outcomes.extend((0..count).map(|_| {
            let card = left.trailing_zeros() as u8;
            left &= left - 1;
            (Action::Deal(card), Rational::new(1, count.into()))
        }));
    }

    #[inline]
    fn apply(&self, state: &mut State, action: Action) {
        let last_round = state.has_board();
        let round = &mut state.rounds[usize::from(last_round)];
        match action {
            Action::Deal(card) => {
                state.cards[usize::from(state.dealt)] = card;
                state.dealt += 1;
                state.phase = if state.dealt == 1 {
                    Phase::Deal
                } else {
                    Phase::Bet
                };
            }
            Action::Fold => state.phase = Phase::Folded,
            Action::Raise => round.raises += 1,
            Action::Call if *round == Round::default() => round.checked = true,
            Action::Call => {
                state.phase = if last_round {
                    Phase::Showdown
                } else {
                    Phase::Deal
                }
            }
        }
    }

    #[inline]
    fn infoset(&self, state: &State) -> Infoset {
        let card = state.cards[state.rounds[state.round()].mover()];
        Infoset {
            card,
            board: state.has_board().then_some(state.cards[BOARD]),
            rounds: state.rounds,
        }
    }

    #[inline]
    fn payoff(&self, state: &State, player: usize) -> Rational {
        let [first, second] = state.rounds;
        let stake = i32::from(ANTE + RAISES[0] * first.raises + RAISES[1] * second.raises);
        if state.phase == Phase::Folded {
            // The player who folds has not matched the last raise.
            let lost = stake - i32::from(RAISES[state.round()]);
            let has_folded = state.rounds[state.round()].mover() == player;
            return Rational::from(if has_folded { -lost } else { lost });
        }
        let sign = state.strength(player).cmp(&state.strength(1 - player)) as i32;
        Rational::from(stake * sign)
    }

    fn action_label(&self, action: Action) -> String {
        match action {
            Action::Deal(card) => ["Js", "Jh", "Qs", "Qh", "Ks", "Kh"]
                .get(usize::from(card))
                .unwrap_or(&"?"),
            Action::Fold => "fold",
            Action::Call => "call",
            Action::Raise => "raise",
        }
        .to_string()
    }

    fn infoset_label(&self, infoset: &Infoset) -> String {
        join_labels(self, Action::Deal(infoset.card), infoset.public_moves())
    }

    fn infoset_name(&self, _: usize, infoset: &Infoset) -> Option<String> {
        let name = |card: u8| {
            let suit = ["spades", "hearts"][usize::from(card % SUITS)];
            format!("{} of {suit}", card_name(card / SUITS))
        };
        let [first, second] = infoset.rounds;
        let own = situation(&name(infoset.card), &first.words(infoset.board.is_some()));
        Some(match infoset.board {
            Some(card) => format!(
                "{own}; board {}",
                situation(&name(card), &second.words(false))
            ),
            None => own,
        })
    }
}
