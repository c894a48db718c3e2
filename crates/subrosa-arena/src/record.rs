//! Records as JSON Lines: a header, then a line for each game. `docs/formats.md` has the fields.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use subrosa_cluster::Shard;

use crate::{ArenaError, Experiment};

const FORMAT: &str = "subrosa-arena";
pub(crate) const VERSION: u64 = 1;
const LONGEST_LINE: u64 = 64 << 20;

/// One finished game. Only `moves` is needed in a record from another program.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// Its number in the experiment, from 0.
    pub number: Option<u64>,
    /// The game at its one table size, if that is not the header's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub game: Option<String>,
    /// How it ended.
    pub ending: Option<String>,
    /// Each seat's agent and result.
    #[serde(default)]
    pub seats: Vec<SeatRecord>,
    /// Every move, as `chance: label` or `SEAT: label` with seats from 1.
    pub moves: Vec<String>,
}

/// One seat of a [`Record`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SeatRecord {
    /// The agent's name, which a record from another program may leave out.
    #[serde(default)]
    pub agent: String,
    /// The seat's role.
    pub role: String,
    /// Whether the seat won.
    pub won: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Header {
    format: String,
    version: u64,
    #[serde(flatten)]
    pub(crate) experiment: Experiment,
    /// The most games that a run has asked for, in all shards together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) games: Option<u64>,
    #[serde(default, skip_serializing_if = "is_whole")]
    pub(crate) shard: Shard,
}

fn is_whole(shard: &Shard) -> bool {
    *shard == Shard::WHOLE
}

impl Header {
    pub(crate) fn new(experiment: Experiment, games: Option<u64>, shard: Shard) -> Self {
        Self {
            format: FORMAT.to_owned(),
            version: VERSION,
            experiment,
            games,
            shard,
        }
    }
}

/// A header or a record as a line of a file.
pub(crate) fn to_line(value: &impl Serialize) -> std::io::Result<String> {
    Ok(serde_json::to_string(value)? + "\n")
}

/// Where a line lies in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub(crate) offset: u64,
    pub(crate) length: usize,
}

impl Place {
    /// Copies the line from `file`, and ends it.
    pub(crate) fn copy(self, mut file: &File, out: &mut dyn Write) -> std::io::Result<()> {
        let mut line = vec![0; self.length];
        file.seek(SeekFrom::Start(self.offset))?;
        file.read_exact(&mut line)?;
        out.write_all(without_mark(&line).trim_ascii())?;
        out.write_all(b"\n")
    }
}

fn without_mark(line: &[u8]) -> &[u8] {
    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)
}

/// Reads records one at a time. Blank lines are passed over, and a last line that was cut short
/// is dropped. Files of one experiment may have been joined end to end.
#[derive(Debug)]
pub struct RecordReader {
    source: BufReader<File>,
    pub(crate) header: Option<Header>,
    /// The current line, and whether it is still to be returned.
    text: Vec<u8>,
    pending: bool,
    line: u64,
    /// The bytes before the current line.
    pub(crate) offset: u64,
    torn: bool,
}

impl RecordReader {
    /// Opens a file and reads its header, if it has one.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ArenaError> {
        Self::new(File::open(path)?)
    }

    pub(crate) fn new(file: File) -> Result<Self, ArenaError> {
        let mut reader = Self {
            source: BufReader::new(file),
            header: None,
            text: Vec::new(),
            pending: false,
            line: 0,
            offset: 0,
            torn: false,
        };
        reader.pending = reader.advance()?;
        let first: serde_json::Value = serde_json::from_slice(reader.json()).unwrap_or_default();
        if let Some(format) = first.get("format") {
            match (format == FORMAT, first["version"].as_u64()) {
                (true, Some(VERSION)) => {
                    reader.header = Some(
                        serde_json::from_value(first).map_err(|error| reader.malformed(&error))?,
                    )
                }
                (true, Some(version)) => return Err(ArenaError::UnknownVersion(version)),
                _ => {
                    return Err(ArenaError::malformed(
                        reader.line,
                        format!("expected the format {FORMAT:?} and its version"),
                    ));
                }
            }
            reader.pending = false;
        }
        Ok(reader)
    }

    /// The experiment in the header.
    pub fn experiment(&self) -> Option<&Experiment> {
        self.header.as_ref().map(|header| &header.experiment)
    }

    /// The line of the last record read, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Whether the file ended in a line that was cut short.
    pub fn is_torn(&self) -> bool {
        self.torn
    }

    /// The bytes of the current line.
    pub(crate) fn text(&self) -> &[u8] {
        &self.text
    }

    pub(crate) fn place(&self) -> Place {
        Place {
            offset: self.offset,
            length: self.text.len(),
        }
    }

    fn json(&self) -> &[u8] {
        without_mark(&self.text)
    }

    /// Moves to the next line that is not blank, if there is one.
    fn advance(&mut self) -> Result<bool, ArenaError> {
        loop {
            self.offset += self.text.len() as u64;
            self.text.clear();
            if self
                .source
                .by_ref()
                .take(LONGEST_LINE)
                .read_until(b'\n', &mut self.text)?
                == 0
            {
                return Ok(false);
            }
            self.line += 1;
            if self.text.len() as u64 == LONGEST_LINE {
                return Err(ArenaError::malformed(
                    self.line,
                    format!("longer than the limit of {LONGEST_LINE} bytes"),
                ));
            }
            if self.text.starts_with(b"\xff\xfe") || self.text.starts_with(b"\xfe\xff") {
                return Err(ArenaError::malformed(
                    self.line,
                    "the file is UTF-16; save it as UTF-8",
                ));
            }
            if !self.json().trim_ascii().is_empty() {
                return Ok(true);
            }
        }
    }

    fn malformed(&self, error: &serde_json::Error) -> ArenaError {
        ArenaError::malformed(
            self.line,
            format!(
                "not a record: {}",
                error.to_string().replace(" at line 1 column", " at column")
            ),
        )
    }

    /// The next record, or `None` at the end.
    pub fn next_record(&mut self) -> Result<Option<Record>, ArenaError> {
        while !self.torn && (std::mem::take(&mut self.pending) || self.advance()?) {
            let error = match serde_json::from_slice(self.json()) {
                Ok(record) => return Ok(Some(record)),
                Err(error) => error,
            };
            // A crash can also leave zeros where the last bytes should be.
            self.torn =
                !self.text.ends_with(b"\n") && (error.is_eof() || self.text.ends_with(&[0]));
            match (
                serde_json::from_slice::<Header>(self.json()),
                &mut self.header,
            ) {
                _ if self.torn => {}
                (Ok(later), Some(first))
                    if (later.version, &later.experiment) == (first.version, &first.experiment) =>
                {
                    first.games = first.games.max(later.games);
                }
                (Ok(_), _) => {
                    return Err(ArenaError::malformed(
                        self.line,
                        "the header of another experiment",
                    ));
                }
                (Err(_), _) => return Err(self.malformed(&error)),
            }
        }
        Ok(None)
    }
}
