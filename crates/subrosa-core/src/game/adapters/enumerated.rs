//! Views and draws for a game that has only rules, and is small enough to list.

use std::fmt;

use super::InfosetViews;
use super::tree_index::TreeIndex;
use crate::{
    Control, Drawable, Game, GameError, Limits, Observed, Random, Rational, Roles, Turn, View,
    Weighted, moves,
};

/// Any game with perfect recall whose tree fits in memory, made playable and searchable by agents.
///
/// A seat observes each information set that it comes to, which implies its own moves. A spectator
/// observes no more than the player to move is sure to know. The tree takes about 25 bytes a node.
///
/// Sides, roles and endings are named as by [`InfosetViews`]. For a game that has [`Roles`], call
/// [`keep_roles`](Self::keep_roles).
///
/// ```
/// use subrosa_core::adapters::Enumerated;
/// use subrosa_core::{Drawable, Random, View};
///
/// // In a matrix game, either row fits the second player's view.
/// # use subrosa_testkit::{Tree, q};
/// # let my_game = Tree::matrix(&[vec![q("1"), q("2")], vec![q("3"), q("4")]]);
/// let game = Enumerated::new(my_game)?;
/// let belief = game.belief(&View::after(&game, 1, &[0])?);
/// let mut history = Vec::new();
/// game.draw(&belief, &mut Random::new(1), Some(&mut history));
/// assert!(history == [0] || history == [1]);
/// # Ok::<(), subrosa_core::GameError>(())
/// ```
pub struct Enumerated<G: Game> {
    game: InfosetViews<G>,
    tree: TreeIndex<G::Action>,
}

/// A state of an [`Enumerated`] game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EnumeratedState<S> {
    inner: S,
    node: u32,
}

/// An information set or a public state of an [`Enumerated`] game. It can only be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EnumeratedObservation(u32);

/// The states of an [`Enumerated`] game that fit a view, with their probabilities.
#[derive(Clone, Debug)]
pub struct EnumeratedBelief<S>(Weighted<EnumeratedState<S>>);

impl<S> EnumeratedState<S> {
    /// The state of the game within.
    pub fn inner(&self) -> &S {
        &self.inner
    }
}

impl<G: Game> Enumerated<G> {
    /// Lists `game`'s tree within the default [`Limits`].
    ///
    /// # Errors
    ///
    /// If the game is flawed, lacks perfect recall, or is past a limit.
    pub fn new(game: G) -> Result<Self, GameError> {
        Self::new_with(game, Limits::new(), Control::new())
    }

    /// Lists `game`'s tree within `limits`, reporting to `control`.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), and if `control` stops the work.
    pub fn new_with(game: G, limits: Limits, control: Control) -> Result<Self, GameError> {
        Ok(Self {
            tree: TreeIndex::new(&game, limits, control)?,
            game: InfosetViews::new(game),
        })
    }

    /// The game within.
    pub fn inner(&self) -> &G {
        self.game.inner()
    }

    /// What `seat` observes of the move from node `parent` to node `child`.
    #[inline]
    fn sight(&self, parent: u32, child: u32, seat: usize) -> Option<EnumeratedObservation> {
        let [from, to] = [parent, child].map(|node| self.tree.nodes[node as usize]);
        if seat < self.num_players() {
            return (to.mover as usize == seat).then_some(EnumeratedObservation(to.infoset));
        }
        // A leaf is a public state of its own, and would give everything away.
        (to.public != from.public && !self.tree.is_leaf(child))
            .then_some(EnumeratedObservation(to.public))
    }
}

impl<G: Game> Game for Enumerated<G> {
    type State = EnumeratedState<G::State>;
    type Action = G::Action;
    type Infoset = G::Infoset;

