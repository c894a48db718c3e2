//! Which cells of a sheet are its title, its headings and its payoffs.
//!
//! The top left cell decides. If it is empty, or names both players as `Row\Column` does, the first
//! row and column are headings, whatever they hold. Otherwise each is headings if it is all words.

use subrosa_core::Rational;

use super::cells::{Cell, Row, Sheet};
use super::payoffs::{Kind, ambiguous, value};
use crate::read::Problem;
use crate::read::builder::numbered;
use crate::read::tokens::{Fault, excerpt, fault};

/// Headings of a last row or column that sums up the others, in lower case.
const SUMMARIES: [&str; 10] = [
    "total",
    "totals",
    "grand total",
    "sum",
    "average",
    "row min",
    "row minimum",
    "col max",
    "column max",
    "column maximum",
];

/// The fewest numbers in order that look more like headings than like payoffs.
const SHORTEST_RUN: usize = 3;

/// The byte at which the layout was in doubt, and how it was read.
type Doubt = Option<(usize, &'static str)>;

pub(super) struct Matrix<'s> {
    pub(super) title: String,
    pub(super) row_labels: Vec<Box<str>>,
    pub(super) column_labels: Vec<Box<str>>,
    /// Each row's payoffs.
    body: Vec<&'s [Cell<'s>]>,
    pub(super) doubt: Doubt,
}

impl<'s> Matrix<'s> {
    pub(super) fn find(sheet: &'s Sheet<'s>) -> Result<Self, Fault> {
        let has_payoff = |row: &Row<'_>| row.cells.iter().any(|cell| cell.kind == Kind::Payoff);
        let Some(first_with_payoff) = sheet.rows.iter().position(has_payoff) else {
            return Err(no_matrix(sheet));
        };
        let width = sheet.rows[first_with_payoff].cells.len();
        let titles = sheet.rows.iter().take_while(|row| is_title(row, width));
        let (titles, rows) = sheet.rows.split_at(titles.count());
        let title = titles.first().and_then(|row| row.cells.last());
        if first_with_payoff > titles.len() + 1 {
            let problem = Problem::Unexpected {
                expected: "payoffs after one row of headings",
                found: "another row without any".to_owned(),
            };
            return Err(fault(rows[1].cells[0].offset, problem));
        }

        // The table need not start in the first column.
        let indent = |row: &Row<'_>| row.cells.iter().take_while(|cell| cell.is_blank()).count();
        let margin = rows.iter().map(indent).min().unwrap_or(0);
        let table: Vec<_> = rows.iter().map(|row| &row.cells[margin..]).collect();
        let mut matrix = Self::with_headings(table)?;
        matrix.title = title.map(|cell| cell.text.to_string()).unwrap_or_default();

        let body_rows = &rows[rows.len() - matrix.body.len()..];
        if let Some(row) = body_rows[1..].iter().find(|row| row.follows_gap) {
            let reading = "the rows on both sides of a blank line were read as one matrix";
            matrix.doubt.get_or_insert((row.cells[0].offset, reading));
        }
        Ok(matrix)
    }

    fn with_headings(mut table: Vec<&'s [Cell<'s>]>) -> Result<Self, Fault> {
        let top = table[0];
        let side: Vec<&Cell<'_>> = table[1..].iter().map(|cells| &cells[0]).collect();
        let (headings, doubt) = Headings::of(&top[0], &top[1..].iter().collect::<Vec<_>>(), &side)?;

        let mut column_headings = None;
        if headings.above {
            table.remove(0);
            // R leaves out the corner, and so its first row is a cell short.
            let lacks_corner = !top[0].is_blank() && top.len() + 1 == table[0].len();
            let skipped = usize::from(headings.beside && !lacks_corner);
            column_headings = Some(&top[skipped..]);
        }
        let first = usize::from(headings.beside);
        let width = column_headings.map_or(table[0].len() - first, <[_]>::len);
        for cells in &table {
            check_length(cells, first + width)?;
        }
        let row_labels = if headings.beside {
            labels(table.iter().map(|cells| &cells[0]).collect())?
        } else {
            numbered(table.len())
        };
        let column_labels = match column_headings {
            Some(cells) => labels(cells.iter().collect())?,
            None => numbered(width),
        };
        Ok(Self {
            title: String::new(),
            row_labels,
            column_labels,
            body: table.iter().map(|cells| &cells[first..]).collect(),
            doubt,
        })
    }

    /// The cells that should hold payoffs, row by row.
    pub(super) fn cells(&self) -> impl Iterator<Item = &'s Cell<'s>> + Clone {
        self.body.iter().copied().flatten()
    }
}

/// Where a table has headings.
struct Headings {
    above: bool,
    beside: bool,
}

