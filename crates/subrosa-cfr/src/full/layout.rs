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

use subrosa_core::{Meter, SequenceForm, Treeplex};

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

/// An information set with a choice. The fields are in the order by which such sets are sorted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    /// The most choices that the player can make after this one.
    height: u32,
    actions: u32,
    neighbourhood: Neighbourhood,
    infoset: u32,
}

/// A sort key that brings together sets which meet the same opposing sequences, so that one vector
/// operation serves several lanes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Neighbourhood {
    /// Payoff entries link sequences into components, which in a card game are the public
    /// histories. This is the first that the set has a sequence in.
    component: u32,
    /// The last opposing sequence that the set meets.
    last_met: u32,
}

impl Layout {
    /// Each player's layout.
    pub(super) fn all(form: &SequenceForm, meter: &Meter<'_>) -> Result<Vec<Self>, CfrError> {
        let mut layouts = Vec::new();
        for (player, neighbourhoods) in neighbourhoods(form, meter)?.iter().enumerate() {
            let treeplex = form.treeplex(player);
            meter.count(treeplex.num_sequences())?;
            let choices = sorted_choices(treeplex, neighbourhoods);
            meter.count(treeplex.num_sequences())?;
            layouts.push(Self::new(treeplex, &choices)?);
        }
        Ok(layouts)
    }

    fn new(treeplex: &Treeplex, choices: &[Choice]) -> Result<Self, CfrError> {
        let mut layout = Self {
            cells: vec![0; treeplex.num_sequences()],
            starts: vec![0],
            parents: Vec::new(),
            levels: Vec::new(),
        };
        let mut blocks = Vec::new();
        for level in choices.chunk_by(|a, b| a.height == b.height) {
            let first = blocks.len();
            for group in level.chunk_by(|a, b| a.actions == b.actions) {
                blocks.extend(group.chunks(WIDTH));
            }
            layout.levels.push(first..blocks.len());
        }
        for block in &blocks {
            let start = layout.num_rows();
            let end = start + block[0].actions as usize;
            u32::try_from((end + 1) * WIDTH).map_err(|_| CfrError::TooLarge)?;
            for (lane, choice) in block.iter().enumerate() {
                for (row, sequence) in (start..).zip(treeplex.sequences(choice.infoset as usize)) {
                    layout.cells[sequence] = (row * WIDTH + lane) as u32;
                }
            }
            layout.starts.push(end as u32);
        }

        let root = (layout.num_rows() * WIDTH) as u32;
        let never_played = root + 1;
        layout.cells[0] = root;
        for (parent, sequences) in treeplex.infosets() {
            if sequences.len() == 1 {
                layout.cells[sequences.start] = layout.cells[parent];
            }
        }
        layout.parents.reserve_exact(blocks.len());
        for block in blocks {
            let mut parents = [never_played; WIDTH];
            for (parent, choice) in parents.iter_mut().zip(block) {
                *parent = layout.cells[treeplex.parent(choice.infoset as usize)];
            }
            layout.parents.push(parents);
        }
        Ok(layout)
    }

    /// A map from each cell to its parent's. A cell of the last row is its own parent.
    pub(super) fn parent_of(&self) -> impl Fn(u32) -> u32 {
        let mut blocks = Vec::with_capacity(self.num_rows());
        for (block, &end) in self.starts[1..].iter().enumerate() {
            blocks.resize(end as usize, block as u32);
        }
        move |cell| match blocks.get(cell as usize / WIDTH) {
            Some(&block) => self.parents[block as usize][cell as usize % WIDTH],
            None => cell,
        }
    }

    /// The rows of all the blocks.
    pub(super) fn num_rows(&self) -> usize {
        self.starts[self.starts.len() - 1] as usize
    }

    /// The rows of these blocks.
    #[inline(always)]
    pub(super) fn rows(&self, blocks: Range<usize>) -> Range<usize> {
        self.starts[blocks.start] as usize..self.starts[blocks.end] as usize
    }
}

/// The sets with more than one action, in the order of their lanes.
fn sorted_choices(treeplex: &Treeplex, neighbourhoods: &[Neighbourhood]) -> Vec<Choice> {
    let mut heights = vec![0_u32; treeplex.num_sequences()];
    let mut choices = Vec::new();
    for (infoset, (parent, sequences)) in treeplex.infosets().enumerate().rev() {
        let actions = sequences.len();
        let height = heights[sequences].iter().copied().max().unwrap_or(0);
        heights[parent] = heights[parent].max(height + u32::from(actions > 1));
        if actions > 1 {
            choices.push(Choice {
                height,
                actions: actions as u32,
                neighbourhood: neighbourhoods[infoset],
                infoset: infoset as u32,
            });
        }
    }
    choices.sort_unstable();
    choices
}

/// The neighbourhood of each player's each information set.
fn neighbourhoods(
    form: &SequenceForm,
    meter: &Meter<'_>,
) -> Result<Vec<Vec<Neighbourhood>>, CfrError> {
    // All the players' sequences are numbered in one run, and joined by union-find.
    let players = form.num_players();
    let mut offsets = vec![0];
    for player in 0..players {
        offsets.push(offsets[player] + form.treeplex(player).num_sequences());
    }
    let total = u32::try_from(offsets[players]).map_err(|_| CfrError::TooLarge)?;
    let mut leaders: Vec<u32> = (0..total).collect();
    // One more than the last sequence that each meets, or 0 if it meets none.
    let mut ends_met = vec![0; offsets[players]];
    for (turn, entry) in form.payoffs().entries().enumerate() {
        meter.count_turn(turn, players)?;
        let mut leader = find(&mut leaders, entry.sequence(0));
        for (player, offset) in offsets[..players].iter().enumerate() {
            let next = if player + 1 < players { player + 1 } else { 0 };
            let own = offset + entry.sequence(player);
            ends_met[own] = u32::max(ends_met[own], entry.sequence(next) as u32 + 1);
            if leaders[own] != leader {
                let own_leader = find(&mut leaders, own);
                leaders[leader.max(own_leader) as usize] = leader.min(own_leader);
                leader = leader.min(own_leader);
            }
        }
    }

    let mut all = Vec::new();
    for (player, offset) in offsets[..players].iter().enumerate() {
        let treeplex = form.treeplex(player);
        meter.count(treeplex.num_sequences())?;
        let mut neighbourhoods = Vec::with_capacity(treeplex.num_infosets());
        for (_, sequences) in treeplex.infosets() {
            let mut key = Neighbourhood {
                component: u32::MAX,
                last_met: 0,
            };
            for own in sequences.map(|sequence| offset + sequence) {
                if let Some(other) = ends_met[own].checked_sub(1) {
                    key.component = key.component.min(find(&mut leaders, own));
                    key.last_met = key.last_met.max(other);
                }
            }
            neighbourhoods.push(key);
        }
        all.push(neighbourhoods);
    }
    Ok(all)
}

/// The leader of `member`'s component. It halves the path on the way.
fn find(leaders: &mut [u32], mut member: usize) -> u32 {
    while leaders[member] as usize != member {
        leaders[member] = leaders[leaders[member] as usize];
        member = leaders[member] as usize;
    }
    member as u32
}
