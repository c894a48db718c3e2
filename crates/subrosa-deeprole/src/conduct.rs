//! How the agent moves at a solved proposal.
//!
//! The solution hides what a seat knows, which pays only at a table that reads its moves. So where
//! the other seats have shown themselves naive, Merlin and evil leave it. That takes a naive seat on
//! their own side, so the other side cannot bring it about by pretending.

use subrosa_games::Seats;

use crate::reading::Reading;
use crate::roles::{
    GOOD, PAIRS, SEATS, TEAMS, VIEWS, assignments_of, is_evil, members, seats_of, view_of,
};
use crate::{Proposal, Solution, Viewpoint};

/// An evil seat stops counting on the assassination when its partner is this likely to be naive.
const NAIVE_PARTNER: f64 = 0.3;
/// A seat plays openly when it expects more than this many of the four others to be naive.
const NAIVE_SEATS: f64 = 2.3;
/// The Assassin leaves the solution for a seat that is likelier to be Merlin by this much.
const CLEAR_LEAD: f64 = 0.05;

/// A simple way for one side to leave the solution. In an equilibrium none would gain, so what one
/// gains is a lower bound on the agent's exploitability.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub enum SimpleDeviation {
    /// Evil seats propose and vote as a servant would, and fail every mission that they are on.
    EvilAsServant,
    /// Evil seats fail every mission that they are on.
    AlwaysFail,
    /// Merlin proposes and votes as a servant would.
    MerlinAsServant,
}

/// How a seat that knows the evil pair plays.
#[derive(Clone, Copy, PartialEq)]
enum Manner {
    Solved,
    /// It fails every mission that it is on.
    Failing,
    /// It does that too, and backs just the teams that suit its side.
    Open,
}

/// A solution without its noise, and with each seat's departures from it.
pub(crate) struct Conduct<'s> {
    pub(crate) solution: &'s Solution,
    deviation: Option<SimpleDeviation>,
    /// By seat and viewpoint.
    manners: [[Manner; VIEWS]; SEATS],
}

impl Manner {
    fn of(viewpoint: Viewpoint, solution: &Solution, reading: &Reading) -> Self {
        let Some(pair) = viewpoint.view.checked_sub(1) else {
            return Self::Solved;
        };
        let belief = &solution.situation.belief.0;
        let fitting = assignments_of(pair)
            .filter(|&assignment| view_of(viewpoint.seat, assignment) == viewpoint.view);
        let total: f64 = fitting.clone().map(|assignment| belief[assignment]).sum();
        let chance_naive = |seat: usize| {
            let weighted = fitting.clone().map(|assignment| {
                belief[assignment] * reading.chance_naive(seat, view_of(seat, assignment))
            });
            weighted.sum::<f64>() / total.max(f64::MIN_POSITIVE)
        };
        let is_other = |&seat: &usize| seat != viewpoint.seat;
        let is_evil = is_evil(viewpoint.seat, viewpoint.view);
        let mut partners = members(pair).into_iter().filter(is_other);
        if is_evil && partners.any(|partner| chance_naive(partner) <= NAIVE_PARTNER) {
            Self::Solved
        } else if (0..SEATS).filter(is_other).map(chance_naive).sum::<f64>() > NAIVE_SEATS {
            Self::Open
        } else if is_evil {
            Self::Failing
        } else {
            Self::Solved
        }
    }
}

impl<'s> Conduct<'s> {
    /// `reading` is that at the start of the proposal.
    pub(crate) fn new(
        solution: &'s Solution,
        reading: &Reading,
        deviation: Option<SimpleDeviation>,
    ) -> Self {
        let manners = std::array::from_fn(|seat| {
            std::array::from_fn(|view| Manner::of(Viewpoint { seat, view }, solution, reading))
        });
        Self {
            solution,
            deviation,
            manners,
        }
    }

