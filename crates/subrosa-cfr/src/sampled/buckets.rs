//! What Monte Carlo CFR keeps its regrets by.

use std::fmt::Debug;
use std::hash::Hash;

use subrosa_core::Game;

/// Gives each decision a key. Decisions of one player that share a key share a strategy, and must
/// offer equally many actions.
///
/// Any function from a state to a key is one. It should use only what the player to move knows.
pub trait Buckets<G: Game> {
    /// The key.
    type Key: Eq + Hash;

    /// The key of the decision in `state`.
    fn key(&self, game: &G, state: &G::State) -> Self::Key;

    /// A key as text. Checkpoints store keys by it, so different keys need different labels.
    fn label(&self, game: &G, key: &Self::Key) -> String;
}

/// No bucketing: the keys are the game's information sets.
#[derive(Clone, Copy, Debug, Default)]
pub struct Infosets;

impl<G: Game> Buckets<G> for Infosets {
    type Key = G::Infoset;

    #[inline]
    fn key(&self, game: &G, state: &G::State) -> G::Infoset {
        game.infoset(state)
    }

    fn label(&self, game: &G, key: &G::Infoset) -> String {
        game.infoset_label(key)
    }
}

impl<G: Game, K: Eq + Hash + Debug, F: Fn(&G::State) -> K> Buckets<G> for F {
    type Key = K;

    #[inline]
    fn key(&self, _: &G, state: &G::State) -> K {
        self(state)
    }

    fn label(&self, _: &G, key: &K) -> String {
        format!("{key:?}")
    }
}
