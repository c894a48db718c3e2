//! Records as JSON Lines: a header, then a line for each game. `docs/formats.md` has the fields.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::{ArenaError, Experiment};

const FORMAT: &str = "subrosa-arena";
pub(crate) const VERSION: u64 = 1;
const LONGEST_LINE: u64 = 64 << 20;

/// One finished game. Only `moves` is needed in a record from another program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u64,
    #[serde(flatten)]
    experiment: Experiment,
}

pub(crate) fn header_line(experiment: &Experiment) -> serde_json::Result<String> {
    Ok(serde_json::to_string(&Header {
        format: FORMAT.to_owned(),
        version: VERSION,
        experiment: experiment.clone(),
    })? + "\n")
}

/// Reads records one at a time. Blank lines are passed over, and a last line that was cut short
/// is dropped.
#[derive(Debug)]
pub struct RecordReader {
    source: BufReader<File>,
    experiment: Option<Experiment>,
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
            experiment: None,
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
                    reader.experiment = Some(
                        serde_json::from_value::<Header>(first)
                            .map_err(|error| reader.malformed(&error))?
                            .experiment,
                    )
                }
                (true, Some(version)) => return Err(ArenaError::UnknownVersion(version)),
                _ => {
                    return Err(ArenaError::Malformed(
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
        self.experiment.as_ref()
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

    fn json(&self) -> &[u8] {
        self.text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.text)
    }

    /// Moves to the next line that is not blank, if there is one.
    fn advance(&mut self) -> Result<bool, ArenaError> {
        loop {
            self.offset += self.text.len() as u64;
            self.text.clear();
            if self.source.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut self.text)? == 0 {
                return Ok(false);
            }
            self.line += 1;
            if self.text.len() as u64 == LONGEST_LINE {
                return Err(ArenaError::Malformed(
                    self.line,
                    format!("longer than the limit of {LONGEST_LINE} bytes"),
                ));
            }
            if self.text.starts_with(b"\xff\xfe") || self.text.starts_with(b"\xfe\xff") {
                return Err(ArenaError::Malformed(
                    self.line,
                    "the file is UTF-16; save it as UTF-8".to_owned(),
                ));
            }
            if !self.json().trim_ascii().is_empty() {
                return Ok(true);
            }
        }
    }

    fn malformed(&self, error: &serde_json::Error) -> ArenaError {
        ArenaError::Malformed(
            self.line,
            format!("not a record: {}", error.to_string().replace(" at line 1 column", " at column")),
        )
    }

    /// The next record, or `None` at the end.
    pub fn next_record(&mut self) -> Result<Option<Record>, ArenaError> {
        if self.torn || !std::mem::take(&mut self.pending) && !self.advance()? {
            return Ok(None);
        }
        match serde_json::from_slice(self.json()) {
            Ok(record) => Ok(Some(record)),
            // A crash can also leave zeros where the last bytes should be.
            Err(error) if !self.text.ends_with(b"\n") && (error.is_eof() || self.text.ends_with(&[0])) => {
                self.torn = true;
                Ok(None)
            }
            Err(_) if serde_json::from_slice::<Header>(self.json()).is_ok() => {
                Err(ArenaError::Malformed(self.line, "a second header; give the files separately".to_owned()))
            }
            Err(error) => Err(self.malformed(&error)),
        }
    }
}
