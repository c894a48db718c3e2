//! The tally of replaying many records.

use crate::{Record, ReplayError, Replayed};

/// What came of replaying a file's records, one after another.
///
/// ```
/// use subrosa_arena::{Audit, RecordReader, check_record};
/// use subrosa_core::adapters::InfosetViews;
///
/// let game = InfosetViews::new(subrosa_games::Kuhn::default());
/// let lines = br#"{"moves": ["K", "K"]}
///                 {"moves": ["K", "Q", "bet"]}"#;
/// let mut reader = RecordReader::new(&lines[..])?;
/// let mut audit = Audit::default();
/// while let Some(record) = reader.next_record()? {
///     audit.add(reader.line(), &record, check_record(&game, &record));
/// }
/// assert_eq!((audit.games, audit.unfinished, audit.faults[0].line), (1, 1, 1));
/// # Ok::<(), subrosa_arena::ArenaError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audit {
    /// The games that keep the rules.
    pub games: u64,
    /// Their moves.
    pub moves: u64,
    /// Those of them that stop before the end.
    pub unfinished: u64,
    /// Each game that does not, in order.
    pub faults: Vec<Fault>,
}

/// A record that breaks the rules.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Its line, from 1.
    pub line: u64,
    /// The game's number, if the record has one.
    pub number: Option<u64>,
    /// The first thing that is wrong with it.
    pub error: ReplayError,
}

impl Audit {
    /// Counts the `outcome` of checking the record on this line.
    pub fn add(&mut self, line: u64, record: &Record, outcome: Result<Replayed, ReplayError>) {
        match outcome {
            Ok(replayed) => {
                self.games += 1;
                self.moves += record.moves.len() as u64;
                self.unfinished += u64::from(replayed == Replayed::Unfinished);
            }
            Err(error) => self.faults.push(Fault {
                line,
                number: record.number,
                error,
            }),
        }
    }
}

/// Writes the line, the game and the error.
impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {}", self.line)?;
        if let Some(number) = self.number {
            write!(f, ", game {number}")?;
        }
        write!(f, ": {}", self.error)
    }
}
