//! The exact sum over all deals.
//!
//! Ten players with every role have 151,200 deals. Percival's factor does not depend on who is
//! Mordred or Oberon, so it is summed out first, which leaves a fifth of that.

use subrosa_core::Random;
use subrosa_games::Seats;
use subrosa_games::voting::Role;

use super::deal::{Kind, only};
use super::{Deal, Reading};
use crate::beliefs::KeyRole;
use crate::reading::WIDEST_GAP;
use crate::{Beliefs, MOST_SEATS};

/// A reading's factors, as weights of at most 1.
pub(super) struct Posterior {
    players: usize,
    /// By seat, then kind, then the bits of the sight.
    sights: Vec<f32>,
    sides: Vec<(Deal, f64)>,
    /// The seats that may hold each named role, or `None` if it is not in the game.
    merlins: Option<Seats>,
    percivals: Option<Seats>,
    morganas: Option<Seats>,
    mordreds: Option<Seats>,
}

/// The ways to give a role to one of the seats `among`, or the one way to leave it out.
#[inline]
fn choices(holders: Option<Seats>, among: Seats) -> impl Iterator<Item = Seats> {
    let seats = holders.unwrap_or_default().intersection(among);
    let absent = holders.is_none().then(Seats::default);
    seats.iter().map(only).chain(absent)
}

/// The weight of a log-likelihood beside the `greatest`.
fn weight(log: f64, greatest: f64) -> f64 {
    libm::exp((log - greatest).max(-WIDEST_GAP))
}

impl Posterior {
    pub(super) fn new(reading: &Reading) -> Self {
        let players = reading.table.board.players();
        let mut sights = vec![0.0; (players * Kind::ALL.len()) << players];
        for (seat, kinds) in reading.sights.iter().enumerate() {
            let logs = kinds.iter().flatten().map(|&(_, log)| log);
            let greatest = logs.fold(f64::MIN, f64::max);
            for (kind, left) in kinds.iter().enumerate() {
                let start = (seat * Kind::ALL.len() + kind) << players;
                for &(sight, log) in left {
                    sights[start + sight.bits()] = weight(log, greatest) as f32;
                }
            }
        }
        let logs = reading.sides.iter().map(|&(_, log)| log);
        let greatest = logs.fold(f64::MIN, f64::max);
        let weighed = |&(side, log): &(Deal, f64)| (side, weight(log, greatest));
        let roles = reading.table.board.game.roles();
        let holders = |role: Role, seats: Seats| roles.contains(&role).then_some(seats);
        Self {
            players,
            sights,
            sides: reading.sides.iter().map(weighed).collect(),
            merlins: holders(Role::Merlin, reading.holders.merlin),
            percivals: holders(Role::Percival, reading.holders.percival),
            morganas: holders(Role::Morgana, reading.holders.morgana),
            mordreds: holders(Role::Mordred, reading.holders.mordred),
        }
    }

    /// The product of the factors of `seats` under `deal`.
    #[inline]
    fn product(&self, deal: Deal, seats: Seats) -> f64 {
        let mut product = 1.0;
        for seat in seats.iter() {
            let (kind, sight) = deal.sight(seat);
            let start = (seat * Kind::ALL.len() + kind as usize) << self.players;
            product *= f64::from(self.sights[start + sight.bits()]);
        }
        product
    }

    /// Each way to place Percival in `deal`, with the factors of the good seats besides Merlin.
    #[inline]
    fn with_percival(&self, deal: Deal) -> impl Iterator<Item = (Deal, f64)> {
        let rest = Seats::all(self.players).difference(deal.evil.union(deal.merlin));
        choices(self.percivals, rest).map(move |percival| {
            let whole = Deal { percival, ..deal };
            (whole, self.product(whole, rest))
        })
    }

    /// Calls `visit` with each deal and its weight. Percival is left out, and summed over.
    pub(super) fn each_deal(&self, mut visit: impl FnMut(Deal, f64)) {
        let mut merlins = Vec::new();
        let mut evil_factors = Vec::new();
        for sides in self.sides.chunk_by(|a, b| a.0.evil == b.0.evil) {
            let evil = sides[0].0.evil;
            let good = Seats::all(self.players).difference(evil);
            evil_factors.clear();
            for &(side, weight) in sides {
                evil_factors.push((side.oberon, weight * self.product(side, evil)));
            }
            for morgana in choices(self.morganas, evil) {
                merlins.clear();
                for merlin in choices(self.merlins, good) {
                    let deal = Deal {
                        evil,
                        merlin,
                        morgana,
                        ..Deal::default()
                    };
                    let rest: f64 = self.with_percival(deal).map(|(_, weight)| weight).sum();
                    merlins.push((deal, rest));
                }
                for mordred in choices(self.mordreds, evil.difference(morgana)) {
                    for &(deal, rest) in &merlins {
                        let deal = Deal { mordred, ..deal };
                        let good_factor = rest * self.product(deal, deal.merlin);
                        for &(oberon, evil_factor) in &evil_factors {
                            if oberon.intersection(morgana.union(mordred)).is_empty() {
                                visit(Deal { oberon, ..deal }, good_factor * evil_factor);
                            }
                        }
                    }
                }
            }
        }
    }

    /// Completes a deal of [`each_deal`](Self::each_deal).
    pub(super) fn draw_percival(&self, deal: Deal, random: &mut Random) -> Deal {
        let total: f64 = self.with_percival(deal).map(|(_, weight)| weight).sum();
        let chances = self.with_percival(deal).map(|(_, weight)| weight / total);
        let drawn = self.with_percival(deal).nth(random.index(chances));
        drawn.map_or(deal, |(whole, _)| whole)
    }

    pub(super) fn beliefs(&self) -> Option<Beliefs> {
        let mut teams: Vec<(Seats, f64)> = Vec::new();
        let mut merlin = [0.0; MOST_SEATS];
        self.each_deal(|deal, weight| {
            match teams.last_mut() {
                Some((evil, total)) if *evil == deal.evil => *total += weight,
                _ => teams.push((deal.evil, weight)),
            }
            for seat in deal.merlin.iter() {
                merlin[seat] += weight;
            }
        });
        let key = self
            .merlins
            .map(|_| (KeyRole::Merlin, merlin[..self.players].to_vec()));
        Beliefs::from_weights(self.players, teams, key)
    }
}
