//! Starting in the middle of a game.

use super::AdapterError;
use crate::{Game, Rational, Turn};

/// The game that starts with chance picking one of some states of another.
///
/// Information sets are the other game's, so each player knows of the start just what they would
/// have known on getting there.
///
/// ```
/// use subrosa_core::adapters::Position;
/// use subrosa_core::{Game, Rational, compile};
///
/// // Start a matrix game once the first player has chosen the second row.
/// # use subrosa_testkit::{Tree, q};
/// # let game = Tree::matrix(&[vec![q("1"), q("2")], vec![q("3"), q("4")]]);
/// let mut state = game.root();
/// game.apply(&mut state, 1);
/// let form = compile(&Position::new(game, [(state, Rational::ONE)])?)?;
/// assert!(form.infosets(0).is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "subgame")]
#[derive(Clone, Debug)]
pub struct Position<G: Game> {
    game: G,
    starts: Vec<(G::State, Rational)>,
}

/// A move in a [`Position`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PositionAction<A> {
    /// Chance picks the starting state with this index.
    Start(usize),
    /// A move of the other game.
    Move(A),
}

impl<G: Game> Position<G> {
    /// From states and their weights, which are scaled to sum to 1.
    ///
    /// # Errors
    ///
    /// If a weight is negative, or none is positive.
    pub fn new(
        game: G,
        states: impl IntoIterator<Item = (G::State, Rational)>,
    ) -> Result<Self, AdapterError> {
        let mut starts: Vec<_> = states.into_iter().collect();
        let total: Rational = starts.iter().map(|(_, weight)| weight).sum();
        if total.is_zero() || starts.iter().any(|(_, weight)| weight.is_negative()) {
            return Err(AdapterError::BadWeights);
        }
        for (_, weight) in &mut starts {
            *weight /= &total;
        }
        Ok(Self { game, starts })
    }

    /// The other game's state. Before the start, that is its first starting state.
    #[inline]
    fn inner<'s>(&'s self, state: &'s Option<G::State>) -> &'s G::State {
        state.as_ref().unwrap_or(&self.starts[0].0)
    }
}

impl<G: Game> Game for Position<G> {
    /// `None` until chance has picked the start.
    type State = Option<G::State>;
    type Action = PositionAction<G::Action>;
    type Infoset = G::Infoset;

    fn num_players(&self) -> usize {
        self.game.num_players()
    }

    fn root(&self) -> Self::State {
        None
    }

    fn turn(&self, state: &Self::State) -> Turn {
        state
            .as_ref()
            .map_or(Turn::Chance, |state| self.game.turn(state))
    }

    fn actions(&self, state: &Self::State, actions: &mut Vec<Self::Action>) {
        relabel(
            actions,
            |inner| self.game.actions(self.inner(state), inner),
            PositionAction::Move,
        );
    }

    fn outcomes(&self, state: &Self::State, outcomes: &mut Vec<(Self::Action, Rational)>) {
        match state {
            None => outcomes.extend(self.starts.iter().enumerate().map(
                |(index, (_, probability))| (PositionAction::Start(index), probability.clone()),
            )),
            Some(state) => relabel(
                outcomes,
                |inner| self.game.outcomes(state, inner),
                |(action, probability)| (PositionAction::Move(action), probability),
            ),
        }
    }

    fn apply(&self, state: &mut Self::State, action: Self::Action) {
        match action {
            PositionAction::Start(index) => *state = Some(self.starts[index].0.clone()),
            PositionAction::Move(action) => {
                if let Some(state) = state {
                    self.game.apply(state, action);
                }
            }
        }
    }

    fn infoset(&self, state: &Self::State) -> G::Infoset {
        self.game.infoset(self.inner(state))
    }

    fn payoff(&self, state: &Self::State, player: usize) -> Rational {
        self.game.payoff(self.inner(state), player)
    }

    fn player_name(&self, player: usize) -> String {
        self.game.player_name(player)
    }

    fn action_label(&self, action: Self::Action) -> String {
        match action {
            PositionAction::Start(index) => format!("start {}", index + 1),
            PositionAction::Move(action) => self.game.action_label(action),
        }
    }

    fn infoset_label(&self, infoset: &G::Infoset) -> String {
        self.game.infoset_label(infoset)
    }

    fn infoset_name(&self, player: usize, infoset: &G::Infoset) -> Option<String> {
        self.game.infoset_name(player, infoset)
    }
}

/// Fills `outer` by way of a list of the other game's type.
pub(super) fn relabel<A, B>(
    outer: &mut Vec<B>,
    fill: impl FnOnce(&mut Vec<A>),
    wrap: impl FnMut(A) -> B,
) {
    let mut inner = Vec::new();
    fill(&mut inner);
    outer.extend(inner.into_iter().map(wrap));
}
