//! The sparse table of chance-weighted payoffs.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::{LeafChances, Rational};

/// The payoffs of a [`SequenceForm`](crate::SequenceForm).
///
/// An entry names one sequence for each player. It holds, for each player, the sum over the
/// leaves with those sequences of the probability of chance's moves times the payoff. A player's
/// expected payoff is their [`offset`](Self::offset) plus the sum over entries of their
/// coefficient times every player's realization weight.
///
/// Entries are sorted by their sequences, and none is all zeros. Equal coefficients are stored once.
#[derive(Clone, Debug)]
pub struct PayoffTable {
    /// One for each player.
    offsets: Vec<Rational>,
    /// For each entry in turn, each player's sequence.
    sequences: Vec<u32>,
    /// For each entry in turn, the index of each player's coefficient.
    ids: Vec<u32>,
    /// The distinct coefficients, and the same rounded.
    exact: Vec<Rational>,
    floats: Vec<f64>,
    pub(crate) chances: Option<LeafChances>,
}

/// One entry of a [`PayoffTable`].
#[derive(Clone, Copy, Debug)]
pub struct PayoffEntry<'t> {
    sequences: &'t [u32],
    ids: &'t [u32],
}

impl PayoffEntry<'_> {
    /// The sequence of `player`.
    #[inline]
    pub fn sequence(&self, player: usize) -> usize {
        self.sequences[player] as usize
    }

    /// The index of `player`'s coefficient in [`PayoffTable::coefficients`].
    #[inline]
    pub fn coefficient(&self, player: usize) -> usize {
        self.ids[player] as usize
    }
}

impl PayoffTable {
    /// The entries, in order of their sequences.
    #[inline]
    pub fn entries(
        &self,
    ) -> impl DoubleEndedIterator<Item = PayoffEntry<'_>> + ExactSizeIterator + Clone {
        let players = self.offsets.len();
        let rows = self
            .sequences
            .chunks_exact(players)
            .zip(self.ids.chunks_exact(players));
        rows.map(|(sequences, ids)| PayoffEntry { sequences, ids })
    }

    /// The distinct coefficients, exact or rounded.
    #[inline]
    pub fn coefficients<T: crate::Scalar>(&self) -> &[T] {
        T::pick(&self.exact, &self.floats)
    }

    /// What `player` receives beyond the entries, whatever is played.
    ///
    /// This is the constant sum for the last player of a constant-sum game, and 0 otherwise. It
    /// makes each entry of such a game sum to zero, so that a game of wins and losses stores only
    /// one side's wins.
    pub fn offset(&self, player: usize) -> &Rational {
        &self.offsets[player]
    }

    /// The probabilities by which the payoffs are weighted. Only a small game keeps them, as it was
    /// compiled or with some sets held.
    ///
    /// It is shared by Subrosa's own solvers, and is not part of the stable API.
    #[doc(hidden)]
    pub fn chances(&self) -> Option<&LeafChances> {
        self.chances.as_ref()
    }
}

/// Entries whose sequences add up to totals this close share a hash table.
const TOTALS_PER_TABLE: usize = 1 << 9;

/// Merges leaves into entries.
pub(crate) struct PayoffSums {
    players: usize,
    /// The sums that an entry stores: one for each player, or the first of two opposite ones.
    width: usize,
    hasher: RandomState,
    /// The entries, by the total of their sequences in steps of `TOTALS_PER_TABLE`. Neighbouring
    /// leaves have neighbouring sequences, so the few tables in use stay in the cache.
    tables: Vec<HashTable<u32>>,
    sequences: Vec<u32>,
    sums: Vec<Rational>,
    count: u32,
    /// The entry that was used last, since neighbouring leaves often share one.
    last: u32,
}

impl PayoffSums {
    pub(crate) fn new(players: usize) -> Self {
        Self {
            players,
            width: players,
            hasher: RandomState::default(),
            tables: Vec::new(),
            sequences: Vec::new(),
            sums: Vec::new(),
            count: 0,
            last: 0,
        }
    }

    /// For two players whose payoffs sum to zero. An entry holds only the first player's sum.
    pub(super) fn opposed() -> Self {
        Self {
            width: 1,
            ..Self::new(2)
        }
    }

    /// Stores the sums that [`opposed`](Self::opposed) left out.
    pub(super) fn widen(&mut self) {
        if self.width < self.players {
            let both = |sum: &Rational| [sum.clone(), -sum];
            self.sums = self.sums.iter().flat_map(both).collect();
            self.width = self.players;
        }
    }

    /// Each entry's sequences and stored sums, in the order in which the entries were made.
    pub(super) fn entries(&self) -> impl ExactSizeIterator<Item = (&[u32], &[Rational])> {
        let keys = self.sequences.chunks_exact(self.players);
        keys.zip(self.sums.chunks_exact(self.width))
    }

    /// The room that an entry takes, both here and in the finished table.
    #[inline]
    pub(super) fn entry_bytes(&self) -> usize {
        16 + self.players * (size_of::<Rational>() + 12)
    }

    /// The stored sums of the entry for `key`, and the bytes that it took to make it.
    #[inline]
    pub(crate) fn entry(&mut self, key: &[u32]) -> (&mut [Rational], usize) {
        let mut bytes = 0;
        if self.count == 0 || !is_same(key, self.key(self.last)) {
            let before = self.count;
            self.last = self.find_or_insert(key);
            if self.count > before {
                bytes = self.entry_bytes();
            }
        }
        let first = self.last as usize * self.width;
        (&mut self.sums[first..first + self.width], bytes)
    }

