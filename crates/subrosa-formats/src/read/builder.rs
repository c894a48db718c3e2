//! Grows a [`FileGame`] within the limits.

use subrosa_core::{Limit, LimitExceeded, Limits, Rational};

use crate::FileGame;
use crate::file_game::{LEAF, Node, Set};

pub(super) struct Builder {
    pub(super) game: FileGame,
    pub(super) limits: Limits,
    bytes: u64,
}

impl Builder {
    /// A game whose root is a leaf that pays nothing.
    pub(super) fn new(title: String, players: Vec<String>, limits: Limits) -> Self {
        let (nodes, payoffs) = (
            vec![Node {
                set: LEAF,
                first: 0,
            }],
            vec![Rational::ZERO; players.len()],
        );
        let game = FileGame {
            title,
            players,
            warnings: Vec::new(),
            nodes,
            sets: Vec::new(),
            labels: Vec::new(),
            odds: Vec::new(),
            payoffs,
        };
        // Indexes have 32 bits, and everything that is indexed takes at least 8 bytes.
        Self {
            game,
            limits: limits.memory(limits.get(Limit::Memory).min(8 * u64::from(u32::MAX - 1))),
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
        self.limits
            .check(Limit::Nodes, count.saturating_add(first as u64))?;
        self.reserve(count.saturating_mul(size_of::<Node>() as u64))?;
        self.game.nodes.resize(
            first + count as usize,
            Node {
                set: LEAF,
                first: 0,
            },
        );
        Ok(first as u32)
    }

    pub(super) fn add_set(
        &mut self,
        player: Option<u32>,
        number: u64,
        actions: impl Iterator<Item = (Box<str>, Rational)>,
    ) -> Result<u32, LimitExceeded> {
        self.reserve(128)?;
        let first = self.game.labels.len() as u32;
        for (label, odds) in actions {
            self.reserve((64 + label.len() + odds.heap_bytes()) as u64)?;
            self.game.labels.push(label);
            self.game.odds.push(odds);
        }
        self.game.sets.push(Set {
            player,
            number,
            actions: first..self.game.labels.len() as u32,
        });
        Ok(self.game.sets.len() as u32 - 1)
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
        if a == 0 || b == 0 {
            return Ok(a + b);
        }
        let sums: Vec<Rational> = self
            .game
            .row(a)
            .iter()
            .zip(self.game.row(b))
            .map(|(a, b)| a + b)
            .collect();
        self.add_row(&sums)
    }
}
