//! The board, the ships, and where they can lie.

use crate::setup::{SetupError, within};

/// A set of cells has a bit for each. Cells are numbered along each row, from the top left.
pub(super) type Cells = u128;

pub(super) const MOST_SHIPS: usize = 6;
const LONGEST_SIDE: usize = 10;

/// One way for a ship to lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Berth {
    pub(super) first: u8,
    pub(super) last: u8,
    pub(super) cells: Cells,
}

/// A board, and the ships that each player places on a copy of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Fleet {
    width: u8,
    height: u8,
    /// Each ship's berths: those along a row, and then those down a column.
    ships: Vec<Vec<Berth>>,
    /// The ships' indices, the longest first.
    by_size: Vec<usize>,
}

impl Fleet {
    pub(super) fn new(width: usize, height: usize, sizes: &[usize]) -> Result<Self, SetupError> {
        let columns = within("width", width, 1..=LONGEST_SIDE)?;
        let rows = within("height", height, 1..=LONGEST_SIDE)?;
        within("the number of ships", sizes.len(), 1..=MOST_SHIPS)?;
        let checked = |&size| within("a ship's size", size, 1..=width.max(height));
        let sizes: Vec<u8> = sizes.iter().map(checked).collect::<Result<_, _>>()?;
        let fleet = Self::unchecked(columns, rows, &sizes);
        if sizes.iter().sum::<u8>() > fleet.num_cells() || !fleet.fits(0, 0, &fleet.by_size) {
            return Err(SetupError::ShipsDoNotFit { width, height });
        }
        Ok(fleet)
    }

    /// As [`new`](Self::new), for ships that are known to fit.
    pub(super) fn unchecked(width: u8, height: u8, sizes: &[u8]) -> Self {
        let ship = |&size| berths(width, height, size);
        let mut by_size: Vec<usize> = (0..sizes.len()).collect();
        by_size.sort_by_key(|&ship| std::cmp::Reverse(sizes[ship]));
        Self {
            width,
            height,
            ships: sizes.iter().map(ship).collect(),
            by_size,
        }
    }

    #[inline]
    pub(super) fn num_cells(&self) -> u8 {
        self.width * self.height
    }

    #[inline]
    pub(super) fn num_ships(&self) -> usize {
        self.ships.len()
    }

    /// The berth of `ship` at this place in its list.
    #[inline]
    pub(super) fn berth(&self, ship: usize, index: u8) -> &Berth {
        &self.ships[ship][usize::from(index)]
    }

    /// The place in `ship`'s list of the berth with these ends.
    pub(super) fn find_berth(&self, ship: usize, first: u8, last: u8) -> u8 {
        let mut berths = self.ships[ship].iter();
        let index = berths.position(|berth| berth.first == first && berth.last == last);
        index.expect("a berth that was offered") as u8
    }

    /// The berths of `ship` that are clear of the `taken` cells and leave room for the later ships.
    pub(super) fn open_berths(&self, ship: usize, taken: Cells) -> impl Iterator<Item = &Berth> {
        self.ships[ship].iter().filter(move |berth| {
            berth.cells & taken == 0 && self.fits(ship + 1, taken | berth.cells, &self.by_size)
        })
    }

    /// Whether those of `ships` that come after the first `placed` can all lie clear of the `taken`
    /// cells. Trying the longest first finds a dead end soonest.
    fn fits(&self, placed: usize, taken: Cells, ships: &[usize]) -> bool {
        let Some(next) = ships.iter().position(|&ship| ship >= placed) else {
            return true;
        };
        self.ships[ships[next]].iter().any(|berth| {
            berth.cells & taken == 0 && self.fits(placed, taken | berth.cells, &ships[next + 1..])
        })
    }

    /// A cell's column as a letter and its row as a number, such as `b1`.
    pub(super) fn cell_label(&self, cell: u8) -> String {
        let column = char::from(b'a' + cell % self.width);
        format!("{column}{}", u16::from(cell / self.width) + 1)
    }

    /// A ship's ends, such as `a1-b1`, or its only cell.
    pub(super) fn berth_label(&self, first: u8, last: u8) -> String {
        if first == last {
            self.cell_label(first)
        } else {
            format!("{}-{}", self.cell_label(first), self.cell_label(last))
        }
    }
}

/// Every way for a ship of this size to lie on an empty board.
fn berths(width: u8, height: u8, size: u8) -> Vec<Berth> {
    let berth = |first: u8, step: u8| Berth {
        first,
        last: first + (size - 1) * step,
        cells: (0..size).map(|part| 1 << (first + part * step)).sum(),
    };
    let cells = 0..width * height;
    let along = cells.clone().filter(|cell| cell % width + size <= width);
    // A ship of one cell lies only one way.
    let down = cells.filter(|cell| size > 1 && cell / width + size <= height);
    let along = along.map(|first| berth(first, 1));
    along.chain(down.map(|first| berth(first, width))).collect()
}
