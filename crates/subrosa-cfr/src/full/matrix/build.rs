//! From a list of entries to a [`Matrix`].
//!
//! Every sum takes its terms in order of gate and then input, and a lane that a term does not use
//! adds zero. So a sum has the same bits whether or not its tile is transposed.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use subrosa_core::{Interrupted, Meter, PayoffEntry, PayoffTable};

use super::bundles::Bundles;
use super::gated::Gated;
use super::{Batch, Matrix, Rows, Term};
use crate::full::lanes::{Lanes, WIDTH};
use crate::full::layout::Layout;

/// Gates are used if their runs have this many terms on average.
const WORTHWHILE_RUN: usize = 6;
/// A batch ends once it has this many rows, or this many terms.
const BATCH_ROWS: usize = 64;
const BATCH_TERMS: usize = 8_192;
/// Transposing a tile's sums costs about as much as this many terms.
const TERMS_PER_TRANSPOSITION: usize = 24;

/// One coefficient, by its index, from the weight at `input` to the value in the cell `output`.
#[derive(Clone, Copy, Default)]
pub(in crate::full) struct Entry {
    pub(in crate::full) output: u32,
    pub(in crate::full) input: u32,
    pub(in crate::full) coefficient: u32,
}

impl Entry {
    fn row(self) -> usize {
        self.output as usize / WIDTH
    }

    fn lane(self) -> usize {
        self.output as usize % WIDTH
    }
}

impl Matrix {
    /// Builds it from the `entry` that each of the table's gives, by its index. Repeats are added,
    /// and outputs past the last row are dropped.
    pub(in crate::full) fn new(
        layout: &Layout,
        table: &PayoffTable,
        entry: impl Fn(usize, PayoffEntry<'_>) -> Entry,
        inputs: usize,
        gate: impl Fn(u32) -> u32,
        meter: &Meter<'_>,
    ) -> Result<Self, Interrupted> {
        let rows = layout.num_rows();
        let coefficients = table.coefficients::<f64>();
        let (mut sorted, starts) = sort_by_row(rows, table, entry, meter)?;
        let mut builder = Builder::new(rows, sorted.len(), coefficients, inputs, gate);
        let mut batches = Vec::new();
        for level in &layout.levels {
            let mut first_block = level.start;
            let mut first_tile = builder.tiles.len();
            for block in level.clone() {
                let rows = layout.rows(first_block..block + 1);
                let own_rows = layout.rows(block..block + 1);
                let starts = &starts[own_rows.start..=own_rows.end];
                let place = own_rows.start - rows.start;
                builder.push_block(&mut sorted, starts, own_rows.start, place, meter)?;
                let terms = builder.rows.terms.len() - builder.rows.starts[rows.start] as usize;
                if block + 1 == level.end || rows.len() >= BATCH_ROWS || terms >= BATCH_TERMS {
                    batches.push(Batch {
                        blocks: first_block..block + 1,
                        rows,
                        terms,
                        tiles: first_tile..builder.tiles.len(),
                    });
                    first_block = block + 1;
                    first_tile = builder.tiles.len();
                }
            }
        }
        drop(sorted);
        builder.finish(batches, meter)
    }
}

/// A counting sort of the entries that matter. It also gives the first of each row, then their
/// number.
fn sort_by_row(
    rows: usize,
    table: &PayoffTable,
    entry: impl Fn(usize, PayoffEntry<'_>) -> Entry,
    meter: &Meter<'_>,
) -> Result<(Vec<Entry>, Vec<usize>), Interrupted> {
    let coefficients = table.coefficients::<f64>();
    let matters =
        |entry: Entry| entry.row() < rows && coefficients[entry.coefficient as usize] != 0.0;
    // A row's place is kept one further on, so that placing its entries leaves the next's start.
    let mut starts = vec![0; rows + 2];
    for (index, payoff) in table.entries().enumerate() {
        meter.count_turn(index, 1)?;
        let entry = entry(index, payoff);
        if matters(entry) {
            starts[entry.row() + 2] += 1;
        }
    }
    for row in 0..=rows {
        starts[row + 1] += starts[row];
    }
    let mut sorted = vec![Entry::default(); starts[rows + 1]];
    for (index, payoff) in table.entries().enumerate() {
        meter.count_turn(index, 1)?;
        let entry = entry(index, payoff);
        if matters(entry) {
            let place = &mut starts[entry.row() + 1];
            sorted[*place] = entry;
            *place += 1;
        }
    }
    starts.pop();
    Ok((sorted, starts))
}

/// How many terms, or runs, some tiles need when they are stored each way.
#[derive(Clone, Copy, Default)]
struct Needs {
    upright: usize,
    transposed: usize,
}

struct Builder<'a, G> {
    rows: Gated,
    patterns: Vec<Lanes>,
    tiles: Vec<u32>,
    coefficients: &'a [f64],
    gate: G,
    hasher: RandomState,
    known_patterns: HashTable<u32>,
    /// What the transposed tiles need, in terms and in runs.
    transposed_terms: Needs,
    transposed_runs: Needs,
    /// The inputs of the row or tile at hand. The next two are by their positions in it.
    met: SparseSet,
    sums: Vec<Lanes>,
    /// The rows and the lanes of a tile that an input has entries in, as bits.
    masks: Vec<[u8; 2]>,
    /// A row's gates and inputs, packed for sorting.
    keys: Vec<u64>,
}

impl<'a, G: Fn(u32) -> u32> Builder<'a, G> {
    fn new(rows: usize, entries: usize, coefficients: &'a [f64], inputs: usize, gate: G) -> Self {
        Self {
            rows: Gated::with_capacity(rows, entries),
            patterns: vec![Lanes::ZERO],
            tiles: Vec::new(),
            coefficients,
            gate,
            hasher: RandomState::default(),
            known_patterns: HashTable::new(),
            transposed_terms: Needs::default(),
            transposed_runs: Needs::default(),
            met: SparseSet::new(inputs),
            sums: Vec::new(),
            masks: Vec::new(),
            keys: Vec::new(),
        }
    }

