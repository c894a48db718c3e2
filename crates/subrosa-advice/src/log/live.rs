//! A log that is saved as the game goes.

use std::io::{self, Read};
use std::path::Path;

use subrosa_core::ExclusiveFile;
use subrosa_formats::text::decode;

use super::file::{from_text, is_json, lines};
use super::{TableLog, content};
use crate::{AdviceError, Fault, Place};

/// A log with all its comments is far smaller than this.
const MOST_BYTES: u64 = 1 << 20;

/// A [`TableLog`] in a text file, which is replaced whole after each change. No other run can write
/// the file while this is open.
///
/// ```
/// use subrosa_advice::LiveLog;
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("friday.txt");
/// let mut live = LiveLog::create(&path, "avalon:players=6")?;
/// live.push("4 proposes 4,5")?;
/// live.push("approve 1,2")?;
/// assert_eq!(live.undo()?.as_deref(), Some("approve 1,2"));
/// drop(live);
/// assert_eq!(LiveLog::open(&path)?.log().len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct LiveLog {
    file: ExclusiveFile,
    /// The file's lines as they were typed, comments included.
    lines: Vec<String>,
    log: TableLog,
}

impl LiveLog {
    /// Starts a log of `game`.
    ///
    /// # Errors
    ///
    /// If that is no game, or the file holds something already or cannot be written.
    pub fn create(path: impl AsRef<Path>, game: &str) -> Result<Self, AdviceError> {
        let log = TableLog::new(game)?;
        let file = ExclusiveFile::open(path.as_ref())?;
        if file.length() > 0 {
            return Err(io::Error::from(io::ErrorKind::AlreadyExists).into());
        }
        let mut live = Self {
            file,
            lines: Vec::new(),
            log,
        };
        live.save(vec![live.log.game.clone()])?;
        Ok(live)
    }

    /// Goes on with a log in text.
    ///
    /// # Errors
    ///
    /// If it is no such log, is in use, or cannot be written.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, AdviceError> {
        // Opening would create a file that is missing.
        path.as_ref().metadata()?;
        let file = ExclusiveFile::open(path.as_ref())?;
        if file.length() > MOST_BYTES {
            return Err(AdviceError::FileTooLarge(MOST_BYTES));
        }
        let mut bytes = Vec::new();
        file.contents()?.read_to_end(&mut bytes)?;
        let (text, _) = decode(&bytes);
        if is_json(&text) {
            let reason = "a game is followed in a text log, and this is JSON";
            return Err(Place::line(1).has(Fault::Notation(reason.to_owned())));
        }
        Ok(Self {
            file,
            log: from_text(lines(&text))?,
            lines: lines(&text).map(str::to_owned).collect(),
        })
    }

    /// The game so far.
    pub fn log(&self) -> &TableLog {
        &self.log
    }

    /// Adds a line, as [`TableLog::push`] does, and saves.
    ///
    /// # Errors
    ///
    /// If the line is refused, or the file cannot be written. Nothing has then changed.
    pub fn push(&mut self, line: &str) -> Result<(), AdviceError> {
        let mut longer = self.lines.clone();
        longer.extend(lines(line).map(str::to_owned));
        self.save(longer)
    }

    /// Takes back the last line that says something, saves, and returns that line. The game's own
    /// line stays, and so do comments.
    ///
    /// # Errors
    ///
    /// If the file cannot be written. Nothing has then changed.
    pub fn undo(&mut self) -> Result<Option<String>, AdviceError> {
        let says_something = |line: &String| !content(line).is_ok_and(str::is_empty);
        let last = self.lines.iter().rposition(says_something);
        let Some(last) = last.filter(|&last| last >= self.log.first_line) else {
            return Ok(None);
        };
        let mut shorter = self.lines.clone();
        let undone = shorter.remove(last);
        self.save(shorter)?;
        Ok(Some(undone))
    }

    fn save(&mut self, lines: Vec<String>) -> Result<(), AdviceError> {
        let log = from_text(lines.iter().map(String::as_str))?;
        let text = lines.join("\n") + "\n";
        if text.len() as u64 > MOST_BYTES {
            return Err(AdviceError::FileTooLarge(MOST_BYTES));
        }
        self.file.replace(|_, out| out.write_all(text.as_bytes()))?;
        self.log = log;
        self.lines = lines;
        Ok(())
    }
}
