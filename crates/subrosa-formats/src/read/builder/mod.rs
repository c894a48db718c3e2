//! Grows a [`FileGame`] within the limits.

mod record;

use foldhash::HashMap;
use subrosa_core::{Limit, LimitExceeded, Limits, Rational};

use crate::FileGame;
use crate::file_game::{LEAF, Node, Set};

/// A leaf that pays nothing.
const EMPTY_LEAF: Node = Node {
    set: LEAF,
    first: 0,
};

/// Indexes have 32 bits, and everything that is indexed takes at least 8 bytes.
const MOST_BYTES: u64 = 8 * (u32::MAX as u64 - 1);
/// Roughly the memory of an information set, with its entry in the reader's map.
const SET_BYTES: u64 = 128;
/// Roughly the memory of an action, a name or an outcome's entry, apart from its text.
pub(super) const ENTRY_BYTES: usize = 64;

pub(super) struct Builder {
    pub(super) game: FileGame,
    pub(super) limits: Limits,
    bytes: u64,
}

impl Builder {
    /// A game whose root is a leaf that pays nothing.
    pub(super) fn new(title: String, players: Vec<String>, limits: Limits) -> Self {
        let game = FileGame {
            title,
            warnings: Vec::new(),
            differs_with_legacy_rounding: false,
            nodes: vec![EMPTY_LEAF],
            sets: Vec::new(),
            set_names: HashMap::default(),
            set_labels: Vec::new(),
            labels: Vec::new(),
            probabilities: Vec::new(),
            payoffs: vec![Rational::ZERO; players.len()],
            players,
        };
        Self {
            game,
            limits: limits.memory(limits.get(Limit::Memory).min(MOST_BYTES)),
            bytes: 0,
        }
    }

    pub(super) fn reserve(&mut self, bytes: u64) -> Result<(), LimitExceeded> {
        self.bytes = self.bytes.saturating_add(bytes);
        self.limits.check(Limit::Memory, self.bytes)
    }

    /// Adds leaves that pay nothing, and returns the first.
    pub(super) fn add_nodes(&mut self, count: u64) -> Result<u32, LimitExceeded> {
        let first = self.game.nodes.len();
        let total = count.saturating_add(first as u64);
        self.limits.check(Limit::Nodes, total)?;
        self.reserve(count.saturating_mul(size_of::<Node>() as u64))?;
        self.game.nodes.resize(total as usize, EMPTY_LEAF);
        Ok(first as u32)
    }

    /// Adds an information set with these labels and probabilities, and returns its index.
    pub(super) fn add_set(
        &mut self,
        player: Option<u32>,
        number: u64,
        actions: impl Iterator<Item = (Box<str>, Rational)>,
    ) -> Result<u32, LimitExceeded> {
        self.reserve(SET_BYTES)?;
        let first = self.game.labels.len() as u32;
        for (label, probability) in actions {
            self.reserve((ENTRY_BYTES + label.len() + probability.heap_bytes()) as u64)?;
            self.game.labels.push(label);
            self.game.probabilities.push(probability);
        }
        self.game.sets.push(Set {
            player,
            number,
            actions: first..self.game.labels.len() as u32,
        });
        Ok(self.game.sets.len() as u32 - 1)
    }

    /// Names a player's information set, unless it has a name already or this one is blank.
    pub(super) fn name_set(
        &mut self,
        player: u32,
        number: u64,
        name: &str,
    ) -> Result<(), LimitExceeded> {
        let key = (player as usize, number);
        if !name.trim().is_empty() && !self.game.set_names.contains_key(&key) {
            self.reserve((ENTRY_BYTES + name.len()) as u64)?;
            self.game.set_names.insert(key, name.into());
        }
        Ok(())
    }

    /// Adds one payoff for each player, and returns their row.
    pub(super) fn add_row(&mut self, payoffs: &[Rational]) -> Result<u32, LimitExceeded> {
        for payoff in payoffs {
            self.limits.check_digits(payoff)?;
            self.reserve((size_of::<Rational>() + payoff.heap_bytes()) as u64)?;
        }
        self.game.payoffs.extend_from_slice(payoffs);
        Ok((self.game.payoffs.len() / payoffs.len()) as u32 - 1)
    }

    /// The row of the sums of two rows.
    pub(super) fn add_rows(&mut self, a: u32, b: u32) -> Result<u32, LimitExceeded> {
        // Row 0 adds nothing, so the other row serves.
        if a == 0 || b == 0 {
            return Ok(a + b);
        }
        let pairs = self.game.row(a).iter().zip(self.game.row(b));
        let sums: Vec<Rational> = pairs.map(|(a, b)| a + b).collect();
        self.add_row(&sums)
    }

    /// Makes the game the tree in which the players each pick in turn, seeing no earlier pick.
    ///
    /// `strategies` has each player's labels. `rows` has each cell's row of payoffs, with the first
    /// player's strategy changing fastest.
    pub(super) fn add_normal_form(
        &mut self,
        strategies: Vec<Vec<Box<str>>>,
        rows: &[u32],
    ) -> Result<(), LimitExceeded> {
        // Until a node gets children or a row, its `first` is the cell that the picks so far give.
        let mut level = 0..1;
        for (player, labels) in (0..).zip(strategies) {
            let count = labels.len();
            let actions = labels.into_iter().map(|label| (label, Rational::ZERO));
            let set = self.add_set(Some(player), 1, actions)?;
            let stride = level.len();
            let next = self.add_nodes((stride * count) as u64)? as usize;
            for (node, first) in level.zip((next..).step_by(count)) {
                let cell = self.game.nodes[node].first;
                for pick in 0..count {
                    self.game.nodes[first + pick].first = cell + (pick * stride) as u32;
                }
                let first = first as u32;
                self.game.nodes[node] = Node { set, first };
            }
            level = next..next + stride * count;
        }
        for leaf in &mut self.game.nodes[level] {
            leaf.first = rows[leaf.first as usize];
        }
        Ok(())
    }
}

/// The labels of `count` strategies that have no names: 1, 2, 3 and so on.
pub(super) fn numbered(count: usize) -> Vec<Box<str>> {
    (1..=count)
        .map(|number| number.to_string().into())
        .collect()
}
