//! All that is public in a game of Avalon, in the form that the features need.

use subrosa_games::voting::Role;
use subrosa_games::{Seats, VotingGame};

use super::board::Board;
use super::logic::Logic;
use crate::MOST_SEATS;
use crate::log::event::{Event, Secret};
use crate::opinions::Opinions;

/// The rejections before the last proposal of a round.
const BEFORE_THE_FIFTH: usize = 4;
/// The chance with which the table's logic takes a good holder of the Lady of the Lake to lie.
const GOOD_LIE_RATE: f32 = 0.02;

#[derive(Clone, Copy, Debug)]
pub(super) struct PastVote {
    pub(super) leader: usize,
    pub(super) team: Seats,
    pub(super) approvals: Seats,
    pub(super) round: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    pub(super) board: Board,
    pub(super) logic: Logic,
    pub(super) opinions: Opinions,
    /// Every vote but those on a fifth team, in which nearly everybody approves.
    pub(super) votes: Vec<PastVote>,
    /// The team of the latest mission that passed, and of the latest that had a fail card.
    pub(super) last_passed: Seats,
    pub(super) last_spoiled: Seats,
    /// The seats that have been on any mission, and on one that had a fail card.
    pub(super) tried: Seats,
    pub(super) tainted: Seats,
    /// Each seat's own latest proposal, and the latest team that it approved.
    pub(super) own_team: [Seats; MOST_SEATS],
    pub(super) approved_team: [Seats; MOST_SEATS],
    /// For each seat, the missions with a fail card that it approved from outside, or proposed.
    pub(super) blame: [f32; MOST_SEATS],
    /// For each seat, the missions without one that it approved from outside.
    pub(super) credit: [f32; MOST_SEATS],
    /// Who approved the latest team, unless that was a fifth one.
    backers: Seats,
}

impl Table {
    pub(super) fn new(game: &VotingGame, first_leader: usize) -> Self {
        let board = Board::new(game, first_leader);
        let nobody = Seats::default();
        Self {
            logic: Logic::new(
                board.players(),
                game.table().spies(),
                board.mission().size(),
            ),
            board,
            opinions: Opinions::default(),
            votes: Vec::new(),
            last_passed: nobody,
            last_spoiled: nobody,
            tried: nobody,
            tainted: nobody,
            own_team: [nobody; MOST_SEATS],
            approved_team: [nobody; MOST_SEATS],
            blame: [0.0; MOST_SEATS],
            credit: [0.0; MOST_SEATS],
            backers: nobody,
        }
    }

    /// The missions so far.
    #[inline]
    pub(super) fn round(&self) -> usize {
        let (passes, fails) = self.board.state.score();
        passes + fails
    }

    /// Whether one more mission would win for good, and for evil.
    #[inline]
    pub(super) fn match_points(&self) -> (bool, bool) {
        let (passes, fails) = self.board.state.score();
        let majority = self.board.game.table().majority();
        (passes + 1 == majority, fails + 1 == majority)
    }

    #[inline]
    pub(super) fn has_merlin(&self) -> bool {
        self.board.game.roles().contains(&Role::Merlin)
    }

    #[inline]
    pub(super) fn rejections(&self) -> usize {
        self.board.state.rejections()
    }

    #[inline]
    pub(super) fn is_fifth(&self) -> bool {
        self.rejections() == BEFORE_THE_FIFTH
    }

    /// The seat that would lead this round's fifth proposal, if `leader` leads the present one.
    #[inline]
    pub(super) fn fifth_leader(&self, leader: usize) -> usize {
        (leader + BEFORE_THE_FIFTH - self.rejections()) % self.board.players()
    }

    /// Plays an event that the rules allow.
    pub(super) fn apply(&mut self, event: Event) {
        let team = self.board.team;
        match event {
            Event::Proposal { .. } => self.backers = Seats::default(),
            Event::Vote(approvals) if !self.is_fifth() => self.vote(approvals),
            Event::Fails(fails) => self.mission(fails),
            _ => {}
        }
        self.board.apply(event);
        let size = self.board.mission().size();
        match event {
            Event::Proposal { leader, team } => self.own_team[leader] = team,
            Event::Fails(fails) => self.logic.update(
                |evil| Logic::chance_of_fails(evil.intersection(team).len(), fails),
                size,
            ),
            Event::Claim(seat, Secret::Side { target, is_evil }) => self.logic.update(
                |evil| match (evil.contains(seat), evil.contains(target) == is_evil) {
                    (true, _) => 0.5,
                    (false, true) => 1.0 - GOOD_LIE_RATE,
                    (false, false) => GOOD_LIE_RATE,
                },
                size,
            ),
            _ => {}
        }
    }

    fn vote(&mut self, approvals: Seats) {
        let team = self.board.team;
        self.opinions.record(self.board.everyone(), team, approvals);
        self.votes.push(PastVote {
            leader: self.board.leader,
            team,
            approvals,
            round: self.round(),
        });
        for seat in approvals.iter() {
            self.approved_team[seat] = team;
        }
        self.backers = approvals;
    }

    fn mission(&mut self, fails: usize) {
        let team = self.board.team;
        let outside = self.backers.difference(team);
        if fails < self.board.mission().fails_needed() {
            self.last_passed = team;
        }
        if fails > 0 {
            self.last_spoiled = team;
            self.tainted = self.tainted.union(team);
            for seat in outside.with(self.board.leader).iter() {
                self.blame[seat] += 1.0;
            }
        } else {
            for seat in outside.iter() {
                self.credit[seat] += 1.0;
            }
        }
        self.tried = self.tried.union(team);
        self.opinions.fade();
    }
}
