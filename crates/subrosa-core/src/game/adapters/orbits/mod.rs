//! A symmetric game, with one history for each orbit under its relabellings.
//!
//! A game has an equilibrium that is as symmetric as the game (Nash, "Non-cooperative games"), and
//! against symmetric strategies a symmetric reply is as good as any. Such a strategy treats alike
//! the actions that differ by a relabelling which leaves the information set as it is. So a player
//! need only pick an orbit of actions, and chance can pick a member of it. Outcomes of chance that
//! differ by a relabelling which leaves the whole history as it is lead to equal subtrees, and are
//! merged.
//!
//! An information set is keyed by its canonical form. Recall is perfect, so that is sought only
//! among the relabellings that made the player's earlier sets and actions canonical. Soon one is
//! left, and a node then costs little more than it does in the game itself.

mod coset;
mod location;

use std::fmt;
use std::rc::Rc;

use crate::conformance::Conformance;
use crate::game::symmetry::classes_as_sets;
use crate::{
    FlawKind, Game, GameError, History, Limits, Permutation, Random, Rational, Symmetric, Turn,
    moves,
};
pub(crate) use coset::MOST_RELABELLINGS;
use coset::{Coset, TooManyRelabellings};
pub use location::Location;

/// The moves that each of the checks in [`Orbits::new`] may list.
const TRIAL_MOVES: u64 = 50_000;
/// The random plays that look for an information set with too many relabellings.
const TRIAL_PLAYS: usize = 8;

/// A [`Symmetric`] game with its symmetry taken out, before any of it is walked.
///
/// An equilibrium of this game is one of the whole game, with the same values, and NashConv is the
/// same in both. An information set stands for all its relabellings. An action stands for its
/// orbit, from which the player picks uniformly at random. [`locate`](Self::locate) turns that back
/// into the game's own actions. [`Symmetric`] has an example.
///
/// One move or information set may have up to 2²⁰ relabellings that its player has not told apart
/// before. Past that the adapter offers no move, and a walk reports a dead end there.
#[derive(Clone, Debug)]
#[doc(alias = "quotient", alias = "canonical")]
pub struct Orbits<G> {
    game: G,
    classes: Vec<u64>,
}

/// A position in [`Orbits`]. It is not `Send`: each thread makes its own from the root.
pub struct OrbitState<G: Game> {
    state: G::State,
    /// For each player, the relabellings that make their sets and actions so far canonical. Last
    /// come those for the whole history.
    cosets: Rc<[Rc<Coset>]>,
    step: Step<G::Action>,
}

#[derive(Clone, Copy, PartialEq)]
enum Step<A> {
    /// The turn is the game's own.
    Game,
    /// Chance picks from the orbit of this canonical action.
    Member(A),
    /// There were too many relabellings.
    Stuck,
}

impl<G: Symmetric> Orbits<G> {
    /// Takes the symmetry out of `game`, after a quick check of its declaration.
    ///
    /// That check covers a small game whole, and samples a larger one. A wrong declaration gives
    /// wrong answers, so also call [`Conformance::check_symmetry`] from a test.
    ///
    /// # Errors
    ///
    /// If the check finds that the game is not symmetric as declared, lacks perfect recall, or has
    /// an information set with too many relabellings.
    pub fn new(game: G) -> Result<Self, GameError> {
        let classes = classes_as_sets(&game.interchangeable()).map_err(|problem| {
            GameError::flaw(FlawKind::NotSymmetric(problem), History::default())
        })?;
        Conformance::new()
            .limits(Limits::new().nodes(TRIAL_MOVES))
            .check_symmetry(&game)?;
        let orbits = Self { game, classes };
        orbits.try_plays()?;
        Ok(orbits)
    }

    /// The whole game.
    pub fn inner(&self) -> &G {
        &self.game
    }

    /// Fails if a few random plays meet too many relabellings.
    fn try_plays(&self) -> Result<(), GameError> {
        let mut random = Random::new(0);
        let mut listed = 0;
        for _ in 0..TRIAL_PLAYS {
            let mut state = self.root();
            let mut history = History::default();
            while listed < TRIAL_MOVES {
                if state.step == Step::Stuck {
                    return Err(GameError::flaw(FlawKind::TooManyRelabellings, history));
                }
                let offered = moves(&self.game, &state.state);
                let index = random.below(offered.len());
                let Some(&(action, _)) = offered.get(index) else {
                    break;
                };
                listed += offered.len() as u64;
                let mover = self.game.turn(&state.state).player();
                history.push(&self.game, mover, index, action);
                self.play(&mut state, action, mover);
            }
        }
        Ok(())
    }