impl Headings {
    /// From the top left cell, the rest of the first row, and the rest of the first column.
    fn of(
        corner: &Cell<'_>,
        top: &[&Cell<'_>],
        side: &[&Cell<'_>],
    ) -> Result<(Self, Doubt), Fault> {
        let found = |above, beside, reading: Option<&'static str>| {
            let doubt = reading.map(|reading| (corner.offset, reading));
            Ok((Self { above, beside }, doubt))
        };
        let all = |cells: &[&Cell<'_>], kind| cells.iter().all(|cell| cell.kind == kind);
        let has_both = !top.is_empty() && !side.is_empty();

        if corner.kind == Kind::Payoff {
            // This is how pandas heads its columns.
            let counts_from_zero = corner.text == "0" && Run::of(top) == Run::Counting(1);
            let is_square_without = side.len() == top.len() + 1;
            let is_doubtful = counts_from_zero && (top.len() >= 2 || is_square_without);
            let reading = "the first row counts from 0, and was read as payoffs; numbers are \
                           headings only beside an empty top left cell";
            return found(false, false, is_doubtful.then_some(reading));
        }

        if has_both && all(top, Kind::Payoff) && all(side, Kind::Payoff) {
            // Either both are headings, or the matrix has none and its first payoff is missing.
            let reading = "the numbers in the first row and column were read as headings";
            return match [Run::of(top), Run::of(side)] {
                _ if corner.kind == Kind::Spoilt => found(false, false, None),
                _ if names_both_players(corner) => found(true, true, None),
                [Run::Counting(_), Run::Counting(_)] if top.len() > 1 => found(true, true, None),
                [Run::Unordered, _] | [_, Run::Unordered] => Err(ambiguous(
                    corner,
                    "in the top left cell may stand for a missing payoff, or beside numbers that \
                     are headings; fill it in, or for headings write Row\\Column there",
                )),
                _ => found(true, true, Some(reading)),
            };
        }
        if has_both && (corner.is_blank() || names_both_players(corner)) {
            return found(true, true, None);
        }
        if corner.kind != Kind::Words {
            return found(false, false, None);
        }

        let above = !side.is_empty() && all(top, Kind::Words);
        let beside = all(side, Kind::Words) && (!top.is_empty() || above);
        // With headings on one side only, the other may have some too that are numbers.
        let numbers = match (above, beside) {
            (true, false) if !top.is_empty() => side,
            (false, true) if !side.is_empty() => top,
            _ => return found(above, beside, None),
        };
        let is_long = numbers.len() >= SHORTEST_RUN;
        let is_doubtful = match Run::of(numbers) {
            Run::Counting(_) if is_long => {
                let doubt = "starts a count, which may be headings or payoffs; give the matrix \
                             headings on both sides, and an empty top left cell";
                return Err(ambiguous(numbers[0], doubt));
            }
            Run::Counting(_) => numbers.len() > 1,
            Run::Ordered => is_long,
            Run::Unordered => false,
        };
        let reading = "the numbers that run in order from this cell were read as payoffs; if they \
                       are headings, empty it";
        found(above, beside, is_doubtful.then_some(reading))
    }
}

/// How a line of cells runs, as numbers.
#[derive(PartialEq, Eq)]
enum Run {
    /// Up in steps of 1 from this number, which is 0 or 1.
    Counting(i64),
    /// Strictly up, or strictly down.
    Ordered,
    Unordered,
}

impl Run {
    fn of(cells: &[&Cell<'_>]) -> Self {
        let number = |cell: &&Cell<'_>| value(&cell.text).ok();
        let Some(numbers) = cells.iter().map(number).collect::<Option<Vec<_>>>() else {
            return Self::Unordered;
        };
        for start in [0, 1] {
            let mut counted = numbers.iter().zip(start..);
            if counted.all(|(number, count): (_, i64)| *number == Rational::from(count)) {
                return Self::Counting(start);
            }
        }
        if numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b) {
            Self::Ordered
        } else {
            Self::Unordered
        }
    }
}

/// Whether a corner is like `Row\Column` or `Ann / Bob`.
fn names_both_players(corner: &Cell<'_>) -> bool {
    corner.kind == Kind::Words && (corner.text.contains('\\') || corner.text.contains(" / "))
}

/// Whether `row` is a line of words on its own, above a table that is `width` cells wide.
fn is_title(row: &Row<'_>, width: usize) -> bool {
    let [before @ .., last] = &row.cells[..] else {
        return false;
    };
    // Above the last column, it is the heading of a matrix that has only that column.
    last.kind == Kind::Words && before.iter().all(Cell::is_blank) && row.cells.len() != width
}

fn check_length(row: &[Cell<'_>], length: usize) -> Result<(), Fault> {
    if let Some(extra) = row.get(length).filter(|cell| cell.kind == Kind::Words) {
        let problem = Problem::Unexpected {
            expected: "the end of the row, since headings go on the left",
            found: format!("{:?}", excerpt(&extra.text)),
        };
        return Err(fault(extra.offset, problem));
    }
    if row.len() != length {
        let miscount = Problem::Count {
            what: "filled cells in this row, as in the first",
            expected: length as u64,
            found: row.len() as u64,
        };
        return Err(fault(row[0].offset, miscount));
    }
    Ok(())
}

/// The actions' labels, from their headings.
fn labels(headings: Vec<&Cell<'_>>) -> Result<Vec<Box<str>>, Fault> {
    if let Some(blank) = headings.iter().find(|cell| cell.is_blank()) {
        let problem = Problem::Unexpected {
            expected: "a heading",
            found: "an empty cell".to_owned(),
        };
        return Err(fault(blank.offset, problem));
    }
    if let [_, .., last] = headings[..]
        && SUMMARIES.contains(&&*last.text.to_lowercase())
    {
        let doubt = "seems to sum up the matrix; remove it, or rename it if it is an action";
        return Err(ambiguous(last, doubt));
    }
    Ok(headings.iter().map(|cell| Box::from(&*cell.text)).collect())
}

fn no_matrix(sheet: &Sheet<'_>) -> Fault {
    let expected = "EFG or NFG, or a matrix of numbers between commas, semicolons or tabs";
    let mut cells = sheet.rows.iter().flat_map(|row| &row.cells);
    let spoilt = cells.clone().find(|cell| cell.kind == Kind::Spoilt);
    let (offset, found) = match spoilt.or_else(|| cells.find(|cell| !cell.is_blank())) {
        Some(cell) => (
            cell.offset,
            format!("{:?} and no payoff", excerpt(&cell.text)),
        ),
        None => (0, "an empty file".to_owned()),
    };
    fault(offset, Problem::Unexpected { expected, found })
}
