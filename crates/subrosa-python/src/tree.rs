//! A stored game as plain values, for a pickle.
//!
//! An `.efg` would not do: it numbers the information sets and rewrites some actions' labels, and
//! the keys of a strategy would change with them.

use std::collections::HashMap;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use subrosa::catalog::GameVisitor;
use subrosa::formats::FileGame;
use subrosa::{BigInt, Control, GameError, Node, Rational, Turn, Walk};

use crate::errors;
use crate::game::{Game, no_limits};
use crate::work::Work;

/// The players' names, the kinds of node, and each node's index among those, in pre-order.
type Flat = (Vec<String>, Vec<Kind>, Vec<usize>);

/// What the nodes of one information set have in common, or like chance nodes, or like leaves.
#[derive(Clone, Default, PartialEq, Eq, Hash, IntoPyObject, FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Kind {
    player: Option<usize>,
    label: String,
    name: Option<String>,
    /// A leaf has none.
    moves: Vec<String>,
    /// Chance's probabilities or a leaf's payoffs, as numerators and denominators.
    numbers: Vec<(BigInt, BigInt)>,
}

#[pyfunction]
pub(crate) fn flatten(py: Python<'_>, game: &Game) -> PyResult<Flat> {
    let game = game.shared();
    let (work, _) = Work::new("walking", PyDict::new(py))?;
    work.run(move |_, control| game.visit(Flatten(control)).map_err(errors::of_game))
}

#[pyfunction]
pub(crate) fn unflatten(py: Python<'_>, flat: Flat) -> PyResult<Game> {
    let (work, _) = Work::new("recording", PyDict::new(py))?;
    work.run(move |_, control| {
        let game = FileGame::record(&Tree::new(flat), no_limits(), control);
        Game::recorded(game.map_err(errors::of_game)?, false)
    })
}

struct Flatten(Control);

impl GameVisitor for Flatten {
    type Output = Result<Flat, GameError>;

    fn visit<G: subrosa::Game>(self, game: &G) -> Self::Output {
        // Recording needs perfect recall, and a fault should show before the pickle is sent.
        let mut walk = Walk::new(game, no_limits(), self.0).requiring_recall();
        let mut kinds = Vec::new();
        let mut order = Vec::new();
        let mut decisions = HashMap::new();
        let mut others = HashMap::new();
        while let Some(node) = walk.advance()? {
            let next = kinds.len();
            let index = match node {
                Node::Decision {
                    player, infoset, ..
                } => *decisions.entry((player, infoset)).or_insert(next),
                _ => *others.entry(describe(game, &walk, node)).or_insert(next),
            };
            if index == next {
                kinds.push(describe(game, &walk, node));
            }
            order.push(index);
        }
        let players = (0..game.num_players()).map(|player| game.player_name(player));
        Ok((players.collect(), kinds, order))
    }
}

/// The kind of the `node` on which `walk` stands.
fn describe<G: subrosa::Game>(game: &G, walk: &Walk<'_, G>, node: Node) -> Kind {
    let mut kind = Kind::default();
    match node {
        Node::Decision { player, .. } => {
            let key = game.infoset(walk.state());
            kind.player = Some(player);
            kind.label = game.infoset_label(&key);
            kind.name = game.infoset_name(player, &key);
            for &action in walk.actions() {
                kind.moves.push(game.action_label(action));
            }
        }
        Node::Chance => {
            for (outcome, probability) in walk.outcomes() {
                kind.moves.push(game.action_label(*outcome));
                kind.numbers.push(probability.to_big().into_raw());
            }
        }
        Node::Terminal => {
            for player in 0..game.num_players() {
                let payoff = game.payoff(walk.state(), player);
                kind.numbers.push(payoff.to_big().into_raw());
            }
        }
    }
    kind
}

/// A [`Flat`] game that can be walked. A state is an index of `nodes`.
struct Tree {
    players: Vec<String>,
    kinds: Vec<Kind>,
    /// Each kind's numbers.
    numbers: Vec<Vec<Rational>>,
    nodes: Vec<TreeNode>,
}

#[derive(Clone, Copy, Default)]
struct TreeNode {
    kind: usize,
    /// A node's children are adjacent.
    first_child: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Move {
    kind: usize,
    position: usize,
}

impl Tree {
    fn new((players, kinds, order): Flat) -> Self {
        let mut nodes = vec![TreeNode::default()];
        let mut unvisited = vec![0];
        for kind in order {
            let place = unvisited.pop().expect("each node has a place in the tree");
            let first_child = nodes.len();
            nodes[place] = TreeNode { kind, first_child };
            nodes.resize(first_child + kinds[kind].moves.len(), TreeNode::default());
            unvisited.extend((first_child..nodes.len()).rev());
        }
        assert!(unvisited.is_empty(), "each place in the tree has a node");
        let fraction = |(numerator, denominator): (BigInt, BigInt)| {
            Rational::from(numerator) / Rational::from(denominator)
        };
        let numbers_of = |kind: &Kind| kind.numbers.iter().cloned().map(fraction).collect();
        Self {
            players,
            numbers: kinds.iter().map(numbers_of).collect(),
            kinds,
            nodes,
        }
    }

    fn moves(&self, state: usize) -> impl Iterator<Item = Move> {
        let kind = self.nodes[state].kind;
        (0..self.kinds[kind].moves.len()).map(move |position| Move { kind, position })
    }
}

impl subrosa::Game for Tree {
    type State = usize;
    type Action = Move;
    type Infoset = usize;

    fn num_players(&self) -> usize {
        self.players.len()
    }

    fn root(&self) -> usize {
        0
    }

    fn turn(&self, &state: &usize) -> Turn {
        let kind = &self.kinds[self.nodes[state].kind];
        match kind.player {
            Some(player) => Turn::Player(player),
            None if kind.moves.is_empty() => Turn::Terminal,
            None => Turn::Chance,
        }
    }

    fn actions(&self, &state: &usize, actions: &mut Vec<Move>) {
        actions.extend(self.moves(state));
    }

    fn outcomes(&self, &state: &usize, outcomes: &mut Vec<(Move, Rational)>) {
        let probabilities = &self.numbers[self.nodes[state].kind];
        outcomes.extend(self.moves(state).zip(probabilities.iter().cloned()));
    }

    fn apply(&self, state: &mut usize, action: Move) {
        *state = self.nodes[*state].first_child + action.position;
    }

    fn infoset(&self, &state: &usize) -> usize {
        self.nodes[state].kind
    }

    fn payoff(&self, &state: &usize, player: usize) -> Rational {
        self.numbers[self.nodes[state].kind][player].clone()
    }

    fn player_name(&self, player: usize) -> String {
        self.players[player].clone()
    }

    fn action_label(&self, action: Move) -> String {
        self.kinds[action.kind].moves[action.position].clone()
    }

    fn infoset_label(&self, &kind: &usize) -> String {
        self.kinds[kind].label.clone()
    }

    fn infoset_name(&self, _: usize, &kind: &usize) -> Option<String> {
        self.kinds[kind].name.clone()
    }
}
