//! Playing a solution.

use std::fmt;
use std::sync::Arc;

use foldhash::HashMap;
use subrosa_core::{
    Agent, Control, Fingerprint, Game, Observed, Random, StrategyAgent, View, compile_with,
};

use super::{ActionEntry, Solution, SolutionError};

/// Plays a [`Solution`] in whichever seat it takes. Clones share the strategies.
pub struct SolutionAgent<G: Game>(Kind<G>);

enum Kind<G: Game> {
    Whole(StrategyAgent<G>),
    Partial(PartialAgent),
}

/// Plays a [partial](Solution::partial) solution by the labels of its information sets, and
/// uniformly wherever that says nothing. Clones share the strategy.
#[derive(Clone, Debug)]
pub struct PartialAgent(Arc<HashMap<(usize, String), Vec<ActionEntry>>>);

impl Solution {
    /// The agent that plays these strategies in `game`. That may be the game that was solved, or
    /// a wrapper that gives it views.
    ///
    /// ```
    /// use subrosa_core::adapters::InfosetViews;
    /// use subrosa_core::{Play, compile};
    /// use subrosa_formats::Solution;
    /// # use {subrosa_exact::Lp, subrosa_games::Kuhn};
    /// # let game = Kuhn::default();
    /// # let form = compile(&game)?;
    /// # let solution = Solution::new(&game, &form, Lp::new().solve(&form)?.strategies())?;
    ///
    /// let table = InfosetViews::new(game);
    /// let mut agent = solution.agent(&table)?;
    /// let mut play = Play::new(&table, 7);
    /// while play.next_seat()?.is_some() {
    ///     play.ask(&mut agent)?;
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the solution is for another game. Unless it is partial, also if the game does not
    /// compile within the solution's limits.
    pub fn agent<G: Game>(&self, game: &G) -> Result<SolutionAgent<G>, SolutionError> {
        self.agent_with(game, Control::new())
    }

    /// The same as [`agent`](Self::agent), with the compile under `control`.
    ///
    /// # Errors
    ///
    /// As for `agent`, or if it is stopped.
    #[doc(hidden)]
    pub fn agent_with<G: Game>(
        &self,
        game: &G,
        control: Control,
    ) -> Result<SolutionAgent<G>, SolutionError> {
        if let Some(agent) = self.partial_agent(game)? {
            return Ok(SolutionAgent(Kind::Partial(agent)));
        }
        let compiled = compile_with(game, self.limits, control)?;
        let profile = self.strategies::<G, f64>(game, &compiled)?;
        let agent = StrategyAgent::new(compiled, &profile)?;
        Ok(SolutionAgent(Kind::Whole(agent)))
    }

    /// The agent for a partial solution of `game`, or `None` if the solution is whole.
    /// [`agent`](Self::agent) takes either kind.
    ///
    /// # Errors
    ///
    /// If the solution is for another game, or holds no strategy.
    pub fn partial_agent<G: Game>(&self, game: &G) -> Result<Option<PartialAgent>, SolutionError> {
        if !self.document.partial {
            return Ok(None);
        }
        self.agent_by_label(Fingerprint::of_tree(game)).map(Some)
    }

    fn agent_by_label(&self, game: Fingerprint) -> Result<PartialAgent, SolutionError> {
        let entries = self.entries_for(|| game)?.iter();
        let by_label =
            entries.map(|entry| ((entry.player, entry.label.clone()), entry.actions.clone()));
        Ok(PartialAgent(Arc::new(by_label.collect())))
    }
}

impl PartialAgent {
    /// The actions that the solution lists at the view's information set.
    fn listed<G: Observed>(&self, game: &G, view: &View<G>) -> Option<&[ActionEntry]> {
        let key = (view.seat(), game.infoset_label(view.infoset()?));
        self.0.get(&key).map(Vec::as_slice)
    }
}

/// The place of a listed action among those on offer.
fn position<G: Observed>(game: &G, view: &View<G>, listed: &ActionEntry) -> Option<usize> {
    let mut offered = view.actions().iter();
    match listed.index {
        Some(index) => (index < offered.len()).then_some(index),
        None => offered.position(|&action| game.action_label(action) == listed.label),
    }
}

impl<G: Observed> Agent<G> for PartialAgent {
    fn act(&mut self, game: &G, view: &View<G>, random: &mut Random) -> G::Action {
        let drawn = self.listed(game, view).and_then(|listed| {
            let drawn = random.index(listed.iter().map(ActionEntry::probability));
            position(game, view, listed.get(drawn)?)
        });
        match drawn {
            Some(index) => view.actions()[index],
            None => random.pick(view.actions()),
        }
    }

    fn stated_probabilities(&mut self, game: &G, view: &View<G>) -> Option<Vec<f64>> {
        let count = view.actions().len();
        let Some(listed) = self.listed(game, view) else {
            return Some(vec![1.0 / count as f64; count]);
        };
        let mut probabilities = vec![0.0; count];
        for action in listed {
            probabilities[position(game, view, action)?] += action.probability();
        }
        Some(probabilities)
    }
}

impl<G: Observed> Agent<G> for SolutionAgent<G> {
    #[inline]
    fn act(&mut self, game: &G, view: &View<G>, random: &mut Random) -> G::Action {
        match &mut self.0 {
            Kind::Whole(agent) => agent.act(game, view, random),
            Kind::Partial(agent) => agent.act(game, view, random),
        }
    }

    fn stated_probabilities(&mut self, game: &G, view: &View<G>) -> Option<Vec<f64>> {
        match &mut self.0 {
            Kind::Whole(agent) => agent.stated_probabilities(game, view),
            Kind::Partial(agent) => agent.stated_probabilities(game, view),
        }
    }
}

impl<G: Game> Clone for SolutionAgent<G> {
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Kind::Whole(agent) => Kind::Whole(agent.clone()),
            Kind::Partial(agent) => Kind::Partial(agent.clone()),
        })
    }
}

impl<G: Game> fmt::Debug for SolutionAgent<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SolutionAgent").finish_non_exhaustive()
    }
}
