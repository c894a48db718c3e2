//! Games made from other games.
//!
//! [`Position`] and [`FixedSeats`] cut a large game down to one that the exact solvers take.
//! They take any [`Game`](crate::Game), owned or borrowed, so they stack. Each makes one small
//! allocation where it lists moves, which the built-in games do not.
//!
//! [`Orbits`] takes the symmetry out of a game that declares it, and keeps the value.
//!
//! [`InfosetViews`] lets agents play any game, and [`Enumerated`] lets them search a small one.
//! [`OwnRoles`] keeps the game's own roles through either. To write a wrapper of your own, see
//! [`forward`](crate::forward).

mod enumerated;
mod fixed_seats;
mod infoset_views;
mod orbits;
mod own_roles;
mod position;
mod tree_index;

pub use enumerated::{Enumerated, EnumeratedBelief, EnumeratedObservation, EnumeratedState};
pub use fixed_seats::FixedSeats;
pub use infoset_views::InfosetViews;
pub(super) use orbits::MOST_RELABELLINGS;
pub use orbits::{Location, OrbitState, Orbits};
pub use own_roles::OwnRoles;
pub use position::{Position, PositionAction};

/// Why an adapter cannot be made.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AdapterError {
    /// A position's weights include a negative one, or none that is positive.
    #[error("a position needs a state of positive weight, and none of negative weight")]
    BadWeights,
    /// This seat is not in the game, or is listed twice.
    #[error("seat index {0} is not in the game, or is listed twice")]
    BadSeat(usize),
    /// No seat is left free.
    #[error("at least one seat must stay free")]
    NoFreeSeat,
}

crate::debug_as_display!(AdapterError);
