//! Turning some players into chance.

use std::fmt;

use super::AdapterError;
use super::position::relabel;
use crate::{Game, Rational, Turn};

/// The game in which all but some seats of another play a fixed strategy.
///
/// Its players are the free seats, in the order given. The others' moves become chance's.
///
/// ```
/// use subrosa_core::adapters::FixedSeats;
/// use subrosa_core::{Rational, Strategy, compile};
///
/// // In the matrix game [[1, 2], [3, 4]], the second row earns 7/2 against uniform play.
/// # use subrosa_testkit::{Tree, q};
/// # let game = Tree::matrix(&[vec![q("1"), q("2")], vec![q("3"), q("4")]]);
/// let form = compile(&FixedSeats::new(game, &[0], |_, _, _| Rational::ONE)?)?;
/// let best = form.best_response(0, &[Strategy::<Rational>::uniform(&form, 0)?])?;
/// assert_eq!(best.value, Rational::new(7, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct FixedSeats<G, F> {
    game: G,
    free: Vec<usize>,
    weight: F,
}

impl<G: Game, F: Fn(usize, &G::Infoset, G::Action) -> Rational> FixedSeats<G, F> {
    /// `weight(seat, infoset, action)` gives the fixed seats' strategies. The weights at a set are
    /// scaled to sum to 1, and an action of weight zero leaves the tree.
    ///
    /// # Errors
    ///
    /// If `free` is empty, repeats a seat, or has one that is not in the game.
    pub fn new(game: G, free: &[usize], weight: F) -> Result<Self, AdapterError> {
        if free.is_empty() {
            return Err(AdapterError::NoFreeSeat);
        }
        for (index, &seat) in free.iter().enumerate() {
            if seat >= game.num_players() || free[..index].contains(&seat) {
                return Err(AdapterError::BadSeat(seat));
            }
        }
        Ok(Self {
            game,
            free: free.to_vec(),
            weight,
        })
    }
}

impl<G: Game, F: Fn(usize, &G::Infoset, G::Action) -> Rational> Game for FixedSeats<G, F> {
    crate::forward!(Game to self.game: G,
        except num_players, turn, outcomes, payoff, player_name, infoset_name);

    fn num_players(&self) -> usize {
        self.free.len()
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
        // Weights that are no distribution stay as they are, for the walk to report in place.
        let total: Rational = outcomes.iter().map(|(_, weight)| weight).sum();
        if total.is_positive() {
            for (_, weight) in outcomes {
                *weight /= &total;
            }
        }
    }

    fn payoff(&self, state: &G::State, player: usize) -> Rational {
        self.game.payoff(state, self.free[player])
    }

    fn player_name(&self, player: usize) -> String {
        self.game.player_name(self.free[player])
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
