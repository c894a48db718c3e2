//! Statistics from stored records.

use std::collections::HashSet;
use std::path::Path;

use crate::{ArenaError, Experiment, RecordReader, Statistics};

/// The games in some files of one experiment.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The experiment, if any file has a header.
    pub experiment: Option<Experiment>,
    /// The results, with each game counted once.
    pub statistics: Statistics,
    /// The records that were passed over because their number came before.
    pub repeats: u64,
    /// The files that ended in a torn line.
    pub torn: u64,
    numbers: HashSet<u64>,
    /// Whether the records have a header, and their game without its keys.
    kind: Option<(bool, String)>,
}

impl Report {
    /// A report of no games.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file's games. A file of another experiment is refused.
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<(), ArenaError> {
        let mut reader = RecordReader::open(path)?;
        if let Some(stored) = reader.experiment()
            && self.experiment.get_or_insert_with(|| stored.clone()) != stored
        {
            return Err(ArenaError::OtherExperiment(Box::new(stored.clone())));
        }
        while let Some(record) = reader.next_record()? {
            let refuse = |reason: &str| Err(ArenaError::Malformed(reader.line(), reason.to_owned()));
            let game =
                reader.experiment().map(Experiment::game).or(record.game.as_deref()).unwrap_or_default();
            let kind = (reader.experiment().is_some(), game.split(':').next().unwrap_or_default().to_owned());
            if record.seats.is_empty() || record.seats.iter().any(|seat| seat.agent.is_empty()) {
                return refuse("the record does not say which agent had each seat");
            }
            if *self.kind.get_or_insert_with(|| kind.clone()) != kind {
                return refuse(
                    "the record is of another game than those before it, or only one of the files has a header",
                );
            }
            if record.number.is_none_or(|number| self.numbers.insert(number)) {
                self.statistics.add(&record);
            } else {
                self.repeats += 1;
            }
        }
        self.torn += u64::from(reader.is_torn());
        Ok(())
    }
}
