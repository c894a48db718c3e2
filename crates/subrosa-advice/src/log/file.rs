//! Table logs from files: a text of one table, or JSON Lines of many, either of them gzipped.

use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use serde::Deserialize;
use serde_json::Value;
use subrosa_core::Limits;
use subrosa_formats::text::{decode, max_bytes, read_bytes};

use super::{Names, TableLog, content};
use crate::{AdviceError, Fault, Place};

const MOST_TABLES: usize = 200_000;
const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];

/// One table in JSON.
#[derive(Deserialize)]
#[serde(expecting = "an object with a game and a log")]
struct Table {
    game: String,
    log: Vec<String>,
    names: Option<Vec<String>>,
    #[serde(default)]
    roles: Value,
    #[serde(default)]
    secrets: Value,
}

impl TableLog {
    /// Reads the contents of a file that holds one table.
    ///
    /// # Errors
    ///
    /// As for [`parse_all`](Self::parse_all), and if there is not just one.
    pub fn parse(contents: impl AsRef<[u8]>) -> Result<Self, AdviceError> {
        Self::only(Self::parse_all(contents, Limits::new())?)
    }

    /// Reads a file that holds one table.
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse), and if the file cannot be read.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, AdviceError> {
        Self::only(Self::open_all(path, Limits::new())?)
    }

    fn only(tables: Vec<Self>) -> Result<Self, AdviceError> {
        match <[Self; 1]>::try_from(tables) {
            Ok([only]) => Ok(only),
            Err(tables) => Err(AdviceError::NotOneTable(tables.len())),
        }
    }

    /// Reads every table of a file.
    ///
    /// # Errors
    ///
    /// As for [`parse_all`](Self::parse_all), and if the file cannot be read.
    pub fn open_all(path: impl AsRef<Path>, limits: Limits) -> Result<Vec<Self>, AdviceError> {
        let bytes = read_bytes(path.as_ref(), limits)?;
        let bytes = bytes.ok_or(AdviceError::FileTooLarge(max_bytes(limits)))?;
        Self::parse_all(bytes, limits)
    }

    /// Reads a text, whose first line is the game, or JSON Lines with a table on each. Either may
    /// be gzipped.
    ///
    /// ```
    /// use subrosa_advice::TableLog;
    /// use subrosa_core::Limits;
    ///
    /// let lines = r#"{"game": "avalon", "log": ["2 proposes 2,4", "approve none"]}
    ///                {"game": "secret-hitler:players=7", "log": []}"#;
    /// let tables = TableLog::parse_all(lines, Limits::new())?;
    /// assert_eq!([tables[0].len(), tables[1].players()], [2, 7]);
    /// # Ok::<(), subrosa_advice::AdviceError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// At the first line that is not in the notation or breaks a rule. A file may have a quarter of
    /// the memory limit and 200,000 tables, and a table 1,000 events.
    pub fn parse_all(contents: impl AsRef<[u8]>, limits: Limits) -> Result<Vec<Self>, AdviceError> {
        let most = max_bytes(limits);
        let mut bytes = contents.as_ref();
        let mut unpacked = Vec::new();
        if bytes.starts_with(&GZIP_MARK) {
            let read = MultiGzDecoder::new(bytes)
                .take(most + 1)
                .read_to_end(&mut unpacked);
            read.map_err(|error| io::Error::other(format!("damaged gzip file: {error}")))?;
            bytes = &unpacked;
        }
        if bytes.len() as u64 > most {
            return Err(AdviceError::FileTooLarge(most));
        }
        let (text, _) = decode(bytes);
        if is_json(&text) {
            from_json(&text)
        } else {
            Ok(vec![from_text(lines(&text))?])
        }
    }
}

pub(super) fn is_json(text: &str) -> bool {
    text.trim_start().starts_with(['{', '['])
}

/// The lines of a text, however its system ends them.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r'))
}

pub(super) fn from_text<'a>(lines: impl Iterator<Item = &'a str>) -> Result<TableLog, AdviceError> {
    let mut numbered = lines.zip(1..);
    let is_game = |&(line, _): &(&str, usize)| !content(line).is_ok_and(str::is_empty);
    let Some((game, number)) = numbered.find(is_game) else {
        let reason = "a log starts with its game, such as avalon:players=7, and this is empty";
        return Err(Place::line(1).has(Fault::Notation(reason.to_owned())));
    };
    let mut log = TableLog::starting_at(number, game)?;
    for (line, _) in numbered {
        log.push(line)?;
    }
    Ok(log)
}

fn from_json(text: &str) -> Result<Vec<TableLog>, AdviceError> {
    let mut tables = Vec::new();
    let mut stream = serde_json::Deserializer::from_str(text).into_iter::<Table>();
    let mut line = 1;
    // The start of the table whose line that is.
    let mut counted = 0;
    loop {
        let start = text.len() - text[stream.byte_offset()..].trim_start().len();
        line += text[counted..start].matches('\n').count();
        counted = start;
        if text[start..].starts_with('[') {
            let reason = "expected one object on each line, and not a list of them";
            return Err(Place::line(line).has(Fault::Notation(reason.to_owned())));
        }
        let Some(table) = stream.next() else {
            return Ok(tables);
        };
        if tables.len() == MOST_TABLES {
            return Err(Place::line(line).has(Fault::TooMany {
                what: "tables",
                allowed: MOST_TABLES,
            }));
        }
        let table = table.map_err(|error| {
            let reason = crate::error::json_reason(&error);
            Place::line(line).has(Fault::Notation(reason))
        })?;
        tables.push(from_table(table, line)?);
    }
}

fn from_table(table: Table, line: usize) -> Result<TableLog, AdviceError> {
    let mut log = TableLog::starting_at(line, &table.game)?;
    log.is_json = true;
    log.last_line = 0;
    log.roles = table.roles;
    log.secrets = table.secrets;
    if let Some(names) = &table.names {
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        log.names = Names::new(log.players(), &names)
            .map_err(|reason| Place::line(line).has(Fault::Notation(format!("names: {reason}"))))?;
    }
    for event in &table.log {
        log.push(event)?;
    }
    Ok(log)
}
