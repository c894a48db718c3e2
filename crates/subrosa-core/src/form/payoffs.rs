//! The sparse table of chance-weighted payoffs.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashMapExt};
use hashbrown::HashTable;

use crate::Rational;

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
}

/// Merges leaves into entries.
pub(crate) struct PayoffSums {
    players: usize,
    hasher: RandomState,
    table: HashTable<u32>,
    sequences: Vec<u32>,
    sums: Vec<Rational>,
    /// The entry that was used last, since neighbouring leaves often share one.
    last: usize,
}

impl PayoffSums {
    pub(crate) fn new(players: usize) -> Self {
        let hasher = RandomState::default();
        let table = HashTable::new();
        Self {
            players,
            hasher,
            table,
            sequences: Vec::new(),
            sums: Vec::new(),
            last: 0,
        }
    }

    /// The sums of the entry for `key`, and the bytes that it took to make it.
    #[inline]
    pub(crate) fn entry(&mut self, key: &[u32]) -> (&mut [Rational], usize) {
        let n = self.players;
        let at = |entry: usize| entry * n..(entry + 1) * n;
        let same = |other: &[u32]| key.iter().zip(other).all(|(a, b)| a == b);
        let mut bytes = 0;
        if !self.sequences.get(at(self.last)).is_some_and(same) {
            let hash = self.hasher.hash_one(key);
            if let Some(&entry) = self
                .table
                .find(hash, |&entry| same(&self.sequences[at(entry as usize)]))
            {
                self.last = entry as usize;
            } else {
                self.last = self.table.len();
                self.sequences.extend_from_slice(key);
                self.sums.resize(self.sequences.len(), Rational::ZERO);
                let rehash =
                    |&entry: &u32| self.hasher.hash_one(&self.sequences[at(entry as usize)]);
                self.table.insert_unique(hash, self.last as u32, rehash);
                // An entry takes room both here and in the finished table.
                bytes = 16 + n * (size_of::<Rational>() + 12);
            }
        }
        (&mut self.sums[at(self.last)], bytes)
    }

    pub(crate) fn finish(self, offsets: Vec<Rational>) -> PayoffTable {
        let Self {
            players: n,
            sequences: keys,
            sums,
            table,
            ..
        } = self;
        drop(table);
        let at = |entry: u32| entry as usize * n..(entry as usize + 1) * n;
        // Sorting on the first two sequences, packed in a word, seldom needs the rest.
        let leading =
            |key: &[u32]| u64::from(key[0]) << 32 | u64::from(key.get(1).copied().unwrap_or(0));
        let mut order: Vec<(u64, u32)> = (0..(keys.len() / n) as u32)
            .filter(|&entry| !sums[at(entry)].iter().all(Rational::is_zero))
            .map(|entry| (leading(&keys[at(entry)]), entry))
            .collect();
        order.sort_unstable_by(|a, b| {
            a.0.cmp(&b.0)
                .then_with(|| keys[at(a.1)].cmp(&keys[at(b.1)]))
        });

        let mut sequences = Vec::with_capacity(order.len() * n);
        let mut ids = Vec::with_capacity(order.len() * n);
        let mut exact = Vec::new();
        let mut known = HashMap::new();
        for (_, entry) in order {
            sequences.extend_from_slice(&keys[at(entry)]);
            ids.extend(sums[at(entry)].iter().map(|sum| {
                *known.entry(sum).or_insert_with(|| {
                    exact.push(sum.reduced());
                    exact.len() as u32 - 1
                })
            }));
        }
        let floats = exact.iter().map(Rational::to_f64).collect();
        PayoffTable {
            offsets,
            sequences,
            ids,
            exact,
            floats,
        }
    }
}
