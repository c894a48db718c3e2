//! The file to which a run appends its games, and from which it resumes.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::Path;

use subrosa_core::ExclusiveFile;

use crate::record::{Header, Place, to_line};
use crate::{ArenaError, Record, RecordReader};

pub(crate) struct Journal {
    file: ExclusiveFile,
    header: Header,
    /// Each game's line, by its number.
    lines: BTreeMap<u64, Place>,
    /// Whether some game is in the file twice.
    has_repeats: bool,
}

impl Journal {
    /// Opens or starts the file, and passes each game that it already holds to `visit`.
    pub(crate) fn open(
        path: &Path,
        header: Header,
        visit: impl FnMut(u64, &Record),
    ) -> Result<Self, ArenaError> {
        if path
            .metadata()
            .is_ok_and(|found| !found.is_file() && !found.is_dir())
        {
            return Err(ArenaError::Setup(
                "records need an ordinary file".to_owned(),
            ));
        }
        let mut journal = Self {
            file: ExclusiveFile::open(path).map_err(ArenaError::of_file)?,
            header,
            lines: BTreeMap::new(),
            has_repeats: false,
        };
        journal.resume(visit).map_err(|error| match error {
            ArenaError::Io(error) => ArenaError::of_file(error),
            other => other,
        })?;
        Ok(journal)
    }

    fn resume(&mut self, visit: impl FnMut(u64, &Record)) -> Result<(), ArenaError> {
        self.complete_header()?;
        let planned = self.read(visit)?;
        self.header.games = self.header.games.max(planned);
        if self.header.games != planned {
            // The header says how many games to expect, so that a report can name those missing.
            self.rewrite()?;
        }
        Ok(())
    }

    /// Writes the header of a new file, or the rest of one that a kill cut short.
    fn complete_header(&mut self) -> io::Result<()> {
        let header = to_line(&self.header)?;
        if self.file.length() < header.len() as u64 {
            let mut start = Vec::new();
            self.file.contents()?.read_to_end(&mut start)?;
            if let Some(rest) = header.as_bytes().strip_prefix(&start[..]) {
                self.file.append(rest)?;
            }
        }
        Ok(())
    }

    /// Reads the games and mends the last line. It returns the number of games in the file's
    /// header.
    fn read(&mut self, mut visit: impl FnMut(u64, &Record)) -> Result<Option<u64>, ArenaError> {
        let mut reader = RecordReader::new(self.file.contents()?)?;
        let planned = self.check_header(reader.header.as_ref())?;
        let shard = self.header.shard;
        let mut ends_line = reader.text().ends_with(b"\n");
        while let Some(record) = reader.next_record()? {
            ends_line = reader.text().ends_with(b"\n");
            let refuse = |reason: &str| Err(ArenaError::malformed(reader.line(), reason));
            let place = reader.place();
            let earlier = record.number.and_then(|number| self.lines.get(&number));
            match (record.number, earlier) {
                (Some(number), _) if number % shard.count() != shard.index() => {
                    return refuse(&format!("game {number} is not of shard {shard}"));
                }
                (Some(number), None) => {
                    self.lines.insert(number, place);
                    visit(number, &record);
                }
                // Two runs of an earlier release could both append where there were no locks.
                (_, Some(earlier)) if earlier.has_same_text(place) => self.has_repeats = true,
                _ => return refuse("the game has no number, or one that came before"),
            }
        }
        if reader.is_torn() {
            let whole_lines = reader.offset;
            self.file.truncate(whole_lines)?;
        } else if !ends_line {
            self.file.append(b"\n")?;
        }
        Ok(planned)
    }

    fn check_header(&self, stored: Option<&Header>) -> Result<Option<u64>, ArenaError> {
        let Some(stored) = stored else {
            let reason = "the file exists, and is not the records of an arena";
            return Err(ArenaError::malformed(1, reason));
        };
        if stored.experiment != self.header.experiment {
            Err(ArenaError::OtherExperiment(Box::new(
                stored.experiment.clone(),
            )))
        } else if stored.shard != self.header.shard {
            Err(ArenaError::OtherShard(stored.shard))
        } else {
            Ok(stored.games)
        }
    }

    pub(crate) fn append(&mut self, number: u64, record: &Record) -> Result<(), ArenaError> {
        let line = to_line(record)?;
        let place = Place::new(self.file.length(), line.as_bytes());
        self.file
            .append(line.as_bytes())
            .map_err(ArenaError::of_file)?;
        self.lines.insert(number, place);
        Ok(())
    }

    /// Makes the games so far durable.
    pub(crate) fn sync(&self) -> Result<(), ArenaError> {
        self.file.sync().map_err(ArenaError::of_file)
    }

    /// Puts the games in order, so that the file does not depend on threads or interruptions.
    pub(crate) fn finish(mut self) -> Result<(), ArenaError> {
        if self.lines.values().is_sorted_by_key(|place| place.offset) && !self.has_repeats {
            self.sync()
        } else {
            self.rewrite().map_err(ArenaError::of_file)
        }
    }

    fn rewrite(&mut self) -> io::Result<()> {
        let header = to_line(&self.header)?;
        self.has_repeats = false;
        self.file.replace(|old, out| {
            out.write_all(header.as_bytes())?;
            let mut offset = header.len() as u64;
            for place in self.lines.values_mut() {
                let line = place.read(old)?;
                out.write_all(&line)?;
                *place = Place::new(offset, &line);
                offset += line.len() as u64;
            }
            Ok(())
        })
    }
}
