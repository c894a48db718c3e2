//! Numbers one player's information sets as a walk meets them.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::{Game, Treeplex};

/// The game's own keys and actions, by index.
pub(crate) struct InfosetIndex<G: Game> {
    hasher: RandomState,
    table: HashTable<u32>,
    pub(crate) keys: Vec<G::Infoset>,
    /// The last action of each sequence but the empty one.
    actions: Vec<G::Action>,
}

impl<G: Game> InfosetIndex<G> {
    pub(super) fn new() -> Self {
        Self {
            hasher: RandomState::default(),
            table: HashTable::new(),
            keys: Vec::new(),
            actions: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn find(&self, key: &G::Infoset) -> Option<usize> {
        let found = self.table.find(self.hasher.hash_one(key), |&index| {
            self.keys[index as usize] == *key
        });
        found.map(|&index| index as usize)
    }

    pub(super) fn insert(&mut self, key: G::Infoset, actions: &[G::Action]) -> usize {
        let index = self.keys.len();
        let hash = self.hasher.hash_one(&key);
        self.keys.push(key);
        self.actions.extend_from_slice(actions);
        self.table.insert_unique(hash, index as u32, |&old| {
            self.hasher.hash_one(&self.keys[old as usize])
        });
        index
    }

    #[inline]
    pub(crate) fn actions(&self, treeplex: &Treeplex, infoset: usize) -> &[G::Action] {
        let sequences = treeplex.sequences(infoset);
        &self.actions[sequences.start - 1..sequences.end - 1]
    }

    #[inline]
    pub(super) fn last_action(&self, sequence: u32) -> G::Action {
        self.actions[sequence as usize - 1]
    }
}
