//! The file to which a run appends its games, and from which it resumes.

use std::collections::BTreeMap;
use std::fs::{File, TryLockError};
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::Path;

use subrosa_core::replace_file;

use crate::record::header_line;
use crate::{ArenaError, Experiment, Record, RecordReader};

pub(crate) struct Journal<'p> {
    path: &'p Path,
    file: File,
    header: String,
    /// The offset and length of each game's line.
    lines: BTreeMap<u64, (u64, usize)>,
    end: u64,
}

impl<'p> Journal<'p> {
    /// Opens or starts the file, and passes each game that it already holds to `visit`.
    pub(crate) fn open(
        path: &'p Path,
        experiment: &Experiment,
        mut visit: impl FnMut(u64, &Record),
    ) -> Result<Self, ArenaError> {
        let mut file = File::options().read(true).append(true).create(true).open(path)?;
        if !file.metadata()?.is_file() {
            return Err(ArenaError::Setup("records need an ordinary file".to_owned()));
        }
        // Some file systems have no locks, and then the run goes on without one.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(ArenaError::InUse);
        }
        let (header, mut start) = (header_line(experiment).map_err(std::io::Error::from)?, Vec::new());
        (&file).take(header.len() as u64).read_to_end(&mut start)?;
        if start.len() < header.len() && header.as_bytes().starts_with(&start) {
            file.write_all(&header.as_bytes()[start.len()..])?;
        }

        file.rewind()?;
        let (mut reader, mut lines, mut ends_line) =
            (RecordReader::new(file.try_clone()?)?, BTreeMap::new(), true);
        match reader.experiment() {
            Some(stored) if stored == experiment => {}
            Some(stored) => return Err(ArenaError::OtherExperiment(Box::new(stored.clone()))),
            None => {
                return Err(ArenaError::Malformed(
                    1,
                    "the file exists, and is not the records of an arena".to_owned(),
                ));
            }
        }
        ends_line &= reader.text().ends_with(b"\n");
        while let Some(record) = reader.next_record()? {
            ends_line = reader.text().ends_with(b"\n");
            let place = (reader.offset, reader.text().len() + usize::from(!ends_line));
            match record.number {
                Some(number) if lines.insert(number, place).is_none() => visit(number, &record),
                _ => {
                    return Err(ArenaError::Malformed(
                        reader.line(),
                        "the game has no number, or one that came before".to_owned(),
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
        Ok(Self { path, file, header, lines, end })
    }

    pub(crate) fn holds(&self, number: u64) -> bool {
        self.lines.contains_key(&number)
    }

    /// Writes a line in one call, so that a kill can tear only the last.
    pub(crate) fn append(&mut self, number: u64, line: &str) -> std::io::Result<()> {
        self.file.write_all(line.as_bytes())?;
        self.lines.insert(number, (self.end, line.len()));
        self.end += line.len() as u64;
        Ok(())
    }

    /// Puts the games in order, so that the file does not depend on threads or interruptions.
    pub(crate) fn finish(mut self) -> std::io::Result<()> {
        if self.lines.values().is_sorted() {
            return self.file.sync_all();
        }
        replace_file(self.path, |out| {
            out.write_all(self.header.as_bytes())?;
            let mut line = Vec::new();
            self.lines.values().try_for_each(|&(offset, length)| {
                line.resize(length, 0);
                self.file.seek(SeekFrom::Start(offset))?;
                self.file.read_exact(&mut line)?;
                out.write_all(&line)
            })
        })
    }
}
