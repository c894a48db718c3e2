//! The tree of every move, with the players following the solution.
//!
//! This is the only part of a page that is generic over the game.

use subrosa_core::text::player_title;
use subrosa_core::{Compiled, Game, Strategy, Turn, moves};

use super::player_tree::{Labels, Weights};
use super::unfold::{Fork, Move, Tree};
use crate::ExploreError;

pub(super) struct SolvedGame<'s, G: Game> {
    game: &'s G,
    compiled: &'s Compiled<G>,
    profile: &'s [Strategy<f64>],
}

/// The moves in one state.
struct Branches<G: Game> {
    /// If a player moves: that player, and the index of their information set.
    decision: Option<(usize, usize)>,
    /// Each move, and its probability.
    moves: Vec<(G::Action, f64)>,
}

/// The way to a state, as it matters to one player.
#[derive(Clone, Copy)]
struct Way {
    /// The player's own moves.
    sequence: usize,
    /// The probability of all the other moves.
    reach: f64,
}

impl<'s, G: Game> SolvedGame<'s, G> {
    pub(super) fn new(
        game: &'s G,
        compiled: &'s Compiled<G>,
        profile: &'s [Strategy<f64>],
    ) -> Result<Self, ExploreError> {
        if game.num_players() != profile.len() {
            return Err(ExploreError::WrongGame);
        }
        Ok(Self {
            game,
            compiled,
            profile,
        })
    }

    fn branches(&self, state: &G::State) -> Result<Branches<G>, ExploreError> {
        let offered = moves(self.game, state).into_iter();
        let Turn::Player(player) = self.game.turn(state) else {
            return Ok(Branches {
                decision: None,
                moves: offered.map(|(action, p)| (action, p.to_f64())).collect(),
            });
        };
        let infoset = self
            .compiled
            .find(player, &self.game.infoset(state))
            .ok_or(ExploreError::WrongGame)?;
        let policy = self.profile[player].at(self.compiled, infoset);
        if policy.len() != offered.len() {
            return Err(ExploreError::WrongGame);
        }
        let actions = offered.map(|(action, _)| action);
        Ok(Branches {
            decision: Some((player, infoset)),
            moves: actions.zip(policy.iter().copied()).collect(),
        })
    }

    fn child(&self, state: &G::State, action: G::Action) -> G::State {
        let mut child = state.clone();
        self.game.apply(&mut child, action);
        child
    }

    /// What every player's own tree needs, from one walk of the game.
    pub(super) fn weights(&self) -> Result<Vec<Weights>, ExploreError> {
        let players = self.profile.len();
        let mut weights: Vec<_> = (0..players)
            .map(|player| Weights::new(self.compiled.treeplex(player)))
            .collect();
        let start = Way {
            sequence: 0,
            reach: 1.0,
        };
        let mut waiting = vec![(self.game.root(), vec![start; players])];
        while let Some((state, ways)) = waiting.pop() {
            if self.game.turn(&state) == Turn::Terminal {
                for (player, way) in ways.iter().enumerate().filter(|(_, way)| way.reach > 0.0) {
                    let payoff = self.game.payoff(&state, player).to_f64();
                    weights[player].endings[way.sequence] += way.reach;
                    weights[player].payoffs[way.sequence] += way.reach * payoff;
                }
                continue;
            }
            let branches = self.branches(&state)?;
            if let Some((player, infoset)) = branches.decision {
                weights[player].reach[infoset] += ways[player].reach;
            }
            for (index, (action, probability)) in branches.moves.into_iter().enumerate() {
                let mut ways = ways.clone();
                for (player, way) in ways.iter_mut().enumerate() {
                    match branches.decision {
                        Some((mover, infoset)) if mover == player => {
                            let sequences = self.compiled.treeplex(player).sequences(infoset);
                            way.sequence = sequences.start + index;
                        }
                        _ => way.reach *= probability,
                    }
                }
                if ways.iter().any(|way| way.reach > 0.0) {
                    waiting.push((self.child(&state, action), ways));
                }
            }
        }
        Ok(weights)
    }
}

impl<G: Game> Labels for SolvedGame<'_, G> {
    fn infoset(&self, player: usize, infoset: usize) -> String {
        let key = &self.compiled.infosets(player)[infoset];
        self.game
            .infoset_name(player, key)
            .unwrap_or_else(|| self.game.infoset_label(key))
    }

    fn action(&self, player: usize, infoset: usize, action: usize) -> String {
        let actions = self.compiled.actions(player, infoset);
        self.game.action_label(actions[action])
    }
}

pub(super) struct GameTree<'s, G: Game> {
    solved: &'s SolvedGame<'s, G>,
    /// By node.
    states: Vec<G::State>,
}

impl<'s, G: Game> GameTree<'s, G> {
    pub(super) fn new(solved: &'s SolvedGame<'s, G>) -> Self {
        let states = vec![solved.game.root()];
        Self { solved, states }
    }
}

impl<G: Game> Tree for GameTree<'_, G> {
    fn is_leaf(&self, node: usize) -> bool {
        self.solved.game.turn(&self.states[node]) == Turn::Terminal
    }

    fn fork(&mut self, node: usize) -> Result<Option<Fork>, ExploreError> {
        if self.is_leaf(node) {
            return Ok(None);
        }
        let solved = self.solved;
        let branches = solved.branches(&self.states[node])?;
        let mut fork = Fork {
            title: "Chance moves".to_owned(),
            note: String::new(),
            moves: Vec::new(),
        };
        if let Some((player, infoset)) = branches.decision {
            fork.title = format!(
                "{} moves",
                player_title(&solved.game.player_name(player), player)
            );
            fork.note = solved.infoset(player, infoset);
        }
        for (action, probability) in branches.moves {
            fork.moves.push(Move {
                label: solved.game.action_label(action),
                probability,
                to: self.states.len(),
            });
            self.states.push(solved.child(&self.states[node], action));
        }
        Ok(Some(fork))
    }

    fn values(&self, node: usize) -> Result<Vec<f64>, ExploreError> {
        let game = self.solved.game;
        let mut values = vec![0.0; game.num_players()];
        let mut waiting = vec![(self.states[node].clone(), 1.0)];
        while let Some((state, reach)) = waiting.pop() {
            if game.turn(&state) == Turn::Terminal {
                for (player, value) in values.iter_mut().enumerate() {
                    *value += reach * game.payoff(&state, player).to_f64();
                }
                continue;
            }
            for (action, probability) in self.solved.branches(&state)?.moves {
                if probability > 0.0 {
                    waiting.push((self.solved.child(&state, action), reach * probability));
                }
            }
        }
        Ok(values)
    }
}