    fn num_players(&self) -> usize {
        self.game.num_players()
    }
    fn root(&self) -> Self::State {
        EnumeratedState {
            inner: self.game.root(),
            node: 0,
        }
    }
    #[inline]
    fn turn(&self, state: &Self::State) -> Turn {
        self.game.turn(&state.inner)
    }
    #[inline]
    fn actions(&self, state: &Self::State, actions: &mut Vec<G::Action>) {
        self.game.actions(&state.inner, actions);
    }
    #[inline]
    fn outcomes(&self, state: &Self::State, outcomes: &mut Vec<(G::Action, Rational)>) {
        self.game.outcomes(&state.inner, outcomes);
    }
    #[inline]
    fn apply(&self, state: &mut Self::State, action: G::Action) {
        state.node = self.tree.child(state.node, action);
        self.game.apply(&mut state.inner, action);
    }
    #[inline]
    fn infoset(&self, state: &Self::State) -> G::Infoset {
        self.game.infoset(&state.inner)
    }
    #[inline]
    fn payoff(&self, state: &Self::State, player: usize) -> Rational {
        self.game.payoff(&state.inner, player)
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

impl<G: Game> Observed for Enumerated<G> {
    type Observation = EnumeratedObservation;

    /// The moves of the histories that fit the view, for as long as those agree on who moved. A
    /// move on which they differ is unseen.
    fn narrate(&self, view: &View<Self>) -> Vec<String> {
        let Some(infoset) = view.infoset() else {
            return Vec::new();
        };
        // Each history is a state, and the moves still to make from it, last first.
        let mut histories: Vec<(G::State, Vec<G::Action>)> = Vec::new();
        for end in self.belief(view).0.items() {
            histories.push((self.game.root(), self.tree.moves_back(end.node).collect()));
        }
        let advance = |(state, moves): &mut (G::State, Vec<G::Action>)| {
            let turn = self.game.turn(state);
            let action = moves.pop()?;
            self.game.apply(state, action);
            Some((turn, self.action_label(action)))
        };
        let mut lines = Vec::new();
        while let Some(steps) = histories
            .iter_mut()
            .map(advance)
            .collect::<Option<Vec<_>>>()
            && let Some((turn, label)) = steps.first()
            && steps.iter().all(|(other, _)| other == turn)
        {
            let mover = match turn.player() {
                Some(player) => self.player_name(player),
                None => "Chance".to_owned(),
            };
            let is_seen = steps.iter().all(|(_, other)| other == label);
            let label = if is_seen { label } else { "(unseen)" };
            lines.push(format!("{mover}: {label}"));
        }
        lines.push(format!(
            "Your information set: {}",
            self.infoset_label(infoset)
        ));
        lines
    }

    #[inline]
    fn observe(
        &self,
        state: &Self::State,
        action: G::Action,
        seat: usize,
    ) -> Option<EnumeratedObservation> {
        self.sight(state.node, self.tree.child(state.node, action), seat)
    }
}

impl<G: Game> Drawable for Enumerated<G> {
    type Belief = EnumeratedBelief<G::State>;

    /// The states in which the seat has just made the last of its observations.
    fn belief(&self, view: &View<Self>) -> Self::Belief {
        let mut waiting = vec![(self.root(), view.observations(), 0.0)];
        let mut found = Vec::new();
        while let Some((state, unmatched, log_reach)) = waiting.pop() {
            let Some((&next, later)) = unmatched.split_first() else {
                found.push((state, log_reach));
                continue;
            };
            let offered = moves(self, &state);
            let total = if self.turn(&state) == Turn::Chance {
                1.0
            } else {
                offered.len() as f64
            };
            let children = offered.into_iter().zip(self.tree.first_child(state.node)..);
            for ((action, weight), node) in children {
                if !weight.is_positive() {
                    continue;
                }
                let unmatched = match self.sight(state.node, node, view.seat()) {
                    None => unmatched,
                    Some(seen) if seen == next => later,
                    Some(_) => continue,
                };
                let mut child = EnumeratedState {
                    inner: state.inner.clone(),
                    node,
                };
                self.game.apply(&mut child.inner, action);
                let probability = (weight.to_f64() / total).max(f64::MIN_POSITIVE);
                waiting.push((child, unmatched, log_reach + libm::log(probability)));
            }
        }
        // Only an edited view fits nothing.
        EnumeratedBelief(Weighted::from_logs(found).unwrap_or_else(|| Weighted::only(self.root())))
    }

    #[inline]
    fn draw(
        &self,
        belief: &Self::Belief,
        random: &mut Random,
        moves: Option<&mut Vec<G::Action>>,
    ) -> Self::State {
        let state = belief.0.draw(random).clone();
        if let Some(moves) = moves {
            moves.extend(self.tree.moves_back(state.node));
            moves.reverse();
        }
        state
    }
}

impl<G: Game> Roles for Enumerated<G> {
    fn sides(&self) -> Vec<String> {
        self.game.sides()
    }
    fn side(&self, state: &Self::State, seat: usize) -> String {
        self.game.side(&state.inner, seat)
    }
    fn role(&self, state: &Self::State, seat: usize) -> String {
        self.game.role(&state.inner, seat)
    }
    fn ending(&self, state: &Self::State) -> String {
        self.game.ending(&state.inner)
    }
}

impl<G: Game> fmt::Debug for Enumerated<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Enumerated")
            .field("nodes", &self.tree.nodes.len())
            .finish_non_exhaustive()
    }
}
