//! Regrets and average for the information sets met so far.

use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// The index of a cell's cumulative regret, and of its weight in the average.
pub(super) const REGRET: usize = 0;
pub(super) const AVERAGE: usize = 1;

/// The cells of one set, one for each action.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub(super) start: u32,
    pub(super) len: u32,
}

impl Slot {
    #[inline]
    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

/// An amount to add to one column of a cell, once the pass that found it is complete.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) cell: u32,
    pub(super) column: u32,
    pub(super) amount: f64,
}

/// One player's sets from a checkpoint that no play has met since, with their actions' labels. A
/// key cannot be made from its label, so each waits here, by label, until its key turns up.
pub(super) type Dormant = HashMap<String, (Slot, Vec<String>)>;

pub(super) struct Table<K, A> {
    hasher: RandomState,
    /// By player.
    pub(super) live: Vec<HashTable<(K, Slot)>>,
    pub(super) dormant: Vec<Dormant>,
    pub(super) cells: Vec<[f64; 2]>,
    /// The cells before this one belong to held sets.
    pub(super) held_cells: u32,
    /// Each cell's action, unless its set is dormant.
    pub(super) actions: Vec<Option<A>>,
    pub(super) sets: usize,
}

impl<K: Eq + Hash, A: Copy> Table<K, A> {
    pub(super) fn new(players: usize) -> Self {
        Self {
            hasher: RandomState::default(),
            live: (0..players).map(|_| HashTable::new()).collect(),
            dormant: vec![Dormant::default(); players],
            cells: Vec::new(),
            held_cells: 0,
            actions: Vec::new(),
            sets: 0,
        }
    }

    #[inline]
    pub(super) fn is_held(&self, slot: Slot) -> bool {
        slot.start < self.held_cells
    }

    /// Finds a live set.
    #[inline(always)]
    pub(super) fn find(&self, player: usize, key: &K) -> Option<Slot> {
        self.live[player]
            .find(self.hasher.hash_one(key), |(known, _)| known == key)
            .map(|&(_, slot)| slot)
    }

    /// Finds a set whether it is live or dormant.
    pub(super) fn find_anywhere(
        &self,
        player: usize,
        key: &K,
        label: impl FnOnce() -> String,
    ) -> Option<Slot> {
        let dormant = self.dormant.get(player)?;
        match self.find(player, key) {
            None if !dormant.is_empty() => dormant.get(&label()).map(|&(slot, _)| slot),
            live => live,
        }
    }

    /// Makes a set live. It takes over the cells of the dormant set with `label`, if there is one.
    pub(super) fn insert(
        &mut self,
        player: usize,
        key: K,
        actions: &[A],
        label: Option<String>,
    ) -> Slot {
        let slot = match label.and_then(|label| self.dormant[player].remove(&label)) {
            Some((slot, _)) => slot,
            None => self.allocate(actions.len()),
        };
        for (stored, &action) in self.actions[slot.range()].iter_mut().zip(actions) {
            *stored = Some(action);
        }
        let hash = self.hasher.hash_one(&key);
        self.live[player].insert_unique(hash, (key, slot), |(key, _)| self.hasher.hash_one(key));
        slot
    }

    /// The caller keeps the cells within `u32`.
    fn allocate(&mut self, len: usize) -> Slot {
        let slot = Slot {
            start: self.cells.len() as u32,
            len: len as u32,
        };
        self.cells.resize(slot.range().end, [0.0; 2]);
        self.actions.resize(slot.range().end, None);
        self.sets += 1;
        slot
    }

    /// The most bytes in use, which is while a hash table grows: the old is nearly full and the
    /// new is twice its size. It depends on the contents alone, so a resumed run stops where an
    /// unbroken one does.
    #[inline]
    pub(super) fn bytes(&self) -> usize {
        let per_cell = size_of::<[f64; 2]>() + size_of::<Option<A>>();
        // An entry and its control byte, in three and a half places.
        let per_place = size_of::<(K, Slot)>() + 1;
        self.cells.len() * per_cell + self.sets * per_place * 7 / 2
    }
}

/// Pushes probabilities in proportion to the positive part of one column, or uniform ones.
#[inline]
pub(super) fn push_policy(cells: &[[f64; 2]], column: usize, policy: &mut Vec<f64>) {
    let total: f64 = cells.iter().map(|cell| positive_part(cell[column])).sum();
    if total > 0.0 {
        policy.extend(cells.iter().map(|cell| positive_part(cell[column]) / total));
    } else {
        policy.extend(std::iter::repeat_n(1.0 / cells.len() as f64, cells.len()));
    }
}

/// The average strategy of the set with these cells.
pub(super) fn average(cells: &[[f64; 2]]) -> Vec<f64> {
    let mut policy = Vec::new();
    push_policy(cells, AVERAGE, &mut policy);
    policy
}

/// Makes the changes of a complete pass.
#[inline]
pub(super) fn apply(log: &[Change], cells: &mut [[f64; 2]]) {
    for change in log {
        // The mask spares a check of the column's bounds.
        cells[change.cell as usize][change.column as usize & 1] += change.amount;
    }
}

#[inline]
fn positive_part(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}
