//! How likely chance makes each leaf of a small game.
//!
//! A payoff table holds products of probabilities and payoffs, and leaves out those that are zero.
//! That is enough for values and best responses. A belief, which is a probability given that an
//! information set is reached, needs the probabilities by themselves.

use crate::{Control, Game, GameError, Limits, Node, Rational, SequenceForm, Walk};

/// The leaves that chance can reach, each with the players' sequences and chance's probability.
///
/// It is shared by Subrosa's own solvers, and is not part of the stable API.
#[derive(Clone, Debug)]
pub struct LeafChances {
    players: usize,
    /// For each leaf in turn, each player's sequence.
    sequences: Vec<u32>,
    probabilities: Vec<Rational>,
}

impl LeafChances {
    /// A game of more nodes keeps no list, since making it takes a second walk.
    pub const MOST_NODES: u64 = 250_000;
    /// Nor does a game of more sequences, over all players.
    pub const MOST_SEQUENCES: usize = 5_000;
    /// Nor does a game in which a leaf's probability has more digits.
    const MOST_DIGITS: u64 = 2_000;

    pub(crate) fn new(players: usize) -> Self {
        Self {
            players,
            sequences: Vec::new(),
            probabilities: Vec::new(),
        }
    }

    fn of_game<G: Game>(game: &G, control: &Control) -> Result<Self, GameError> {
        let limits = Limits::new().digits(Self::MOST_DIGITS);
        let mut walk = Walk::new(game, limits, control.silent());
        let mut chances = Self::new(game.num_players());
        while let Some(node) = walk.advance()? {
            if node == Node::Terminal {
                let (probability, sequences) = walk.leaf()?;
                chances.push(sequences, probability.clone());
            }
        }
        Ok(chances)
    }

    #[inline]
    pub(crate) fn push(&mut self, sequences: &[u32], probability: Rational) {
        if !probability.is_zero() {
            self.sequences.extend(sequences.iter().copied());
            self.probabilities.push(probability);
        }
    }

    /// Each leaf's sequences and probability. Several leaves may have the same sequences.
    pub fn leaves(&self) -> impl ExactSizeIterator<Item = (&[u32], &Rational)> {
        let sequences = self.sequences.chunks_exact(self.players);
        sequences.zip(&self.probabilities)
    }
}

impl SequenceForm {
    /// Lists the leaves' chances, if `game`, from which this form was compiled, is small.
    pub(super) fn keep_chances<G: Game>(
        &mut self,
        game: &G,
        control: &Control,
    ) -> Result<(), GameError> {
        let sequences = self.summary.total_sequences();
        if self.summary.nodes > LeafChances::MOST_NODES || sequences > LeafChances::MOST_SEQUENCES {
            return Ok(());
        }
        self.payoffs.chances = match LeafChances::of_game(game, control) {
            Ok(chances) => Some(chances),
            Err(GameError::TooLarge(_)) => None,
            Err(error) => return Err(error),
        };
        Ok(())
    }
}
