//! One iteration over the public tree of a proposal (the paper's Algorithms 1 and 2).
//!
//! It carries each assignment's joint probability down, and good's chance of winning under each
//! assignment back up. A seat's counterfactual values are sums of their product over a viewpoint,
//! divided by the seat's own reach, which the noise keeps above zero. Votes are public, so they
//! are deduced; fail cards are summed over for each assignment, which keeps the belief exact where
//! it does not factor by seat.
//!
//! Below a proposal, the lanes are the sixteen votes that send the team, or their complements.
//! At proposals and votes the lanes are a seat's viewpoints.

use bytemuck::{cast_slice, cast_slice_mut};

use super::Evaluator;
use super::decision::Decision;
use crate::lanes::{Lanes, WIDTH};
use crate::roles::{
    ASSIGNMENTS, GOOD, MAJORITIES, SEATS, TEAMS, VIEWS, assignments_of, holds, is_evil, members,
    view_of,
};
use crate::solution::{Strategies, TeamStrategies};
use crate::{Situation, Stage};

/// A possible assignment weighs at least this, so that a leaf's weight stays a normal float.
const LIGHTEST: f64 = 1e-9;

/// The leaves after a rejection come after those for 0, 1 and 2 fail cards.
const REJECTED: usize = 3;
const LEAF_KINDS: usize = REJECTED + 1;

/// By assignment, then team.
type Leaves = [[Lanes; TEAMS]; ASSIGNMENTS];

/// For each seat, 1 in the lanes where it approves of a team that is sent.
const APPROVES: [Lanes; SEATS] = {
    let mut approves = [Lanes::ZERO; SEATS];
    let mut place = 0;
    while place < SEATS * WIDTH {
        approves[place / WIDTH].0[place % WIDTH] =
            holds(MAJORITIES[place % WIDTH], place / WIDTH) as u8 as f32;
        place += 1;
    }
    approves
};

/// The decisions below one proposal. The first action is to approve, or to fail.
#[derive(Clone, Copy)]
struct Branch {
    votes: [Decision<2>; SEATS],
    /// By evil pair, and then its lower and higher seat.
    cards: [[Decision<2>; 2]; TEAMS],
    assassins: [Decision<GOOD>; TEAMS],
    /// The chance of each seat's vote in each lane when the team is sent, by viewpoint.
    ballots: [[Lanes; VIEWS]; SEATS],
    /// Each assignment's weight when the team is sent, and when it is rejected.
    weights: [[Lanes; 2]; ASSIGNMENTS],
}

pub(super) struct Tree {
    stage: Stage,
    leader: usize,
    belief: [f32; ASSIGNMENTS],
    noise: f32,
    proposal: Decision<TEAMS>,
    branches: Vec<Branch>,
    beliefs: Vec<Leaves>,
    wins: Vec<Leaves>,
}

/// The chance of 0, 1 and 2 fail cards.
#[inline(always)]
fn fail_card_probabilities([one, other]: [Lanes; 2]) -> [Lanes; 3] {
    let not_one = Lanes::ONE - one;
    let not_other = Lanes::ONE - other;
    [
        not_one * not_other,
        one * not_other + not_one * other,
        one * other,
    ]
}

impl Branch {
    /// The probability that each of an evil pair plays a fail card on `team`.
    #[inline(always)]
    fn failing(&self, team: u8, pair: usize, noise: f32) -> [Lanes; 2] {
        let mut probabilities = [Lanes::ZERO; 2];
        for (slot, seat) in members(pair).into_iter().enumerate() {
            if holds(team, seat) {
                probabilities[slot] = self.cards[pair][slot].probability(0, noise);
            }
        }
        probabilities
    }
}

impl Tree {
    pub(super) fn new(situation: &Situation, noise: f32) -> Self {
        let branch = Branch {
            votes: [Decision::new(); SEATS],
            cards: [[Decision::new(); 2]; TEAMS],
            assassins: [Decision::new(); TEAMS],
            ballots: [[Lanes::ZERO; VIEWS]; SEATS],
            weights: [[Lanes::ZERO; 2]; ASSIGNMENTS],
        };
        let leaves = vec![[[Lanes::ZERO; TEAMS]; ASSIGNMENTS]; LEAF_KINDS];
        Self {
            stage: situation.stage,
            leader: situation.leader,
            belief: situation.belief.0.map(|weight| {
                if weight > 0.0 {
                    weight.max(LIGHTEST) as f32
                } else {
                    0.0
                }
            }),
            noise,
            proposal: Decision::new(),
            branches: vec![branch; TEAMS],
            beliefs: leaves.clone(),
            wins: leaves,
        }
    }

