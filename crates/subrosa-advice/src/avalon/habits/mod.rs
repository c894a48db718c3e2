//! The features of each decision in Avalon and The Resistance.
//!
//! "Seen" seats are those of the player's [sight](super::Deal::sight). "Merit" is the chance that a
//! team is clean by the missions alone, as a share of the best that a good player there could do.

mod assassination;
mod card;
mod proposal;
mod vote;

use subrosa_games::Seats;

pub(crate) use assassination::Assassination;
pub(crate) use card::MissionCard;
pub(crate) use proposal::Proposal;
pub(super) use vote::Glimpse;
pub(crate) use vote::{Dissent, FifthVote, Vote};

/// The features tell apart up to this many seen seats on a team.
pub(super) const MOST_SEEN: usize = 3;

/// The sum of `value` over some seats.
#[inline]
fn total(seats: Seats, value: impl Fn(usize) -> f32) -> f32 {
    seats.iter().map(value).sum()
}

/// The least of `value` over some seats, or 0 if there are none.
#[inline]
fn least(seats: Seats, value: impl Fn(usize) -> f32) -> f32 {
    seats.iter().map(value).reduce(f32::min).unwrap_or(0.0)
}

#[inline]
fn common(one: Seats, other: Seats) -> f32 {
    one.intersection(other).len() as f32
}

/// Whether `part` has seats, and all are in `whole`.
#[inline]
fn is_within(part: Seats, whole: Seats) -> bool {
    !part.is_empty() && part.difference(whole).is_empty()
}

/// 1 if `condition` holds, to multiply another feature by.
#[inline]
fn when(condition: bool) -> f32 {
    f32::from(condition)
}
