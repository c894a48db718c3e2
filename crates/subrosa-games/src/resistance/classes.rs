//! Classes of interchangeable seats, as bit masks.
//!
//! A team takes the first seats of each class, so every class stays a run of neighbouring seats
//! and one mask of first seats describes the partition. The spies of a class sit in its first
//! seats too.

use crate::seats::{MAX_PLAYERS, Seats};

/// A partition into runs. A bit marks the first seat of each, and the seat after the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Classes(u16);

const BINOMIAL: [[u16; MAX_PLAYERS + 1]; MAX_PLAYERS + 1] = {
    let mut table = [[0; MAX_PLAYERS + 1]; MAX_PLAYERS + 1];
    let mut n = 0;
    while n <= MAX_PLAYERS {
        table[n][0] = 1;
        let mut k = 1;
        while k <= n {
            table[n][k] = table[n - 1][k - 1] + table[n - 1][k];
            k += 1;
        }
        n += 1;
    }
    table
};

/// The number of ways to choose `k` of `n` things, for both up to the largest table.
#[inline]
pub(crate) fn binomial(n: usize, k: usize) -> i64 {
    BINOMIAL[n][k].into()
}

/// The `len` seats from `start` on.
#[inline]
pub(super) fn run(start: usize, len: usize) -> u16 {
    ((1 << len) - 1) << start
}

/// A class that a team divides, and that holds spies and others.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub(super) start: usize,
    pub(super) size: usize,
    pub(super) sent: usize,
}

impl Classes {
    pub(super) fn whole(players: usize) -> Self {
        Self(1 | 1 << players)
    }

    pub(super) fn singletons(players: usize) -> Self {
        Self(run(0, players + 1))
    }

    #[inline]
    pub(super) fn players(self) -> usize {
        self.0.ilog2() as usize
    }

    /// This partition's index among those of as many players, and how many there are.
    #[inline]
    pub(super) fn rank(self) -> (usize, usize) {
        // Any seat but the first may start a class or not.
        let partitions = 1 << (self.players() - 1);
        (usize::from(self.0 >> 1) - partitions, partitions)
    }

    /// The seats at which `set` starts or stops inside a class.
    #[inline]
    fn cuts(self, set: Seats) -> u16 {
        (set.0 ^ set.0 << 1) & !self.0
    }

    /// The classes after `team` has gone.
    #[inline]
    pub(super) fn refine(self, team: Seats) -> Self {
        Self(self.0 | self.cuts(team))
    }

    /// The first seat and the size of the class of `seat`.
    #[inline]
    fn class_of(self, seat: usize) -> (usize, usize) {
        let starts_so_far = self.0 & run(0, seat + 1);
        // Seat 0 always starts a class. Saying so spares the logarithm its check for zero.
        let start = (starts_so_far | 1).ilog2() as usize;
        let size = (self.0 >> (start + 1)).trailing_zeros() as usize + 1;
        (start, size)
    }

    /// The seats of the classes that hold both spies and others.
    #[inline]
    pub(super) fn mixed(self, spies: Seats) -> u16 {
        // Each cut spreads over its class, twice as far in each step, with no branch to mispredict.
        let mut mixed = self.cuts(spies);
        // The seats that are in one class with the seat `distance` before them.
        let mut joined = !self.0;
        for distance in [1, 2, 4, 8] {
            mixed |= (mixed << distance & joined) | (mixed & joined) >> distance;
            joined &= joined << distance;
        }
        mixed
    }

    /// One bit for each class within `mixed` that `team` divides.
    #[inline]
    pub(super) fn open_cuts(self, team: Seats, mixed: u16) -> u16 {
        self.cuts(team) & mixed
    }

    /// The class that the lowest of `cuts` divides.
    #[inline]
    pub(super) fn split(self, cuts: u16) -> Split {
        let seat = cuts.trailing_zeros() as usize;
        let (start, size) = self.class_of(seat);
        Split {
            start,
            size,
            sent: seat - start,
        }
    }

    /// Calls `visit` with each team of `size` that takes the first seats of each class, in
    /// lexicographic order.
    pub(super) fn teams(self, size: usize, visit: &mut impl FnMut(Seats)) {
        self.extend(0, size, 0, visit);
    }

    /// Adds `missing` more seats to `team` in every way, from `seat` on.
    fn extend(self, mut seat: usize, missing: usize, team: u16, visit: &mut impl FnMut(Seats)) {
        let players = self.players();
        while seat + missing <= players {
            if missing == 1 {
                visit(Seats(team | 1 << seat));
            } else {
                self.extend(seat + 1, missing - 1, team | 1 << seat, visit);
            }
            // To leave a seat out is to leave out the rest of its class.
            seat += (self.0 >> (seat + 1)).trailing_zeros() as usize + 1;
        }
    }
}
