//! A win rate. Its interval is Wilson's, for the number of independent trials that would give the
//! variance seen between games.

use serde::{Deserialize, Serialize};

use super::NORMAL_QUANTILE;
use crate::SeatRecord;

/// A spread this small beside the sum of squared seats is only rounding.
const NO_SPREAD: f64 = 1e-9;

/// Wins among some seats, summed game by game.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub struct Rate(Sums);

/// Each is summed over the games that have such a seat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Sums {
    games: u64,
    wins: u64,
    seats: u64,
    wins_squared: u64,
    wins_by_seats: u64,
    seats_squared: u64,
}

/// The sums, and for a person to read what follows from them.
#[derive(Serialize, Deserialize)]
struct Stored {
    #[serde(skip_deserializing)]
    win_rate: f64,
    #[serde(skip_deserializing)]
    interval: [f64; 2],
    sums: Sums,
}

impl From<Rate> for Stored {
    fn from(rate: Rate) -> Self {
        Self {
            win_rate: rate.win_rate(),
            interval: rate.interval(),
            sums: rate.0,
        }
    }
}

impl TryFrom<Stored> for Rate {
    type Error = &'static str;

    fn try_from(Stored { sums, .. }: Stored) -> Result<Self, Self::Error> {
        if sums.wins.max(sums.games) <= sums.seats {
            Ok(Self(sums))
        } else {
            Err("a rate cannot have more wins or games than seats")
        }
    }
}

impl Rate {
    /// For `games` of one trial each.
    pub(super) fn of_trials(successes: u64, games: u64) -> Self {
        let successes = successes.min(games);
        Self(Sums {
            games,
            wins: successes,
            seats: games,
            wins_squared: successes,
            wins_by_seats: successes,
            seats_squared: games,
        })
    }

    /// Counts some seats of one game.
    pub(super) fn add(&mut self, seats: &[&SeatRecord]) {
        let wins = seats.iter().filter(|seat| seat.won).count() as u64;
        let seats = seats.len() as u64;
        self.0.games += 1;
        self.0.wins += wins;
        self.0.seats += seats;
        self.0.wins_squared += wins * wins;
        self.0.wins_by_seats += wins * seats;
        self.0.seats_squared += seats * seats;
    }

    /// The games that had such a seat.
    pub fn games(&self) -> u64 {
        self.0.games
    }

    /// The seats that won.
    pub fn wins(&self) -> u64 {
        self.0.wins
    }

    /// The seats.
    pub fn seats(&self) -> u64 {
        self.0.seats
    }

    /// Wins over seats, or 0 with no seat.
    pub fn win_rate(&self) -> f64 {
        self.wins() as f64 / self.seats().max(1) as f64
    }

    /// The 95% interval of the win rate.
    pub fn interval(&self) -> [f64; 2] {
        const Z: f64 = NORMAL_QUANTILE;

        if self.games() == 0 {
            return [0.0, 1.0];
        }
        let p = self.win_rate();
        let trials = self.effective_trials();
        let shift = Z * Z / trials;
        let half_width = Z * (p * (1.0 - p) / trials + Z * Z / (4.0 * trials * trials)).sqrt();
        [
            ((p + shift / 2.0 - half_width) / (1.0 + shift)).clamp(0.0, p),
            ((p + shift / 2.0 + half_width) / (1.0 + shift)).clamp(p, 1.0),
        ]
    }

    /// The number of independent trials whose rate would vary as much as this one.
    fn effective_trials(&self) -> f64 {
        let p = self.win_rate();
        let games = self.0.games as f64;
        let seats = self.0.seats as f64;
        let seats_squared = self.0.seats_squared as f64;
        let spread = self.0.wins_squared as f64 - 2.0 * p * self.0.wins_by_seats as f64
            + p * p * seats_squared;
        if self.games() > 1 && spread > NO_SPREAD * seats_squared {
            p * (1.0 - p) * seats * seats * (games - 1.0) / (games * spread)
        } else {
            // Where the games show no spread at all, each counts as one trial.
            games
        }
    }
}
