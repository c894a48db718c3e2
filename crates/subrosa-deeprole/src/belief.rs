//! A distribution over the assignments.

use crate::roles::ASSIGNMENTS;
use crate::{Assignment, DeepRoleError, Viewpoint};

/// The probability of each [`Assignment`]. Each of the evil pair is as likely to be the Assassin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Belief(pub(crate) [f64; ASSIGNMENTS]);

impl Belief {
    /// The belief at the start of a game.
    pub fn uniform() -> Self {
        Self([1.0 / ASSIGNMENTS as f64; ASSIGNMENTS])
    }

    /// From weights, which are scaled to sum to 1.
    pub fn new(mut weight: impl FnMut(Assignment) -> f64) -> Result<Self, DeepRoleError> {
        let weights: [f64; ASSIGNMENTS] = std::array::from_fn(|index| weight(Assignment(index)));
        let total: f64 = weights.iter().sum();
        let is_sound = total.is_normal() && weights.iter().all(|&weight| weight >= 0.0);
        DeepRoleError::require(
            is_sound,
            "a belief's weights",
            "finite, not negative and not all zero",
        )?;
        Ok(Self(weights.map(|weight| weight / total)))
    }

    /// The probability of an assignment.
    pub fn probability(&self, assignment: Assignment) -> f64 {
        self.0[assignment.0]
    }

    /// The probability that `seat` is evil.
    pub fn evil(&self, seat: usize) -> f64 {
        self.total(|assignment| assignment.evil().contains(seat))
    }

    /// The probability that `seat` is Merlin.
    pub fn merlin(&self, seat: usize) -> f64 {
        self.total(|assignment| assignment.merlin() == seat)
    }

    /// The belief of a seat that knows this too, unless this belief rules that out.
    pub fn given(&self, viewpoint: Viewpoint) -> Option<Self> {
        Self::new(|assignment| {
            if viewpoint.fits(assignment) {
                self.probability(assignment)
            } else {
                0.0
            }
        })
        .ok()
    }

    fn total(&self, holds: impl Fn(Assignment) -> bool) -> f64 {
        Assignment::all()
            .filter(|&assignment| holds(assignment))
            .fold(0.0, |total, assignment| {
                total + self.probability(assignment)
            })
    }
}