    /// The chance that the leader proposes the team of `proposal`.
    pub(crate) fn proposing(&self, leader: Viewpoint, proposal: Proposal) -> Option<f64> {
        let leader = self.shown(leader);
        let solved = self.solution.proposing(leader.view, proposal)?;
        if self.manner(leader) != Manner::Open {
            return Some(self.without_noise(solved, TEAMS));
        }
        let teams = self.solution.situation.stage.teams().iter();
        let suiting = teams.filter(|&&team| suits(seats_of(team), leader));
        Some(f64::from(suits(proposal.team, leader)) / suiting.count() as f64)
    }

    pub(crate) fn approval(&self, voter: Viewpoint, proposal: Proposal) -> Option<f64> {
        let voter = self.shown(voter);
        let solved = self.solution.approval(voter, proposal)?;
        if self.manner(voter) != Manner::Open {
            return Some(self.without_noise(solved, 2));
        }
        // Evil wins if the last proposal is rejected.
        Some(f64::from(match self.solution.situation.stage.after(None) {
            Some(_) => suits(proposal.team, voter),
            None => !is_evil(voter.seat, voter.view),
        }))
    }

    pub(crate) fn sabotage(&self, player: Viewpoint, proposal: Proposal) -> Option<f64> {
        let solved = self.solution.sabotage(player, proposal)?;
        let always_fails = matches!(
            self.deviation,
            Some(SimpleDeviation::EvilAsServant | SimpleDeviation::AlwaysFail)
        );
        Some(if always_fails || self.manner(player) != Manner::Solved {
            // The noise leaves a chance to every seat that can fail the mission.
            f64::from(solved > 0.0)
        } else {
            self.without_noise(solved, 2)
        })
    }

    /// Each good seat, and the chance of naming it. `reading` has taken in all of `proposal`.
    ///
    /// The solution takes the last proposal's moves for a solver's, so the reading overrules it
    /// where they clearly differ.
    pub(crate) fn assassination(
        &self,
        assassin: Viewpoint,
        proposal: Proposal,
        reading: &Reading,
    ) -> Option<[(usize, f64); GOOD]> {
        let solved = self.solution.assassination(assassin, proposal)?;
        let targets = solved.map(|(seat, chance)| (seat, self.without_noise(chance, GOOD)));
        let belief = reading.belief()?.given(assassin)?;
        let hits = targets.map(|(seat, chance)| chance * belief.merlin(seat));
        let seats = targets.into_iter().map(|(seat, _)| seat);
        let likeliest = seats.max_by(|&a, &b| belief.merlin(a).total_cmp(&belief.merlin(b)))?;
        let lead = belief.merlin(likeliest) - hits.iter().sum::<f64>();
        if reading.has_doubt() && lead > CLEAR_LEAD {
            return Some(targets.map(|(seat, _)| (seat, f64::from(seat == likeliest))));
        }
        Some(targets)
    }

    fn manner(&self, viewpoint: Viewpoint) -> Manner {
        self.manners[viewpoint.seat][viewpoint.view]
    }

    /// The viewpoint whose proposals and votes a seat makes.
    fn shown(&self, viewpoint: Viewpoint) -> Viewpoint {
        let is_evil = is_evil(viewpoint.seat, viewpoint.view);
        match (self.deviation, is_evil) {
            (Some(SimpleDeviation::EvilAsServant), true)
            | (Some(SimpleDeviation::MerlinAsServant), false) => Viewpoint {
                view: 0,
                ..viewpoint
            },
            _ => viewpoint,
        }
    }

    /// The probability of one of so many `actions`, with the uniform share taken out.
    fn without_noise(&self, probability: f64, actions: usize) -> f64 {
        let noise = self.solution.noise;
        if noise < 1.0 {
            ((probability - noise / actions as f64) / (1.0 - noise)).clamp(0.0, 1.0)
        } else {
            probability
        }
    }
}

/// Whether `team` is clean and the seat is Merlin, or it is not and the seat is evil.
fn suits(team: Seats, knower: Viewpoint) -> bool {
    let evil = seats_of(PAIRS[knower.view - 1]);
    team.intersection(evil).is_empty() != evil.contains(knower.seat)
}
