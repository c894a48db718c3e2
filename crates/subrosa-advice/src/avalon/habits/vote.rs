//! Whether a player approves a team.

use subrosa_games::Seats;

use super::{MOST_SEEN, is_within, least, total, when};
use crate::Model;
use crate::avalon::deal::{Kind, only};
use crate::avalon::table::Table;
use crate::model::{Decider, Features, Habit, Witness, features};
use crate::opinions::Crowd;

/// What a voter's sight has to do with a team.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::avalon) struct Glimpse {
    /// The seen seats on the team, counted up to [`MOST_SEEN`].
    members: usize,
    leader: bool,
    /// Whether a seen member has been on a mission with a fail.
    tainted_member: bool,
}

impl Glimpse {
    /// The number of different ones.
    pub(in crate::avalon) const COUNT: usize = 4 * (MOST_SEEN + 1);

    #[inline]
    pub(in crate::avalon) fn new(table: &Table, sight: Seats) -> Self {
        let members = table.board.team.intersection(sight);
        Self {
            members: members.len().min(MOST_SEEN),
            leader: sight.contains(table.board.leader),
            tainted_member: !members.intersection(table.tainted).is_empty(),
        }
    }

    #[inline]
    pub(in crate::avalon) fn index(self) -> usize {
        4 * self.members + 2 * usize::from(self.leader) + usize::from(self.tainted_member)
    }
}

/// A vote on one of the first four teams of a round.
#[derive(Clone, Copy)]
pub(crate) struct Vote<'a> {
    pub(in crate::avalon) table: &'a Table,
    pub(in crate::avalon) voter: usize,
    pub(in crate::avalon) glimpse: Glimpse,
}

impl<'a> Vote<'a> {
    #[inline]
    pub(in crate::avalon) fn new(table: &'a Table, voter: usize, sight: Seats) -> Self {
        Self {
            table,
            voter,
            glimpse: Glimpse::new(table, sight),
        }
    }

    /// Shows `witness` this vote by a player of this kind, as one of `approvals`.
    #[inline]
    pub(in crate::avalon) fn show(
        self,
        model: &Model,
        kind: Kind,
        approvals: Seats,
        witness: &mut impl Witness,
    ) {
        let approves = approvals.contains(self.voter);
        let decider = |habit| Decider(habit, kind as usize);
        if self.table.is_fifth() {
            return witness.yes_or_no(decider(Habit::FifthVote), &FifthVote(self), approves);
        }
        let board = &self.table.board;
        let dissent = Dissent {
            vote: self,
            score: model.score(decider(Habit::Vote), self.values().as_ref()),
            crowd: Crowd::new(self.voter, board.everyone(), board.team, approvals),
            leader_approves: approvals.contains(board.leader),
        };
        witness.yes_or_no(decider(Habit::Vote), &self, approves);
        witness.yes_or_no(decider(Habit::Dissent), &dissent, approves);
    }

    /// The probability that a player of this kind approves.
    #[inline]
    pub(in crate::avalon) fn chance(self, model: &Model, kind: Kind) -> f64 {
        if self.table.is_fifth() {
            model.chance_of(
                true,
                Decider(Habit::FifthVote, kind as usize),
                &FifthVote(self),
            )
        } else {
            model.chance_of(true, Decider(Habit::Vote, kind as usize), &self)
        }
    }
}

