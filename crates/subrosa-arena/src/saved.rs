//! A file of games that a person played.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use subrosa_core::text::plain_json;
use subrosa_core::{ExclusiveFile, is_stream, replace_file};

use crate::record::to_line;
use crate::{ArenaError, Record, RecordReader};

/// Another person's save takes only a moment, so it is waited for.
const RETRIES: u32 = 100;
const PAUSE: Duration = Duration::from_millis(50);

/// A file of records with no header, such as those from [`Arena::sit`](crate::Arena::sit). Several
/// processes can add to one at once.
///
/// ```
/// use subrosa_arena::{RecordReader, SavedGames};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("mine.jsonl");
/// # let line = br#"{"game": "kuhn", "moves": ["K", "Q", "bet", "pass"]}"#;
/// # let record = RecordReader::new(&line[..])?.next_record()?.ok_or("no record")?;
/// SavedGames::open(&path)?.add(&record)?;
/// assert_eq!(RecordReader::open(&path)?.next_record()?, Some(record));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct SavedGames {
    path: PathBuf,
}

impl SavedGames {
    /// The file at `path`, which need not exist yet. Nothing is written until a game is added.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or holds anything but such games.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ArenaError> {
        let path = path.as_ref().to_owned();
        if path.is_file() && !is_stream(&path) {
            check(File::open(&path)?)?;
        }
        Ok(Self { path })
    }

    /// Adds a game. A crash leaves the file with it or without it, and whole.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open), and if the file cannot be written or stays in use.
    pub fn add(&self, record: &Record) -> Result<(), ArenaError> {
        let line = to_line(record)?;
        if is_stream(&self.path) {
            let line = plain_json(&line);
            return Ok(replace_file(&self.path, |out| {
                out.write_all(line.as_bytes())
            })?);
        }
        let mut file = self.claim()?;
        check(file.contents()?)?;
        let write = |mut old: &File, out: &mut dyn Write| {
            let mut earlier = Vec::new();
            old.read_to_end(&mut earlier)?;
            if earlier.last().is_some_and(|&last| last != b'\n') {
                earlier.push(b'\n');
            }
            out.write_all(&earlier)?;
            out.write_all(line.as_bytes())
        };
        file.replace(write).map_err(ArenaError::of_file)
    }

    fn claim(&self) -> Result<ExclusiveFile, ArenaError> {
        for _ in 0..RETRIES {
            match ExclusiveFile::open(&self.path).map_err(ArenaError::of_file) {
                Err(ArenaError::InUse) => std::thread::sleep(PAUSE),
                result => return result,
            }
        }
        Err(ArenaError::InUse)
    }
}

fn check(contents: impl Read) -> Result<(), ArenaError> {
    let holds_saved_games = || {
        let mut reader = RecordReader::new(contents)?;
        while reader.next_record()?.is_some() {}
        Ok(reader.experiment().is_none() && !reader.is_torn())
    };
    match holds_saved_games() {
        Ok(true) => Ok(()),
        Err(error @ ArenaError::Io(_)) => Err(error),
        _ => Err(ArenaError::Setup(
            "the file holds something other than saved games, and is left as it is".to_owned(),
        )),
    }
}
