//! A distribution over the assignments.

use crate::roles::ASSIGNMENTS;
use crate::{Assignment, DeepRoleError, Viewpoint};

/// The probability of each [`Assignment`]. Each of the evil pair is as likely to be the Assassin.
///
/// ```
/// use subrosa_deeprole::Belief;
///
/// // The first seat is known to be evil, so one of the other four is too.
/// let belief = Belief::new(|assignment| f64::from(assignment.evil().contains(0)))?;
/// assert!((belief.evil(1) - 0.25).abs() < 1e-12);
/// assert_eq!(belief.merlin(0), 0.0);
/// # Ok::<(), subrosa_deeprole::DeepRoleError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Belief(pub(crate) [f64; ASSIGNMENTS]);

impl Belief {
    /// The belief at the start of a game.
    pub fn uniform() -> Self {
        Self([1.0 / ASSIGNMENTS as f64; ASSIGNMENTS])
    }

    /// From weights, which are scaled to sum to 1.
    ///
    /// # Errors
    ///
    /// If a weight is negative or not finite, or all are zero.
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

    /// The belief conditioned on `viewpoint`, or `None` if that has no chance.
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
        let mut total = 0.0;
        for assignment in Assignment::all().filter(|&assignment| holds(assignment)) {
            total += self.probability(assignment);
        }
        total
    }
}
