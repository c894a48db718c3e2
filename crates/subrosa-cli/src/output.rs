//! Tables and numbers for people, and JSON for scripts.

use std::io::{self, Write};
use std::time::Duration;

use indicatif::HumanCount;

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
        let rows: Vec<Vec<String>> = rows
            .iter()
            .map(|row| row.iter().map(|cell| plain(cell)).collect())
            .collect();
        // A row's last cell may run on, and one very long cell does not widen the rest.
        let width = |column: usize| {
            rows.iter()
                .filter(|row| column + 1 < row.len())
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
                .min(80)
        };
        for row in &rows {
            self.line(
                row.iter()
                    .enumerate()
                    .map(|(column, cell)| format!("{cell:<0$}  ", width(column)))
                    .collect::<String>(),
            );
        }
        self
    }

    pub(crate) fn text(&self) -> &str {
        &self.0
    }

    pub(crate) fn print(&self) -> Result<(), Failure> {
        print(|out| out.write_all(self.0.as_bytes()))
    }
}

/// A table's row from anything that displays.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;

/// Writes to standard output. A reader that has left, as `head` does, is no failure.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::refusal(format!(
            "cannot write the result: {error}"
        ))),
        _ => Ok(()),
    }
}

pub(crate) fn print_json(value: &serde_json::Value) -> Result<(), Failure> {
    print(|out| writeln!(out, "{value:#}"))
}

/// Writes to standard error.
pub(crate) fn remark(kind: &str, message: &str) {
    let lines: Vec<String> = message.lines().map(plain).collect();
    // There is nowhere left to report that this failed.
    let _ = writeln!(io::stderr(), "{kind}: {}", lines.join("\n"));
}

/// `text` with its control characters spelled out, so that a label cannot command the terminal.
pub(crate) fn plain(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() {
                c.escape_default().to_string()
            } else {
                c.to_string()
            }
        })
        .collect()
}

pub(crate) fn decimal(value: f64) -> String {
    if !value.is_finite() {
        return "past 1e308".to_owned();
    }
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        format!("{:.7}", value + 0.0)
    } else {
        format!("{value:.6e}")
    }
}

/// A gap or an error, whose size matters more than its digits.
pub(crate) fn rough(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else {
        format!("{value:.2e}")
    }
}

pub(crate) fn seconds(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 1.0.. => format!("{seconds:.2} s"),
        seconds => format!("{:.2} ms", seconds * 1e3),
    }
}

/// `1 pivot`, `2,000 pivots`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        HumanCount(count),
        if count == 1 { "" } else { "s" }
    )
}