features! { Vote<'_>, |it| {
    let Vote { table, voter, glimpse } = *it;
    let opinions = &table.opinions;
    let (leader, team) = (table.board.leader, table.board.team);
    let others = team.difference(only(voter));
    let goes = team.contains(voter);
    let leads = voter == leader;
    let merit = table.logic.merit(voter, team);
    let is_first = table.round() == 0;
    let (good_leads, evil_leads) = table.match_points();
    let needs_two = table.board.mission().fails_needed() > 1;
    let fifth_leader = table.fifth_leader(leader);
    let same_team = table.votes.iter().rev().find(|vote| vote.team == team);
    let own_team = table.own_team[voter];
    let size = table.board.players() as f32 - 5.0;
    let sees_one = glimpse.members >= 1;
    let sees_two = glimpse.members >= 2;
    alike {
        "always" => 1.0,
        "is on the team" => goes,
        "is the leader" => leads,
        "is the leader, and on the team" => leads && goes,
        "first mission" => is_first,
        "first mission, and on the team" => is_first && goes,
        "missions so far" => table.round() as f32,
        "missions so far, if on the team" => when(goes) * table.round() as f32,
        "rejections so far" => table.rejections() as f32,
        "rejections so far, if on the team" => when(goes) * table.rejections() as f32,
        "first team of the round" => table.rejections() == 0,
        "good needs one more" => good_leads,
        "evil needs one more" => evil_leads,
        "evil needs one more, and on the team" => evil_leads && goes,
        "two fails are needed, and off the team" => needs_two && !goes,
        "players past five" => size,
        "players past five, if on the team" => when(goes) * size,
        "first vote of the game" => table.votes.is_empty(),
        "no mission has had a fail" => !is_first && table.tainted.is_empty(),
        "no mission has had a fail, and on the team" => !is_first && table.tainted.is_empty() && goes,
        "the game has no Merlin" => !table.has_merlin(),
        "merit, if on the team" => when(goes) * merit,
        "merit, if off the team" => when(!goes) * merit,
        "chance that the team is clean" => table.logic.safety(voter, team),
        "cannot be clean, and one fail is enough" => merit == 0.0 && !needs_two,
        "suspicion of the leader" => when(!leads) * (1.0 - table.logic.safety(voter, only(leader))),
        "suspicion of the voter" => table.logic.suspicion(voter),
        "suspicion of the voter, if on the team" => when(goes) * table.logic.suspicion(voter),
        "the leader is off the team" => !team.contains(leader),
        "holds the last team that passed" => is_within(table.last_passed, team),
        "is within the last team that passed" => is_within(team, table.last_passed),
        "has nobody else from a mission with a fail" =>
            !table.tainted.is_empty() && others.intersection(table.tainted).is_empty(),
        "the voter's temper" => opinions.temper(voter, goes),
        "the voter's temper from the other side" => opinions.temper(voter, !goes),
        "the table's custom" => opinions.custom(goes),
        "the table's custom from the other side" => opinions.custom(!goes),
        "approved this same team before" => same_team.is_some_and(|vote| vote.approvals.contains(voter)),
        "rejected this same team before" => same_team.is_some_and(|vote| !vote.approvals.contains(voter)),
        "approved the team before this one" =>
            table.votes.last().is_some_and(|vote| vote.approvals.contains(voter)),
        "mean liking for the members" =>
            total(others, |seat| opinions.liking(voter, seat)) / others.len().max(1) as f32,
        "least liking for a member" => least(others, |seat| opinions.liking(voter, seat)),
        "liking for the leader" => opinions.liking(voter, leader),
        "least standing of a member" => least(others, |seat| opinions.standing(seat)),
        "the members' blame for failed missions" => total(others, |seat| table.blame[seat]),
        "is the voter's own last team" => !leads && team == own_team,
        "members that the voter left off their last team" =>
            when(!own_team.is_empty()) * others.difference(own_team).len() as f32,
        "the voter would lead the fifth team" => voter == fifth_leader,
        "the fifth leader is on the team" => others.contains(fifth_leader),
        "suspicion of the fifth leader" => 1.0 - table.logic.safety(voter, only(fifth_leader)),
    }
    apart {
        "sees a member" => sees_one,
        "sees two members" => sees_two,
        "sees a member, and is on the team" => sees_one && goes,
        "sees a member, and is the leader" => sees_one && leads,
        "sees a member, on the first mission" => sees_one && is_first,
        "sees a member, times the missions so far" => when(sees_one) * table.round() as f32,
        "sees a member, times the missions so far, if on the team" =>
            when(sees_one && goes) * table.round() as f32,
        "sees a member, when good needs one more" => sees_one && good_leads,
        "sees a member, when evil needs one more" => sees_one && evil_leads,
        "sees a member, when evil needs one more, and is on the team" =>
            sees_one && evil_leads && goes,
        "sees a member, when two fails are needed" => sees_one && needs_two,
        "sees a member, when two fails are needed, and is on the team" =>
            sees_one && needs_two && goes,
        "sees two members, when two fails are needed" => sees_two && needs_two,
        "sees the leader" => glimpse.leader,
        "sees a member from a mission with a fail" => glimpse.tainted_member,
        "sees a member, times the players past five" => when(sees_one) * size,
        "sees a member, times merit" => when(sees_one) * merit,
        "sees a member, on the first mission, and is on the team" => sees_one && is_first && goes,
    }
}}

