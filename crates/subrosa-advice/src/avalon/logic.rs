//! What anyone can work out from the missions: a rough belief that ignores how people vote.

use subrosa_games::Seats;

use crate::MOST_SEATS;

/// The chance with which this reasoning takes an evil player to fail a mission.
const FAIL_RATE: f32 = 0.7;

#[derive(Clone, Debug)]
pub(super) struct Logic {
    everyone: Seats,
    /// Each set of evil seats that is left, and its weight.
    suspects: Vec<(Seats, f32)>,
    /// For every set of seats, by its bits: the weight of the suspects that leave it clean.
    clean: Vec<f32>,
    /// For each seat, the most of that for any team of the next mission's size, with that seat.
    best: [f32; MOST_SEATS],
}

impl Logic {
    pub(super) fn new(players: usize, spies: usize, team_size: usize) -> Self {
        let everyone = Seats::all(players);
        let mut logic = Self {
            everyone,
            suspects: everyone.subsets(spies).map(|evil| (evil, 1.0)).collect(),
            clean: vec![0.0; 1 << players],
            best: [0.0; MOST_SEATS],
        };
        logic.update(|_| 1.0, team_size);
        logic
    }

    /// The chance of this many fail cards from `able` evil players.
    pub(super) fn chance_of_fails(able: usize, fails: usize) -> f32 {
        if fails > able {
            return 0.0;
        }
        let mut chance = 1.0;
        for card in 0..able {
            chance *= if card < fails {
                FAIL_RATE * (able - card) as f32 / (card + 1) as f32
            } else {
                1.0 - FAIL_RATE
            };
        }
        chance
    }

    /// Weighs each set of evil seats by `likelihood`. The next team has `team_size` players.
    pub(super) fn update(&mut self, likelihood: impl Fn(Seats) -> f32, team_size: usize) {
        self.clean.fill(0.0);
        for (evil, weight) in &mut self.suspects {
            *weight *= likelihood(*evil);
            self.clean[self.everyone.difference(*evil).bits()] = *weight;
        }
        self.suspects.retain(|&(_, weight)| weight > 0.0);
        // A set is clean under each set of good seats that contains it, so sum over the supersets.
        for seat in self.everyone.iter() {
            for block in self.clean.chunks_exact_mut(2 << seat) {
                let (without, with) = block.split_at_mut(1 << seat);
                for (without, with) in without.iter_mut().zip(with) {
                    *without += *with;
                }
            }
        }
        self.best = [0.0; MOST_SEATS];
        for team in self.everyone.subsets(team_size) {
            for seat in team.iter() {
                self.best[seat] = self.best[seat].max(self.clean[team.bits()]);
            }
        }
    }

    /// The chance that `team` is clean, to a good player in `seat`.
    #[inline]
    pub(super) fn safety(&self, seat: usize, team: Seats) -> f32 {
        let alone = self.clean[1 << seat];
        share(self.clean[team.with(seat).bits()], alone)
    }

    /// The same, as a share of the best that this player could propose.
    #[inline]
    pub(super) fn merit(&self, seat: usize, team: Seats) -> f32 {
        share(self.clean[team.with(seat).bits()], self.best[seat])
    }

    /// The chance that `seat` is evil, to an onlooker.
    #[inline]
    pub(super) fn suspicion(&self, seat: usize) -> f32 {
        1.0 - share(self.clean[1 << seat], self.clean[0])
    }
}

#[inline]
fn share(part: f32, whole: f32) -> f32 {
    if whole > 0.0 { part / whole } else { 0.0 }
}