    /// Adds the block whose rows' entries lie between the `starts`. Its first row has this
    /// `place` in its batch.
    fn push_block(
        &mut self,
        entries: &mut [Entry],
        starts: &[usize],
        first_row: usize,
        place: usize,
        meter: &Meter<'_>,
    ) -> Result<(), Interrupted> {
        let tiles = (starts.len() - 1) / WIDTH;
        let tile_range = |tile: usize| starts[tile * WIDTH]..starts[(tile + 1) * WIDTH];
        let mut terms = Needs::default();
        for tile in 0..tiles {
            meter.count(tile_range(tile).len())?;
            terms = self.add_needs(terms, &entries[tile_range(tile)], false);
        }
        let is_transposed = terms.transposed + tiles * TERMS_PER_TRANSPOSITION < terms.upright;

        let mut upright_from = 0;
        if is_transposed {
            self.transposed_terms.upright += terms.upright;
            self.transposed_terms.transposed += terms.transposed;
            for tile in 0..tiles {
                meter.count(tile_range(tile).len())?;
                self.push_transposed(&mut entries[tile_range(tile)], first_row);
                self.tiles.push((place + tile * WIDTH) as u32);
            }
            upright_from = tiles * WIDTH;
        }
        for bounds in starts[upright_from..].windows(2) {
            meter.count(bounds[1] - bounds[0])?;
            self.push_row(&entries[bounds[0]..bounds[1]], Entry::lane);
        }
        Ok(())
    }

    /// Adds to `needs` a tile's terms, or with `by_gate` its runs.
    fn add_needs(&mut self, mut needs: Needs, tile: &[Entry], by_gate: bool) -> Needs {
        self.met.clear();
        self.masks.clear();
        for entry in tile {
            let key = match by_gate {
                true => (self.gate)(entry.input),
                false => entry.input,
            };
            let position = self.met.insert(key);
            if position == self.masks.len() {
                self.masks.push([0, 0]);
            }
            let [rows, lanes] = &mut self.masks[position];
            *rows |= 1 << (entry.row() % WIDTH);
            *lanes |= 1 << entry.lane();
        }
        for [rows, lanes] in &self.masks {
            needs.upright += rows.count_ones() as usize;
            needs.transposed += lanes.count_ones() as usize;
        }
        needs
    }

    /// Adds a row for each lane of a tile, in a block that begins at `first_row`.
    fn push_transposed(&mut self, tile: &mut [Entry], first_row: usize) {
        self.transposed_runs = self.add_needs(self.transposed_runs, tile, true);
        tile.sort_by_key(|entry| entry.lane());
        let mut rest = &*tile;
        for lane in 0..WIDTH {
            let (row, later) = rest.split_at(rest.partition_point(|entry| entry.lane() == lane));
            self.push_row(row, |entry| (entry.row() - first_row) % WIDTH);
            rest = later;
        }
    }

