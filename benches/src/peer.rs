//! Any two-player zero-sum [`Game`] as a tree of the `cfr` crate.

use std::convert::Infallible;

use cfr::{
    GameTree, Moves, NodeType, Outcomes, PlayerNum, RegretParams, SolveMethod, SolveParams,
    Strategies,
};
use subrosa::{Game, Turn};

/// The game as the `cfr` crate stores it.
#[derive(Debug)]
pub struct Peer<G: Game>(GameTree<G::Infoset, usize>);

impl<G: Game> Peer<G> {
    /// Builds the tree.
    ///
    /// # Panics
    ///
    /// If that crate refuses the game.
    pub fn new(game: &G) -> Self {
        let root = Position {
            game,
            state: game.root(),
        };
        Self(GameTree::from_game(root).expect("a sound game"))
    }

    /// Runs its full-width CFR+ on one thread.
    ///
    /// # Panics
    ///
    /// If that crate refuses the settings.
    pub fn solve(&self, iterations: u64) -> Strategies<'_, G::Infoset, usize> {
        let settings = SolveParams {
            regret: RegretParams::cfr_plus(),
            ..SolveParams::default()
        };
        self.0
            .solve(SolveMethod::Full, iterations, 0.0, 1, settings)
            .expect("one thread")
            .0
    }

    /// Its NashConv after so many iterations, by its own best response.
    pub fn nash_conv(&self, iterations: u64) -> f64 {
        let info = self.solve(iterations).get_info();
        info.player_regret(PlayerNum::One) + info.player_regret(PlayerNum::Two)
    }
}

struct Position<'g, G: Game> {
    game: &'g G,
    state: G::State,
}

struct Branches<'g, G: Game> {
    from: Position<'g, G>,
    /// Each move with its probability, which is 1 for a player's.
    moves: Vec<(G::Action, f64)>,
}

impl<'g, G: Game> cfr::Game for Position<'g, G> {
    type Action = usize;
    type Infoset = G::Infoset;
    type ChanceInfoset = Infallible;
    type Chance = Branches<'g, G>;
    type Player = Branches<'g, G>;

    fn into_node(self) -> NodeType<Self> {
        let Self { game, state } = &self;
        let moves = subrosa::moves(*game, state)
            .into_iter()
            .map(|(action, probability)| (action, probability.to_f64()))
            .collect();
        match game.turn(state) {
            Turn::Terminal => NodeType::Terminal(game.payoff(state, 0).to_f64()),
            Turn::Chance => NodeType::Chance(None, Branches { from: self, moves }),
            Turn::Player(player) => {
                let player = [PlayerNum::One, PlayerNum::Two][player];
                let infoset = game.infoset(state);
                NodeType::Player(player, infoset, Branches { from: self, moves })
            }
        }
    }
}

impl<'g, G: Game> Outcomes<Position<'g, G>> for Branches<'g, G> {
    fn len(&self) -> usize {
        self.moves.len()
    }

    fn get(&self, index: usize) -> (f64, Position<'g, G>) {
        (self.moves[index].1, self.apply(index))
    }
}

impl<'g, G: Game> Moves<Position<'g, G>> for Branches<'g, G> {
    fn len(&self) -> usize {
        self.moves.len()
    }

    fn apply(&self, index: usize) -> Position<'g, G> {
        let game = self.from.game;
        let mut state = self.from.state.clone();
        game.apply(&mut state, self.moves[index].0);
        Position { game, state }
    }

    fn action(&self, index: usize) -> usize {
        index
    }
}
