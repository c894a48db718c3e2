//! Tables and numbers for people, and JSON for scripts.

use std::fmt::Display;
use std::io::{self, Write};

use serde::Serialize;
pub(crate) use subrosa::text::{counted, plain, rough, seconds};
use subrosa::text::{plain_json, write_table};

use crate::failure::Failure;

/// Text for standard output.
#[derive(Default)]
pub(crate) struct Page(String);

impl Page {
    pub(crate) fn line(&mut self, line: impl AsRef<str>) -> &mut Self {
        self.0 += plain(line.as_ref()).trim_end();
        self.0.push('\n');
        self
    }

    /// Adds rows with their columns aligned.
    pub(crate) fn table(&mut self, rows: &[Vec<String>]) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = write_table(&mut self.0, rows);
        self
    }

    /// Adds lines that a library has already made safe for a terminal.
    pub(crate) fn append(&mut self, lines: impl Display) -> &mut Self {
        self.0 += &lines.to_string();
        self
    }

    pub(crate) fn text(&self) -> &str {
        &self.0
    }

    pub(crate) fn print(&self) -> Result<(), Failure> {
        print(|out| out.write_all(self.0.as_bytes()))
    }

    /// Prints it, on standard error if standard output is taken by a file.
    pub(crate) fn print_unless(&self, output_is_taken: bool) -> Result<(), Failure> {
        if !output_is_taken {
            return self.print();
        }
        // There is nowhere left to report that this failed.
        let _ = io::stderr().write_all(self.0.as_bytes());
        Ok(())
    }
}

/// A table's row from anything that displays.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;

/// Writes to standard output. A reader that has left, as `head` does, is no failure.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::refusal(format!(
            "cannot write the result: {error}"
        ))),
        _ => Ok(()),
    }
}

/// As [`print`], for one part of a long output. It says whether the reader is still there.
pub(crate) fn print_part(
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<bool, Failure> {
    let mut has_reader = false;
    print(|out| {
        write(out)?;
        out.flush()?;
        has_reader = true;
        Ok(())
    })?;
    Ok(has_reader)
}

pub(crate) fn print_json(value: &serde_json::Value) -> Result<(), Failure> {
    print(|out| writeln!(out, "{}", plain_json(&format!("{value:#}"))))
}

/// Prints a library's `result` as JSON, with the name of its `game` first. It can be long, so it
/// goes straight to text, and not by way of a tree of values.
pub(crate) fn print_json_about(game: &str, result: &impl Serialize) -> Result<(), Failure> {
    #[derive(Serialize)]
    struct About<'a, R> {
        game: &'a str,
        #[serde(flatten)]
        result: &'a R,
    }
    print(|out| {
        serde_json::to_writer_pretty(PlainJson(out), &About { game, result })?;
        writeln!(out)
    })
}

/// Passes JSON on as [`plain_json`]. `serde_json` never splits a character between two writes.
struct PlainJson<'w>(&'w mut dyn Write);

impl Write for PlainJson<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let escaped = plain_json(&String::from_utf8_lossy(bytes));
        self.0.write_all(escaped.as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes to standard error.
pub(crate) fn remark(kind: &str, message: &str) {
    let lines: Vec<String> = message.lines().map(plain).collect();
    // There is nowhere left to report that this failed.
    let _ = writeln!(io::stderr(), "{kind}: {}", lines.join("\n"));
}