    fn push_row(&mut self, entries: &[Entry], lane: impl Fn(Entry) -> usize) {
        self.met.clear();
        self.sums.clear();
        self.keys.clear();
        for &entry in entries {
            let position = self.met.insert(entry.input);
            if position == self.sums.len() {
                self.sums.push(Lanes::ZERO);
                let gate = (self.gate)(entry.input);
                self.keys
                    .push(u64::from(gate) << 32 | u64::from(entry.input));
            }
            self.sums[position].0[lane(entry)] += self.coefficients[entry.coefficient as usize];
        }
        self.keys.sort_unstable();

        let rows = &mut self.rows;
        for run in self.keys.chunk_by(|a, b| a >> 32 == b >> 32) {
            for &key in run {
                let input = key as u32;
                let lanes = &self.sums[self.met.position(input)];
                let known = &mut self.known_patterns;
                let pattern = intern(lanes, &mut self.patterns, known, &self.hasher);
                rows.terms.push(Term { input, pattern });
            }
            let gate = (run[0] >> 32) as u32;
            rows.runs.push((gate, rows.terms.len() as u32));
        }
        rows.starts.push(rows.terms.len() as u32);
        rows.first_runs.push(rows.runs.len() as u32);
    }

    fn finish(mut self, batches: Vec<Batch>, meter: &Meter<'_>) -> Result<Matrix, Interrupted> {
        // Runs change the rounding, so they are judged as if no tile were transposed.
        let upright = |stored: usize, needs: Needs| stored - needs.transposed + needs.upright;
        let terms = upright(self.rows.terms.len(), self.transposed_terms);
        let runs = upright(self.rows.runs.len(), self.transposed_runs);
        let has_one_gate = self.rows.runs.windows(2).all(|two| two[0].0 == two[1].0);
        let rows = if terms < WORTHWHILE_RUN * runs || has_one_gate {
            self.rows.runs = Vec::new();
            Rows::Bundled(Bundles::new(&self.rows, &batches, meter)?)
        } else {
            self.rows.terms.shrink_to_fit();
            Rows::Gated(self.rows)
        };
        Ok(Matrix {
            batches,
            rows,
            patterns: self.patterns,
            tiles: self.tiles,
        })
    }
}

/// The index of `lanes` in `patterns`, to which it is added if it is new.
#[inline(always)]
fn intern(
    lanes: &Lanes,
    patterns: &mut Vec<Lanes>,
    known: &mut HashTable<u32>,
    hasher: &RandomState,
) -> u32 {
    let hash = |lanes: &Lanes| {
        let mut hasher = hasher.build_hasher();
        for value in lanes.0 {
            hasher.write_u64(value.to_bits());
        }
        hasher.finish()
    };
    let is_same = |&index: &u32| {
        let pairs = patterns[index as usize].0.iter().zip(&lanes.0);
        pairs.fold(0, |bits, (a, b)| bits | (a.to_bits() ^ b.to_bits())) == 0
    };
    let own_hash = hash(lanes);
    if let Some(&index) = known.find(own_hash, is_same) {
        return index;
    }
    let index = patterns.len() as u32;
    patterns.push(*lanes);
    known.insert_unique(own_hash, index, |&index| hash(&patterns[index as usize]));
    index
}

/// A set of small numbers that can be emptied in constant time.
struct SparseSet {
    /// In the order that they were added.
    members: Vec<u32>,
    /// Where each member is in `members`. For other numbers it holds anything.
    positions: Vec<u32>,
}

impl SparseSet {
    fn new(bound: usize) -> Self {
        Self {
            members: Vec::new(),
            positions: vec![0; bound],
        }
    }

    fn clear(&mut self) {
        self.members.clear();
    }

    fn position(&self, member: u32) -> usize {
        self.positions[member as usize] as usize
    }

    fn contains(&self, number: u32) -> bool {
        self.members.get(self.position(number)) == Some(&number)
    }

    /// Adds `number` if it is new, and returns its position.
    #[inline(always)]
    fn insert(&mut self, number: u32) -> usize {
        if !self.contains(number) {
            self.positions[number as usize] = self.members.len() as u32;
            self.members.push(number);
        }
        self.position(number)
    }
}
