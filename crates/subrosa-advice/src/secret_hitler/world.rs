//! One way that the hidden cards may lie.

use subrosa_core::{Game, Turn};
use subrosa_games::secret_hitler::{Action, Hand, Phase, Policy, State};
use subrosa_games::{Seats, SecretHitler};

use crate::log::event::{Power, without};

/// A state of the real rules with the roles face down, and the cards that claims can be about.
#[derive(Clone, Copy, Debug)]
pub(super) struct World {
    pub(super) state: State,
    /// The latest session's hands. `passed` is empty until the president has discarded.
    pub(super) drawn: Hand,
    pub(super) passed: Hand,
    /// What its president saw in a peek.
    pub(super) peeked: Option<[Policy; 3]>,
}

impl World {
    pub(super) fn new(game: SecretHitler, first_president: usize) -> Self {
        Self {
            state: game.face_down(first_president),
            drawn: Hand::default(),
            passed: Hand::default(),
            peeked: None,
        }
    }

    pub(super) fn has_same_cards(&self, other: &Self) -> bool {
        self.drawn == other.drawn
            && self.passed == other.passed
            && self.peeked == other.peeked
            && self.state.has_same_deck(&other.state)
    }

    pub(super) fn play(&mut self, game: SecretHitler, action: Action) {
        match action {
            Action::Draw(hand) => {
                self.drawn = hand;
                self.passed = Hand::default();
                self.peeked = None;
            }
            Action::Discard(card, _) => self.passed = without(self.drawn, card),
            Action::Peek(top) => self.peeked = Some(top),
            _ => {}
        }
        game.apply(&mut self.state, action);
    }

    pub(super) fn after(mut self, game: SecretHitler, action: Action) -> Self {
        self.play(game, action);
        self
    }

    /// Plays a whole election, in which these seats vote ja.
    pub(super) fn vote(&mut self, game: SecretHitler, ja: Seats) {
        for voter in self.state.alive().iter() {
            let ballot = if ja.contains(voter) {
                Action::Ja
            } else {
                Action::Nein
            };
            self.play(game, ballot);
        }
    }

    /// Chance's moves with their probabilities, or none if it is not chance's turn.
    pub(super) fn outcomes(
        &self,
        game: SecretHitler,
    ) -> impl Iterator<Item = (Action, f64)> + use<> {
        let mut outcomes = Vec::new();
        if game.turn(&self.state) == Turn::Chance {
            game.outcomes(&self.state, &mut outcomes);
        }
        let outcomes = outcomes.into_iter();
        outcomes.map(|(action, probability)| (action, probability.to_f64()))
    }

    /// The office or power that the president is to use, if that comes next.
    pub(super) fn power(&self) -> Option<Power> {
        match self.state.phase() {
            Phase::Nominate => Some(Power::Nomination),
            Phase::Investigate => Some(Power::Investigation),
            Phase::SpecialElection => Some(Power::SpecialElection),
            Phase::Execute => Some(Power::Execution),
            _ => None,
        }
    }

    /// The seats on which it may be used.
    pub(super) fn targets(&self, game: SecretHitler) -> Seats {
        let mut actions = Vec::new();
        game.actions(&self.state, &mut actions);
        actions.into_iter().filter_map(target_of).collect()
    }
}

/// The move that uses `power` on `target`.
pub(super) fn naming(power: Power, target: usize) -> Action {
    let target = target as u8;
    match power {
        Power::Nomination => Action::Nominate(target),
        Power::Investigation => Action::Investigate(target),
        Power::SpecialElection => Action::SpecialElection(target),
        Power::Execution | Power::Assassination => Action::Execute(target),
    }
}

pub(super) fn target_of(action: Action) -> Option<usize> {
    match action {
        Action::Nominate(target)
        | Action::Investigate(target)
        | Action::SpecialElection(target)
        | Action::Execute(target) => Some(target.into()),
        _ => None,
    }
}

/// Each policy of which `hand` has a card.
pub(super) fn kinds(hand: Hand) -> impl Iterator<Item = Policy> {
    let liberal = (hand.liberal > 0).then_some(Policy::Liberal);
    let fascist = (hand.fascist > 0).then_some(Policy::Fascist);
    liberal.into_iter().chain(fascist)
}
