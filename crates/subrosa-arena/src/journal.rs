//! The file to which a run appends its games, and from which it resumes.

use std::collections::BTreeMap;
use std::fs::{File, TryLockError};
use std::io::{Read, Seek, Write};
use std::path::Path;

use subrosa_core::replace_file;

use crate::record::{Header, Place, to_line};
use crate::{ArenaError, Record, RecordReader};

pub(crate) struct Journal<'p> {
    path: &'p Path,
    file: File,
    header: String,
    lines: BTreeMap<u64, Place>,
    end: u64,
}

impl<'p> Journal<'p> {
    /// Opens or starts the file, and passes each game that it already holds to `visit`.
    pub(crate) fn open(
        path: &'p Path,
        mut header: Header,
        visit: impl FnMut(u64, &Record),
    ) -> Result<Self, ArenaError> {
        let (mut journal, planned) = Self::read(path, &header, visit)?;
        header.games = header.games.max(planned);
        if header.games == planned {
            return Ok(journal);
        }
        // The header says how many games to expect, so that a report can name those missing.
        journal.header = to_line(&header)?;
        journal.rewrite()?;
        drop(journal);
        Ok(Self::read(path, &header, |_, _| ())?.0)
    }

    /// Also returns the number of games in the file's header.
    fn read(
        path: &'p Path,
        wanted: &Header,
        mut visit: impl FnMut(u64, &Record),
    ) -> Result<(Self, Option<u64>), ArenaError> {
        let mut file = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(path)?;
        if !file.metadata()?.is_file() {
            return Err(ArenaError::Setup(
                "records need an ordinary file".to_owned(),
            ));
        }
        // Some file systems have no locks, and then the run goes on without one.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(ArenaError::InUse);
        }
        let (header, mut start) = (to_line(wanted)?, Vec::new());
        (&file).take(header.len() as u64).read_to_end(&mut start)?;
        if start.len() < header.len() && header.as_bytes().starts_with(&start) {
            file.write_all(&header.as_bytes()[start.len()..])?;
        }

        file.rewind()?;
        let (mut reader, mut lines, mut ends_line) =
            (RecordReader::new(file.try_clone()?)?, BTreeMap::new(), true);
        let stored = match reader.header.clone() {
            Some(stored) if stored.experiment != wanted.experiment => {
                return Err(ArenaError::OtherExperiment(Box::new(stored.experiment)));
            }
            Some(stored) if stored.shard != wanted.shard => {
                return Err(ArenaError::OtherShard(stored.shard));
            }
            Some(stored) => stored,
            None => {
                return Err(ArenaError::malformed(
                    1,
                    "the file exists, and is not the records of an arena",
                ));
            }
        };
        ends_line &= reader.text().ends_with(b"\n");
        while let Some(record) = reader.next_record()? {
            ends_line = reader.text().ends_with(b"\n");
            match record.number {
                Some(number) if number % stored.shard.count() != stored.shard.index() => {
                    return Err(ArenaError::malformed(
                        reader.line(),
                        format!("game {number} is not of shard {}", stored.shard),
                    ));
                }
                Some(number) if lines.insert(number, reader.place()).is_none() => {
                    visit(number, &record)
                }
                _ => {
                    return Err(ArenaError::malformed(
                        reader.line(),
                        "the game has no number, or one that came before",
                    ));
                }
            }
        }
        if reader.is_torn() {
            file.set_len(reader.offset)?;
        } else if !ends_line {
            file.write_all(b"\n")?;
        }
        let end = file.metadata()?.len();
        Ok((
            Self {
                path,
                file,
                header: to_line(&stored)?,
                lines,
                end,
            },
            stored.games,
        ))
    }

    /// Writes a line in one call, so that a kill can tear only the last.
    pub(crate) fn append(&mut self, number: u64, record: &Record) -> std::io::Result<()> {
        let line = to_line(record)?;
        self.file.write_all(line.as_bytes())?;
        self.lines.insert(
            number,
            Place {
                offset: self.end,
                length: line.len(),
            },
        );
        self.end += line.len() as u64;
        Ok(())
    }

    /// Puts the games in order, so that the file does not depend on threads or interruptions.
    pub(crate) fn finish(self) -> std::io::Result<()> {
        if self.lines.values().is_sorted() {
            self.file.sync_all()
        } else {
            self.rewrite()
        }
    }

    fn rewrite(&self) -> std::io::Result<()> {
        replace_file(self.path, |out| {
            out.write_all(self.header.as_bytes())?;
            self.lines
                .values()
                .try_for_each(|place| place.copy(&self.file, out))
        })
    }
}
