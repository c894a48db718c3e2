//! All that one seat knows.

use std::fmt;

use sha2::{Digest, Sha256};

use crate::{FlawKind, GameError, History, Observed, Turn};

/// One seat's record of a game: what it has observed, and on its turn its information set
/// and legal actions. It holds nothing of the state, so an agent that has only this cannot cheat.
///
/// ```
/// use subrosa_core::View;
/// use subrosa_core::adapters::InfosetViews;
///
/// // In a matrix game, the second player cannot tell which row the first chose.
/// # use subrosa_testkit::{Tree, q};
/// # let my_game = Tree::matrix(&[vec![q("1"), q("2")], vec![q("3"), q("4")]]);
/// let game = InfosetViews::new(my_game);
/// let view = View::after(&game, 1, &[0])?;
/// assert_eq!(view.actions(), [0, 1]);
/// assert_eq!(view, View::after(&game, 1, &[1])?);
/// # Ok::<(), subrosa_core::GameError>(())
/// ```
pub struct View<G: Observed> {
    seat: usize,
    observations: Vec<G::Observation>,
    actions: Vec<G::Action>,
    infoset: Option<G::Infoset>,
    /// The key of the public random source, which no seat can read.
    secret: u64,
}

impl<G: Observed> View<G> {
    /// The view of `seat` after `moves`, chance's included.
    ///
    /// Its public numbers are always the same. [`Play`](crate::Play) makes them from its seed.
    ///
    /// # Errors
    ///
    /// If a move is not on offer.
    pub fn after(game: &G, seat: usize, moves: &[G::Action]) -> Result<Self, GameError> {
        let mut state = game.root();
        let mut history = History::default();
        for &action in moves {
            let Some(index) = crate::moves(game, &state)
                .iter()
                .position(|&(offered, _)| offered == action)
            else {
                return Err(GameError::flaw(
                    FlawKind::IllegalMove(format!("{action:?}")),
                    history,
                ));
            };
            history.push(game, game.turn(&state).player(), index, action);
            game.apply(&mut state, action);
        }
        Ok(Self::replayed(game, seat, moves, 0))
    }

    /// The same for legal `moves`. `secret` keys the public random source.
    pub(crate) fn replayed(game: &G, seat: usize, moves: &[G::Action], secret: u64) -> Self {
        let mut view = Self {
            seat,
            observations: Vec::new(),
            actions: Vec::new(),
            infoset: None,
            secret,
        };
        let mut state = game.root();
        for &action in moves {
            view.record(game, &state, action);
            game.apply(&mut state, action);
        }
        view.prompt(game, &state);
        view
    }

    /// The seat, counted from 0.
    pub fn seat(&self) -> usize {
        self.seat
    }

    /// What the seat saw of each move that it noticed.
    pub fn observations(&self) -> &[G::Observation] {
        &self.observations
    }

    /// The legal actions, or none if it is not this seat's turn.
    pub fn actions(&self) -> &[G::Action] {
        &self.actions
    }

    /// The information set, if it is this seat's turn.
    pub fn infoset(&self) -> Option<&G::Infoset> {
        self.infoset.as_ref()
    }

    /// The random number that came after this many observations, or `None` if that is yet to come.
    /// Where every seat notices every move, the whole table sees the same numbers. None tells
    /// anything of a later one.
    pub fn public_number(&self, observations: usize) -> Option<u64> {
        let digest = Sha256::digest(
            [self.secret, observations as u64]
                .map(u64::to_le_bytes)
                .as_flattened(),
        );
        digest
            .first_chunk()
            .map(|bytes| u64::from_le_bytes(*bytes))
            .filter(|_| observations <= self.observations.len())
    }

    /// The view with each observation changed, for an agent that pretends to know less. Some
    /// history must give the result, or a game's belief from it means nothing.
    #[must_use]
    pub fn edited(&self, edit: impl FnMut(G::Observation) -> G::Observation) -> Self {
        Self {
            observations: self.observations.iter().copied().map(edit).collect(),
            ..self.clone()
        }
    }

    /// A copy, as a view of another game with the same observations, actions and information sets.
    /// With it a [wrapper](crate::forward) hands a view to the game within, or to its agents.
    pub fn cast<H>(&self) -> View<H>
    where
        H: Observed<Observation = G::Observation, Action = G::Action, Infoset = G::Infoset>,
    {
        View {
            seat: self.seat,
            observations: self.observations.clone(),
            actions: self.actions.clone(),
            infoset: self.infoset.clone(),
            secret: self.secret,
        }
    }

    /// Gives the view other public numbers.
    pub(super) fn set_secret(&mut self, secret: u64) {
        self.secret = secret;
    }

    /// Adds what the seat sees of `action`, which is about to be played in `state`.
    #[inline]
    pub(crate) fn record(&mut self, game: &G, state: &G::State, action: G::Action) {
        self.observations
            .extend(game.observe(state, action, self.seat));
        self.actions.clear();
        self.infoset = None;
    }

    /// Fills in the actions and the information set, if it is the seat's turn in `state`.
    #[inline(always)]
    pub(crate) fn prompt(&mut self, game: &G, state: &G::State) {
        if game.turn(state) == Turn::Player(self.seat) {
            game.actions(state, &mut self.actions);
            self.infoset = Some(game.infoset(state));
        }
    }
}

impl<G: Observed> Clone for View<G> {
    fn clone(&self) -> Self {
        self.cast()
    }
}

impl<G: Observed> PartialEq for View<G> {
    fn eq(&self, other: &Self) -> bool {
        self.seat == other.seat
            && self.observations == other.observations
            && self.actions == other.actions
            && self.infoset == other.infoset
    }
}

impl<G: Observed> fmt::Debug for View<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View")
            .field("seat", &self.seat)
            .field("observations", &self.observations)
            .field("actions", &self.actions)
            .finish_non_exhaustive()
    }
}
