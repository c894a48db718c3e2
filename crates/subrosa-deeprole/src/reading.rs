//! The public belief, when a seat may be another kind of player.
//!
//! Each seat is of one [`Kind`] for the whole game, and nobody is told which. The belief is the
//! posterior over assignments with the kinds summed out. So a move that the solver would hardly make
//! counts mostly against the seat's being a solver, and a seat that goes on like that is read by the
//! kind that fits it.
//!
//! Given an assignment, proposals and votes factor by seat. Only the number of fail cards ties the
//! two evil seats together, so it has a table for each pair.

use subrosa_games::Seats;

use crate::roles::{
    ASSIGNMENTS, GOOD, PAIRS, SEATS, TEAMS, VIEWS, is_evil, members, pair_of, seats_of, view_of,
};
use crate::solution::{LEAST_BELIEF, fail_cards};
use crate::{Belief, Proposal, Situation, Solution, Stage, Viewpoint};

/// A way of playing.
#[derive(Clone, Copy)]
enum Kind {
    /// It follows the solution.
    Solver,
    /// It proposes and votes as the solution's servant does, whatever it knows, and fails missions.
    Mimic,
    /// It takes one of the evil pairs that logic allows for the truth. When good it backs just the
    /// teams and leaders that are then clean, and when evil just the others. It fails missions.
    Logician,
    /// It picks every move uniformly.
    Erratic,
}

const KINDS: [Kind; 4] = [Kind::Solver, Kind::Mimic, Kind::Logician, Kind::Erratic];
/// The share of uniform play in the kinds that follow a rule.
const SLIP: f64 = 0.05;

type ByKind<T> = [T; KINDS.len()];

/// What a game's finished proposals say of each seat.
#[derive(Clone)]
pub(crate) struct Reading {
    /// By seat and viewpoint, each kind's prior times the likelihood of the seat's proposals and
    /// votes.
    moves: [[ByKind<f64>; VIEWS]; SEATS],
    /// By evil pair and the kinds of its two seats, the likelihood of the fail cards.
    cards: [ByKind<ByKind<f64>>; TEAMS],
}

impl Reading {
    /// The start of a game, in which each seat is other than a solver with probability `doubt`.
    pub(crate) fn new(doubt: f64) -> Self {
        let prior = KINDS.map(|kind| match kind {
            Kind::Solver => 1.0 - doubt,
            _ => doubt / (KINDS.len() - 1) as f64,
        });
        Self {
            moves: [[prior; VIEWS]; SEATS],
            cards: [[[1.0; KINDS.len()]; KINDS.len()]; TEAMS],
        }
    }

    /// The reading after as much of `proposal` as has been seen, unless the rules forbid that.
    pub(crate) fn after(&self, solution: &Solution, proposal: Proposal) -> Option<Self> {
        let mut next = self.clone();
        for (seat, views) in next.moves.iter_mut().enumerate() {
            for (view, weights) in views.iter_mut().enumerate() {
                let viewpoint = Viewpoint { seat, view };
                for (weight, kind) in weights.iter_mut().zip(KINDS) {
                    *weight *= self.likelihood(kind, viewpoint, solution, proposal)?;
                }
            }
            // Only the ratios within a seat matter, and this keeps them in range.
            let weights = views.as_flattened_mut();
            let largest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            weights.iter_mut().for_each(|weight| *weight /= largest);
        }
        let Some(fails) = proposal.fails else {
            return Some(next);
        };
        for (pair, table) in next.cards.iter_mut().enumerate() {
            let view = 1 + pair;
            let [one, other] = members(pair).map(|seat| Viewpoint { seat, view });
            for (row, one_kind) in table.iter_mut().zip(KINDS) {
                for (weight, other_kind) in row.iter_mut().zip(KINDS) {
                    let one = one_kind.sabotage(one, solution, proposal)?;
                    let other = other_kind.sabotage(other, solution, proposal)?;
                    *weight *= fail_cards(one, other).get(fails)?;
                }
            }
        }
        Some(next)
    }

    /// The belief, unless no assignment fits the fail cards.
    pub(crate) fn belief(&self) -> Option<Belief> {
        let weights: [f64; ASSIGNMENTS] = std::array::from_fn(|assignment| {
            let pair = pair_of(assignment);
            if !self.is_possible(pair) {
                return 0.0;
            }
            let moves = |seat: usize| &self.moves[seat][view_of(seat, assignment)];
            let [one, other] = members(pair).map(moves);
            let mut weight = 0.0;
            for (row, one) in self.cards[pair].iter().zip(one) {
                let by_other = row.iter().zip(other).map(|(cards, other)| cards * other);
                weight += one * by_other.sum::<f64>();
            }
            for seat in seats_of(!PAIRS[pair]).iter() {
                weight *= moves(seat).iter().sum::<f64>();
            }
            weight.max(LEAST_BELIEF)
        });
        Belief::new(|assignment| weights[assignment.0]).ok()
    }

