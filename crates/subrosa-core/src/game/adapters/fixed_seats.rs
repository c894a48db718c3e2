//! Turning some players into chance.

use std::fmt;

use super::AdapterError;
use super::position::relabel;
use crate::{Game, Rational, Turn};

/// The game in which all but some seats of another play a fixed strategy.
///
/// Its players are the free seats, in the order given. The others' moves become chance's.
#[derive(Clone)]
pub struct FixedSeats<G, F> {
    game: G,
    free: Vec<usize>,
    weight: F,
}

impl<G: Game, F: Fn(usize, &G::Infoset, G::Action) -> Rational> FixedSeats<G, F> {
    /// `weight(seat, infoset, action)` gives the fixed seats' strategies. The weights at a set are
    /// scaled to sum to 1, and an action of weight zero leaves the tree.
    pub fn new(game: G, free: &[usize], weight: F) -> Result<Self, AdapterError> {
        match free
            .iter()
            .enumerate()
            .find(|&(index, seat)| *seat >= game.num_players() || free[..index].contains(seat))
        {
            Some((_, &seat)) => Err(AdapterError::BadSeat(seat)),
            None if free.is_empty() => Err(AdapterError::NoFreeSeat),
            None => Ok(Self {
                game,
                free: free.to_vec(),
                weight,
            }),
        }
    }
}

impl<G: Game, F: Fn(usize, &G::Infoset, G::Action) -> Rational> Game for FixedSeats<G, F> {
    type State = G::State;
    type Action = G::Action;
    type Infoset = G::Infoset;

    fn num_players(&self) -> usize {
        self.free.len()
    }

    fn root(&self) -> G::State {
        self.game.root()
    }

    fn turn(&self, state: &G::State) -> Turn {
        match self.game.turn(state) {
            Turn::Player(seat) => self
                .free
                .iter()
                .position(|&free| free == seat)
                .map_or(Turn::Chance, Turn::Player),
            other => other,
        }
    }

    fn actions(&self, state: &G::State, actions: &mut Vec<G::Action>) {
        self.game.actions(state, actions);
    }

    fn outcomes(&self, state: &G::State, outcomes: &mut Vec<(G::Action, Rational)>) {
        let Turn::Player(seat) = self.game.turn(state) else {
            return self.game.outcomes(state, outcomes);
        };
        let infoset = self.game.infoset(state);
        relabel(
            outcomes,
            |actions| self.game.actions(state, actions),
            |action| (action, (self.weight)(seat, &infoset, action)),
        );
        outcomes.retain(|(_, weight)| !weight.is_zero());
        // Weights that are no distribution stay as they are, for the walk to report with their place.
        let total: Rational = outcomes.iter().map(|(_, weight)| weight).sum();
        if total.is_positive() {
            outcomes
                .iter_mut()
                .for_each(|(_, weight)| *weight /= &total);
        }
    }

    fn apply(&self, state: &mut G::State, action: G::Action) {
        self.game.apply(state, action);
    }

    fn infoset(&self, state: &G::State) -> G::Infoset {
        self.game.infoset(state)
    }

    fn payoff(&self, state: &G::State, player: usize) -> Rational {
        self.game.payoff(state, self.free[player])
    }

    fn player_name(&self, player: usize) -> String {
        self.game.player_name(self.free[player])
    }

    fn action_label(&self, action: G::Action) -> String {
        self.game.action_label(action)
    }

    fn infoset_label(&self, infoset: &G::Infoset) -> String {
        self.game.infoset_label(infoset)
    }

    fn infoset_name(&self, player: usize, infoset: &G::Infoset) -> Option<String> {
        self.game.infoset_name(self.free[player], infoset)
    }
}

impl<G: fmt::Debug, F> fmt::Debug for FixedSeats<G, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FixedSeats")
            .field("game", &self.game)
            .field("free", &self.free)
            .finish_non_exhaustive()
    }
}