    #[inline]
    fn key(&self, entry: u32) -> &[u32] {
        &self.sequences[entry as usize * self.players..][..self.players]
    }

    fn find_or_insert(&mut self, key: &[u32]) -> u32 {
        let total: usize = key.iter().map(|&sequence| sequence as usize).sum();
        let table = total / TOTALS_PER_TABLE;
        if table >= self.tables.len() {
            self.tables.resize_with(table + 1, HashTable::new);
        }
        let key_of = |&entry: &u32| &self.sequences[entry as usize * key.len()..][..key.len()];
        let found = self.tables[table].entry(
            hash_key(&self.hasher, key),
            |entry| is_same(key, key_of(entry)),
            |entry| hash_key(&self.hasher, key_of(entry)),
        );
        match found {
            Entry::Occupied(slot) => *slot.get(),
            Entry::Vacant(slot) => {
                let entry = self.count;
                slot.insert(entry);
                self.count += 1;
                self.sequences.extend(key.iter().copied());
                self.sums.extend((0..self.width).map(|_| Rational::ZERO));
                entry
            }
        }
    }

    /// The entries that are not all zeros, in order of their sequences.
    fn order(&self) -> Vec<u32> {
        let kept = || {
            let numbered = self.entries().zip(0_u32..);
            numbered
                .filter(|((_, sums), _)| !sums.iter().all(Rational::is_zero))
                .map(|((key, _), entry)| (key[0] as usize, entry))
        };
        // A counting sort on the first player's sequence leaves short runs, mostly in order.
        let rows = self.entries().map(|(key, _)| key[0] as usize + 1).max();
        let mut places = vec![0_u32; rows.unwrap_or(0)];
        for (row, _) in kept() {
            places[row] += 1;
        }
        let mut count = 0;
        for place in &mut places {
            count += std::mem::replace(place, count);
        }
        let mut order = vec![0; count as usize];
        for (row, entry) in kept() {
            order[places[row] as usize] = entry;
            places[row] += 1;
        }
        let mut start = 0;
        for end in places {
            let run = &mut order[start..end as usize];
            run.sort_unstable_by_key(|&entry| &self.key(entry)[1..]);
            start = end as usize;
        }
        order
    }

    pub(crate) fn finish(mut self, offsets: Vec<Rational>) -> PayoffTable {
        self.tables = Vec::new();
        let order = self.order();

        // Each input is freed before the next output is made, to keep the peak of memory low.
        let mut coefficients = Coefficients::new();
        let mut ids = Vec::with_capacity(order.len() * self.players);
        for &entry in &order {
            let sums = &self.sums[entry as usize * self.width..][..self.width];
            for sum in sums {
                ids.push(coefficients.id(sum));
            }
            if self.width < self.players {
                ids.push(coefficients.id(&-&sums[0]));
            }
        }
        self.sums = Vec::new();
        let exact = coefficients.into_list();

        let mut sequences = Vec::with_capacity(ids.len());
        for entry in order {
            sequences.extend(self.key(entry).iter().copied());
        }
        let floats = exact.iter().map(Rational::to_f64).collect();
        PayoffTable {
            offsets,
            sequences,
            ids,
            exact,
            floats,
            chances: None,
        }
    }
}

#[inline]
fn hash_key(hasher: &RandomState, key: &[u32]) -> u64 {
    let mut hasher = hasher.build_hasher();
    for &sequence in key {
        hasher.write_u32(sequence);
    }
    hasher.finish()
}

/// For keys of one length. They are too short to be worth the call that comparing slices makes.
#[inline]
fn is_same(key: &[u32], other: &[u32]) -> bool {
    key.iter().zip(other).all(|(a, b)| a == b)
}

/// Numbers the distinct coefficients in order of first appearance.
struct Coefficients {
    /// In lowest terms.
    list: Vec<Rational>,
    hasher: RandomState,
    table: HashTable<u32>,
    /// Small fractions that were met lately, as they were stored, and their numbers. Finding one
    /// here spares the gcd that brings it to lowest terms.
    recent: Vec<((i64, i64), u32)>,
}

impl Coefficients {
    const RECENT: usize = 1 << 10;

    fn new() -> Self {
        Self {
            list: Vec::new(),
            hasher: RandomState::default(),
            table: HashTable::new(),
            // No fraction has the denominator 0.
            recent: vec![((0, 0), 0); Self::RECENT],
        }
    }

    #[inline]
    fn id(&mut self, number: &Rational) -> u32 {
        let Some(pair) = number.stored_pair() else {
            return self.look_up(number);
        };
        let slot = self.hasher.hash_one(pair) as usize % Self::RECENT;
        if self.recent[slot].0 != pair {
            self.recent[slot] = (pair, self.look_up(number));
        }
        self.recent[slot].1
    }

    fn look_up(&mut self, number: &Rational) -> u32 {
        let hash = |reduced: &Rational| match reduced.stored_pair() {
            Some(pair) => self.hasher.hash_one(pair),
            None => self.hasher.hash_one(reduced),
        };
        let reduced = number.reduced();
        let found = self.table.entry(
            hash(&reduced),
            |&id| self.list[id as usize] == reduced,
            |&id| hash(&self.list[id as usize]),
        );
        let id = *found.or_insert(self.list.len() as u32).get();
        if id as usize == self.list.len() {
            self.list.push(reduced);
        }
        id
    }

    fn into_list(self) -> Vec<Rational> {
        self.list
    }
}