    /// The situation that follows `solution`'s, if this reading has taken in all of `proposal` and
    /// there is another.
    pub(crate) fn next(&self, solution: &Solution, proposal: Proposal) -> Option<Situation> {
        Some(Situation {
            stage: proposal.stage_after(solution.situation.stage)?,
            leader: (solution.situation.leader + 1) % SEATS,
            belief: self.belief()?,
        })
    }

    /// The chance that a seat goes by logic alone or moves at random, if this is its viewpoint. The
    /// fail cards are left out.
    pub(crate) fn chance_naive(&self, seat: usize, view: usize) -> f64 {
        let weights = self.moves[seat][view];
        let naive = weights[Kind::Logician as usize] + weights[Kind::Erratic as usize];
        naive / weights.iter().sum::<f64>().max(f64::MIN_POSITIVE)
    }

    /// Whether any seat may be other than a solver.
    pub(crate) fn has_doubt(&self) -> bool {
        self.moves[0][0][Kind::Erratic as usize] > 0.0
    }

    /// Whether this evil pair could have played all the fail cards.
    fn is_possible(&self, pair: usize) -> bool {
        self.cards[pair][Kind::Erratic as usize][Kind::Erratic as usize] > 0.0
    }

    /// The chance that a seat of this `kind` does its part of `proposal`, but for the cards.
    fn likelihood(
        &self,
        kind: Kind,
        mut viewpoint: Viewpoint,
        solution: &Solution,
        proposal: Proposal,
    ) -> Option<f64> {
        let Situation { stage, leader, .. } = solution.situation;
        let uniform = [1.0 / TEAMS as f64, 0.5];
        if matches!(kind, Kind::Mimic) {
            viewpoint.view = 0;
        }
        let [proposes, approves] = match kind {
            Kind::Solver | Kind::Mimic => [
                solution.proposing(viewpoint.view, proposal)?,
                solution.approval(viewpoint, proposal)?,
            ],
            Kind::Logician => {
                let by_logic = self.by_logic(viewpoint, stage, leader, proposal.team);
                [0, 1].map(|part| (1.0 - SLIP) * by_logic[part] + SLIP * uniform[part])
            }
            Kind::Erratic => uniform,
        };
        let vote = match proposal.approvals {
            Some(approvals) if approvals.contains(viewpoint.seat) => approves,
            Some(_) => 1.0 - approves,
            None => 1.0,
        };
        Some(if viewpoint.seat == leader {
            proposes * vote
        } else {
            vote
        })
    }

    /// A [`Kind::Logician`]'s chance of proposing `team`, and of approving it.
    fn by_logic(&self, viewpoint: Viewpoint, stage: Stage, leader: usize, team: Seats) -> [f64; 2] {
        let is_suspected = |&pair: &usize| match viewpoint.view {
            0 => self.is_possible(pair) && !members(pair).contains(&viewpoint.seat),
            view => view == 1 + pair,
        };
        let suspects = (0..TEAMS).filter(is_suspected);
        let share_clean = |seats: Seats| {
            let is_clean = |&pair: &usize| seats_of(PAIRS[pair]).intersection(seats).is_empty();
            suspects.clone().filter(is_clean).count() as f64
                / suspects.clone().count().max(1) as f64
        };
        let clean_teams = Seats::all(GOOD).subsets(team.len()).count() as f64;
        let mut proposes = share_clean(team) / clean_teams;
        let mut approves = share_clean(team.with(leader));
        if is_evil(viewpoint.seat, viewpoint.view) {
            proposes = 1.0 / TEAMS as f64;
            approves = 1.0 - approves;
        }
        let is_last_proposal = stage.after(None).is_none();
        [proposes, if is_last_proposal { 1.0 } else { approves }]
    }
}

impl Kind {
    /// The chance that an evil seat of this kind plays a fail card.
    fn sabotage(self, evil: Viewpoint, solution: &Solution, proposal: Proposal) -> Option<f64> {
        let solved = solution.sabotage(evil, proposal)?;
        Some(match self {
            _ if !proposal.team.contains(evil.seat) => 0.0,
            Self::Solver => solved,
            Self::Mimic | Self::Logician => 1.0 - SLIP / 2.0,
            Self::Erratic => 0.5,
        })
    }
}