    #[inline]
    fn permute(&self) -> impl Fn(&G::Action, &Permutation) -> G::Action {
        |&action, permutation| self.game.permute_action(action, permutation)
    }

    /// Plays `action`, in the game's labels. `chooser` is the player who picked it from an orbit of
    /// several, and so can now tell more items apart.
    #[inline]
    fn play(&self, state: &mut OrbitState<G>, action: G::Action, chooser: Option<usize>) {
        self.game.apply(&mut state.state, action);
        state.step = Step::Game;
        let turn = self.game.turn(&state.state);
        if turn == Turn::Terminal {
            return;
        }
        let history = state.cosets.len() - 1;
        for watcher in [Some(history), chooser].into_iter().flatten() {
            if state.has_symmetry(watcher) {
                let narrowed = state.cosets[watcher].narrowed(&action, self.permute());
                state.narrow(watcher, narrowed);
            }
        }
        self.arrive(state, turn);
    }

    /// Lets the player to move, if there is one, see their information set.
    #[inline]
    fn arrive(&self, state: &mut OrbitState<G>, turn: Turn) {
        if let Turn::Player(player) = turn
            && state.has_symmetry(player)
        {
            let infoset = self.game.infoset(&state.state);
            let narrowed = state.cosets[player].narrowed(&infoset, |infoset, permutation| {
                self.game.permute_infoset(infoset, permutation)
            });
            state.narrow(player, narrowed);
        }
    }

    /// The actions of the player to move, in canonical labels and in order.
    #[inline]
    fn canonical_actions(&self, state: &OrbitState<G>, actions: &mut Vec<G::Action>) {
        self.game.actions(&state.state, actions);
        let to_canonical = self.mover(state).to_canonical();
        for action in actions.iter_mut() {
            *action = self.game.permute_action(*action, to_canonical);
        }
        actions.sort_unstable();
    }

    /// The relabellings for the player to move.
    #[inline]
    fn mover<'s>(&self, state: &'s OrbitState<G>) -> &'s Coset {
        let player = self.game.turn(&state.state).player();
        let own = player.and_then(|player| state.cosets.get(player));
        own.map_or(state.history(), Rc::as_ref)
    }

    /// Pushes the members of the orbit of the canonical action `chosen`, each equally likely.
    fn members(
        &self,
        state: &OrbitState<G>,
        chosen: G::Action,
        outcomes: &mut Vec<(G::Action, Rational)>,
    ) {
        let coset = self.mover(state);
        let mut actions = Vec::new();
        self.canonical_actions(state, &mut actions);
        let orbit = coset.orbit(&actions, &chosen, self.permute());
        let probability = Rational::new(1, orbit.len().max(1) as i64);
        for index in orbit {
            let action = self.game.permute_action(actions[index], coset.to_actual());
            outcomes.push((action, probability.clone()));
        }
    }

    /// Keeps one outcome of each orbit under the symmetry of the history, with the probability of
    /// them all.
    fn merge(&self, history: &Coset, outcomes: &mut Vec<(G::Action, Rational)>) {
        for (action, _) in outcomes.iter_mut() {
            *action = self.game.permute_action(*action, history.to_canonical());
        }
        outcomes.sort_unstable_by_key(|&(action, _)| action);
        let actions: Vec<G::Action> = outcomes.iter().map(|&(action, _)| action).collect();
        let Some(leaders) = history.leaders(&actions, self.permute()) else {
            return outcomes.clear();
        };
        for (index, &leader) in leaders.iter().enumerate() {
            if leader != index {
                let probability = outcomes[index].1.clone();
                outcomes[leader].1 += probability;
            }
        }
        keep_leaders(outcomes, &leaders);
        for (action, _) in outcomes {
            *action = self.game.permute_action(*action, history.to_actual());
        }
    }
}

