//! Players that are programs, and the two that can play any game.

use std::fmt;
use std::sync::Arc;

use crate::{ActError, Compiled, Game, Observed, Random, Scalar, Strategy, StrategyError, View};

/// One seat's player for one game: a view in, a move out.
///
/// An agent that can fail also implements [`try_act`](Self::try_act), which is what Subrosa calls.
///
/// ```
/// use subrosa_core::{ActError, Agent, Observed, Random, View};
///
/// struct First;
///
/// impl<G: Observed> Agent<G> for First {
///     fn act(&mut self, _: &G, view: &View<G>, _: &mut Random) -> G::Action {
///         view.actions()[0]
///     }
/// }
///
/// /// Plays the action whose index is in a file.
/// struct FromFile;
///
/// impl<G: Observed> Agent<G> for FromFile {
///     fn act(&mut self, game: &G, view: &View<G>, random: &mut Random) -> G::Action {
///         self.try_act(game, view, random).unwrap_or(view.actions()[0])
///     }
///
///     fn try_act(
///         &mut self,
///         _: &G,
///         view: &View<G>,
///         _: &mut Random,
///     ) -> Result<G::Action, ActError> {
///         let index: usize = std::fs::read_to_string("move.txt")?.trim().parse()?;
///         Ok(*view.actions().get(index).ok_or("there is no such action")?)
///     }
/// }
/// ```
pub trait Agent<G: Observed> {
    /// Picks one of `view.actions()`. All its randomness must come from `random` or from the view's
    /// public numbers, so that a seed fixes the game.
    ///
    /// # Panics
    ///
    /// It may, if it is not the turn of the view's seat.
    fn act(&mut self, game: &G, view: &View<G>, random: &mut Random) -> G::Action;

    /// [`act`](Self::act) for an agent that can fail, such as one behind a file or a model.
    /// [`Play`](crate::Play), arenas and the conformance kit call this, and so should an agent that
    /// wraps another.
    ///
    /// # Errors
    ///
    /// Any of the agent's own. Those callers return it within an
    /// [`AgentFailure`](crate::AgentFailure), which adds the seat and the history.
    #[inline]
    fn try_act(
        &mut self,
        game: &G,
        view: &View<G>,
        random: &mut Random,
    ) -> Result<G::Action, ActError> {
        Ok(self.act(game, view, random))
    }

    /// The probability with which it picks each of `view.actions()`, if it can say. By default it
    /// cannot, and its [`Exploitability`](crate::Exploitability) is measured by sampling.
    ///
    /// This may be asked of a fresh agent, so the answer must follow from the view alone.
    fn stated_probabilities(&mut self, game: &G, view: &View<G>) -> Option<Vec<f64>> {
        let _ = (game, view);
        None
    }
}

/// A pointer to an agent is the same agent.
macro_rules! agent_behind {
    ($pointer:ty) => {
        impl<G: Observed, A: Agent<G> + ?Sized> Agent<G> for $pointer {
            #[inline]
            fn act(&mut self, game: &G, view: &View<G>, random: &mut Random) -> G::Action {
                A::act(self, game, view, random)
            }

            #[inline]
            fn try_act(
                &mut self,
                game: &G,
                view: &View<G>,
                random: &mut Random,
            ) -> Result<G::Action, ActError> {
                A::try_act(self, game, view, random)
            }

            fn stated_probabilities(&mut self, game: &G, view: &View<G>) -> Option<Vec<f64>> {
                A::stated_probabilities(self, game, view)
            }
        }
    };
}

agent_behind!(&mut A);
agent_behind!(Box<A>);

/// A factory that makes a fresh [`Agent`] for each seat of each game, on any thread.
///
/// ```
/// use subrosa_core::{Maker, Observed, RandomAgent};
///
/// fn makers<G: Observed>() -> [Maker<G>; 2] {
///     [Maker::cloning(RandomAgent), Maker::new(|| RandomAgent)]
/// }
/// ```
#[doc(alias = "factory")]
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

/// Picks uniformly among the legal actions.
#[derive(Clone, Copy, Debug, Default)]
pub struct RandomAgent;

impl<G: Observed> Agent<G> for RandomAgent {
    #[inline]
    fn act(&mut self, _: &G, view: &View<G>, random: &mut Random) -> G::Action {
        random.pick(view.actions())
    }

    fn stated_probabilities(&mut self, _: &G, view: &View<G>) -> Option<Vec<f64>> {
        Some(uniform(view.actions().len()))
    }
}

fn uniform(actions: usize) -> Vec<f64> {
    vec![1.0 / actions as f64; actions]
}

/// Plays a solved strategy in whichever seat it takes. Clones share the strategies.
///
/// At an information set that the compiled game lacks, it picks uniformly.
pub struct StrategyAgent<G: Game>(Arc<(Compiled<G>, Vec<Strategy<f64>>)>);

impl<G: Game> StrategyAgent<G> {
    /// From one strategy for each player, exact or not.
    ///
    /// # Errors
    ///
    /// If `profile` is not one strategy of this game for each player, in order.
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
        let (actions, probabilities) = self.at(player, infoset)?;
        Some(actions[random.index(probabilities.iter().copied())])
    }

    /// The actions at an information set, and their probabilities.
    fn at(&self, player: usize, infoset: &G::Infoset) -> Option<(&[G::Action], &[f64])> {
        let (compiled, profile) = &*self.0;
        let index = compiled.find(player, infoset)?;
        let actions = compiled.actions(player, index);
        Some((actions, profile[player].at(compiled, index)))
    }
}

impl<G: Observed> Agent<G> for StrategyAgent<G> {
    fn act(&mut self, _: &G, view: &View<G>, random: &mut Random) -> G::Action {
        view.infoset()
            .and_then(|infoset| self.draw(view.seat(), infoset, random))
            .unwrap_or_else(|| random.pick(view.actions()))
    }

    fn stated_probabilities(&mut self, _: &G, view: &View<G>) -> Option<Vec<f64>> {
        Some(match self.at(view.seat(), view.infoset()?) {
            Some((_, probabilities)) => probabilities.to_vec(),
            None => uniform(view.actions().len()),
        })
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
