//! Secret Hitler for 5 to 10 players, with every seat its own player.
//!
//! The first seat is the first president. Votes are cast in turn and shown after the last. The
//! deck is never put in order: chance draws from what is left, and only a peek fixes cards in
//! place. A discard or an enactment is an action for each *card*, so that picking uniformly among
//! the actions picks a card uniformly. Each seat on the winning side gets 1.

mod belief;
mod cards;
mod events;
mod moves;
mod observe;
mod pile;
mod playout;
mod rules;
mod state;
mod story;

pub use belief::Belief;
pub use cards::{Hand, Policy};
pub use moves::{Action, Observation, Role};
#[doc(hidden)]
pub use state::Phase;
pub use state::{Infoset, State};

use crate::SetupError;
use crate::setup::within;

const MAX_SEATS: usize = 10;
/// The policies with which each party wins.
const LIBERAL_GOAL: u8 = 5;
const FASCIST_GOAL: u8 = 6;
/// From this many fascist policies on, electing Hitler as chancellor wins.
const HITLER_ZONE: u8 = 3;
/// From this many fascist policies on, a government may veto.
const VETO_ZONE: u8 = 5;
/// The failed governments in a row after which the top card is enacted.
const TRACKER_LIMIT: u8 = 3;
/// With no more than this many alive, the last president may be nominated.
const SMALL_TABLE: usize = 5;

/// Which rules apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rules {
    /// The published rules.
    #[default]
    Official,
    /// Those of Reinhardt's program, which differs in four ways. An agreed veto advances the
    /// tracker only from 2. A player can be investigated twice. The deck is shuffled only when a
    /// draw or a peek needs it. A president elected with six alive stays term-limited with five.
    Reinhardt,
    /// The published rules, rebalanced as they are played online. Six players start with one fascist
    /// policy enacted, seven have 10 fascist cards, and nine have 9.
    Rebalanced,
}

/// The rules of Secret Hitler at one table.
///
/// ```
/// use subrosa_games::secret_hitler::{Rules, SecretHitler};
///
/// let game = SecretHitler::new(7)?.rules(Rules::Reinhardt);
/// assert_eq!(game.fascists(), 2);
/// assert!(SecretHitler::new(4).is_err());
/// # Ok::<(), subrosa_games::SetupError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct SecretHitler {
    players: u8,
    rules: Rules,
}

impl SecretHitler {
    /// The game for 5 to 10 players, under the official rules.
    ///
    /// # Errors
    ///
    /// For any other number of players.
    pub fn new(players: usize) -> Result<Self, SetupError> {
        Ok(Self {
            players: within("players", players, 5..=MAX_SEATS)?,
            rules: Rules::Official,
        })
    }

    /// Sets the rules.
    pub fn rules(self, rules: Rules) -> Self {
        Self { rules, ..self }
    }

    /// The number of fascists besides Hitler.
    #[inline]
    pub fn fascists(&self) -> usize {
        usize::from(self.players - 3) / 2
    }

    /// Every card of the game, and those of them that start on the board.
    #[inline]
    fn cards(&self) -> (Hand, Hand) {
        let mut all = Hand::default().rest_of_deck();
        let mut enacted = Hand::default();
        match (self.rules, self.players) {
            (Rules::Rebalanced, 6) => enacted.fascist = 1,
            (Rules::Rebalanced, 7) => all.fascist -= 1,
            (Rules::Rebalanced, 9) => all.fascist -= 2,
            _ => {}
        }
        (all, enacted)
    }
}
