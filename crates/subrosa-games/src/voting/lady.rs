//! The Lady of the Lake: a token whose holder sees one seat's side, and passes it to that seat.

use std::ops::RangeInclusive;

use crate::Seats;

/// The token is used after these missions, counted from 1.
pub(super) const MISSIONS: RangeInclusive<usize> = 2..=4;

/// The seats that have held the token, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Lady {
    seats: [u8; 4],
    passes: u8,
}

impl Lady {
    /// It starts with the seat before the first leader.
    #[inline]
    pub(super) fn new(players: usize, first_leader: usize) -> Self {
        let holder = first_leader.checked_sub(1).unwrap_or(players - 1);
        Self {
            seats: [holder as u8, 0, 0, 0],
            passes: 0,
        }
    }

    pub(super) fn holder(self) -> u8 {
        self.seats[usize::from(self.passes)]
    }

    /// The seats that hold it or have held it, which cannot be inspected.
    pub(super) fn holders(self) -> Seats {
        let so_far = &self.seats[..=usize::from(self.passes)];
        so_far.iter().map(|&seat| usize::from(seat)).collect()
    }

    pub(super) fn pass_to(&mut self, seat: u8) {
        self.passes += 1;
        self.seats[usize::from(self.passes)] = seat;
    }

    /// The seat whose side `seat` has seen, if it has used the token.
    #[inline]
    pub(super) fn inspected_by(self, seat: usize) -> Option<usize> {
        let pass =
            (0..usize::from(self.passes)).find(|&pass| usize::from(self.seats[pass]) == seat)?;
        Some(self.seats[pass + 1].into())
    }
}
