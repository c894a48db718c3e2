//! The size and class of a game.

use crate::{Control, Game, GameError, Limits, Node, Rational, Treeplex, Walk};

/// What one walk learns about a game.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
    /// The information sets of all the players together.
    pub fn total_infosets(&self) -> usize {
        self.infosets.iter().sum()
    }

    /// The sequences of all the players together.
    pub fn total_sequences(&self) -> usize {
        self.sequences.iter().sum()
    }

    /// Walks the whole game. Unlike a compile, this accepts imperfect recall and keeps no payoffs.
    ///
    /// ```
    /// use subrosa_core::{Control, Limits, Summary};
    ///
    /// let summary = Summary::of(&subrosa_games::Leduc, Limits::new(), Control::new())?;
    /// assert_eq!(summary.nodes, 9_457);
    /// assert!(summary.perfect_recall);
    /// # Ok::<(), subrosa_core::GameError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the game is flawed or past a limit, or `control` stops the walk.
    pub fn of<G: Game>(game: &G, limits: Limits, control: Control) -> Result<Self, GameError> {
        let mut walk = Walk::new(game, limits, control);
        let mut first_total = None;
        let mut is_constant = true;
        while let Some(node) = walk.advance()? {
            if node == Node::Terminal && is_constant {
                let total: Rational = (0..game.num_players())
                    .map(|player| game.payoff(walk.state(), player))
                    .sum();
                is_constant = *first_total.get_or_insert_with(|| total.clone()) == total;
            }
        }
        Ok(Self::after(
            game,
            &walk,
            first_total.filter(|_| is_constant),
        ))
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
