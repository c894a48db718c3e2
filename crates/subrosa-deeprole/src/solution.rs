//! The average strategies of one proposal, and the belief that follows from them.

use subrosa_games::Seats;

use crate::lanes::Lanes;
use crate::roles::{
    ASSIGNMENTS, GOOD, MAJORITIES, SEATS, TEAMS, assignments_of, is_evil, members, pair_of,
    position, seats_of,
};
use crate::{Assignment, Belief, Situation, Stage, Viewpoint};

/// The least weight of a possible assignment, so that a long game of surprises cannot round the
/// truth away.
pub(crate) const LEAST_BELIEF: f64 = 1e-250;

/// Every seat's average strategy, in the same lanes as the solver's decisions.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Strategies {
    pub(crate) propose: [Lanes; TEAMS],
    pub(crate) teams: Vec<TeamStrategies>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TeamStrategies {
    pub(crate) approve: [Lanes; SEATS],
    pub(crate) fail: [[Lanes; 2]; TEAMS],
    pub(crate) assassinate: [[Lanes; GOOD]; TEAMS],
}

/// What the table has seen of one proposal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Proposal {
    pub(crate) team: Seats,
    pub(crate) approvals: Option<Seats>,
    pub(crate) fails: Option<usize>,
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

    /// Every way in which a proposal at `stage` can end.
    pub(crate) fn all(stage: Stage) -> impl Iterator<Item = Self> {
        stage.teams().iter().flat_map(|&team| {
            let proposed = Self::new(seats_of(team));
            MAJORITIES.into_iter().flat_map(move |majority| {
                let sent = proposed.approvals(seats_of(majority));
                let rejected = proposed.approvals(seats_of(!majority));
                [sent.fails(0), sent.fails(1), sent.fails(2), rejected]
            })
        })
    }

    /// The stage that follows `stage`, if this is complete and there is another proposal.
    pub(crate) fn stage_after(&self, stage: Stage) -> Option<Stage> {
        let is_sent = 2 * self.approvals?.len() > SEATS;
        stage.after(if is_sent { Some(self.fails?) } else { None })
    }

    /// The probability of all that was seen under `assignment`, given each viewpoint's chance of
    /// proposing this team, of approving it and of playing a fail card.
    pub(crate) fn likelihood(
        &self,
        assignment: Assignment,
        leader: usize,
        proposing: impl Fn(Viewpoint) -> Option<f64>,
        approval: impl Fn(Viewpoint) -> Option<f64>,
        sabotage: impl Fn(Viewpoint) -> Option<f64>,
    ) -> Option<f64> {
        let mut chance = proposing(assignment.viewpoint(leader)?)?;
        if let Some(approvals) = self.approvals {
            if !approvals.difference(Seats::all(SEATS)).is_empty() {
                return None;
            }
            for seat in 0..SEATS {
                let approval = approval(assignment.viewpoint(seat)?)?;
                chance *= if approvals.contains(seat) {
                    approval
                } else {
                    1.0 - approval
                };
            }
        }
        if let Some(fails) = self.fails {
            let evil = members(pair_of(assignment.0));
            let [one, other] = evil.map(|seat| sabotage(assignment.viewpoint(seat)?));
            chance *= fail_cards(one?, other?).get(fails)?;
        }
        Some(chance)
    }

    /// The lane of its vote, if that sent the team.
    fn majority(&self) -> Option<usize> {
        position(&MAJORITIES, self.approvals?)
    }
}

