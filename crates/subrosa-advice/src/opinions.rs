//! What the votes so far show of each player's temper, and of whom they like.
//!
//! People repeat themselves. With these as features, a player who always rejects, or who has taken
//! to one neighbour, gives that evidence once and not at every vote.

use subrosa_games::Seats;

use crate::MOST_SEATS;

/// About how often people vote for a team or a government that they are not in, and that they are in.
const USUAL_SUPPORT: [f32; 2] = [0.35, 0.75];
/// The share of an opinion that is left after each mission or policy.
const MEMORY: f32 = 0.7;

/// A mean that starts at 0, as if that had been seen twice.
#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    sum: f32,
    count: f32,
}

impl Mean {
    fn add(&mut self, value: f32) {
        self.sum += value;
        self.count += 1.0;
    }

    fn get(self) -> f32 {
        self.sum / (self.count + 2.0)
    }
}

/// Each vote counts as its support, 1 or 0, less what is usual.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Opinions {
    /// For each voter, from outside a team and from within it.
    temper: [[Mean; 2]; MOST_SEATS],
    custom: [Mean; 2],
    /// For each voter and each other seat, the fading sum of the votes on teams with that seat.
    liking: [[f32; MOST_SEATS]; MOST_SEATS],
    /// For each seat, the mean of the voters' liking.
    standing: [f32; MOST_SEATS],
}

impl Opinions {
    pub(crate) fn record(&mut self, voters: Seats, team: Seats, in_favour: Seats) {
        for voter in voters.iter() {
            let inside = usize::from(team.contains(voter));
            let support = f32::from(in_favour.contains(voter)) - USUAL_SUPPORT[inside];
            self.temper[voter][inside].add(support);
            self.custom[inside].add(support);
            for member in team.iter().filter(|&member| member != voter) {
                self.liking[voter][member] += support;
                self.standing[member] += support / voters.len() as f32;
            }
        }
    }

    pub(crate) fn fade(&mut self) {
        let all = self.liking.as_flattened_mut().iter_mut();
        for opinion in all.chain(&mut self.standing) {
            *opinion *= MEMORY;
        }
    }

    /// How readily `voter` has supported teams from inside them, or from outside.
    pub(crate) fn temper(&self, voter: usize, is_inside: bool) -> f32 {
        self.temper[voter][usize::from(is_inside)].get()
    }

    /// The same for the whole table.
    pub(crate) fn custom(&self, is_inside: bool) -> f32 {
        self.custom[usize::from(is_inside)].get()
    }

    pub(crate) fn liking(&self, voter: usize, seat: usize) -> f32 {
        self.liking[voter][seat]
    }

    pub(crate) fn standing(&self, seat: usize) -> f32 {
        self.standing[seat]
    }
}

/// How the others voted in one vote, as seen from one voter.
#[derive(Clone, Copy)]
pub(crate) struct Crowd {
    /// The share of the other voters in favour, less what is usual: of those outside the team, and
    /// of those within it. Where there are none it is 0.
    pub(crate) outside: f32,
    pub(crate) inside: f32,
    pub(crate) all_for: bool,
    pub(crate) all_against: bool,
    /// Whether the others' votes pass the team without this one, and whether this one decides.
    pub(crate) passes: bool,
    pub(crate) is_tied: bool,
}

impl Crowd {
    #[inline]
    pub(crate) fn new(voter: usize, voters: Seats, team: Seats, in_favour: Seats) -> Self {
        let others = voters.difference(Seats::default().with(voter));
        let backers = others.intersection(in_favour);
        let support = |group: Seats, usual: f32| match group.len() {
            0 => 0.0,
            size => group.intersection(backers).len() as f32 / size as f32 - usual,
        };
        Self {
            outside: support(others.difference(team), USUAL_SUPPORT[0]),
            inside: support(others.intersection(team), USUAL_SUPPORT[1]),
            all_for: backers == others,
            all_against: backers.is_empty(),
            passes: 2 * backers.len() > voters.len(),
            is_tied: backers.len() == voters.len() / 2,
        }
    }
}
