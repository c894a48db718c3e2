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
/// A seat observes each information set that it comes to, which implies its own moves. A spectator observes
/// no more than the player to move is sure to know. Sides, roles and endings are named as by
/// [`InfosetViews`]. The tree takes about 25 bytes a node.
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

/// An information set or a public state of an [`Enumerated`] game. It can only be compared with others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EnumeratedObservation(u32);

/// The states of an [`Enumerated`] game that fit a view, with their odds.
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
    pub fn new(game: G) -> Result<Self, GameError> {
        Self::new_with(game, Limits::new(), Control::new())
    }

    /// Lists `game`'s tree within `limits`, reporting to `control`.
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

    /// The moves on which all histories that fit the view agree, for as long as they agree on who moved.
    fn narrate(&self, view: &View<Self>) -> Vec<String> {
        let Some(infoset) = view.infoset() else {
            return Vec::new();
        };
        let start =
            |state: &Self::State| (self.game.root(), self.tree.moves_back(state.node).collect());
        let (mut histories, mut lines): (Vec<(_, Vec<_>)>, _) = (
            self.belief(view).0.items().iter().map(start).collect(),
            Vec::new(),
        );
        loop {
            let step = |(state, moves): &mut (G::State, Vec<G::Action>)| {
                let (turn, action) = (self.game.turn(state), moves.pop()?);
                self.game.apply(state, action);
                Some((turn, self.action_label(action)))
            };
            let steps: Vec<_> = histories.iter_mut().map(step).collect();
            let Some(Some((turn, label))) = steps.first() else {
                break;
            };
            if steps
                .iter()
                .any(|step| step.as_ref().is_none_or(|(other, _)| other != turn))
            {
                break;
            }
            let mover = if let Turn::Player(player) = *turn {
                self.player_name(player)
            } else {
                "Chance".to_owned()
            };
            lines.push(format!(
                "{mover}: {}",
                if steps.iter().all(|step| *step == steps[0]) {
                    label
                } else {
                    "(unseen)"
                }
            ));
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
        let (mut waiting, mut found) = (vec![(self.root(), view.observations(), 0.0)], Vec::new());
        while let Some((state, unmatched, weight)) = waiting.pop() {
            let Some((&next, later)) = unmatched.split_first() else {
                found.push((state, weight));
                continue;
            };
            let offered = moves(self, &state);
            let total = if self.turn(&state) == Turn::Chance {
                1.0
            } else {
                offered.len() as f64
            };
            let children = offered.into_iter().zip(self.tree.first_child(state.node)..);
            for ((action, odds), node) in children.filter(|((_, odds), _)| odds.is_positive()) {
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
                waiting.push((
                    child,
                    unmatched,
                    weight + libm::log((odds.to_f64() / total).max(f64::MIN_POSITIVE)),
                ));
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