/// A solved proposal. Its probabilities include the solver's noise.
///
/// A question that the rules do not raise, such as a team of the wrong size, is answered with
/// `None`.
///
/// ```
/// use subrosa_deeprole::{Networks, Proposal, Situation, Solver};
///
/// let solution = Solver::default().solve(&Situation::opening(), &mut Networks::built_in());
/// // Seats 0 and 1 are sent by everyone, and both play a fail card.
/// let seats = |seats: std::ops::Range<usize>| seats.collect();
/// let proposal = Proposal::new(seats(0..2)).approvals(seats(0..5)).fails(2);
/// let next = solution.next(proposal).unwrap();
/// assert_eq!(next.stage().to_string(), "0-1-0");
/// assert_eq!(next.belief().evil(4), 0.0);
/// ```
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
        let teams = self.situation.stage.teams();
        let entry = |team: usize| {
            let probability = self.strategies.propose[team].0[leader.view];
            (seats_of(teams[team]), probability.into())
        };
        (leader.seat == self.situation.leader).then(|| std::array::from_fn(entry))
    }

    /// The chance that a seat approves.
    pub fn approval(&self, voter: Viewpoint, proposal: Proposal) -> Option<f64> {
        Some(self.strategies.teams[self.team(proposal)?].approve[voter.seat].0[voter.view].into())
    }

    /// The chance that a seat plays a fail card, after a vote that sent the team.
    pub fn sabotage(&self, player: Viewpoint, proposal: Proposal) -> Option<f64> {
        let team = &self.strategies.teams[self.team(proposal)?];
        let lane = proposal.majority()?;
        if !is_evil(player.seat, player.view) || !proposal.team.contains(player.seat) {
            return Some(0.0);
        }
        let pair = player.view - 1;
        let member = usize::from(members(pair)[1] == player.seat);
        Some(team.fail[pair][member].0[lane].into())
    }

    /// Each good seat, and the chance that an evil one names it if this mission is the third
    /// success.
    pub fn assassination(
        &self,
        assassin: Viewpoint,
        proposal: Proposal,
    ) -> Option<[(usize, f64); 3]> {
        let team = &self.strategies.teams[self.team(proposal)?];
        let lane = proposal.majority()?;
        if !is_evil(assassin.seat, assassin.view)
            || !self.situation.stage.may_end_in_assassination()
        {
            return None;
        }
        let pair = assassin.view - 1;
        Some(std::array::from_fn(|target| {
            let seat = Assignment(assignments_of(pair).start + target).merlin();
            (seat, team.assassinate[pair][target].0[lane].into())
        }))
    }

    /// The public belief after `proposal`, by Bayes' rule, unless that could not happen.
    pub fn belief_after(&self, proposal: Proposal) -> Option<Belief> {
        let mut weights = [0.0; ASSIGNMENTS];
        for (assignment, weight) in Assignment::all().zip(&mut weights) {
            let prior = self.situation.belief.probability(assignment);
            let likelihood = self.likelihood(assignment, proposal)?;
            if prior > 0.0 && likelihood > 0.0 {
                *weight = (prior * likelihood).max(LEAST_BELIEF);
            }
        }
        Belief::new(|assignment| weights[assignment.0]).ok()
    }

    /// The situation at the next proposal, if `proposal` is complete and there is one.
    pub fn next(&self, proposal: Proposal) -> Option<Situation> {
        Some(Situation {
            stage: proposal.stage_after(self.situation.stage)?,
            leader: (self.situation.leader + 1) % SEATS,
            belief: self.belief_after(proposal)?,
        })
    }

    /// The chance that the leader proposes that team, if this is the index of their viewpoint.
    pub(crate) fn proposing(&self, view: usize, proposal: Proposal) -> Option<f64> {
        Some(self.strategies.propose[self.team(proposal)?].0[view].into())
    }

    fn team(&self, proposal: Proposal) -> Option<usize> {
        position(self.situation.stage.teams(), proposal.team)
    }

    /// The probability of all that was seen of `proposal`, under one assignment.
    pub(crate) fn likelihood(&self, assignment: Assignment, proposal: Proposal) -> Option<f64> {
        proposal.likelihood(
            assignment,
            self.situation.leader,
            |leader| self.proposing(leader.view, proposal),
            |voter| self.approval(voter, proposal),
            |player| self.sabotage(player, proposal),
        )
    }
}

/// The chance of 0, 1 and 2 fail cards, from each evil player's chance of playing one.
pub(crate) fn fail_cards(one: f64, other: f64) -> [f64; 3] {
    [
        (1.0 - one) * (1.0 - other),
        one * (1.0 - other) + (1.0 - one) * other,
        one * other,
    ]
}
