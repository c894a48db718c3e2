//! Leduc poker for two players, as OpenSpiel has it by default.
//!
//! The deck holds two jacks, two queens and two kings. Each player antes 1 and gets one card. A
//! round of betting with raises of 2 follows, then one public card, then a round with raises of 4.
//! A round allows two raises. A pair with the public card wins, or else the higher card.

use subrosa_core::{Game, Rational, Turn};

const DECK: u8 = 6;

/// The rules of Leduc poker.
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
    fn round(&self) -> usize {
        usize::from(self.dealt == 3)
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
            cards: [DECK; 3],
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
        let left = (0..DECK).filter(|card| !state.cards.contains(card));
        outcomes.extend(left.map(|card| {
            (
                Action::Deal(card),
                Rational::new(1, (DECK - state.dealt).into()),
            )
        }));
    }

    #[inline]
    fn apply(&self, state: &mut State, action: Action) {
        let last_round = state.dealt == 3;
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
            board: (state.dealt == 3).then_some(state.cards[2]),
            rounds: state.rounds,
        }
    }

    #[inline]
    fn payoff(&self, state: &State, player: usize) -> Rational {
        let stake = i32::from(1 + 2 * state.rounds[0].raises + 4 * state.rounds[1].raises);
        if state.phase == Phase::Folded {
            // The player who folds has not matched the last raise.
            let lost = stake - (2 << state.round());
            return if state.rounds[state.round()].mover() == player {
                -lost
            } else {
                lost
            }
            .into();
        }
        let hand = |seat: usize| {
            (
                state.cards[seat] / 2 == state.cards[2] / 2,
                state.cards[seat] / 2,
            )
        };
        (stake * hand(player).cmp(&hand(1 - player)) as i32).into()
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
        let moves = [Action::Deal(infoset.card)]
            .into_iter()
            .chain(infoset.public_moves());
        moves
            .map(|action| self.action_label(action))
            .collect::<Vec<_>>()
            .join(" ")
    }
}
