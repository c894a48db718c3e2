use std::sync::atomic::{AtomicUsize, Ordering};

use subrosa_core::conformance::Conformance;
use subrosa_core::{
    Agent, Drawable, Game, Maker, Observed, Play, Random, RandomAgent, Rational, Turn, View,
};

#[derive(Clone, Copy, PartialEq)]
enum Bug {
    None,
    InfosetLeaks,
    ObservationLeaks,
    DrawsTooLittle,
}

/// The first player hides a coin, and the second guesses it.
struct Guess(Bug);

impl Game for Guess {
    type State = Vec<u8>;
    type Action = u8;
    type Infoset = Option<u8>;

    fn num_players(&self) -> usize {
        2
    }
    fn root(&self) -> Vec<u8> {
        Vec::new()
    }
    fn turn(&self, state: &Vec<u8>) -> Turn {
        if state.len() == 2 {
            Turn::Terminal
        } else {
            Turn::Player(state.len())
        }
    }
    fn actions(&self, _: &Vec<u8>, actions: &mut Vec<u8>) {
        actions.extend([0, 1]);
    }
    fn apply(&self, state: &mut Vec<u8>, action: u8) {
        state.push(action);
    }
    fn infoset(&self, state: &Vec<u8>) -> Option<u8> {
        state
            .first()
            .copied()
            .filter(|_| self.0 == Bug::InfosetLeaks)
    }
    fn payoff(&self, state: &Vec<u8>, player: usize) -> Rational {
        u8::from((state[0] == state[1]) == (player == 1)).into()
    }
}

impl Observed for Guess {
    type Observation = Option<u8>;

    fn observe(&self, state: &Vec<u8>, action: u8, seat: usize) -> Option<Option<u8>> {
        Some((seat == state.len() || self.0 == Bug::ObservationLeaks).then_some(action))
    }
}

impl Drawable for Guess {
    type Belief = Vec<Option<u8>>;

    fn belief(&self, view: &View<Self>) -> Self::Belief {
        if self.0 == Bug::DrawsTooLittle {
            Vec::new()
        } else {
            view.observations().to_vec()
        }
    }
    fn draw(
        &self,
        belief: &Self::Belief,
        random: &mut Random,
        moves: Option<&mut Vec<u8>>,
    ) -> Vec<u8> {
        let drawn: Vec<_> = belief
            .iter()
            .map(|seen| seen.unwrap_or_else(|| random.pick(&[0, 1])))
            .collect();
        if let Some(moves) = moves {
            moves.extend(&drawn);
        }
        drawn
    }
}

/// Counts in a static, which is to say outside its view.
struct Counting(u8);

impl Agent<Guess> for Counting {
    fn act(&mut self, _: &Guess, _: &View<Guess>, _: &mut Random) -> u8 {
        static CALLS: AtomicUsize = AtomicUsize::new(0);
        self.0 + (CALLS.fetch_add(usize::from(self.0 == 0), Ordering::Relaxed) % 2) as u8
    }
}

#[test]
fn the_kit_finds_each_kind_of_leak() {
    let found = |bug, agent: fn() -> Box<dyn Agent<Guess>>| {
        Conformance::new()
            .plays(50)
            .check_views(&Guess(bug), &[Maker::new(agent)])
            .map_err(|error| error.to_string())
    };
    assert!(found(Bug::None, || Box::new(RandomAgent)).unwrap().nodes > 0);
    assert!(
        found(Bug::InfosetLeaks, || Box::new(RandomAgent))
            .unwrap_err()
            .contains("has not observed")
    );
    assert!(
        found(Bug::ObservationLeaks, || Box::new(RandomAgent))
            .unwrap_err()
            .contains("leaves out")
    );
    assert!(
        found(Bug::DrawsTooLittle, || Box::new(RandomAgent))
            .unwrap_err()
            .contains("a drawn history")
    );
    assert!(
        found(Bug::None, || Box::new(Counting(0)))
            .unwrap_err()
            .contains("move of an agent")
    );
    assert!(
        Play::new(&Guess(Bug::None), 0)
            .ask(&mut Counting(7))
            .unwrap_err()
            .to_string()
            .contains("illegal move")
    );
}

#[test]
fn public_numbers_are_shared_and_not_shown_early() {
    let mut play = Play::new(&Guess(Bug::None), 3);
    let first = play.view(0).public_number(0);
    assert!(
        first.is_some()
            && first == play.view(1).public_number(0)
            && play.view(0).public_number(1).is_none()
    );
    play.ask(&mut RandomAgent).unwrap();
    assert!(
        play.view(1).public_number(0) == first
            && play
                .view(1)
                .public_number(1)
                .is_some_and(|next| Some(next) != first)
    );
    assert_ne!(
        Play::new(&Guess(Bug::None), 4).view(0).public_number(0),
        first
    );
}
