//! Who can be what, and what each seat then knows.
//!
//! The Assassin and the Minion know the same, and either would name the same Merlin. Swapping them
//! changes no payoff, so the paper's 60 assignments are 30 here, and its 15 viewpoints 11.

use std::ops::Range;

use subrosa_games::Seats;

pub(crate) const SEATS: usize = 5;
/// The good seats, any of which may be Merlin.
pub(crate) const GOOD: usize = 3;
/// The sets of two seats, which are as many as those of three: evil pairs, or a mission's teams.
pub(crate) const TEAMS: usize = 10;
pub(crate) const ASSIGNMENTS: usize = GOOD * TEAMS;
/// The viewpoints of one seat: a servant's, and one for each evil pair that it may be shown.
pub(crate) const VIEWS: usize = 1 + TEAMS;

/// The sets of seats, as bits, whose size is from `fewest` to `most`.
const fn sets<const N: usize>(fewest: u32, most: u32) -> [u8; N] {
    let mut found = [0; N];
    let mut count = 0;
    let mut set = 0_u8;
    while set < 1 << SEATS {
        if fewest <= set.count_ones() && set.count_ones() <= most {
            found[count] = set;
            count += 1;
        }
        set += 1;
    }
    found
}

pub(crate) const PAIRS: [u8; TEAMS] = sets(2, 2);
pub(crate) const TRIPLES: [u8; TEAMS] = sets(3, 3);
/// The votes that send a team. Their complements are those that reject it.
pub(crate) const MAJORITIES: [u8; 16] = sets(3, 5);

/// Assignment `GOOD * pair + k` has that pair evil, and the `k`th of the others as Merlin.
const MERLINS: [usize; ASSIGNMENTS] = {
    let mut merlins = [0; ASSIGNMENTS];
    let mut count = 0;
    let mut place = 0;
    while place < TEAMS * SEATS {
        if !holds(PAIRS[place / SEATS], place % SEATS) {
            merlins[count] = place % SEATS;
            count += 1;
        }
        place += 1;
    }
    merlins
};

/// Whether a set of seats, as bits, has `seat`.
#[inline(always)]
pub(crate) const fn holds(set: u8, seat: usize) -> bool {
    set >> seat & 1 == 1
}

/// The two seats of the pair with this index.
#[inline(always)]
pub(crate) fn members(pair: usize) -> [usize; 2] {
    [
        PAIRS[pair].trailing_zeros() as usize,
        PAIRS[pair].ilog2() as usize,
    ]
}

/// The index of a seat's viewpoint: 0 for a servant, and else one more than the evil pair's.
#[inline(always)]
pub(crate) fn view_of(seat: usize, assignment: usize) -> usize {
    let pair = pair_of(assignment);
    if seat == MERLINS[assignment] || holds(PAIRS[pair], seat) {
        1 + pair
    } else {
        0
    }
}

/// The index in [`PAIRS`] of an assignment's evil seats.
#[inline(always)]
pub(crate) fn pair_of(assignment: usize) -> usize {
    assignment / GOOD
}

/// The assignments in which the pair with this index is evil.
#[inline(always)]
pub(crate) fn assignments_of(pair: usize) -> Range<usize> {
    GOOD * pair..GOOD * (pair + 1)
}

#[inline(always)]
pub(crate) fn is_evil(seat: usize, view: usize) -> bool {
    view.checked_sub(1)
        .and_then(|pair| PAIRS.get(pair))
        .is_some_and(|&pair| holds(pair, seat))
}

pub(crate) fn seats_of(set: u8) -> Seats {
    (0..SEATS).filter(|&seat| holds(set, seat)).collect()
}

/// The index of `seats` among `sets`.
pub(crate) fn position(sets: &[u8], seats: Seats) -> Option<usize> {
    let bits: u16 = seats.iter().map(|seat| 1 << seat).sum();
    sets.iter().position(|&set| u16::from(set) == bits)
}

/// Merlin's seat and the two evil seats.
///
/// ```
/// use subrosa_deeprole::Assignment;
///
/// let assignment = Assignment::new(0, [3, 4].into_iter().collect()).unwrap();
/// let fitting = |seat| {
///     let viewpoint = assignment.viewpoint(seat).unwrap();
///     Assignment::all().filter(|&other| viewpoint.fits(other)).count()
/// };
/// // Merlin knows everything, and a servant very little.
/// assert_eq!([fitting(0), fitting(1)], [1, 12]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Assignment(pub(crate) usize);

impl Assignment {
    /// All 30, in the order that an [`Evaluator`](crate::Evaluator) uses.
    pub fn all() -> impl ExactSizeIterator<Item = Self> + Clone {
        (0..ASSIGNMENTS).map(Self)
    }

    /// The assignment, if these are three different seats of the five.
    pub fn new(merlin: usize, evil: Seats) -> Option<Self> {
        let pair = position(&PAIRS, evil)?;
        assignments_of(pair)
            .find(|&index| MERLINS[index] == merlin)
            .map(Self)
    }

    /// Merlin's seat.
    pub fn merlin(self) -> usize {
        MERLINS[self.0]
    }

    /// The evil seats.
    pub fn evil(self) -> Seats {
        seats_of(PAIRS[pair_of(self.0)])
    }

    /// What `seat` knows under it, if the table has that seat.
    pub fn viewpoint(self, seat: usize) -> Option<Viewpoint> {
        (seat < SEATS).then(|| Viewpoint {
            seat,
            view: view_of(seat, self.0),
        })
    }

    /// The same with every role moved on `by` seats.
    pub(crate) fn rotated(self, by: usize) -> Self {
        self.reseated(|seat| (seat + by) % SEATS)
    }

    /// The same under a permutation of the seats.
    pub(crate) fn reseated(self, moved: impl Fn(usize) -> usize) -> Self {
        Self::new(
            moved(self.merlin()),
            self.evil().iter().map(moved).collect(),
        )
        .unwrap_or(self)
    }
}

/// A seat's private information: what it was shown at the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Viewpoint {
    pub(crate) seat: usize,
    pub(crate) view: usize,
}

impl Viewpoint {
    /// The viewpoint of a `seat` that was shown the two `evil` seats, and so is one of them or
    /// Merlin. A servant is shown none. A seat or a pair that the table lacks gives `None`.
    pub fn new(seat: usize, evil: Option<Seats>) -> Option<Self> {
        let view = evil.map_or(Some(0), |evil| Some(1 + position(&PAIRS, evil)?))?;
        (seat < SEATS).then_some(Self { seat, view })
    }

    /// Whether the seat would know just this under `assignment`.
    pub fn fits(self, assignment: Assignment) -> bool {
        view_of(self.seat, assignment.0) == self.view
    }
}
