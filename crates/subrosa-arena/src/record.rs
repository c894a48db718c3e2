//! Records as JSON Lines: a header, then a line for each game. `docs/formats.md` has the fields.

use std::fs::File;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};
use subrosa_cluster::Shard;
use subrosa_core::{Limit, Limits, Rational};

use crate::{ArenaError, Experiment};

const FORMAT: &str = "subrosa-arena";
pub(crate) const VERSION: u64 = 1;
const LONGEST_LINE: u64 = 64 << 20;
const UTF_16_MARKS: [&[u8]; 2] = [b"\xff\xfe", b"\xfe\xff"];

/// One game. Only `moves` is needed in a record from another program.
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
    /// What the seat received. Records from the first release lack it.
    #[serde(
        default,
        skip_serializing_if = "Option::is_none",
        with = "crate::number::optional"
    )]
    pub payoff: Option<Rational>,
}

/// The first line of an arena's file.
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
pub(crate) fn to_line(value: &impl Serialize) -> io::Result<String> {
    Ok(serde_json::to_string(value)? + "\n")
}

/// A hash to compare within one run.
pub(crate) fn digest(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}

/// Where a line lies in its file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) offset: u64,
    length: usize,
    /// A hash of the line, to catch a file that has changed since.
    digest: u64,
}

impl Place {
    pub(crate) fn new(offset: u64, line: &[u8]) -> Self {
        Self {
            offset,
            length: line.len(),
            digest: digest(without_mark(line).trim_ascii()),
        }
    }

    pub(crate) fn has_same_text(self, other: Self) -> bool {
        self.digest == other.digest
    }

    /// Reads the line again, trimmed and with one line feed at its end.
    pub(crate) fn read(self, mut file: impl Read + Seek) -> io::Result<Vec<u8>> {
        let mut line = Vec::with_capacity(self.length);
        file.seek(SeekFrom::Start(self.offset))?;
        file.take(self.length as u64).read_to_end(&mut line)?;
        let text = without_mark(&line).trim_ascii();
        if digest(text) != self.digest {
            return Err(io::Error::other("the file has changed since it was read"));
        }
        Ok([text, b"\n"].concat())
    }
}

/// `line` without the byte order mark that some editors put first.
fn without_mark(line: &[u8]) -> &[u8] {
    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)
}

/// Reads records one at a time. Blank lines are passed over, and a last line that was cut short
/// is dropped. Files of one experiment may have been joined end to end.
///
/// ```
/// let line = br#"{"game": "kuhn", "moves": ["K", "Q", "bet", "pass"]}"#;
/// let mut reader = subrosa_arena::RecordReader::new(&line[..])?;
/// while let Some(record) = reader.next_record()? {
///     assert_eq!(record.moves.len(), 4);
/// }
/// # Ok::<(), subrosa_arena::ArenaError>(())
/// ```
#[derive(Debug)]
pub struct RecordReader<R = File> {
    source: BufReader<R>,
    pub(crate) header: Option<Header>,
    /// The current line, and whether it is still to be returned.
    text: Vec<u8>,
    pending: bool,
    line: u64,
    /// The bytes before the current line.
    pub(crate) offset: u64,
    torn: bool,
    /// The least common denominator of the payoffs so far.
    denominator: Rational,
}

impl RecordReader {
    /// Opens a file and reads its header, if it has one.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ArenaError> {
        Self::new(File::open(path)?)
    }
}

impl<R: Read> RecordReader<R> {
    /// Reads the header, if there is one, from any source. It adds a buffer of its own.
    ///
    /// # Errors
    ///
    /// If the source cannot be read, or has the header of another format or of a later version.
    pub fn new(source: R) -> Result<Self, ArenaError> {
        let mut reader = Self {
            source: BufReader::new(source),
            header: None,
            text: Vec::new(),
            pending: false,
            line: 0,
            offset: 0,
            torn: false,
            denominator: Rational::ONE,
        };
        reader.pending = reader.advance()?;
        let first: serde_json::Value = serde_json::from_slice(reader.json()).unwrap_or_default();
        // A record from another program may have a field of that name too, on any line.
        if let Some(format) = first.get("format")
            && first.get("moves").is_none()
        {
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
        Place::new(self.offset, &self.text)
    }

    fn json(&self) -> &[u8] {
        without_mark(&self.text)
    }

    /// Moves to the next line that is not blank, if there is one.
    fn advance(&mut self) -> Result<bool, ArenaError> {
        loop {
            self.offset += self.text.len() as u64;
            self.text.clear();
            let mut limited = self.source.by_ref().take(LONGEST_LINE);
            if limited.read_until(b'\n', &mut self.text)? == 0 {
                return Ok(false);
            }
            self.line += 1;
            if self.text.len() as u64 == LONGEST_LINE {
                return Err(ArenaError::malformed(
                    self.line,
                    format!("longer than the limit of {LONGEST_LINE} bytes"),
                ));
            }
            if UTF_16_MARKS.iter().any(|mark| self.text.starts_with(mark)) {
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
        let reason = error.to_string().replace(" at line 1 column", " at column");
        ArenaError::malformed(self.line, format!("not a record: {reason}"))
    }

    /// The next record, or `None` at the end.
    ///
    /// # Errors
    ///
    /// If the source cannot be read, a line is no record, or the payoffs so far have no common
    /// denominator within the default limit on digits. The next call goes on after that line.
    pub fn next_record(&mut self) -> Result<Option<Record>, ArenaError> {
        while !self.torn && (std::mem::take(&mut self.pending) || self.advance()?) {
            let error = match serde_json::from_slice(self.json()) {
                Ok(record) => return self.check_payoffs(&record).map(|()| Some(record)),
                Err(error) => error,
            };
            // A crash can also leave zeros where the last bytes should be.
            self.torn =
                !self.text.ends_with(b"\n") && (error.is_eof() || self.text.ends_with(&[0]));
            if !self.torn {
                let header = serde_json::from_slice(self.json());
                self.join(header.map_err(|_| self.malformed(&error))?)?;
            }
        }
        Ok(None)
    }

    /// Payoffs are summed exactly. With ever new denominators the sums would grow with the file, and
    /// the time with its square.
    fn check_payoffs(&mut self, record: &Record) -> Result<(), ArenaError> {
        let limits = Limits::new();
        for payoff in record.seats.iter().flat_map(|seat| &seat.payoff) {
            let common = (payoff * &self.denominator).denominator() * &self.denominator;
            if limits.check_digits(&common).is_err() {
                let most = limits.get(Limit::Digits);
                let reason = format!(
                    "the payoffs up to here have no common denominator of at most {most} digits"
                );
                return Err(ArenaError::malformed(self.line, reason));
            }
            self.denominator = common;
        }
        Ok(())
    }

    /// Takes in the header of a file that was joined to the end of this one.
    fn join(&mut self, later: Header) -> Result<(), ArenaError> {
        match &mut self.header {
            Some(first)
                if later.format == first.format
                    && later.version == first.version
                    && later.experiment == first.experiment =>
            {
                first.games = first.games.max(later.games);
                Ok(())
            }
            _ => Err(ArenaError::malformed(
                self.line,
                "the header of another experiment",
            )),
        }
    }
}
