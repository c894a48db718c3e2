//! One player's regrets and average, and the division of their passes among threads.

use std::ops::Range;

use pulp::Arch;

use super::kernel::{Block, Downward, Tables, Upward};
use super::lanes::{Lanes, WIDTH, cells, cells_mut};
use super::settings::Factors;

/// The terms in one thread's piece of a level: some tens of microseconds of work.
const PIECE: usize = 20_000;
/// Updating a row costs about as much as this many terms of the payoff product.
const TERMS_PER_ROW: usize = 4;

/// A run of batches in one level.
struct Piece {
    batches: Range<usize>,
    first_block: usize,
    scratch: Vec<Lanes>,
}

/// One player's side of the solver.
pub(super) struct Learner {
    pub(super) tables: Tables,
    /// The pieces of each level.
    pieces: Vec<Vec<Piece>>,
    blocks: Vec<Block>,
    /// The counterfactual value of each block's sets.
    values: Vec<Lanes>,
    /// For the rows above the lowest level, and the root's, the values of the sets below.
    below: Vec<Lanes>,
    pub(super) totals: Totals,
}

/// All that a player has learnt, by row. The rest of a [`Learner`] can be derived from it.
#[derive(Clone)]
pub(super) struct Totals {
    pub(super) regrets: Vec<Lanes>,
    /// The regrets with the forecast added, or nothing if the variant is not predictive.
    pub(super) forecasts: Vec<Lanes>,
    /// The weighted sum of the realization plans.
    pub(super) average: Vec<Lanes>,
}

impl Totals {
    fn new(rows: usize, predictive: bool) -> Self {
        Self {
            regrets: vec![Lanes::ZERO; rows],
            forecasts: vec![Lanes::ZERO; if predictive { rows } else { 0 }],
            average: vec![Lanes::ZERO; rows],
        }
    }

    /// Totals of the same size, all zero.
    pub(super) fn zeroed(&self) -> Self {
        Self::new(self.regrets.len(), !self.forecasts.is_empty())
    }

    /// The regrets that the current strategy follows.
    pub(super) fn playing(&self) -> &[Lanes] {
        if self.forecasts.is_empty() {
            &self.regrets
        } else {
            &self.forecasts
        }
    }
}

/// How to run a pass.
#[derive(Clone, Copy)]
pub(super) struct Machine {
    pub(super) arch: Arch,
    pub(super) threaded: bool,
}

impl Learner {
    pub(super) fn new(tables: Tables, predictive: bool) -> Self {
        let layout = &tables.layout;
        let rows = layout.num_rows();
        let leaf_rows = layout
            .levels
            .first()
            .map_or(0, |level| layout.rows(level.clone()).end);
        let mut learner = Self {
            pieces: cut(&tables),
            blocks: Vec::new(),
            values: vec![Lanes::ZERO; tables.layout.parents.len()],
            below: vec![Lanes::ZERO; rows + 1 - leaf_rows],
            totals: Totals::new(rows, predictive),
            tables,
        };
        learner.match_regrets();
        learner
    }

    /// Derives the strategy from the regrets. A downward pass must follow.
    pub(super) fn match_regrets(&mut self) {
        let playing = self.totals.playing();
        let block = |index| {
            let rows = self.tables.layout.rows(index..index + 1);
            let multiplicities = self.tables.multiplicities.get(rows.clone());
            Block::new(&playing[rows], multiplicities)
        };
        self.blocks = (0..self.values.len()).map(block).collect();
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let Tables {
            layout,
            payoffs,
            multiplicities,
        } = &self.tables;
        let lanes = [
            multiplicities,
            &self.values,
            &self.below,
            &self.totals.regrets,
            &self.totals.forecasts,
            &self.totals.average,
        ]
        .map(|array| size_of_val(&array[..]));
        let rest = [
            size_of_val(&self.blocks[..]),
            size_of_val(&layout.cells[..]),
            size_of_val(&layout.parents[..]),
        ];
        lanes
            .into_iter()
            .chain(rest)
            .chain([payoffs.heap_bytes()])
            .sum()
    }

    /// The number of pieces beyond one for each level.
    pub(super) fn spare_pieces(&self) -> usize {
        self.pieces.iter().map(|pieces| pieces.len() - 1).sum()
    }

    /// Updates regrets and average against the opponents' joint weights.
    pub(super) fn learn(&mut self, machine: Machine, opponents: &[f64], factors: Factors) {
        let totals = &mut self.totals;
        let leaf_rows = totals.regrets.len() + 1 - self.below.len();
        for (level, pieces) in self.tables.layout.levels.iter().zip(&mut self.pieces) {
            let rows = self.tables.layout.rows(level.clone());
            let pass = Upward {
                tables: &self.tables,
                range: level.clone(),
                factors,
                opponents,
                below: rows
                    .start
                    .checked_sub(leaf_rows)
                    .map_or(&mut [], |first| &mut self.below[first..]),
                values: &mut self.values[level.start..],
                blocks: &mut self.blocks[level.start..],
                regrets: &mut totals.regrets[rows.start..],
                forecasts: totals.forecasts.get_mut(rows.start..).unwrap_or_default(),
                average: &mut totals.average[rows.start..],
                batches: 0..0,
                scratch: &mut [],
            };
            share(machine, pass, pieces);
            let below = cells_mut(&mut self.below);
            let parents = self.tables.layout.parents[level.clone()].as_flattened();
            for (&parent, value) in parents.iter().zip(cells(&self.values[level.clone()])) {
                below[parent as usize - leaf_rows * WIDTH] += value;
            }
        }
        // The root's row collects the game's value, which nothing needs.
        if let Some(root) = self.below.last_mut() {
            *root = Lanes::ZERO;
        }
    }

