//! Running hashes, which name the nodes of the trees.

use std::hash::{Hash, Hasher};

use subrosa_core::Game;

/// The key that follows `key` on learning `news`.
#[inline(always)]
pub(crate) fn extend(key: u64, news: impl Hash) -> u64 {
    let mut chain = Chain(key);
    news.hash(&mut chain);
    chain.finish()
}

/// The key of a node of `Variant::ManyTrees`, which is an information set.
#[inline]
pub(crate) fn infoset_key<G: Game>(game: &G, state: &G::State, player: usize) -> u64 {
    extend(extend(0, player), game.infoset(state))
}

/// One folded multiplication for each word. An observation is a few bytes, and a general hasher
/// spends longer on starting and finishing than on those.
struct Chain(u64);

/// The fractional bits of π, so that a key of 0 does not stay 0.
const OFFSET: u64 = 0x243f_6a88_85a3_08d3;
/// The fractional bits of the golden ratio.
const MULTIPLIER: u128 = 0x9e37_79b9_7f4a_7c15;

macro_rules! words {
    ($($name:ident: $word:ty),*) => {$(
        #[inline(always)]
        fn $name(&mut self, word: $word) {
            self.write_u64(word as u64);
        }
    )*};
}

impl Hasher for Chain {
    #[inline(always)]
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word ^ OFFSET) * MULTIPLIER;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    words!(write_u8: u8, write_u16: u16, write_u32: u32, write_usize: usize);

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            self.write_u64(
                chunk
                    .iter()
                    .fold(0, |word, &byte| word << 8 | u64::from(byte)),
            );
        }
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }
}
