//! The exact sum over all deals.
//!
//! Ten players with every role have 151,200 deals. Nobody's factor depends on who is Percival but
//! Percival's own, and only the evil seats' depend on who is Oberon. So those two are summed out first,
//! which leaves a tenth of that.

use subrosa_core::{Random, Weighted};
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

/// The good seats' factors if all were servants. Dividing one out makes room for another role's.
struct Servants {
    seats: Seats,
    product: f64,
    inverses: [f64; MOST_SEATS],
}

impl Servants {
    fn new(posterior: &Posterior, evil: Seats) -> Self {
        let mut servants = Self {
            seats: Seats::all(posterior.players).difference(evil),
            product: 1.0,
            inverses: [0.0; MOST_SEATS],
        };
        for seat in servants.seats.iter() {
            // The factor is 0 only in a game with no servant, where each is divided out again.
            let factor = posterior.factor(seat, Kind::Servant, evil);
            let factor = if factor > 0.0 { factor } else { 1.0 };
            servants.product *= factor;
            servants.inverses[seat] = 1.0 / factor;
        }
        servants
    }
}

/// The ways to give a role to one of the seats `among`, or the one way to leave it out.
#[inline]
fn choices(holders: Option<Seats>, among: Seats) -> impl Iterator<Item = Seats> {
    let seats = holders.unwrap_or_default().intersection(among);
    let absent = holders.is_none().then(Seats::default);
    seats.iter().map(only).chain(absent)
}

fn draw(holders: impl Iterator<Item = (Seats, f64)>, random: &mut Random) -> Seats {
    Weighted::new(holders).map_or(Seats::default(), |weighed| *weighed.draw(random))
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

    #[inline]
    fn factor(&self, seat: usize, kind: Kind, sight: Seats) -> f64 {
        let start = (seat * Kind::ALL.len() + kind as usize) << self.players;
        self.sights[start + sight.bits()].into()
    }

    /// The product of the factors of `seats` under `deal`.
    #[inline]
    fn product(&self, deal: Deal, seats: Seats) -> f64 {
        let factor = |seat| {
            let (kind, sight) = deal.sight(seat);
            self.factor(seat, kind, sight)
        };
        seats.iter().map(factor).product()
    }

    /// Calls `visit` with each deal and its weight. Percival and Oberon are left out, and summed over.
    pub(super) fn each_deal(&self, mut visit: impl FnMut(Deal, f64)) {
        let mut merlins = Vec::new();
        let mut evil_factors = Vec::new();
        for sides in self.sides.chunk_by(|a, b| a.0.evil == b.0.evil) {
            let evil = sides[0].0.evil;
            evil_factors.clear();
            for &(side, weight) in sides {
                evil_factors.push((side.oberon, weight * self.product(side, evil)));
            }
            let servants = Servants::new(self, evil);
            for morgana in choices(self.morganas, evil) {
                merlins.clear();
                for merlin in choices(self.merlins, servants.seats) {
                    merlins.push((merlin, self.good_factor(&servants, merlin, morgana)));
                }
                for mordred in choices(self.mordreds, evil.difference(morgana)) {
                    let shown = evil.difference(mordred);
                    let named = morgana.union(mordred);
                    let mut evil_factor = 0.0;
                    for &(oberon, factor) in &evil_factors {
                        if oberon.intersection(named).is_empty() {
                            evil_factor += factor;
                        }
                    }
                    for &(merlin, mut good_factor) in &merlins {
                        for seat in merlin.iter() {
                            good_factor *= self.factor(seat, Kind::Merlin, shown);
                        }
                        let deal = Deal {
                            evil,
                            merlin,
                            morgana,
                            mordred,
                            ..Deal::default()
                        };
                        visit(deal, good_factor * evil_factor);
                    }
                }
            }
        }
    }

    /// The factors of the good seats besides Merlin, summed over which of them is Percival.
    #[inline]
    fn good_factor(&self, servants: &Servants, merlin: Seats, morgana: Seats) -> f64 {
        let without_merlin: f64 = merlin.iter().map(|seat| servants.inverses[seat]).product();
        let as_percival = |seat: usize| {
            servants.inverses[seat] * self.factor(seat, Kind::Percival, merlin.union(morgana))
        };
        let percivals = self.percivals.map_or(1.0, |holders| {
            let seats = holders.intersection(servants.seats).difference(merlin);
            seats.iter().map(as_percival).sum()
        });
        servants.product * without_merlin * percivals
    }

    /// Draws Percival and Oberon for a deal of [`each_deal`](Self::each_deal).
    pub(super) fn complete(&self, mut deal: Deal, random: &mut Random) -> Deal {
        let rest = Seats::all(self.players).difference(deal.evil.union(deal.merlin));
        let percivals = choices(self.percivals, rest)
            .map(|percival| (percival, self.product(Deal { percival, ..deal }, rest)));
        deal.percival = draw(percivals, random);

        let named = deal.morgana.union(deal.mordred);
        let first = self
            .sides
            .partition_point(|(side, _)| side.evil < deal.evil);
        let oberons = self.sides[first..]
            .iter()
            .take_while(|(side, _)| side.evil == deal.evil)
            .filter(|(side, _)| side.oberon.intersection(named).is_empty())
            .map(|&(side, weight)| (side.oberon, weight * self.product(side, side.evil)));
        deal.oberon = draw(oberons, random);
        deal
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
