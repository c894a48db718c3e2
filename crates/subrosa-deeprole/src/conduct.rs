//! How the agent moves at a solved proposal.

use crate::reading::Reading;
use crate::roles::{GOOD, TEAMS, is_evil};
use crate::{Proposal, Solution, Viewpoint};

/// The Assassin leaves the solution for a seat that is likelier to be Merlin by this much.
const CLEAR_LEAD: f64 = 0.05;

/// A simple way for one side to leave the solution. In an equilibrium none would gain, so what one
/// gains is a lower bound on the agent's exploitability.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SimpleDeviation {
    /// Evil seats propose and vote as a servant would, and fail every mission that they are on.
    EvilAsServant,
    /// Evil seats fail every mission that they are on.
    AlwaysFail,
    /// Merlin proposes and votes as a servant would.
    MerlinAsServant,
}

/// A solution without its noise, and with any deviation.
#[derive(Clone, Copy)]
pub(crate) struct Conduct<'s> {
    pub(crate) solution: &'s Solution,
    pub(crate) deviation: Option<SimpleDeviation>,
}

impl Conduct<'_> {
    /// The chance that the leader proposes the team of `proposal`.
    pub(crate) fn proposing(self, leader: Viewpoint, proposal: Proposal) -> Option<f64> {
        let solved = self.solution.proposing(self.shown(leader).view, proposal)?;
        Some(self.without_noise(solved, TEAMS))
    }

    pub(crate) fn approval(self, voter: Viewpoint, proposal: Proposal) -> Option<f64> {
        let solved = self.solution.approval(self.shown(voter), proposal)?;
        Some(self.without_noise(solved, 2))
    }

    pub(crate) fn sabotage(self, player: Viewpoint, proposal: Proposal) -> Option<f64> {
        let solved = self.solution.sabotage(player, proposal)?;
        Some(match self.deviation {
            // The noise leaves a chance to every seat that can fail the mission.
            Some(SimpleDeviation::EvilAsServant | SimpleDeviation::AlwaysFail) => {
                f64::from(solved > 0.0)
            }
            _ => self.without_noise(solved, 2),
        })
    }

    /// Each good seat, and the chance of naming it. `reading` has taken in all of `proposal`.
    ///
    /// The solution takes the last proposal's moves for a solver's, so the reading overrules it
    /// where they clearly differ.
    pub(crate) fn assassination(
        self,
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

    /// The viewpoint whose proposals and votes a seat makes.
    fn shown(self, viewpoint: Viewpoint) -> Viewpoint {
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
    fn without_noise(self, probability: f64, actions: usize) -> f64 {
        let noise = self.solution.noise;
        if noise < 1.0 {
            ((probability - noise / actions as f64) / (1.0 - noise)).clamp(0.0, 1.0)
        } else {
            probability
        }
    }
}
