//! A mean payoff. Its interval is Student's, with one degree of freedom fewer than there are games.

use serde::{Deserialize, Serialize};
use subrosa_core::Rational;

use super::NORMAL_QUANTILE;
use crate::SeatRecord;

/// The payoffs of some seats, summed game by game.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Stored", from = "Stored")]
pub struct Mean(Sums);

/// Each is summed over the games that have such a seat. A game's total is that of those seats.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Sums {
    games: u64,
    seats: u64,
    seats_squared: u64,
    #[serde(with = "crate::number")]
    total: Rational,
    #[serde(with = "crate::number")]
    total_squared: Rational,
    #[serde(with = "crate::number")]
    total_by_seats: Rational,
}

/// The sums, and for a person to read what follows from them.
#[derive(Serialize, Deserialize)]
struct Stored {
    #[serde(skip_deserializing)]
    mean_payoff: f64,
    #[serde(skip_deserializing)]
    payoff_interval: Option<[f64; 2]>,
    sums: Sums,
}

impl From<Mean> for Stored {
    fn from(mean: Mean) -> Self {
        Self {
            mean_payoff: mean.value(),
            payoff_interval: mean.interval(),
            sums: mean.0,
        }
    }
}

impl From<Stored> for Mean {
    fn from(stored: Stored) -> Self {
        Self(stored.sums)
    }
}

impl Mean {
    /// Counts some seats of one game.
    pub(super) fn add(&mut self, seats: &[&SeatRecord]) {
        let total: Rational = seats.iter().flat_map(|seat| &seat.payoff).sum();
        let seats = seats.len() as u64;
        self.0.games += 1;
        self.0.seats += seats;
        self.0.seats_squared += seats * seats;
        self.0.total_squared += &total * &total;
        self.0.total_by_seats += &total * &Rational::from(seats);
        self.0.total += total;
    }

    /// The mean payoff of a seat, or 0 with no seat.
    pub fn value(&self) -> f64 {
        self.exact().to_f64()
    }

    /// The 95% interval of the mean. It is `None` with fewer than two games, which show no spread,
    /// or with payoffs whose squares are past floating point.
    pub fn interval(&self) -> Option<[f64; 2]> {
        let sums = &self.0;
        if sums.games < 2 {
            return None;
        }
        let mean = self.exact();
        let spread = &sums.total_squared - &(Rational::from(2) * &mean * &sums.total_by_seats)
            + &mean * &mean * Rational::from(sums.seats_squared);
        let games = sums.games as f64;
        let error = (spread.to_f64() * games / (games - 1.0)).sqrt() / sums.seats as f64;
        let half_width = student_quantile(sums.games - 1) * error;
        let value = mean.to_f64();
        let interval = [value - half_width, value + half_width];
        interval
            .iter()
            .all(|end| end.is_finite())
            .then_some(interval)
    }

    fn exact(&self) -> Rational {
        &self.0.total / &Rational::from(self.0.seats.max(1))
    }
}

/// The 97.5% quantile of Student's t, for 1 degree of freedom or more, to five figures.
fn student_quantile(degrees: u64) -> f64 {
    const FEW_DEGREES: [f64; 8] = [
        12.706_205, 4.302_653, 3.182_446, 2.776_445, 2.570_582, 2.446_912, 2.364_624, 2.306_004,
    ];

    if degrees <= FEW_DEGREES.len() as u64 {
        return FEW_DEGREES[degrees as usize - 1];
    }
    // The Cornish-Fisher expansion about the normal quantile, in powers of 1 / degrees.
    let z = NORMAL_QUANTILE;
    let square = z * z;
    let first = (square + 1.0) / 4.0;
    let second = ((5.0 * square + 16.0) * square + 3.0) / 96.0;
    let third = (((3.0 * square + 19.0) * square + 17.0) * square - 15.0) / 384.0;
    let fourth = (((79.0 * square + 776.0) * square + 1482.0) * square - 1920.0) * square - 945.0;
    let fourth = fourth / 92_160.0;
    let n = degrees as f64;
    z * (1.0 + (first + (second + (third + fourth / n) / n) / n) / n)
}
