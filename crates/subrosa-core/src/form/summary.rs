//! The size and class of a game.

use crate::{Control, Game, GameError, Limits, Node, Rational, Treeplex, Walk};

/// What one walk learns about a game.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The players' names.
    pub players: Vec<String>,
    /// The nodes of the tree, leaves included.
    pub nodes: u64,
    /// Each player's number of information sets.
    pub infosets: Vec<usize>,
    /// Each player's number of actions over all their sets, plus one for the empty sequence.
    pub sequences: Vec<usize>,
    /// Whether every player remembers their own moves and what they knew.
    pub perfect_recall: bool,
    /// The total of the payoffs, if every leaf has the same.
    pub constant_sum: Option<Rational>,
}

impl Summary {
    /// Walks the whole game. Unlike a compile, this accepts imperfect recall and keeps no payoffs.
    pub fn of<G: Game>(game: &G, limits: Limits, control: Control) -> Result<Self, GameError> {
        let mut walk = Walk::new(game, limits, control);
        let (mut first_total, mut constant) = (None, true);
        while let Some(node) = walk.advance()? {
            if node == Node::Terminal && constant {
                let total: Rational = (0..game.num_players())
                    .map(|player| game.payoff(walk.state(), player))
                    .sum();
                constant = *first_total.get_or_insert_with(|| total.clone()) == total;
            }
        }
        Ok(Self::after(game, &walk, first_total.filter(|_| constant)))
    }

    pub(crate) fn after<G: Game>(
        game: &G,
        walk: &Walk<'_, G>,
        constant_sum: Option<Rational>,
    ) -> Self {
        Self {
            players: (0..game.num_players())
                .map(|player| game.player_name(player))
                .collect(),
            nodes: walk.nodes(),
            infosets: walk.treeplexes.iter().map(Treeplex::num_infosets).collect(),
            sequences: walk
                .treeplexes
                .iter()
                .map(Treeplex::num_sequences)
                .collect(),
            perfect_recall: walk.perfect_recall,
            constant_sum,
        }
    }
}
