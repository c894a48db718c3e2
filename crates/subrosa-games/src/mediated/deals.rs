//! Who holds each role, and the deals that fit a set of reports.

use std::collections::HashMap;

use super::reports::{Report, Reports};
use crate::Seats;
use crate::voting::Role;

/// The roles that chance deals, in order. The seats that are left are servants.
pub(super) const ROLES: [Role; 5] = [
    Role::Minion,
    Role::Morgana,
    Role::Mordred,
    Role::Merlin,
    Role::Percival,
];
/// The first so many of [`ROLES`] are evil, and the rest have something to report.
pub(super) const EVIL_ROLES: usize = 3;
const MERLIN: usize = 3;

/// The number of seats that hold each of [`ROLES`].
pub(super) type Cast = [usize; ROLES.len()];

/// The seats that hold each of [`ROLES`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Deal(pub(super) [Seats; ROLES.len()]);

impl Deal {
    #[inline]
    pub(super) fn evil(self) -> Seats {
        self.0[0].union(self.0[1]).union(self.0[2])
    }

    #[inline]
    pub(super) fn merlin(self) -> Seats {
        self.0[MERLIN]
    }

    /// The seats of a table of `players` that have no role yet.
    pub(super) fn free(self, players: usize) -> Seats {
        self.0
            .into_iter()
            .fold(Seats::all(players), Seats::difference)
    }

    /// What Merlin and Percival report.
    pub(super) fn truth(self) -> Reports {
        let mut reports = Reports::NONE;
        for (role, holders) in ROLES.into_iter().zip(self.0).skip(EVIL_ROLES) {
            let seen = ROLES
                .into_iter()
                .zip(self.0)
                .filter(|&(other, _)| role.sees(other));
            let sees = seen.fold(Seats::default(), |sees, (_, seats)| sees.union(seats));
            for seat in holders.iter() {
                reports = reports.with(Report::new(seat, role, sees));
            }
        }
        reports
    }

    /// The evil seats by role, and then the good seats. It tells nothing that evil does not know.
    pub(super) fn seating(self, players: usize) -> Vec<usize> {
        let good = Seats::all(players).difference(self.evil());
        let groups = self.0[..EVIL_ROLES].iter().chain([&good]);
        groups.flat_map(|seats| seats.iter()).collect()
    }
}

/// Every deal of a cast.
#[derive(Debug)]
pub(super) struct Deals {
    pub(super) players: usize,
    pub(super) all: Vec<Deal>,
    by_truth: HashMap<Reports, Vec<Deal>>,
}

impl Deals {
    pub(super) fn new(players: usize, cast: Cast) -> Self {
        let mut all = vec![Deal::default()];
        for (role, count) in cast.into_iter().enumerate() {
            let mut longer = Vec::new();
            for mut deal in all {
                for seats in deal.free(players).subsets(count) {
                    deal.0[role] = seats;
                    longer.push(deal);
                }
            }
            all = longer;
        }
        let mut by_truth: HashMap<Reports, Vec<Deal>> = HashMap::new();
        for &deal in &all {
            by_truth.entry(deal.truth()).or_default().push(deal);
        }
        Self {
            players,
            all,
            by_truth,
        }
    }

    /// The deals in which the good seats would make their part of `reports`.
    pub(super) fn fitting(&self, reports: Reports) -> Vec<Deal> {
        let claimants = reports.seats();
        let honest_seats = self.all[0].truth().seats().len();
        let mut fitting = Vec::new();
        for honest in claimants.subsets(honest_seats) {
            let liars = claimants.difference(honest);
            let deals = self.by_truth.get(&reports.of(honest)).into_iter().flatten();
            fitting.extend(deals.filter(|deal| liars.difference(deal.evil()).is_empty()));
        }
        fitting
    }
}
