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

pub(super) struct Table<K, A> {
    hasher: RandomState,
    /// By player.
    pub(super) live: Vec<HashTable<(K, Slot)>>,
    /// By player, the sets from a checkpoint that no play has met since, with their actions'
    /// labels. A key cannot be made from its label, so each waits here until one turns up.
    pub(super) dormant: Vec<HashMap<String, (Slot, Vec<String>)>>,
    pub(super) cells: Vec<[f64; 2]>,
    /// Each cell's action, unless its set is dormant.
    pub(super) actions: Vec<Option<A>>,
    pub(super) sets: usize,
}

impl<K: Eq + Hash, A: Copy> Table<K, A> {
    pub(super) fn new(players: usize) -> Self {
        let (live, dormant) = (
            (0..players).map(|_| HashTable::new()).collect(),
            vec![HashMap::default(); players],
        );
        Self {
            hasher: RandomState::default(),
            live,
            dormant,
            cells: Vec::new(),
            actions: Vec::new(),
            sets: 0,
        }
    }

    #[inline]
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
        self.find(player, key).or_else(|| {
            (!dormant.is_empty())
                .then(label)
                .and_then(|label| dormant.get(&label))
                .map(|&(slot, _)| slot)
        })
    }

    /// Makes a set live, waking it if it is dormant.
    pub(super) fn insert(
        &mut self,
        player: usize,
        key: K,
        actions: &[A],
        label: impl FnOnce(&K) -> String,
    ) -> Slot {
        let dormant = &mut self.dormant[player];
        let woken = (!dormant.is_empty())
            .then(|| label(&key))
            .and_then(|label| dormant.remove(&label));
        let slot = woken.map_or_else(|| self.allocate(actions.len()), |(slot, _)| slot);
        self.actions[slot.range()]
            .iter_mut()
            .zip(actions)
            .for_each(|(stored, &action)| *stored = Some(action));
        self.live[player].insert_unique(self.hasher.hash_one(&key), (key, slot), |(key, _)| {
            self.hasher.hash_one(key)
        });
        slot
    }

    /// The caller keeps the cells within `u32`.
    pub(super) fn allocate(&mut self, len: usize) -> Slot {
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
        self.cells.len() * (16 + size_of::<Option<A>>())
            + self.sets * (size_of::<(K, Slot)>() + 1) * 7 / 2
    }

    /// Pushes probabilities in proportion to the positive part of one column, or even ones.
    #[inline]
    pub(super) fn push_policy(&self, slot: Slot, column: usize, policy: &mut Vec<f64>) {
        let cells = &self.cells[slot.range()];
        let total: f64 = cells.iter().map(|cell| positive_part(cell[column])).sum();
        if total > 0.0 {
            policy.extend(cells.iter().map(|cell| positive_part(cell[column]) / total));
        } else {
            policy.extend(std::iter::repeat_n(1.0 / cells.len() as f64, cells.len()));
        }
    }

    pub(super) fn average(&self, slot: Slot) -> Vec<f64> {
        let mut policy = Vec::new();
        self.push_policy(slot, AVERAGE, &mut policy);
        policy
    }
}

#[inline]
fn positive_part(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}
