//! A game that says what its seats see, so that it is searched without listing its tree:
//! `cargo run --example own_views`.
//!
//! Each player is dealt a digit face down. The first may double the stake, and the second then
//! folds or calls. The higher digit wins.

#![allow(clippy::print_stdout)]

use std::error::Error;

use subrosa::conformance::Conformance;
use subrosa::search::{Search, Settings};
use subrosa::{Drawable, Game, Observed, Random, Rational, Turn, View};

struct HighDigit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Move {
    Deal(u8),
    /// A deal to somebody else, as it is seen.
    FaceDown,
    Pass,
    Bet,
}

/// The moves so far.
type State = Vec<Move>;

impl Game for HighDigit {
    type State = State;
    type Action = Move;
    /// The second player moves only after a bet, so each knows just their own deal.
    type Infoset = Move;

    fn num_players(&self) -> usize {
        2
    }

    fn root(&self) -> State {
        Vec::new()
    }

    fn turn(&self, state: &State) -> Turn {
        match state[..] {
            [] | [_] => Turn::Chance,
            [_, _] => Turn::Player(0),
            [_, _, Move::Bet] => Turn::Player(1),
            _ => Turn::Terminal,
        }
    }

    fn actions(&self, _: &State, actions: &mut Vec<Move>) {
        actions.extend([Move::Pass, Move::Bet]);
    }

    fn outcomes(&self, _: &State, outcomes: &mut Vec<(Move, Rational)>) {
        outcomes.extend((0..10).map(|digit| (Move::Deal(digit), Rational::new(1, 10))));
    }

    fn apply(&self, state: &mut State, action: Move) {
        state.push(action);
    }

    fn infoset(&self, state: &State) -> Move {
        state[state.len() - 2]
    }

    fn payoff(&self, state: &State, player: usize) -> Rational {
        let first = match state[..] {
            [Move::Deal(own), Move::Deal(other), Move::Pass] => own.cmp(&other) as i8,
            [Move::Deal(own), Move::Deal(other), Move::Bet, Move::Bet] => 2 * own.cmp(&other) as i8,
            _ => 1,
        };
        Rational::from(if player == 0 { first } else { -first })
    }
}

impl Observed for HighDigit {
    type Observation = Move;

    /// A `seat` past the last player is a spectator, and here sees no deal.
    fn observe(&self, state: &State, action: Move, seat: usize) -> Option<Move> {
        Some(if state.len() < 2 && state.len() != seat {
            Move::FaceDown
        } else {
            action
        })
    }
}

impl Drawable for HighDigit {
    /// Whatever is worth working out once for many draws. Here that is just what was seen.
    type Belief = Vec<Move>;

    fn belief(&self, view: &View<Self>) -> Vec<Move> {
        view.observations().to_vec()
    }

    fn draw(&self, seen: &Vec<Move>, random: &mut Random, moves: Option<&mut Vec<Move>>) -> State {
        let fill = |&seen| {
            if seen == Move::FaceDown {
                Move::Deal(random.below(10) as u8)
            } else {
                seen
            }
        };
        let state: State = seen.iter().map(fill).collect();
        if let Some(moves) = moves {
            moves.extend(&state);
        }
        state
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    // It looks for views that leak or forget, and for draws that do not fit them.
    Conformance::new().check_views(&HighDigit, &[])?;

    let mut search = Search::new(Settings::single_observer())?;
    for (digit, expected) in [(0, Move::Pass), (9, Move::Bet)] {
        let view = View::after(
            &HighDigit,
            1,
            &[Move::Deal(4), Move::Deal(digit), Move::Bet],
        )?;
        let best = *search.run(&HighDigit, &view, &mut Random::new(0))?.best();
        println!(
            "Facing a bet with a {digit}: {:?}, worth {:.2}",
            best.action,
            best.value.unwrap_or(0.0)
        );
        assert_eq!(best.action, expected);
    }
    Ok(())
}

#[test]
fn its_views_hold_and_the_search_finds_the_plain_moves() {
    main().unwrap();
}
