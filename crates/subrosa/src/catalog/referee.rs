//! Checks the records of a game that is loaded by name.

use subrosa_arena::{Record, ReplayError, Replayed, check_record};
use subrosa_core::adapters::InfosetViews;

use super::{AnyGame, Kind};

/// Checks records of one game.
pub struct Referee(Box<Check>);

type Check = dyn Fn(&Record) -> Result<Replayed, ReplayError>;

impl AnyGame {
    /// The referee of this game's records.
    pub fn into_referee(self) -> Referee {
        playable!(self.0, |bare| InfosetViews::new(bare), |game| Referee(
            Box::new(move |record| check_record(&game, record))
        ))
    }
}

impl Referee {
    /// Checks each move of a finished game, and every result that its record states.
    ///
    /// # Errors
    ///
    /// As for [`replay`](subrosa_arena::replay).
    pub fn check(&self, record: &Record) -> Result<(), ReplayError> {
        match self.check_record(record)? {
            Replayed::Finished => Ok(()),
            _ => Err(ReplayError::Unfinished(record.moves.len())),
        }
    }

    /// The same, but it also takes a game that stops before the end.
    ///
    /// # Errors
    ///
    /// As for [`check_record`].
    pub fn check_record(&self, record: &Record) -> Result<Replayed, ReplayError> {
        self.0(record)
    }
}

impl std::fmt::Debug for Referee {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Referee").finish_non_exhaustive()
    }
}