/// Keeps the entries that lead their own orbits.
fn keep_leaders<T>(entries: &mut Vec<T>, leaders: &[usize]) {
    let mut leaders = leaders.iter().enumerate();
    entries.retain(|_| {
        leaders
            .next()
            .is_some_and(|(index, &leader)| index == leader)
    });
}

impl<G: Symmetric> Game for Orbits<G> {
    type State = OrbitState<G>;
    type Action = G::Action;
    type Infoset = G::Infoset;

    fn num_players(&self) -> usize {
        self.game.num_players()
    }

    fn root(&self) -> Self::State {
        let whole = Rc::new(Coset::whole(&self.classes));
        let mut root = OrbitState {
            state: self.game.root(),
            cosets: vec![whole; self.game.num_players() + 1].into(),
            step: Step::Game,
        };
        let turn = self.game.turn(&root.state);
        self.arrive(&mut root, turn);
        root
    }

    #[inline]
    fn turn(&self, state: &Self::State) -> Turn {
        match state.step {
            Step::Game => self.game.turn(&state.state),
            Step::Member(_) | Step::Stuck => Turn::Chance,
        }
    }

    fn actions(&self, state: &Self::State, actions: &mut Vec<G::Action>) {
        self.canonical_actions(state, actions);
        let coset = self.mover(state);
        if !coset.is_rigid() {
            let leaders = coset.leaders(actions, self.permute());
            keep_leaders(actions, &leaders.unwrap_or_default());
        }
    }

    fn outcomes(&self, state: &Self::State, outcomes: &mut Vec<(G::Action, Rational)>) {
        match state.step {
            Step::Game => self.game.outcomes(&state.state, outcomes),
            Step::Member(chosen) => self.members(state, chosen, outcomes),
            Step::Stuck => {}
        }
        // Probabilities that are no distribution stay as they are, for the walk to report.
        if !state.history().is_rigid() && FlawKind::of_odds(outcomes).is_none() {
            self.merge(state.history(), outcomes);
        }
    }

    fn apply(&self, state: &mut Self::State, action: G::Action) {
        let player = self.game.turn(&state.state).player();
        if player.is_none() || state.step != Step::Game {
            return self.play(state, action, player);
        }
        let coset = self.mover(state);
        if coset.fixes(&action, self.permute()) {
            let actual = self.game.permute_action(action, coset.to_actual());
            self.play(state, actual, None);
        } else {
            state.step = Step::Member(action);
        }
    }

    #[inline]
    fn infoset(&self, state: &Self::State) -> G::Infoset {
        let infoset = self.game.infoset(&state.state);
        self.game
            .permute_infoset(&infoset, self.mover(state).to_canonical())
    }

    #[inline]
    fn payoff(&self, state: &Self::State, player: usize) -> Rational {
        self.game.payoff(&state.state, player)
    }

    fn player_name(&self, player: usize) -> String {
        self.game.player_name(player)
    }

    fn action_label(&self, action: G::Action) -> String {
        self.game.action_label(action)
    }

    fn infoset_label(&self, infoset: &G::Infoset) -> String {
        self.game.infoset_label(infoset)
    }

    fn infoset_name(&self, player: usize, infoset: &G::Infoset) -> Option<String> {
        self.game.infoset_name(player, infoset)
    }
}

impl<G: Game> OrbitState<G> {
    #[inline]
    fn history(&self) -> &Coset {
        &self.cosets[self.cosets.len() - 1]
    }

    #[inline]
    fn has_symmetry(&self, watcher: usize) -> bool {
        let coset = self.cosets.get(watcher);
        coset.is_some_and(|coset| !coset.is_rigid())
    }

    fn narrow(&mut self, watcher: usize, narrowed: Result<Option<Coset>, TooManyRelabellings>) {
        match narrowed {
            Ok(Some(coset)) => Rc::make_mut(&mut self.cosets)[watcher] = Rc::new(coset),
            Ok(None) => {}
            Err(TooManyRelabellings) => self.step = Step::Stuck,
        }
    }
}

impl<G: Game> Clone for OrbitState<G> {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            state: self.state.clone(),
            cosets: Rc::clone(&self.cosets),
            step: self.step,
        }
    }
}

impl<G: Game<State: fmt::Debug>> fmt::Debug for OrbitState<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OrbitState")
            .field("state", &self.state)
            .finish_non_exhaustive()
    }
}