/// The same vote, in the light of how the others voted.
pub(crate) struct Dissent<'a> {
    vote: Vote<'a>,
    /// The vote's log-odds without that.
    score: f64,
    crowd: Crowd,
    leader_approves: bool,
}

features! { Dissent<'_>, |it| {
    let Vote { table, voter, glimpse } = it.vote;
    let crowd = it.crowd;
    let goes = table.board.team.contains(voter);
    let leads = voter == table.board.leader;
    let (_, evil_leads) = table.match_points();
    let sees_one = glimpse.members >= 1;
    let late = table.round() as f32;
    alike {
        "always" => 1.0,
        "log-odds before the others' votes" => it.score,
        "is on the team" => goes,
        "is the leader" => leads,
        "support from outside, if off the team" => when(!goes) * crowd.outside,
        "support from outside, if on the team" => when(goes) * crowd.outside,
        "support from inside, if off the team" => when(!goes) * crowd.inside,
        "support from inside, if on the team" => when(goes) * crowd.inside,
        "support from outside, times the missions so far" => crowd.outside * late,
        "support from inside, times the missions so far" => crowd.inside * late,
        "all the others approve" => crowd.all_for,
        "all the others reject" => crowd.all_against,
        "the team goes anyway" => crowd.passes,
        "this vote decides" => crowd.is_tied,
        "the leader rejects" => !leads && !it.leader_approves,
        "the table's custom" => table.opinions.custom(false),
        "the voter's temper" => table.opinions.temper(voter, goes),
        "missions so far" => late,
        "first mission" => table.round() == 0,
    }
    apart {
        "sees a member" => sees_one,
        "sees two members" => glimpse.members >= 2,
        "sees a member, and is on the team" => sees_one && goes,
        "sees a member, times the missions so far" => when(sees_one) * late,
        "sees a member, when evil needs one more" => sees_one && evil_leads,
        "sees a member, times support from outside" => when(sees_one) * crowd.outside,
        "sees a member, times support from inside" => when(sees_one) * crowd.inside,
        "sees the leader" => glimpse.leader,
        "sees a member, times the table's custom" => when(sees_one) * table.opinions.custom(false),
        "sees a member, times the voter's temper" => when(sees_one) * table.opinions.temper(voter, goes),
    }
}}

/// A vote on a fifth team, whose rejection wins for evil.
pub(crate) struct FifthVote<'a>(pub(in crate::avalon) Vote<'a>);

features! { FifthVote<'_>, |it| {
    let Vote { table, voter, glimpse } = it.0;
    let goes = table.board.team.contains(voter);
    let (good_leads, evil_leads) = table.match_points();
    let sees_one = glimpse.members >= 1;
    alike {
        "always" => 1.0,
        "is the leader" => voter == table.board.leader,
        "first mission" => table.round() == 0,
        "merit" => table.logic.merit(voter, table.board.team),
        "suspicion of the voter" => table.logic.suspicion(voter),
        "the table's custom" => table.opinions.custom(false),
    }
    apart {
        "is on the team" => goes,
        "good needs one more" => good_leads,
        "evil needs one more" => evil_leads,
        "sees a member" => sees_one,
        "sees a member, when good needs one more" => sees_one && good_leads,
        "sees a member, when evil needs one more" => sees_one && evil_leads,
    }
}}
