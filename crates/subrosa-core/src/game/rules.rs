//! The trait through which every solver sees a game.

use std::fmt::Debug;
use std::hash::Hash;

use crate::Rational;

/// Who acts in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Turn {
    /// The player with this index, counted from 0, picks one of [`Game::actions`].
    Player(usize),
    /// Chance draws one of [`Game::outcomes`].
    Chance,
    /// The game is over, and [`Game::payoff`] applies.
    Terminal,
}

impl Turn {
    /// The index of the player to move, if it is a player's turn.
    #[inline]
    pub fn player(self) -> Option<usize> {
        if let Self::Player(player) = self {
            Some(player)
        } else {
            None
        }
    }
}

/// A finite game in extensive form, for any number of players.
///
/// The implementing type holds the rules, and a [`State`](Self::State) holds one position, hidden
/// parts included. Every method must depend on its arguments alone. Moves made at the same time
/// are moves in turn that the later movers' information sets leave out.
///
/// Call [`conformance::check`](crate::conformance::check) from a test to find breaches of this
/// contract. The [crate's front page](crate) has a whole game.
pub trait Game {
    /// A position. Solvers clone it at each node, so keep it small and off the heap.
    type State: Clone;
    /// A move of a player or of chance.
    type Action: Copy + Eq + Debug;
    /// An information set: all that the player to move knows. States with equal keys look alike
    /// to that player. Two players may use the same key for different sets.
    type Infoset: Clone + Eq + Hash + Debug;

    /// The number of players, chance not counted.
    fn num_players(&self) -> usize;

    /// The state before any move or deal.
    fn root(&self) -> Self::State;

    /// Who acts in `state`.
    fn turn(&self, state: &Self::State) -> Turn;

    /// On a player's turn, pushes the legal actions onto `actions`, which arrives empty.
    ///
    /// There must be at least one, and every state of an information set must give the same
    /// actions in the same order.
    fn actions(&self, state: &Self::State, actions: &mut Vec<Self::Action>);

    /// On chance's turn, pushes each outcome and its probability onto `outcomes`, which arrives
    /// empty. The probabilities must sum to exactly 1, and [`Rational::from_probabilities`]
    /// makes them from floats. A game without chance leaves this out.
    fn outcomes(&self, state: &Self::State, outcomes: &mut Vec<(Self::Action, Rational)>) {
        let _ = (state, outcomes);
    }

    /// Plays an action or outcome that was offered in `state`.
    fn apply(&self, state: &mut Self::State, action: Self::Action);

    /// On a player's turn, that player's information set.
    fn infoset(&self, state: &Self::State) -> Self::Infoset;

    /// In a terminal state, what `player` receives.
    fn payoff(&self, state: &Self::State, player: usize) -> Rational;

    /// A player's name, for display.
    fn player_name(&self, player: usize) -> String {
        format!("Player {}", player + 1)
    }

    /// An action or outcome as text, for display.
    fn action_label(&self, action: Self::Action) -> String {
        format!("{action:?}")
    }

    /// An information set as text. Stored solutions name sets by it, so no two sets of one player
    /// may share a label.
    fn infoset_label(&self, infoset: &Self::Infoset) -> String {
        format!("{infoset:?}")
    }

    /// A name for one of `player`'s information sets, where people need more than its label.
    /// Names are only shown, so they may repeat, and may change without spoiling a stored file.
    fn infoset_name(&self, player: usize, infoset: &Self::Infoset) -> Option<String> {
        let _ = (player, infoset);
        None
    }
}

/// The moves on offer in `state`: chance's with their probabilities, a player's each with 1, and
/// none at the end. It allocates, so it is for code that is not in a hurry.
///
/// ```
/// use subrosa_core::{Game, Rational, moves};
///
/// let game = subrosa_games::Kuhn::default();
/// let deals = moves(&game, &game.root());
/// assert_eq!(deals[0].1, Rational::new(1, 3));
/// ```
pub fn moves<G: Game>(game: &G, state: &G::State) -> Vec<(G::Action, Rational)> {
    let mut actions = Vec::new();
    let mut outcomes = Vec::new();
    match game.turn(state) {
        Turn::Player(_) => game.actions(state, &mut actions),
        Turn::Chance => game.outcomes(state, &mut outcomes),
        Turn::Terminal => {}
    }
    outcomes.extend(actions.into_iter().map(|action| (action, Rational::ONE)));
    outcomes
}
