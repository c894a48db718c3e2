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
    pub fn new(game: &G) -> Self {
        Self(GameTree::from_game(Position(game, game.root())).expect("a sound game"))
    }

    /// Runs its full-width CFR+ on one thread.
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

struct Position<'g, G: Game>(&'g G, G::State);

struct Branches<'g, G: Game>(Position<'g, G>, Vec<(G::Action, f64)>);

impl<'g, G: Game> cfr::Game for Position<'g, G> {
    type Action = usize;
    type Infoset = G::Infoset;
    type ChanceInfoset = Infallible;
    type Chance = Branches<'g, G>;
    type Player = Branches<'g, G>;

    fn into_node(self) -> NodeType<Self> {
        let (Self(game, state), mut actions, mut outcomes) = (&self, Vec::new(), Vec::new());
        match game.turn(state) {
            Turn::Terminal => NodeType::Terminal(game.payoff(state, 0).to_f64()),
            Turn::Chance => {
                game.outcomes(state, &mut outcomes);
                NodeType::Chance(
                    None,
                    Branches(
                        self,
                        outcomes
                            .into_iter()
                            .map(|(action, odds)| (action, odds.to_f64()))
                            .collect(),
                    ),
                )
            }
            Turn::Player(player) => {
                game.actions(state, &mut actions);
                let (player, infoset) = (
                    [PlayerNum::One, PlayerNum::Two][player],
                    game.infoset(state),
                );
                NodeType::Player(
                    player,
                    infoset,
                    Branches(
                        self,
                        actions.into_iter().map(|action| (action, 1.0)).collect(),
                    ),
                )
            }
        }
    }
}

impl<'g, G: Game> Outcomes<Position<'g, G>> for Branches<'g, G> {
    fn len(&self) -> usize {
        self.1.len()
    }

    fn get(&self, index: usize) -> (f64, Position<'g, G>) {
        (self.1[index].1, self.apply(index))
    }
}

impl<'g, G: Game> Moves<Position<'g, G>> for Branches<'g, G> {
    fn len(&self) -> usize {
        self.1.len()
    }

    fn apply(&self, index: usize) -> Position<'g, G> {
        let (game, mut state) = (self.0.0, self.0.1.clone());
        game.apply(&mut state, self.1[index].0);
        Position(game, state)
    }

    fn action(&self, index: usize) -> usize {
        index
    }
}
