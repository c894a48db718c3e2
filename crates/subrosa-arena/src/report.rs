//! Statistics from stored records, and merging the shards of a run.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{File, TryLockError};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

use subrosa_cluster::Shard;
use subrosa_core::replace_file;

use crate::record::{Header, Place, to_line};
use crate::{ArenaError, Experiment, RecordReader, Statistics};

/// The games in some files of one experiment.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The experiment, if any file has a header.
    pub experiment: Option<Experiment>,
    /// The results, with each game counted once.
    pub statistics: Statistics,
    /// The numbers that came more than once. The first record of each is the one counted.
    pub doubled: BTreeSet<u64>,
    /// Those of them whose records differ, as time budgets or another release can make them.
    pub conflicting: BTreeSet<u64>,
    /// The files that ended in a torn line.
    pub torn: u64,
    files: Vec<PathBuf>,
    /// Each counted game, by its number or for those with none in order.
    numbered: BTreeMap<u64, Line>,
    unnumbered: Vec<Line>,
    /// The most games that a header expects.
    planned: Option<u64>,
    /// Into how many shards each file's run was cut.
    cuts: BTreeSet<u64>,
    /// Whether the records have a header, and their game without its keys.
    kind: Option<(bool, String)>,
}

#[derive(Clone, Copy, Debug)]
struct Line {
    file: usize,
    place: Place,
    digest: u64,
}

impl Report {
    /// A report of no games.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file's games. A file of another experiment is refused.
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<(), ArenaError> {
        let mut reader = RecordReader::open(&path)?;
        self.files.push(path.as_ref().to_owned());
        if let Some(stored) = reader.experiment()
            && self.experiment.get_or_insert_with(|| stored.clone()) != stored
        {
            return Err(ArenaError::OtherExperiment(Box::new(stored.clone())));
        }
        while let Some(record) = reader.next_record()? {
            let refuse = |reason: &str| Err(ArenaError::malformed(reader.line(), reason));
            let game = reader
                .experiment()
                .map(Experiment::game)
                .or(record.game.as_deref())
                .unwrap_or_default();
            let kind = (
                reader.experiment().is_some(),
                game.split(':').next().unwrap_or_default().to_owned(),
            );
            if record.seats.is_empty() || record.seats.iter().any(|seat| seat.agent.is_empty()) {
                return refuse("the record does not say which agent had each seat");
            }
            if *self.kind.get_or_insert_with(|| kind.clone()) != kind {
                return refuse(
                    "the record is of another game than those before it, or only one of the files has a header",
                );
            }
            let digest = BuildHasherDefault::<DefaultHasher>::new().hash_one(&record);
            let line = Line {
                file: self.files.len() - 1,
                place: reader.place(),
                digest,
            };
            match record.number.map(|number| self.numbered.entry(number)) {
                None => self.unnumbered.push(line),
                Some(Entry::Vacant(entry)) => _ = entry.insert(line),
                Some(Entry::Occupied(entry)) => {
                    self.doubled.insert(*entry.key());
                    self.conflicting
                        .extend((entry.get().digest != digest).then_some(*entry.key()));
                    continue;
                }
            }
            self.statistics.add(&record);
        }
        self.torn += u64::from(reader.is_torn());
        if let Some(header) = reader.header {
            self.planned = self.planned.max(header.games);
            self.cuts.insert(header.shard.count());
        }
        Ok(())
    }

    /// The games that there should be: as many as any run asked for, and all below the last found.
    /// Records with no header promise none.
    fn expected(&self) -> u64 {
        let found = self
            .numbered
            .last_key_value()
            .filter(|_| self.experiment.is_some());
        self.planned
            .max(found.map(|(number, _)| number.saturating_add(1)))
            .unwrap_or(0)
    }

    /// The numbers of the games that no file holds, in order.
    pub fn missing(&self) -> impl Iterator<Item = u64> {
        (0..self.expected()).filter(|number| !self.numbered.contains_key(number))
    }

    /// How many those are.
    pub fn num_missing(&self) -> u64 {
        self.expected() - self.numbered.range(..self.expected()).count() as u64
    }

    /// The shards to run again, if every file is a shard of the same count.
    pub fn incomplete_shards(&self) -> Vec<Shard> {
        let (Some(&count @ 2..), 1) = (self.cuts.first(), self.cuts.len()) else {
            return Vec::new();
        };
        let mut held = vec![0; count as usize];
        self.numbered
            .keys()
            .for_each(|number| held[(number % count) as usize] += 1);
        let shards = (0..count).filter_map(|index| Shard::new(index, count).ok());
        shards
            .filter(|shard| held[shard.index() as usize] < shard.share_of(self.expected()))
            .collect()
    }

    /// Writes each counted game to one file, in order. From complete shards, that is the file of a
    /// run that had none; and such a run resumes it if games are missing.
    ///
    /// A file that is there already must be of this experiment, and keeps the games that only it has.
    pub fn merge_into(&self, path: impl AsRef<Path>) -> Result<(), ArenaError> {
        let path = path.as_ref();
        if !path.metadata().is_ok_and(|found| found.is_file()) {
            return self.write(path);
        }
        let (existing, mut all) = (File::open(path)?, self.clone());
        if let Err(TryLockError::WouldBlock) = existing.try_lock() {
            return Err(ArenaError::InUse);
        }
        if existing.metadata()?.len() > 0 {
            if self.experiment.is_none() || RecordReader::open(path)?.experiment().is_none() {
                return Err(ArenaError::malformed(
                    1,
                    "the file exists, and is not the records of this experiment",
                ));
            }
            all.add_file(path)?;
        }
        all.write(path)
    }

    fn write(&self, path: &Path) -> Result<(), ArenaError> {
        replace_file(path, |out| {
            if let Some(experiment) = &self.experiment {
                out.write_all(
                    to_line(&Header::new(experiment.clone(), self.planned, Shard::WHOLE))?
                        .as_bytes(),
                )?;
            }
            // There may be more shards than a process can hold open.
            for &Line { file, place, .. } in self.numbered.values().chain(&self.unnumbered) {
                place.copy(&File::open(&self.files[file])?, out)?;
            }
            Ok(())
        })
    }
}
