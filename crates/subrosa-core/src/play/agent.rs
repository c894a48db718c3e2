//! Players that are programs, and the two that can play any game.

use std::fmt;
use std::sync::Arc;

use crate::{Compiled, Game, Observed, Random, Scalar, Strategy, StrategyError, View};

/// One seat's player for one game: a view in, a move out.
pub trait Agent<G: Observed> {
    /// Picks one of `view.actions()`. All its randomness must come from `random` or from the view's
    /// public numbers, so that a seed fixes the game.
    ///
    /// # Panics
    ///
    /// It may, if it is not the turn of the view's seat.
    fn act(&mut self, game: &G, view: &View<G>, random: &mut Random) -> G::Action;
}

impl<G: Observed, A: Agent<G> + ?Sized> Agent<G> for &mut A {
    #[inline]
    fn act(&mut self, game: &G, view: &View<G>, random: &mut Random) -> G::Action {
        A::act(self, game, view, random)
    }
}

impl<G: Observed, A: Agent<G> + ?Sized> Agent<G> for Box<A> {
    #[inline]
    fn act(&mut self, game: &G, view: &View<G>, random: &mut Random) -> G::Action {
        A::act(self, game, view, random)
    }
}

/// Makes a fresh [`Agent`] for each seat of each game, on any thread.
pub struct Maker<G>(Arc<dyn Fn() -> Box<dyn Agent<G>> + Send + Sync>);

impl<G: Observed> Maker<G> {
    /// The maker that calls `make`.
    pub fn new<A: Agent<G> + 'static>(make: impl Fn() -> A + Send + Sync + 'static) -> Self {
        Self(Arc::new(move || Box::new(make())))
    }

    /// The maker that clones `agent`.
    pub fn cloning(agent: impl Agent<G> + Clone + Send + Sync + 'static) -> Self {
        Self::new(move || agent.clone())
    }

    /// A fresh agent.
    pub fn make(&self) -> Box<dyn Agent<G>> {
        self.0()
    }
}

impl<G> Clone for Maker<G> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<G> fmt::Debug for Maker<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Maker").finish_non_exhaustive()
    }
}

/// Picks evenly among the legal actions.
#[derive(Clone, Copy, Debug, Default)]
pub struct RandomAgent;

impl<G: Observed> Agent<G> for RandomAgent {
    #[inline]
    fn act(&mut self, _: &G, view: &View<G>, random: &mut Random) -> G::Action {
        random.pick(view.actions())
    }
}

/// Plays a solved strategy in whichever seat it takes. Clones share the strategies.
pub struct StrategyAgent<G: Game>(Arc<(Compiled<G>, Vec<Strategy<f64>>)>);

impl<G: Game> StrategyAgent<G> {
    /// From one strategy for each player, exact or not.
    pub fn new<T: Scalar>(
        compiled: Compiled<G>,
        profile: &[Strategy<T>],
    ) -> Result<Self, StrategyError> {
        let profile: Vec<_> = profile.iter().map(Strategy::to_f64).collect();
        compiled.plans(&profile)?;
        Ok(Self(Arc::new((compiled, profile))))
    }

    /// Draws `player`'s action at an information set, or gives `None` if the game has no such set.
    pub fn draw(
        &self,
        player: usize,
        infoset: &G::Infoset,
        random: &mut Random,
    ) -> Option<G::Action> {
        let (compiled, profile) = &*self.0;
        let index = compiled.find(player, infoset)?;
        Some(
            compiled.actions(player, index)
                [random.index(profile[player].at(compiled, index).iter().copied())],
        )
    }
}

impl<G: Observed> Agent<G> for StrategyAgent<G> {
    fn act(&mut self, _: &G, view: &View<G>, random: &mut Random) -> G::Action {
        view.infoset()
            .and_then(|infoset| self.draw(view.seat(), infoset, random))
            .unwrap_or_else(|| random.pick(view.actions()))
    }
}

impl<G: Game> Clone for StrategyAgent<G> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<G: Game> fmt::Debug for StrategyAgent<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("StrategyAgent").field(&self.0.0).finish()
    }
}
