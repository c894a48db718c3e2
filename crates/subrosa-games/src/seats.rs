//! Sets of seats.

use std::fmt;

use subrosa_core::Random;

pub(crate) const MAX_PLAYERS: usize = 12;

/// A set of seats. Seats count from 0, and are displayed from 1.
///
/// ```
/// use subrosa_games::Seats;
///
/// let team: Seats = [0, 1, 4].into_iter().collect();
/// assert_eq!(team.to_string(), "1,2,5");
/// assert_eq!(Seats::all(5).difference(team).len(), 2);
/// assert_eq!(team.subsets(2).count(), 3);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Seats(pub(crate) u16);

/// The size of each set, since the default x86-64 target has no instruction that counts bits.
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
    /// The number of seats in the set.
    #[inline]
    pub fn len(self) -> usize {
        SIZES[usize::from(self.0) % SIZES.len()].into()
    }

    /// Whether the set has no seat.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether `seat` is in the set.
    #[inline]
    pub fn contains(self, seat: usize) -> bool {
        seat < MAX_PLAYERS && self.0 >> seat & 1 == 1
    }

    /// The seats in both sets.
    #[inline]
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// The seats in either set.
    #[inline]
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// The set with `seat` in it. A seat past the largest table is left out.
    #[inline]
    #[must_use]
    pub fn with(self, seat: usize) -> Self {
        if seat < MAX_PLAYERS {
            Self(self.0 | 1 << seat)
        } else {
            self
        }
    }

    /// The seats in this set and not in `other`.
    #[inline]
    #[must_use]
    pub fn difference(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The first `players` seats.
    #[inline]
    pub fn all(players: usize) -> Self {
        Self((1 << players.min(MAX_PLAYERS)) - 1)
    }

    /// Every subset of this size, in order of their last seats.
    pub fn subsets(self, size: usize) -> impl Iterator<Item = Self> {
        // Subtracting the set carries past the seats outside it, which counts up through its
        // subsets.
        let next =
            move |&subset: &u16| (subset != self.0).then(|| subset.wrapping_sub(self.0) & self.0);
        std::iter::successors(Some(0), next)
            .map(Self)
            .filter(move |subset| subset.len() == size)
    }

    /// The set as a number with a bit for each seat, to index a table of all sets.
    #[doc(hidden)]
    #[inline]
    pub fn bits(self) -> usize {
        self.0.into()
    }

    /// The set with each seat replaced by its `image`, which must be at the table.
    #[inline]
    pub(crate) fn relabelled(self, image: impl Fn(usize) -> usize) -> Self {
        Self(self.iter().fold(0, |set, seat| set | 1 << image(seat)))
    }

    /// The set of one seat, which must be at the table.
    #[inline]
    pub(crate) fn only(seat: u8) -> Self {
        Self(1 << seat)
    }

    /// The first seat of the set after `seat`.
    #[inline]
    pub(crate) fn after(self, seat: u8) -> Option<u8> {
        let later = self.0 >> seat >> 1;
        (later != 0).then(|| seat + 1 + later.trailing_zeros() as u8)
    }

    #[inline]
    pub(crate) fn first(self) -> u8 {
        self.0.trailing_zeros() as u8
    }

    /// One seat of a set that has some, uniformly at random.
    #[inline]
    pub(crate) fn pick(self, random: &mut Random) -> u8 {
        // Counting through every seat, with no branch, is faster than stopping at the right one.
        let rank = random.below(self.len());
        let mut below = 0;
        for seats in 1..MAX_PLAYERS {
            below += u8::from(self.intersection(Self::all(seats)).len() <= rank);
        }
        below
    }

    /// Tells of a vote in which these seats were in favour, and the other `voters` against.
    pub(crate) fn against(self, voters: Self) -> String {
        let named = |seats: Self| {
            if seats.is_empty() {
                "nobody".to_owned()
            } else {
                seats.to_string()
            }
        };
        format!(
            "For: {}. Against: {}.",
            named(self),
            named(voters.difference(self))
        )
    }

    /// The seats, in order.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = usize> {
        let rest = |&set: &u16| Some(set & (set - 1)).filter(|&rest| rest != 0);
        std::iter::successors(Some(self.0).filter(|&set| set != 0), rest)
            .map(|set| set.trailing_zeros() as usize)
    }
}

/// Writes `1,2,5`.
impl fmt::Display for Seats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, seat) in self.iter().enumerate() {
            let separator = if index == 0 { "" } else { "," };
            write!(f, "{separator}{}", seat + 1)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Seats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

/// Seats past the largest table are left out.
impl FromIterator<usize> for Seats {
    #[inline]
    fn from_iter<I: IntoIterator<Item = usize>>(seats: I) -> Self {
        seats.into_iter().fold(Self(0), Self::with)
    }
}
