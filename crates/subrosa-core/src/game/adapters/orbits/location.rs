//! From the orbits' strategies back to the whole game's.

use std::fmt;

use super::{Orbits, Step};
use crate::{FlawKind, Game, GameError, History, Rational, Scalar, Symmetric, moves};

/// Where a decision of the whole game lies in its [`Orbits`].
pub struct Location<G: Game> {
    player: usize,
    infoset: G::Infoset,
    /// The game's own actions, each with the index of its orbit among the set's actions.
    actions: Vec<(G::Action, usize)>,
    /// The number of actions in each orbit.
    sizes: Vec<usize>,
}

impl<G: Symmetric> Orbits<G> {
    /// Finds the decision that the whole game's moves in `history` lead to, chance's included. It
    /// is `None` if no player is to move there.
    ///
    /// ```
    /// use subrosa_core::adapters::Orbits;
    /// use subrosa_core::{Rational, Strategy, compile};
    /// use subrosa_games::mediated::{Action, MediatedAvalon};
    /// use subrosa_games::resistance::Table;
    ///
    /// let game = Orbits::new(MediatedAvalon::without_merlin(Table::official(5)?, &[])?)?;
    /// let form = compile(&game)?;
    /// let strategy = Strategy::<Rational>::uniform(&form, 0)?;
    ///
    /// // All ten first teams are one orbit.
    /// let deal = Action::Deal([1, 4].into_iter().collect());
    /// let location = game.locate(&[deal])?.expect("the mediator is to move");
    /// let set = form.find(location.player(), location.infoset()).expect("a set of the game");
    /// let teams = location.spread(strategy.at(&form, set));
    /// assert_eq!((teams.len(), &teams[0].1), (10, &Rational::new(1, 10)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a move is not on offer, or the game turns out not to be symmetric.
    pub fn locate(&self, history: &[G::Action]) -> Result<Option<Location<G>>, GameError> {
        let mut state = self.root();
        let mut played = History::default();
        for &action in history {
            let offered = moves(&self.game, &state.state);
            let Some(index) = offered.iter().position(|&(offer, _)| offer == action) else {
                let illegal = FlawKind::IllegalMove(self.game.action_label(action));
                return Err(GameError::flaw(illegal, played));
            };
            let mover = self.game.turn(&state.state).player();
            played.push(&self.game, mover, index, action);
            self.play(&mut state, action, mover);
            if state.step == Step::Stuck {
                return Err(GameError::flaw(FlawKind::TooManyRelabellings, played));
            }
        }
        let Some(player) = self.turn(&state).player() else {
            return Ok(None);
        };

        let coset = self.mover(&state);
        let mut canonical = Vec::new();
        self.canonical_actions(&state, &mut canonical);
        let Some(leaders) = coset.leaders(&canonical, self.permute()) else {
            let problem = "a relabelled action is not on offer".to_owned();
            return Err(GameError::flaw(FlawKind::NotSymmetric(problem), played));
        };
        let mut orbits = vec![0; canonical.len()];
        let mut sizes = Vec::new();
        for (index, &leader) in leaders.iter().enumerate() {
            if leader == index {
                orbits[index] = sizes.len();
                sizes.push(0);
            }
            orbits[index] = orbits[leader];
            sizes[orbits[index]] += 1;
        }

        let mut actions = Vec::new();
        for (action, _) in moves(&self.game, &state.state) {
            let image = self.game.permute_action(action, coset.to_canonical());
            let index = canonical.partition_point(|&other| other < image);
            actions.push((action, orbits[index]));
        }
        Ok(Some(Location {
            player,
            infoset: self.infoset(&state),
            actions,
            sizes,
        }))
    }
}

impl<G: Game> Location<G> {
    /// The player to move.
    pub fn player(&self) -> usize {
        self.player
    }

    /// The information set of the [`Orbits`] that stands for the player's own.
    pub fn infoset(&self) -> &G::Infoset {
        &self.infoset
    }

    /// The whole game's actions, in its order, each with an equal share of its orbit's probability.
    /// `probabilities` are those of the actions at [`infoset`](Self::infoset).
    ///
    /// # Panics
    ///
    /// If there are fewer probabilities than that set has actions.
    pub fn spread<T: Scalar>(&self, probabilities: &[T]) -> Vec<(G::Action, T)> {
        let share = |orbit: usize| {
            let size = T::from_rational(&Rational::from(self.sizes[orbit] as u64));
            probabilities[orbit].clone() / &size
        };
        let actions = self.actions.iter();
        actions
            .map(|&(action, orbit)| (action, share(orbit)))
            .collect()
    }
}

impl<G: Game> fmt::Debug for Location<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Location")
            .field("player", &self.player)
            .field("infoset", &self.infoset)
            .finish_non_exhaustive()
    }
}
