//! One-card poker. Each player antes 1, and the dealer, whose card is high 30% of the time, may
//! bet 2.
//!
//! By hand: the guest is indifferent when bluffs are half as common as high cards, so a low card
//! bluffs 3/14 of the time. The dealer is indifferent when the guest calls half the time. A high
//! card then earns 2 and a low one -1, and the game is worth -1/10.

use subrosa::{Game, Rational, Turn};

#[derive(Clone)]
pub(crate) struct Poker {
    /// The probabilities of a high and of a low card.
    pub(crate) deck: Vec<Rational>,
}

impl Poker {
    pub(crate) fn new() -> Self {
        Self {
            deck: Rational::from_probabilities(&[0.3, 1.0 - 0.3]).unwrap(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Move {
    High,
    Low,
    Check,
    Bet,
    Fold,
    Call,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct State {
    card: Option<Move>,
    last: Option<Move>,
}

impl Game for Poker {
    type State = State;
    type Action = Move;
    type Infoset = Move;

    fn num_players(&self) -> usize {
        2
    }

    fn root(&self) -> State {
        State::default()
    }

    fn turn(&self, state: &State) -> Turn {
        match state.last {
            None => Turn::Chance,
            Some(Move::High | Move::Low) => Turn::Player(0),
            Some(Move::Bet) => Turn::Player(1),
            Some(_) => Turn::Terminal,
        }
    }

    fn actions(&self, state: &State, actions: &mut Vec<Move>) {
        actions.extend(match state.last {
            Some(Move::Bet) => [Move::Fold, Move::Call],
            _ => [Move::Check, Move::Bet],
        });
    }

    fn outcomes(&self, _: &State, outcomes: &mut Vec<(Move, Rational)>) {
        outcomes.extend([Move::High, Move::Low].into_iter().zip(self.deck.clone()));
    }

    fn apply(&self, state: &mut State, action: Move) {
        state.card = state.card.or(Some(action));
        state.last = Some(action);
    }

    fn infoset(&self, state: &State) -> Move {
        state.last.unwrap()
    }

    fn payoff(&self, state: &State, player: usize) -> Rational {
        let showdown = Rational::from(if state.card == Some(Move::High) {
            1
        } else {
            -1
        });
        let dealer = match state.last {
            Some(Move::Fold) => Rational::ONE,
            Some(Move::Call) => 3 * showdown,
            _ => showdown,
        };
        if player == 0 { dealer } else { -dealer }
    }

    fn player_name(&self, player: usize) -> String {
        ["Dealer", "Guest"][player].to_owned()
    }

    fn infoset_name(&self, _: usize, seen: &Move) -> Option<String> {
        (*seen == Move::Bet).then(|| "facing a bet".to_owned())
    }
}
