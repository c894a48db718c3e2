//! Win rates, with intervals that treat the game as the unit.
//!
//! The seats of one game win and lose together, so they are not independent trials. With `wᵢ` wins
//! in `nᵢ` seats in game `i` of `G`, the rate `p = Σw / Σn` has the variance
//! `G/(G−1) · Σ(wᵢ − p nᵢ)² / (Σn)²`. The interval is Wilson's, for the number of independent
//! trials that would give that variance. Only whole numbers are summed, so order does not matter.

use std::collections::BTreeMap;

use crate::{Record, SeatRecord};

/// The normal quantile for 95%.
const Z: f64 = 1.959_963_984_540_054;

/// Wins among some seats, summed game by game.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rate {
    /// The sums of 1, `w`, `n`, `w²`, `wn` and `n²` over the games that have such a seat.
    sums: [u64; 6],
}

impl Rate {
    fn of_game(wins: u64, seats: u64) -> Self {
        Self {
            sums: [1, wins, seats, wins * wins, wins * seats, seats * seats],
        }
    }

    fn add(&mut self, other: Self) {
        self.sums
            .iter_mut()
            .zip(other.sums)
            .for_each(|(sum, other)| *sum += other);
    }

    /// The games that had such a seat.
    pub fn games(&self) -> u64 {
        self.sums[0]
    }

    /// The seats that won.
    pub fn wins(&self) -> u64 {
        self.sums[1]
    }

    /// The seats.
    pub fn seats(&self) -> u64 {
        self.sums[2]
    }

    /// Wins over seats, or 0 with no seat.
    pub fn win_rate(&self) -> f64 {
        self.wins() as f64 / self.seats().max(1) as f64
    }

    /// The 95% interval of the win rate.
    pub fn interval(&self) -> [f64; 2] {
        let ([games, _, seats, ww, wn, nn], p) = (self.sums.map(|sum| sum as f64), self.win_rate());
        if self.games() == 0 {
            return [0.0, 1.0];
        }
        let spread = ww - 2.0 * p * wn + p * p * nn;
        // Where the games show no spread at all, each counts as one trial.
        let trials = if self.games() > 1 && spread > 1e-9 * nn {
            p * (1.0 - p) * seats * seats * (games - 1.0) / (games * spread)
        } else {
            games
        };
        let (shift, half) = (
            Z * Z / trials,
            Z * (p * (1.0 - p) / trials + Z * Z / (4.0 * trials * trials)).sqrt(),
        );
        [
            ((p + shift / 2.0 - half) / (1.0 + shift)).clamp(0.0, p),
            ((p + shift / 2.0 + half) / (1.0 + shift)).clamp(p, 1.0),
        ]
    }
}

/// One agent's results.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AgentStatistics {
    /// Over all its seats.
    pub overall: Rate,
    /// By role.
    pub roles: BTreeMap<String, Rate>,
    /// By the number of players at the table.
    pub sizes: BTreeMap<usize, Rate>,
}

/// The results of some games.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The number of games.
    pub games: u64,
    /// The number with each ending.
    pub endings: BTreeMap<String, u64>,
    /// By agent.
    pub agents: BTreeMap<String, AgentStatistics>,
}

impl Statistics {
    /// Counts one game.
    pub fn add(&mut self, record: &Record) {
        self.games += 1;
        *self
            .endings
            .entry(
                record
                    .ending
                    .clone()
                    .unwrap_or_else(|| "unknown".to_owned()),
            )
            .or_default() += 1;
        let rate = |seats: &[&SeatRecord]| {
            Rate::of_game(
                seats.iter().filter(|seat| seat.won).count() as u64,
                seats.len() as u64,
            )
        };
        let mut seats: Vec<&SeatRecord> = record.seats.iter().collect();
        seats.sort_unstable_by_key(|seat| (&seat.agent, &seat.role));
        for own in seats.chunk_by(|a, b| a.agent == b.agent) {
            let agent = self.agents.entry(own[0].agent.clone()).or_default();
            agent.overall.add(rate(own));
            agent.sizes.entry(seats.len()).or_default().add(rate(own));
            own.chunk_by(|a, b| a.role == b.role).for_each(|role| {
                agent
                    .roles
                    .entry(role[0].role.clone())
                    .or_default()
                    .add(rate(role))
            });
        }
    }

    /// An ending's share of the games, as a rate with its interval.
    pub fn ending(&self, name: &str) -> Rate {
        let count = self.endings.get(name).copied().unwrap_or(0);
        Rate {
            sums: [self.games, count, self.games, count, count, self.games],
        }
    }
}
