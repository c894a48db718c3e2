//! Sets of seats.

use std::fmt;

use super::table::MAX_PLAYERS;

/// A set of seats. Seats count from 0, and are displayed from 1.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Seats(pub(super) u16);

/// The default x86-64 target has no instruction that counts bits.
static SIZES: [u8; 1 << MAX_PLAYERS] = {
    let mut sizes = [0; 1 << MAX_PLAYERS];
    let mut set = 0;
    while set < sizes.len() {
        sizes[set] = set.count_ones() as u8;
        set += 1;
    }
    sizes
};

impl Seats {
    /// The set of these seats, or `None` if one is past the largest table.
    pub fn new(seats: impl IntoIterator<Item = usize>) -> Option<Self> {
        seats.into_iter().try_fold(Self(0), |set, seat| (seat < MAX_PLAYERS).then(|| Self(set.0 | 1 << seat)))
    }

    /// The number of seats in the set.
    #[inline]
    pub fn len(self) -> usize {
        SIZES[usize::from(self.0) % SIZES.len()].into()
    }

    /// Whether the set has no seat.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether `seat` is in the set.
    pub fn contains(self, seat: usize) -> bool {
        seat < MAX_PLAYERS && self.0 >> seat & 1 == 1
    }

    /// The seats in both sets.
    #[inline]
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// The seats, in order.
    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..MAX_PLAYERS).filter(move |&seat| self.contains(seat))
    }
}

/// Writes `1,2,5`.
impl fmt::Display for Seats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter()
            .enumerate()
            .try_for_each(|(index, seat)| write!(f, "{}{}", if index == 0 { "" } else { "," }, seat + 1))
    }
}

impl fmt::Debug for Seats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