    /// Updates every seat at once, and returns good's chance under each assignment before that.
    pub(super) fn iterate(
        &mut self,
        weight: f32,
        evaluator: &mut dyn Evaluator,
    ) -> [f32; ASSIGNMENTS] {
        let arch = pulp::Arch::new();
        arch.dispatch(
            #[inline(always)]
            || self.descend(),
        );
        for (kind, (beliefs, wins)) in self.beliefs.iter().zip(&mut self.wins).enumerate() {
            // Where evil has won, the chances stay 0.
            if let Some(stage) = self.stage.after((kind != REJECTED).then_some(kind)) {
                let beliefs = beliefs.as_flattened();
                let wins = wins.as_flattened_mut();
                evaluator.evaluate(
                    stage,
                    (self.leader + 1) % SEATS,
                    cast_slice(beliefs),
                    cast_slice_mut(wins),
                );
            }
        }
        arch.dispatch(
            #[inline(always)]
            || self.ascend(weight),
        )
    }

    /// Carries the belief down the current strategies, to the belief at each leaf.
    #[inline(always)]
    fn descend(&mut self) {
        for (index, (branch, &team)) in self.branches.iter_mut().zip(self.stage.teams()).enumerate()
        {
            for ((ballots, vote), approves) in
                branch.ballots.iter_mut().zip(&branch.votes).zip(APPROVES)
            {
                for (ballot, &yes) in ballots.iter_mut().zip(&vote.probability(0, self.noise).0) {
                    *ballot = approves * yes + (Lanes::ONE - approves) * (1.0 - yes);
                }
            }
            let proposed = self.proposal.probability(index, self.noise);
            let mut totals = [Lanes::ZERO; LEAF_KINDS];
            for pair in 0..TEAMS {
                let [none, one, two] =
                    fail_card_probabilities(branch.failing(team, pair, self.noise));
                for assignment in assignments_of(pair) {
                    let mut sent = Lanes::splat(
                        self.belief[assignment] * proposed.0[view_of(self.leader, assignment)],
                    );
                    let mut rejected = sent;
                    for (seat, ballots) in branch.ballots.iter().enumerate() {
                        let ballot = ballots[view_of(seat, assignment)];
                        sent = sent * ballot;
                        rejected = rejected * (Lanes::ONE - ballot);
                    }
                    branch.weights[assignment] = [sent, rejected];
                    let by_kind = [sent * none, sent * one, sent * two, rejected];
                    for (kind, weight) in by_kind.into_iter().enumerate() {
                        self.beliefs[kind][assignment][index] = weight;
                        totals[kind] += weight;
                    }
                }
            }
            for (beliefs, total) in self.beliefs.iter_mut().zip(totals) {
                let scale = Lanes::ONE.share(total, 0.0);
                for by_team in beliefs {
                    by_team[index] = by_team[index] * scale;
                }
            }
        }
    }

    /// Carries good's chance up from the leaves, and updates each decision on the way.
    #[inline(always)]
    fn ascend(&mut self, weight: f32) -> [f32; ASSIGNMENTS] {
        let mut wins = [0.0; ASSIGNMENTS];
        let mut values = [Lanes::ZERO; TEAMS];
        for (team, values) in values.iter_mut().enumerate() {
            let proposed = self.proposal.probability(team, self.noise);
            let mut outcomes = [[Lanes::ZERO; 2]; ASSIGNMENTS];
            for (pair, outcomes) in outcomes.chunks_exact_mut(GOOD).enumerate() {
                self.finish_mission(team, pair, &proposed, weight, outcomes);
            }
            self.finish_vote(team, &proposed, weight, &outcomes);
            for (assignment, [sent, rejected]) in outcomes.into_iter().enumerate() {
                let view = view_of(self.leader, assignment);
                let won = (sent + rejected).sum();
                values.0[view] += won;
                wins[assignment] += won;
            }
            *values = *values / proposed * sides(self.leader);
        }
        self.proposal
            .update(&values, Lanes::splat(weight), self.noise);
        for (win, &belief) in wins.iter_mut().zip(&self.belief) {
            *win = if belief > 0.0 { *win / belief } else { 0.0 };
        }
        wins
    }

