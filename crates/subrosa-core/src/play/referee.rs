//! One game in progress, with every seat's view of it.

use std::fmt;

use crate::{
    Agent, AgentFailure, FlawKind, GameError, History, Limit, Limits, Observed, Random, Turn, View,
};

/// The stream of the seed that keys the public numbers. The seats and chance count up from 0.
const PUBLIC_STREAM: u64 = u64::MAX;

/// The referee of one game: it holds the state, draws for chance, and shows each seat its view.
///
/// The seed gives chance, each seat and the public random source a stream of their own, so one
/// agent's use of its numbers changes nobody else's.
///
/// ```
/// use subrosa_core::adapters::InfosetViews;
/// use subrosa_core::{Game, Play, RandomAgent};
///
/// # use subrosa_testkit::{Tree, q};
/// # let my_game = Tree::matrix(&[vec![q("1"), q("2")], vec![q("3"), q("4")]]);
/// let game = InfosetViews::new(my_game);
/// let mut play = Play::new(&game, 7);
/// while play.next_seat()?.is_some() {
///     play.ask(&mut RandomAgent)?;
/// }
/// assert_eq!(play.moves().len(), 2);
/// println!("{} pays {}", play.history(), game.payoff(play.state(), 0));
/// # Ok::<(), subrosa_core::GameError>(())
/// ```
pub struct Play<'g, G: Observed> {
    game: &'g G,
    state: G::State,
    views: Vec<View<G>>,
    /// One for each seat, then chance's.
    randoms: Vec<Random>,
    moves: Vec<G::Action>,
    /// The position of each move among those offered.
    indexes: Vec<usize>,
    limits: Limits,
}

impl<'g, G: Observed> Play<'g, G> {
    /// A game at its start, before any deal.
    pub fn new(game: &'g G, seed: u64) -> Self {
        let players = game.num_players();
        let secret = Random::stream(seed, PUBLIC_STREAM).bits();
        let views = (0..players)
            .map(|seat| View::replayed(game, seat, &[], secret))
            .collect();
        let randoms = (0..=players as u64)
            .map(|stream| Random::stream(seed, stream))
            .collect();
        Self {
            game,
            state: game.root(),
            views,
            randoms,
            moves: Vec::new(),
            indexes: Vec::new(),
            limits: Limits::new(),
        }
    }

    /// Sets the limits, of which the depth applies.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Plays chance's moves, and returns the seat whose turn it then is, or `None` at the end.
    ///
    /// # Errors
    ///
    /// If the game breaks its contract, or the play passes the limit on depth.
    pub fn next_seat(&mut self) -> Result<Option<usize>, GameError> {
        let mut outcomes = Vec::new();
        loop {
            match self.game.turn(&self.state) {
                Turn::Terminal => return Ok(None),
                Turn::Player(seat) if seat >= self.views.len() => {
                    return Err(self.flaw(FlawKind::UnknownPlayer(seat)));
                }
                Turn::Player(seat) if self.views[seat].actions().is_empty() => {
                    return Err(self.flaw(FlawKind::DeadEnd));
                }
                Turn::Player(seat) => return Ok(Some(seat)),
                Turn::Chance => {
                    outcomes.clear();
                    self.game.outcomes(&self.state, &mut outcomes);
                    if let Some(kind) = FlawKind::of_odds(&outcomes) {
                        return Err(self.flaw(kind));
                    }
                    let index = self.randoms[self.views.len()].outcome(&outcomes);
                    self.push(index, outcomes[index].0)?;
                }
            }
        }
    }

    /// Has `agent` move for the seat whose turn is next. It does nothing once the game is over.
    ///
    /// # Errors
    ///
    /// As for [`next_seat`](Self::next_seat), and if the agent fails or its move is illegal. The
    /// seat is then still to move, and can be asked again.
    pub fn ask(&mut self, agent: &mut (impl Agent<G> + ?Sized)) -> Result<(), GameError> {
        let Some(seat) = self.next_seat()? else {
            return Ok(());
        };
        let view = &self.views[seat];
        let action = agent
            .try_act(self.game, view, &mut self.randoms[seat])
            .map_err(|error| AgentFailure::new(seat, self.history(), error))?;
        match view.actions().iter().position(|&legal| legal == action) {
            Some(index) => self.push(index, action),
            None => Err(self.flaw(FlawKind::IllegalMove(self.game.action_label(action)))),
        }
    }

    /// The true state.
    pub fn state(&self) -> &G::State {
        &self.state
    }

    /// What `seat` knows.
    ///
    /// # Panics
    ///
    /// If the game has no such player. [`View::after`] gives a spectator's view.
    pub fn view(&self, seat: usize) -> &View<G> {
        &self.views[seat]
    }

    /// Every move so far, chance's included.
    pub fn moves(&self) -> &[G::Action] {
        &self.moves
    }

    /// The same, with who made each.
    pub fn history(&self) -> History {
        let mut history = History::default();
        let mut state = self.game.root();
        for (&action, &index) in self.moves.iter().zip(&self.indexes) {
            history.push(self.game, self.game.turn(&state).player(), index, action);
            self.game.apply(&mut state, action);
        }
        history
    }

    pub(crate) fn flaw(&self, kind: FlawKind) -> GameError {
        GameError::flaw(kind, self.history())
    }

    fn push(&mut self, index: usize, action: G::Action) -> Result<(), GameError> {
        self.limits
            .check(Limit::Depth, self.moves.len() as u64 + 1)?;
        for view in &mut self.views {
            view.record(self.game, &self.state, action);
        }
        self.game.apply(&mut self.state, action);
        self.moves.push(action);
        self.indexes.push(index);
        for view in &mut self.views {
            view.prompt(self.game, &self.state);
        }
        Ok(())
    }
}

impl<G: Observed> fmt::Debug for Play<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Play")
            .field("moves", &self.moves)
            .finish_non_exhaustive()
    }
}
