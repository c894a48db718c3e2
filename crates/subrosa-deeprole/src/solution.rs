//! The average strategies of one proposal, and the belief that follows from them.

use subrosa_games::Seats;

use crate::lanes::Lanes;
use crate::roles::{
    ASSIGNMENTS, MAJORITIES, SEATS, TEAMS, is_evil, members, position, seats_of, view_of,
};
use crate::{Assignment, Belief, Situation, Viewpoint};

/// Laid out as the solver's decisions are.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Strategies {
    pub(crate) propose: [Lanes; TEAMS],
    pub(crate) teams: Vec<TeamStrategies>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TeamStrategies {
    pub(crate) approve: [Lanes; SEATS],
    pub(crate) fail: [[Lanes; 2]; TEAMS],
    pub(crate) assassinate: [[Lanes; 3]; TEAMS],
}

/// What the table has seen of one proposal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Proposal {
    team: Seats,
    approvals: Option<Seats>,
    fails: Option<usize>,
}

impl Proposal {
    /// This team was proposed.
    pub fn new(team: Seats) -> Self {
        Self {
            team,
            approvals: None,
            fails: None,
        }
    }

    /// These seats then approved.
    pub fn approvals(self, approvals: Seats) -> Self {
        Self {
            approvals: Some(approvals),
            ..self
        }
    }

    /// The mission then had so many fail cards.
    pub fn fails(self, fails: usize) -> Self {
        Self {
            fails: Some(fails),
            ..self
        }
    }

    /// The lane of its vote, if that sent the team.
    fn majority(&self) -> Option<usize> {
        position(&MAJORITIES, self.approvals?)
    }
}

/// A solved proposal. Its probabilities include the solver's noise.
///
/// A question that the rules do not raise, such as a team of the wrong size, is answered with `None`.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub(crate) situation: Situation,
    pub(crate) noise: f64,
    pub(crate) wins: [f64; ASSIGNMENTS],
    pub(crate) strategies: Strategies,
}

impl Solution {
    /// What was solved.
    pub fn situation(&self) -> &Situation {
        &self.situation
    }

    /// Good's chance of winning.
    pub fn wins(&self) -> f64 {
        self.wins
            .iter()
            .zip(self.situation.belief.0)
            .map(|(win, belief)| win * belief)
            .sum()
    }

    /// Good's chance under one assignment, if the belief allows it.
    pub fn wins_given(&self, assignment: Assignment) -> Option<f64> {
        (self.situation.belief.probability(assignment) > 0.0).then(|| self.wins[assignment.0])
    }

    /// Each team, and the chance that the leader proposes it.
    pub fn proposals(&self, leader: Viewpoint) -> Option<[(Seats, f64); TEAMS]> {
        let odds = |team: usize| {
            (
                seats_of(self.situation.stage.teams()[team]),
                self.strategies.propose[team].0[leader.view].into(),
            )
        };
        (leader.seat == self.situation.leader).then(|| std::array::from_fn(odds))
    }

    /// The chance that a seat approves.
    pub fn approval(&self, voter: Viewpoint, proposal: Proposal) -> Option<f64> {
        Some(self.strategies.teams[self.team(proposal)?].approve[voter.seat].0[voter.view].into())
    }

    /// The chance that a seat plays a fail card, after a vote that sent the team.
    pub fn sabotage(&self, Viewpoint { seat, view }: Viewpoint, proposal: Proposal) -> Option<f64> {
        let team = &self.strategies.teams[self.team(proposal)?];
        let lane = proposal.majority()?;
        let can_fail = is_evil(seat, view) && proposal.team.contains(seat);
        Some(if can_fail {
            team.fail[view - 1][usize::from(members(view - 1)[1] == seat)].0[lane].into()
        } else {
            0.0
        })
    }

    /// Each good seat, and the chance that an evil one names it if this mission is the third success.
    pub fn assassination(
        &self,
        Viewpoint { seat, view }: Viewpoint,
        proposal: Proposal,
    ) -> Option<[(usize, f64); 3]> {
        let team = &self.strategies.teams[self.team(proposal)?];
        let lane = proposal.majority()?;
        let odds = |target: usize| {
            (
                Assignment(3 * (view - 1) + target).merlin(),
                team.assassinate[view - 1][target].0[lane].into(),
            )
        };
        (is_evil(seat, view) && self.situation.stage.successes() == 2)
            .then(|| std::array::from_fn(odds))
    }

    /// The public belief after `proposal`, by Bayes' rule, unless that could not happen.
    pub fn belief_after(&self, proposal: Proposal) -> Option<Belief> {
        let chances: Vec<f64> = Assignment::all()
            .map(|assignment| self.chance(assignment, proposal))
            .collect::<Option<_>>()?;
        let weight = |assignment: Assignment| match self.situation.belief.probability(assignment) {
            // A long game of surprises must not round the truth away.
            before if before > 0.0 && chances[assignment.0] > 0.0 => {
                (before * chances[assignment.0]).max(1e-250)
            }
            _ => 0.0,
        };
        Belief::new(weight).ok()
    }

    /// The situation at the next proposal, if `proposal` is complete and there is one.
    pub fn next(&self, proposal: Proposal) -> Option<Situation> {
        let cards = if proposal.approvals?.len() > 2 {
            Some(proposal.fails?)
        } else {
            None
        };
        Some(Situation {
            stage: self.situation.stage.after(cards)?,
            leader: (self.situation.leader + 1) % SEATS,
            belief: self.belief_after(proposal)?,
        })
    }

    fn team(&self, proposal: Proposal) -> Option<usize> {
        position(self.situation.stage.teams(), proposal.team)
    }

    fn chance(&self, assignment: Assignment, proposal: Proposal) -> Option<f64> {
        let viewpoint = |seat| Viewpoint {
            seat,
            view: view_of(seat, assignment.0),
        };
        let mut chance = f64::from(
            self.strategies.propose[self.team(proposal)?].0[viewpoint(self.situation.leader).view],
        );
        if let Some(approvals) = proposal.approvals {
            approvals
                .difference(Seats::all(SEATS))
                .is_empty()
                .then_some(())?;
            for seat in 0..SEATS {
                let approval = self.approval(viewpoint(seat), proposal)?;
                chance *= if approvals.contains(seat) {
                    approval
                } else {
                    1.0 - approval
                };
            }
        }
        if let Some(fails) = proposal.fails {
            let [one, other] =
                members(assignment.0 / 3).map(|seat| self.sabotage(viewpoint(seat), proposal));
            let (one, other) = one.zip(other)?;
            chance *= [
                (1.0 - one) * (1.0 - other),
                one * (1.0 - other) + (1.0 - one) * other,
                one * other,
            ]
            .get(fails)?;
        }
        Some(chance)
    }
}
