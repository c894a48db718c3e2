//! A hidden-role game. The mole is in seat 1 three times in five, and otherwise in seat 2. Seat 1
//! pleads or keeps quiet, and then the inspector in seat 0 accuses one of the two.
//!
//! A plea is free, so it tells nothing. The inspector accuses seat 1, and the mole wins 2/5.

use subrosa::{Game, Rational, Roles, Turn};

#[derive(Clone)]
pub(crate) struct Mole;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Move {
    Deal(usize),
    Plead(bool),
    Accuse(usize),
}

#[derive(Clone, Copy, Default)]
pub(crate) struct State {
    mole: Option<usize>,
    plea: Option<bool>,
    accused: Option<usize>,
}

impl Game for Mole {
    type State = State;
    type Action = Move;
    /// Seat 1 knows whether it is the mole, and the inspector whether there was a plea.
    type Infoset = bool;

    fn num_players(&self) -> usize {
        3
    }

    fn root(&self) -> State {
        State::default()
    }

    fn turn(&self, state: &State) -> Turn {
        match (state.mole, state.plea, state.accused) {
            (None, ..) => Turn::Chance,
            (_, None, _) => Turn::Player(1),
            (.., None) => Turn::Player(0),
            _ => Turn::Terminal,
        }
    }

    fn actions(&self, state: &State, actions: &mut Vec<Move>) {
        actions.extend(match state.plea {
            None => [false, true].map(Move::Plead),
            Some(_) => [1, 2].map(Move::Accuse),
        });
    }

    fn outcomes(&self, _: &State, outcomes: &mut Vec<(Move, Rational)>) {
        outcomes.push((Move::Deal(1), Rational::new(3, 5)));
        outcomes.push((Move::Deal(2), Rational::new(2, 5)));
    }

    fn apply(&self, state: &mut State, action: Move) {
        match action {
            Move::Deal(seat) => state.mole = Some(seat),
            Move::Plead(plea) => state.plea = Some(plea),
            Move::Accuse(seat) => state.accused = Some(seat),
        }
    }

    fn infoset(&self, state: &State) -> bool {
        state.plea.unwrap_or(state.mole == Some(1))
    }

    fn payoff(&self, state: &State, seat: usize) -> Rational {
        let is_caught = state.mole == state.accused;
        Rational::from(u8::from(is_caught != (state.mole == Some(seat))))
    }
}

impl Roles for Mole {
    fn sides(&self) -> Vec<String> {
        vec!["office".to_owned(), "mole".to_owned()]
    }

    fn side(&self, state: &State, seat: usize) -> String {
        let is_mole = state.mole == Some(seat);
        if is_mole { "mole" } else { "office" }.to_owned()
    }

    fn role(&self, state: &State, seat: usize) -> String {
        match seat {
            0 => "inspector".to_owned(),
            _ => self.side(state, seat),
        }
    }

    fn ending(&self, state: &State) -> String {
        let is_caught = state.mole == state.accused;
        if is_caught { "caught" } else { "escaped" }.to_owned()
    }
}
