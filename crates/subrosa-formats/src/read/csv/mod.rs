//! A two-player game as a matrix, the way a spreadsheet saves it.
//!
//! CSV says nothing of its separator, its decimal mark or its headings, so each is worked out from
//! the cells. Where two readings remain, the file is refused, or read with a warning if one is far
//! likelier.

mod cells;
mod layout;
mod payoffs;

use subrosa_core::Limits;

use super::builder::Builder;
use super::tokens::{Fault, fault};
use super::{Location, Warning};
use crate::FileGame;
use cells::Sheet;
use layout::Matrix;
use payoffs::Notation;

pub(super) fn read(text: &str, limits: Limits) -> Result<FileGame, Fault> {
    let sheet = Sheet::split(text, limits)?;
    let matrix = Matrix::find(&sheet)?;
    let notation = Notation::of(matrix.cells(), sheet.separator);

    let players = vec!["Row".to_owned(), "Column".to_owned()];
    let mut builder = Builder::new(matrix.title.clone(), players, limits);
    let height = matrix.row_labels.len();
    let width = matrix.column_labels.len();
    let mut rows = vec![0; height * width];
    for (index, cell) in matrix.cells().enumerate() {
        let added = builder.add_row(&notation.payoffs(cell)?);
        // The builder takes the cells column by column.
        let place = index % width * height + index / width;
        rows[place] = added.map_err(|excess| fault(cell.offset, excess))?;
    }
    let strategies = vec![matrix.row_labels, matrix.column_labels];
    let added = builder.add_normal_form(strategies, &rows);
    added.map_err(|excess| fault(0, excess))?;

    if let Some((offset, reading)) = matrix.doubt {
        let location = Location::of(text, offset);
        let warning = Warning::Layout { location, reading };
        builder.game.warnings.push(warning);
    }
    Ok(builder.game)
}
