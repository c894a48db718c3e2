//! Where each sequence lives in the kernel's arrays.
//!
//! Information sets of one height and one number of actions go eight to a *block*, one in each
//! lane. A block has a *row* for each action, so regret matching runs down the rows on all eight
//! at once. A *level* holds the blocks of one height, which do not depend on each other. A set
//! with one action has nothing to learn, and its sequence shares its parent's cell.
//!
//! One more row follows the last block. Its first cell is the empty sequence, with weight 1, and
//! its second, with weight 0, is the parent of every unused lane.

use std::ops::Range;

use subrosa_core::{SequenceForm, Treeplex};

use super::lanes::WIDTH;
use crate::CfrError;

pub(super) struct Layout {
    /// The cell of each sequence.
    pub(super) cells: Vec<u32>,
    /// The first row of each block, then the number of rows.
    pub(super) starts: Vec<u32>,
    /// The cell of each lane's parent sequence, by block.
    pub(super) parents: Vec<[u32; WIDTH]>,
    /// The blocks of each height, from the leaves up.
    pub(super) levels: Vec<Range<usize>>,
}

impl Layout {
    pub(super) fn all(form: &SequenceForm) -> Result<Vec<Self>, CfrError> {
        let keys = neighbourhoods(form);
        (0..form.num_players())
            .map(|player| Self::new(form.treeplex(player), &keys[player]))
            .collect()
    }

    fn new(treeplex: &Treeplex, keys: &[(u32, u32)]) -> Result<Self, CfrError> {
        let mut below = vec![0_u32; treeplex.num_sequences()];
        let mut order = Vec::new();
        for (infoset, (parent, sequences)) in treeplex.infosets().enumerate().rev() {
            let height = below[sequences.clone()].iter().copied().max().unwrap_or(0);
            let learns = sequences.len() > 1;
            below[parent] = below[parent].max(height + u32::from(learns));
            if learns {
                order.push((height, sequences.len(), keys[infoset], infoset));
            }
        }
        order.sort_unstable();

        let mut layout = Self {
            cells: vec![0; treeplex.num_sequences()],
            starts: vec![0],
            parents: Vec::new(),
            levels: Vec::new(),
        };
        let mut blocks = Vec::new();
        for level in order.chunk_by(|a, b| a.0 == b.0) {
            let first = blocks.len();
            blocks.extend(
                level
                    .chunk_by(|a, b| a.1 == b.1)
                    .flat_map(|group| group.chunks(WIDTH)),
            );
            layout.levels.push(first..blocks.len());
        }
        for block in &blocks {
            let (start, end) = (layout.num_rows(), layout.num_rows() + block[0].1);
            u32::try_from((end + 1) * WIDTH).map_err(|_| CfrError::TooLarge)?;
            for (lane, &(.., infoset)) in block.iter().enumerate() {
                for (row, sequence) in (start..).zip(treeplex.sequences(infoset)) {
                    layout.cells[sequence] = (row * WIDTH + lane) as u32;
                }
            }
            layout.starts.push(end as u32);
        }
        let root = (layout.num_rows() * WIDTH) as u32;
        layout.cells[0] = root;
        for (parent, sequences) in treeplex
            .infosets()
            .filter(|(_, sequences)| sequences.len() == 1)
        {
            layout.cells[sequences.start] = layout.cells[parent];
        }
        let parent = |&(.., infoset): &(_, _, _, usize)| layout.cells[treeplex.parent(infoset)];
        let parents =
            |block: &&[_]| std::array::from_fn(|lane| block.get(lane).map_or(root + 1, parent));
        layout.parents = blocks.iter().map(parents).collect();
        Ok(layout)
    }

    /// The parent of each cell of the blocks.
    pub(super) fn parent_cells(&self) -> Vec<u32> {
        self.parents
            .iter()
            .enumerate()
            .flat_map(|(block, parents)| self.rows(block..block + 1).flat_map(|_| *parents))
            .collect()
    }

    /// The rows of all the blocks.
    pub(super) fn num_rows(&self) -> usize {
        self.starts[self.starts.len() - 1] as usize
    }

    #[inline(always)]
    pub(super) fn rows(&self, blocks: Range<usize>) -> Range<usize> {
        self.starts[blocks.start] as usize..self.starts[blocks.end] as usize
    }
}

/// A sort key for each information set that brings together sets which meet the same opposing
/// sequences, so that one vector operation serves several lanes.
///
/// Payoff entries link sequences into components, which in a card game are the public histories.
/// The key is a set's first component, then the last opposing sequence that it meets.
fn neighbourhoods(form: &SequenceForm) -> Vec<Vec<(u32, u32)>> {
    let players = form.num_players();
    let mut offsets = vec![0];
    for player in 0..players {
        offsets.push(offsets[player] + form.treeplex(player).num_sequences());
    }
    let mut leaders: Vec<usize> = (0..offsets[players]).collect();
    let mut last_met = vec![None; offsets[players]];
    for entry in form.payoffs().entries() {
        for player in 0..players {
            let next = (player + 1) % players;
            let (own, other) = (
                offsets[player] + entry.sequence(player),
                offsets[next] + entry.sequence(next),
            );
            last_met[own] = last_met[own].max(Some(entry.sequence(next) as u32));
            let (a, b) = (find(&mut leaders, own), find(&mut leaders, other));
            leaders[a.max(b)] = a.min(b);
        }
    }
    let mut keys = |player: usize| {
        let key = |(_, sequences): (usize, Range<usize>)| {
            let met = sequences
                .map(|sequence| offsets[player] + sequence)
                .filter_map(|own| Some((own, last_met[own]?)));
            met.fold((u32::MAX, 0), |(first, last), (own, other)| {
                (first.min(find(&mut leaders, own) as u32), last.max(other))
            })
        };
        form.treeplex(player).infosets().map(key).collect()
    };
    (0..players).map(&mut keys).collect()
}

fn find(leaders: &mut [usize], mut member: usize) -> usize {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}
