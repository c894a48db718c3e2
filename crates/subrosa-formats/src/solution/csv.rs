//! A solution's strategies as a CSV table that a spreadsheet opens as it is meant.
//!
//! A spreadsheet runs a cell that starts like a formula, and turns `1/3` or `1-2` into a date. So
//! such text gets a leading apostrophe, and a fraction is written as two whole numbers.

use std::io::{self, Write};
use std::path::Path;

use subrosa_core::replace_file;
use subrosa_core::text::plain;

use super::Solution;
use super::display::action_titles;

pub(super) const HEADER: &str = "player,infoset,name,action,probability,numerator,denominator";
/// Without this mark, Excel reads UTF-8 in a legacy code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";
/// A spreadsheet rounds a whole number of more digits.
const MOST_DIGITS: usize = 15;
/// What starts a formula, in ASCII and at full width.
const FORMULA_MARKS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

impl Solution {
    /// Writes the strategies as CSV, with a row for each action of positive probability.
    ///
    /// ```
    /// use subrosa_formats::Solution;
    ///
    /// let mut table = Vec::new();
    /// Solution::empty().with_infoset(0, "J", [("=bet", 1.0)]).write_csv(&mut table)?;
    /// assert!(table.ends_with(b"Player 1,J,,'=bet,1,,\r\n"));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        self.write_rows(&mut out)
    }

    /// Writes [the CSV](Self::write_csv) to `path`, which is replaced whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save_csv(&self, path: impl AsRef<Path>) -> io::Result<()> {
        replace_file(path.as_ref(), |out| self.write_rows(out))
    }

    fn write_rows(&self, out: &mut dyn Write) -> io::Result<()> {
        let mark = if self.is_ascii() { "" } else { BYTE_ORDER_MARK };
        write!(out, "{mark}{HEADER}\r\n")?;
        for entry in self.infosets() {
            let player = cell(&self.player_name(entry.player));
            let label = cell(&entry.label);
            let name = cell(entry.name().unwrap_or_default());
            for (action, title) in entry.actions.iter().zip(action_titles(entry)) {
                let probability = action.probability();
                let fraction = action.exact_probability().map_or(",".to_owned(), |exact| {
                    let (numerator, denominator) = exact.to_big().into_raw();
                    [numerator, denominator]
                        .map(|part| cell(&part.to_string()))
                        .join(",")
                });
                write!(out, "{player},{label},{name},{},", cell(&title))?;
                if probability == 0.0 || probability >= 1e-6 {
                    write!(out, "{probability},{fraction}\r\n")?;
                } else {
                    write!(out, "{probability:e},{fraction}\r\n")?;
                }
            }
        }
        out.flush()
    }

    fn is_ascii(&self) -> bool {
        let sets_are_ascii = self.infosets().iter().all(|entry| {
            entry.label.is_ascii()
                && entry.name().is_none_or(str::is_ascii)
                && entry.actions.iter().all(|action| action.label.is_ascii())
        });
        sets_are_ascii && self.players().iter().all(|name| name.is_ascii())
    }
}

/// `text` as a field that stays text.
fn cell(text: &str) -> String {
    // Where commas mark decimals, a spreadsheet splits at semicolons, even inside these quotes.
    let guard = |part: &str| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let apostrophe = if start.starts_with(FORMULA_MARKS) {
            "'"
        } else {
            ""
        };
        format!("{apostrophe}{part}")
    };
    let mut text = plain(text)
        .split(';')
        .map(guard)
        .collect::<Vec<_>>()
        .join(";");
    if would_be_converted(&text) {
        text.insert(0, '\'');
    }
    if text.contains([',', '"', ';']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

/// Whether a spreadsheet would take `text` for a date, a time or a number, and show it otherwise.
fn would_be_converted(text: &str) -> bool {
    let text = text.trim();
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return text.len() > MOST_DIGITS || text.len() > 1 && text.starts_with('0');
    }
    let is_numeric = |c: char| c.is_ascii_digit() || "/-:.,eE%()".contains(c);
    text.contains(|c: char| c.is_ascii_digit())
        && !text.starts_with(['e', 'E'])
        && text.chars().all(is_numeric)
}
