//! Why a strategy is refused.

use crate::SequenceForm;

/// Why numbers are not a strategy, or a strategy does not belong where it was used.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StrategyError {
    /// The game has no player with this index.
    #[error("the game has no player index {0}")]
    UnknownPlayer(usize),
    /// The strategy or plan of the player with this index was made for another game.
    #[error("the strategy of player {number} (index {0}) was made for another game", number = .0.saturating_add(1))]
    WrongGame(usize),
    /// A profile does not hold one strategy for each player, in order.
    #[error("a profile needs one strategy for each of the game's {0} players, in order")]
    WrongProfile(usize),
    /// The weights at an information set are not a distribution.
    #[error("the weights at {place} {problem}")]
    #[non_exhaustive]
    BadWeights {
        /// The player's index.
        player: usize,
        /// The information set's index.
        infoset: usize,
        /// The set as people know it: its label, its name and its player's name.
        place: String,
        /// What is wrong with them.
        problem: &'static str,
    },
    /// A mixture of this player's pure strategies has a negative weight, or no weight at all.
    #[error("the mixture of player {number} (index {0}) has a negative weight, or none", number = .0.saturating_add(1))]
    BadMixture(usize),
    /// A guarantee was asked of a game that does not have two players and a constant sum.
    #[error("only a two-player constant-sum game has guarantees")]
    NoGuarantee,
}

crate::debug_as_display!(StrategyError);

impl StrategyError {
    #[cold]
    pub(crate) fn bad_weights(
        form: &SequenceForm,
        player: usize,
        infoset: usize,
        problem: &'static str,
    ) -> Self {
        Self::BadWeights {
            player,
            infoset,
            place: form.describe_infoset(player, infoset),
            problem,
        }
    }
}