    /// Brings `plan`, which the last call wrote, up to the current strategy.
    pub(super) fn realize(&mut self, machine: Machine, plan: &mut [Lanes]) {
        let playing = self.totals.playing();
        for (level, pieces) in self.tables.layout.levels.iter().zip(&mut self.pieces).rev() {
            let rows = self.tables.layout.rows(level.clone());
            let (plan, upper_plan) = plan.split_at_mut(rows.end);
            let pass = Downward {
                tables: &self.tables,
                range: level.clone(),
                playing,
                upper_plan: cells(upper_plan),
                upper_start: rows.end * WIDTH,
                blocks: &mut self.blocks[level.start..],
                plan: &mut plan[rows.start..],
            };
            share(machine, pass, pieces);
        }
    }
}

/// Divides the batches of each level into pieces of about equal work.
fn cut(tables: &Tables) -> Vec<Vec<Piece>> {
    let batches = &tables.payoffs.batches;
    let mut levels = Vec::new();
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut work = 0;
    let mut widest = 0;
    for (index, batch) in batches.iter().enumerate() {
        work += TERMS_PER_ROW * batch.rows.len() + batch.terms;
        widest = widest.max(batch.rows.len());
        let ends_level = batch.blocks.end == tables.layout.levels[levels.len()].end;
        if ends_level || work >= PIECE {
            pieces.push(Piece {
                batches: start..index + 1,
                first_block: batches[start].blocks.start,
                scratch: vec![Lanes::ZERO; widest],
            });
            start = index + 1;
            work = 0;
            widest = 0;
        }
        if ends_level {
            levels.push(std::mem::take(&mut pieces));
        }
    }
    levels
}

/// A pass that can be divided at a block.
trait Pass<'a>: Sized + Send {
    fn split_at(self, block: usize) -> (Self, Self);
    fn run(self, arch: Arch, piece: &'a mut Piece);
}

/// Runs `pass` piece by piece, on several threads if the machine has them.
///
/// Each number is computed by one thread in one order, so the division cannot change it.
fn share<'a>(machine: Machine, pass: impl Pass<'a>, pieces: &'a mut [Piece]) {
    if let [piece] = pieces {
        return pass.run(machine.arch, piece);
    }
    let (first_pieces, last_pieces) = pieces.split_at_mut(pieces.len() / 2);
    let (first, last) = pass.split_at(last_pieces[0].first_block);
    let first = move || share(machine, first, first_pieces);
    let last = move || share(machine, last, last_pieces);
    if machine.threaded {
        rayon::join(first, last);
    } else {
        first();
        last();
    }
}

impl<'a> Pass<'a> for Upward<'a> {
    fn split_at(self, block: usize) -> (Self, Self) {
        let first = self.range.start..block;
        let last = block..self.range.end;
        let rows = self.tables.layout.rows(first.clone()).len();
        let values = self.values.split_at_mut(first.len());
        let blocks = self.blocks.split_at_mut(first.len());
        // An array that is not in use is empty on both sides.
        let [below, regrets, forecasts, average] =
            [self.below, self.regrets, self.forecasts, self.average]
                .map(|array| array.split_at_mut_checked(rows).unwrap_or_default());
        let Self {
            tables,
            factors,
            opponents,
            ..
        } = self;
        let part =
            |range, values, blocks, [below, regrets, forecasts, average]: [&'a mut [Lanes]; 4]| {
                Self {
                    tables,
                    range,
                    factors,
                    opponents,
                    below,
                    values,
                    blocks,
                    regrets,
                    forecasts,
                    average,
                    batches: 0..0,
                    scratch: &mut [],
                }
            };
        (
            part(
                first,
                values.0,
                blocks.0,
                [below.0, regrets.0, forecasts.0, average.0],
            ),
            part(
                last,
                values.1,
                blocks.1,
                [below.1, regrets.1, forecasts.1, average.1],
            ),
        )
    }

    fn run(self, arch: Arch, piece: &'a mut Piece) {
        arch.dispatch(Self {
            batches: piece.batches.clone(),
            scratch: &mut piece.scratch,
            ..self
        });
    }
}

impl<'a> Pass<'a> for Downward<'a> {
    fn split_at(self, block: usize) -> (Self, Self) {
        let first = self.range.start..block;
        let last = block..self.range.end;
        let plan = self
            .plan
            .split_at_mut(self.tables.layout.rows(first.clone()).len());
        let blocks = self.blocks.split_at_mut(first.len());
        (
            Self {
                range: first,
                blocks: blocks.0,
                plan: plan.0,
                ..self
            },
            Self {
                range: last,
                blocks: blocks.1,
                plan: plan.1,
                ..self
            },
        )
    }

    fn run(self, arch: Arch, _: &'a mut Piece) {
        arch.dispatch(self);
    }
}
