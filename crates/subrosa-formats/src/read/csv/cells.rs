//! From text to rows of cells, as RFC 4180 has it and with any of three separators.
//!
//! This is not the `csv` crate's reader because a pair such as `(3, 1)` is often typed without
//! quotes, and because an error needs each cell's place.

use std::borrow::Cow;

use subrosa_core::{Limit, Limits};

use super::payoffs::Kind;
use crate::read::Problem;
use crate::read::tokens::{Fault, fault, is_space};

/// Of separators that fit equally well, the last is taken.
const SEPARATORS: [char; 3] = [',', ';', '\t'];
/// The separator is chosen on this many cells.
const SAMPLE: usize = 10_000;

pub(super) struct Cell<'t> {
    /// Its first byte in the file.
    pub(super) offset: usize,
    /// Without its quotes, or spaces around it.
    pub(super) text: Cow<'t, str>,
    pub(super) kind: Kind,
}

impl Cell<'_> {
    pub(super) fn is_blank(&self) -> bool {
        self.kind == Kind::Blank
    }
}

pub(super) struct Row<'t> {
    /// At least one, and the last is not blank.
    pub(super) cells: Vec<Cell<'t>>,
    /// Whether the line above was blank.
    pub(super) follows_gap: bool,
}

/// A file's rows, without the blank ones.
pub(super) struct Sheet<'t> {
    pub(super) separator: char,
    pub(super) rows: Vec<Row<'t>>,
}

impl<'t> Sheet<'t> {
    pub(super) fn split(text: &'t str, limits: Limits) -> Result<Self, Fault> {
        let mut scanner = Scanner::new(text);
        let mut rows = Vec::new();
        let mut cells = Vec::new();
        let mut follows_gap = false;
        let mut bytes = 0;
        while !scanner.is_done {
            let (cell, ends_row) = scanner.cell()?;
            bytes += size_of::<Cell<'_>>() + usize::from(ends_row) * size_of::<Row<'_>>();
            let checked = limits.check(Limit::Memory, bytes as u64);
            checked.map_err(|excess| fault(cell.offset, excess))?;
            cells.push(cell);
            if !ends_row {
                continue;
            }
            while cells.last().is_some_and(Cell::is_blank) {
                cells.pop();
            }
            let is_blank = cells.is_empty();
            if !is_blank {
                let cells = std::mem::take(&mut cells);
                rows.push(Row { cells, follows_gap });
            }
            follows_gap = is_blank;
        }
        let separator = scanner.separator;
        Ok(Self { separator, rows })
    }
}

#[derive(Clone, Copy)]
struct Scanner<'t> {
    text: &'t str,
    offset: usize,
    separator: char,
    is_done: bool,
}

impl<'t> Scanner<'t> {
    /// A scanner with the separator that Excel's first line `sep=;` names, or else the best.
    fn new(text: &'t str) -> Self {
        let at = |offset, separator| Self {
            text,
            offset,
            separator,
            is_done: false,
        };
        let first_line = text.split(['\r', '\n']).next().unwrap_or_default();
        if let [b's', b'e', b'p', b'=', mark] = first_line.trim_matches('"').as_bytes() {
            return at(first_line.len(), char::from(*mark));
        }
        SEPARATORS
            .into_iter()
            .filter(|&separator| separator == ',' || text.contains(separator))
            .map(|separator| at(0, separator))
            .max_by_key(|scanner| scanner.fit())
            .unwrap_or(at(0, ','))
    }

    /// How well the separator suits the text: the payoffs that it finds, less the cells that look
    /// as if they should have been split. It is `None` if the separator separates nothing.
    fn fit(mut self) -> Option<i64> {
        let mut fit = 0;
        let mut separates = self.separator == ',';
        for _ in 0..SAMPLE {
            let Ok((cell, ends_row)) = self.cell() else {
                break;
            };
            separates |= !ends_row;
            if cell.kind == Kind::Payoff {
                fit += 1;
            } else if cell.text.contains(SEPARATORS) {
                fit -= 1;
            }
            if self.is_done {
                break;
            }
        }
        separates.then_some(fit)
    }

    fn rest(&self) -> &'t str {
        &self.text[self.offset..]
    }

    fn ends_cell(&self, c: char) -> bool {
        c == self.separator || c == '\r' || c == '\n'
    }

    fn skip_spaces(&mut self) {
        let rest = self.rest();
        let trimmed = rest.trim_start_matches(|c| is_space(c) && !self.ends_cell(c));
        self.offset += rest.len() - trimmed.len();
    }

    /// The next cell, and whether its row ends with it.
    fn cell(&mut self) -> Result<(Cell<'t>, bool), Fault> {
        self.skip_spaces();
        let offset = self.offset;
        let text = if self.rest().starts_with('"') {
            self.quoted()?
        } else {
            self.bare().into()
        };
        let rest = self.rest();
        self.is_done = rest.is_empty();
        if !self.is_done {
            self.offset += if rest.starts_with("\r\n") { 2 } else { 1 };
        }
        let kind = Kind::of(&text);
        let ends_row = !rest.starts_with(self.separator);
        Ok((Cell { offset, text, kind }, ends_row))
    }

    /// Two quotes in a row stand for one.
    fn quoted(&mut self) -> Result<Cow<'t, str>, Fault> {
        let body = &self.rest()[1..];
        let mut end = 0;
        loop {
            let quote = body[end..].find('"');
            end += quote.ok_or_else(|| fault(self.offset, Problem::UnclosedString))?;
            if !body[end..].starts_with("\"\"") {
                break;
            }
            end += 2;
        }
        self.offset += end + 2;
        self.skip_spaces();
        if let Some(next) = self.rest().chars().next()
            && !self.ends_cell(next)
        {
            let problem = Problem::Unexpected {
                expected: "the end of the cell after its closing quote",
                found: format!("{next:?}"),
            };
            return Err(fault(self.offset, problem));
        }
        let text = body[..end].trim_matches(is_space);
        Ok(if text.contains(['"', '\r']) {
            text.replace("\"\"", "\"").replace("\r\n", "\n").into()
        } else {
            text.into()
        })
    }

    /// A cell that opens a bracket runs on to where that closes, so `(3, 1)` is one cell.
    fn bare(&mut self) -> &'t str {
        let rest = self.rest();
        let mut closed = 0;
        if let Some(inside) = rest.strip_prefix('(')
            && let Some(end) = inside.find(['(', ')', '\t', '\r', '\n'])
            && inside[end..].starts_with(')')
        {
            closed = end + 2;
        }
        let length = rest[closed..].find(|c| self.ends_cell(c));
        let end = length.map_or(rest.len(), |length| closed + length);
        self.offset += end;
        rest[..end].trim_end_matches(is_space)
    }
}