    /// Learns one evil pair's cards and assassination. For each of its three assignments, it sets
    /// the joint probability that good wins with the team sent, and with it rejected.
    #[inline(always)]
    fn finish_mission(
        &mut self,
        team: usize,
        pair: usize,
        proposed: &Lanes,
        weight: f32,
        outcomes: &mut [[Lanes; 2]],
    ) {
        let branch = &mut self.branches[team];
        let noise = self.noise;
        let seats = self.stage.teams()[team];
        let failing = branch.failing(seats, pair, noise);
        let card_probabilities = fail_card_probabilities(failing);
        let mut reach = [Lanes::ZERO; 2];
        for (reach, seat) in reach.iter_mut().zip(members(pair)) {
            let view = 1 + pair;
            let proposing = if seat == self.leader {
                proposed.0[view]
            } else {
                1.0
            };
            *reach = branch.ballots[seat][view] * proposing;
        }
        if self.stage.may_end_in_assassination() {
            let assassin = &mut branch.assassins[pair];
            let together = reach[0] * reach[1];
            let mut hits = [Lanes::ZERO; GOOD];
            for (target, hit) in hits.iter_mut().enumerate() {
                let assignment = assignments_of(pair).start + target;
                self.wins[0][assignment][team] = Lanes::ONE - assassin.probability(target, noise);
                *hit = branch.weights[assignment][0] / together;
            }
            assassin.update(&hits, together * card_probabilities[0] * weight, noise);
        }
        // Good's weighted chance by the number of fail cards.
        let mut by_cards = [Lanes::ZERO; 3];
        for (assignment, outcome) in assignments_of(pair).zip(outcomes) {
            let [sent, rejected] = branch.weights[assignment];
            outcome[1] = rejected * self.wins[REJECTED][assignment][team];
            for (cards, total) in by_cards.iter_mut().enumerate() {
                let won = sent * self.wins[cards][assignment][team];
                *total += won;
                outcome[0] += won * card_probabilities[cards];
            }
        }
        for (slot, seat) in members(pair).into_iter().enumerate() {
            if holds(seats, seat) {
                let other = failing[1 - slot];
                let gain = (Lanes::ONE - other) * (by_cards[0] - by_cards[1])
                    + other * (by_cards[1] - by_cards[2]);
                branch.cards[pair][slot].update(
                    &[gain / reach[slot], Lanes::ZERO],
                    reach[slot] * weight,
                    noise,
                );
            }
        }
    }

    /// Learns every seat's vote on one team, from the `outcomes` of its missions.
    #[inline(always)]
    fn finish_vote(
        &mut self,
        team: usize,
        proposed: &Lanes,
        weight: f32,
        outcomes: &[[Lanes; 2]; ASSIGNMENTS],
    ) {
        let branch = &mut self.branches[team];
        for (seat, (vote, approves)) in branch.votes.iter_mut().zip(APPROVES).enumerate() {
            let mut by_view = [[Lanes::ZERO; 2]; VIEWS];
            for (assignment, outcome) in outcomes.iter().enumerate() {
                let totals = &mut by_view[view_of(seat, assignment)];
                *totals = [totals[0] + outcome[0], totals[1] + outcome[1]];
            }
            // A lane's vote is flipped between its sent and its rejected half.
            let signs = approves * 2.0 - 1.0;
            let mut gains = Lanes::ZERO;
            for ((gain, &[sent, rejected]), &ballot) in
                gains.0.iter_mut().zip(&by_view).zip(&branch.ballots[seat])
            {
                *gain = ((sent / ballot - rejected / (Lanes::ONE - ballot)) * signs).sum();
            }
            let reach = if seat == self.leader {
                *proposed
            } else {
                Lanes::ONE
            };
            vote.update(
                &[gains / reach * sides(seat), Lanes::ZERO],
                reach * weight,
                self.noise,
            );
        }
    }

    /// Good's chance under each assignment if every seat plays its average strategy.
    pub(super) fn wins_under_average(
        mut self,
        evaluator: &mut dyn Evaluator,
    ) -> [f32; ASSIGNMENTS] {
        self.proposal.adopt_average(self.noise);
        for branch in &mut self.branches {
            for decision in branch
                .votes
                .iter_mut()
                .chain(branch.cards.as_flattened_mut())
            {
                decision.adopt_average(self.noise);
            }
            for assassin in &mut branch.assassins {
                assassin.adopt_average(self.noise);
            }
        }
        self.iterate(0.0, evaluator)
    }

    pub(super) fn average(&self) -> Strategies {
        let team = |branch: &Branch| TeamStrategies {
            approve: branch.votes.each_ref().map(|vote| vote.average()[0]),
            fail: branch
                .cards
                .each_ref()
                .map(|cards| cards.each_ref().map(|card| card.average()[0])),
            assassinate: branch.assassins.each_ref().map(Decision::average),
        };
        Strategies {
            propose: self.proposal.average(),
            teams: self.branches.iter().map(team).collect(),
        }
    }
}

/// By viewpoint, 1 where `seat` is good and -1 where it is evil.
#[inline(always)]
fn sides(seat: usize) -> Lanes {
    let mut sides = Lanes::ONE;
    for (view, side) in sides.0.iter_mut().enumerate().take(VIEWS) {
        *side = if is_evil(seat, view) { -1.0 } else { 1.0 };
    }
    sides
}
