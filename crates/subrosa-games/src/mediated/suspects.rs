//! The sets of seats that the mediator cannot rule out as the evil ones.

use crate::Seats;

/// Enough for the 210 ways to seat four evil players among ten.
const WORDS: usize = 4;

/// Some of a table's possible evil sets, with a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Suspects([u64; WORDS]);

impl Suspects {
    #[inline]
    pub(super) fn intersection(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    /// Whether one of these is not among `other`.
    #[inline]
    pub(super) fn exceeds(self, other: Self) -> bool {
        self.intersection(other) != self
    }
}

/// A table's possible evil sets, and which of them could fail each team.
#[derive(Debug)]
pub(super) struct Lineup {
    sets: Vec<Seats>,
    /// By the team's bits, the sets with at least one seat on it, and those with at least two.
    failing: Vec<[Suspects; 2]>,
}

impl Lineup {
    pub(super) fn new(players: usize, evil: usize) -> Self {
        let mut lineup = Self {
            sets: Seats::all(players).subsets(evil).collect(),
            failing: Vec::new(),
        };
        for team in (0..=Seats::all(players).0).map(Seats) {
            let holding = |least| lineup.those(|set| set.intersection(team).len() >= least);
            lineup.failing.push([1, 2].map(holding));
        }
        lineup
    }

    /// The sets that pass `test`.
    pub(super) fn those(&self, test: impl Fn(Seats) -> bool) -> Suspects {
        let mut words = [0; WORDS];
        for (index, &set) in self.sets.iter().enumerate() {
            words[index / 64] |= u64::from(test(set)) << (index % 64);
        }
        Suspects(words)
    }

    /// The sets with at least `fails` seats on `team`, where `fails` is 1 or 2.
    #[inline]
    pub(super) fn failing(&self, team: Seats, fails: usize) -> Suspects {
        self.failing[usize::from(team.0)][fails - 1]
    }
}
