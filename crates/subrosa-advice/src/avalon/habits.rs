//! The features of each decision in Avalon and The Resistance.
//!
//! "Seen" seats are those of the player's [sight](super::Deal::sight). "Merit" is the chance that a
//! team is clean by the missions alone, as a share of the best that a good player there could do.

use subrosa_games::Seats;

use super::Deal;
use super::deal::{Kind, only};
use super::table::Table;
use crate::Model;
use crate::model::{Decider, Features, Habit, Witness, features};
use crate::opinions::Crowd;

/// The sum of `value` over some seats.
#[inline]
fn total(seats: Seats, value: impl Fn(usize) -> f32) -> f32 {
    seats.iter().map(value).sum()
}

/// The least of `value` over some seats, or 0 if there are none.
#[inline]
fn least(seats: Seats, value: impl Fn(usize) -> f32) -> f32 {
    seats.iter().map(value).reduce(f32::min).unwrap_or(0.0)
}

#[inline]
fn common(one: Seats, other: Seats) -> f32 {
    one.intersection(other).len() as f32
}

/// Whether `part` has seats, and all are in `whole`.
#[inline]
fn is_within(part: Seats, whole: Seats) -> bool {
    !part.is_empty() && part.difference(whole).is_empty()
}

/// 1 if `condition` holds, to multiply another feature by.
#[inline]
fn when(condition: bool) -> f32 {
    f32::from(condition)
}

/// One team that the leader could propose.
///
/// Inference relies on this: a feature that reads `seen` reads nothing of the team but whether the
/// leader is on it.
pub(crate) struct Proposal<'a> {
    pub(super) table: &'a Table,
    pub(super) leader: usize,
    pub(super) team: Seats,
    /// The seen seats on the team.
    pub(super) seen: usize,
}

impl<'a> Proposal<'a> {
    /// Every team, in the order of the rules, for a leader who has this sight.
    pub(super) fn all(table: &'a Table, leader: usize, sight: Seats) -> Vec<Self> {
        let teams = table.board.everyone().subsets(table.board.mission().size());
        let option = |team: Seats| Self {
            table,
            leader,
            team,
            seen: team.intersection(sight).len(),
        };
        teams.map(option).collect()
    }
}

features! { Proposal<'_>, |it| {
    let Proposal { table, leader, team, seen } = *it;
    let others = team.difference(only(leader));
    let goes = team.contains(leader);
    let merit = table.logic.merit(leader, team);
    let is_first = table.round() == 0;
    let (good_leads, evil_leads) = table.match_points();
    let latest = table.board.team;
    let follows = table.rejections() > 0;
    let players = table.board.players();
    let needs_two = table.board.mission().fails_needed() > 1;
    alike {
        "has the leader" => goes,
        "has the leader, on the first mission" => goes && is_first,
        "has the leader, times suspicion of them" => when(goes) * table.logic.suspicion(leader),
        "has the leader, times their standing" => when(goes) * table.opinions.standing(leader),
        "has the leader, who left themself off before" =>
            goes && !table.own_team[leader].is_empty() && !table.own_team[leader].contains(leader),
        "merit" => merit,
        "root of merit" => merit.sqrt(),
        "cannot be clean, and one fail is enough" => merit == 0.0 && !needs_two,
        "suspicion of the members" => total(others, |seat| table.logic.suspicion(seat)),
        "is the last team that passed" => team == table.last_passed,
        "holds the last team that passed" => is_within(table.last_passed, team),
        "members from the last team that passed" => common(others, table.last_passed),
        "members from the last team with a fail" => common(others, table.last_spoiled),
        "holds the last team with a fail" => is_within(table.last_spoiled, team),
        "members who have been on a mission" => common(others, table.tried),
        "is the team just rejected" => follows && team == latest,
        "members from the team just rejected" => when(follows) * common(others, latest),
        "members from the leader's last team" => common(others, table.own_team[leader]),
        "is the team that the leader last approved" => team == table.approved_team[leader],
        "members from that team" => common(others, table.approved_team[leader]),
        "the leader's liking for the members" =>
            total(others, |seat| table.opinions.liking(leader, seat)),
        "the members' liking for the leader" =>
            total(others, |seat| table.opinions.liking(seat, leader)),
        "the members' standing" => total(others, |seat| table.opinions.standing(seat)),
        "the members' blame for failed missions" => total(others, |seat| table.blame[seat]),
        "members who have picked the leader" =>
            total(others, |seat| when(table.own_team[seat].contains(leader))),
        "has the next leader" => team.contains((leader + 1) % players),
        "has the next leader, on the first mission" =>
            is_first && team.contains((leader + 1) % players),
        "has the leader before" => team.contains((leader + players - 1) % players),
        "members who approved the team just rejected" =>
            table.votes.last().map_or(0.0, |vote| when(follows) * common(others, vote.approvals)),
        "members who approved a clean mission from outside" => total(others, |seat| table.credit[seat]),
        "has the fifth leader" => others.contains(table.fifth_leader(leader)),
    }
    apart {
        "has a seen seat" => seen >= 1,
        "has two seen seats" => seen >= 2,
        "has three seen seats" => seen >= 3,
        "has a seen seat, without the leader" => seen >= 1 && !goes,
        "has a seen seat, on the first mission" => seen >= 1 && is_first,
        "has a seen seat, times the missions so far" => when(seen >= 1) * table.round() as f32,
        "has a seen seat, when good needs one more" => seen >= 1 && good_leads,
        "has a seen seat, when evil needs one more" => seen >= 1 && evil_leads,
        "has a seen seat, times the players past five" => when(seen >= 1) * (players as f32 - 5.0),
        "has a seen seat, before any fail" => seen >= 1 && table.tainted.is_empty(),
        "has a seen seat, times the table's custom" => when(seen >= 1) * table.opinions.custom(false),
        "has a seen seat, times the rejections so far" => when(seen >= 1) * table.rejections() as f32,
        "has a seen seat, as a fifth team" => seen >= 1 && table.is_fifth(),
        "has a seen seat, when two fails are needed" => seen >= 1 && needs_two,
        "has two seen seats, when two fails are needed" => seen >= 2 && needs_two,
    }
}}

/// What a voter's sight has to do with a team.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Glimpse {
    /// The seen seats on the team, counted up to 3.
    members: usize,
    leader: bool,
    /// Whether a seen member has been on a mission with a fail.
    tainted_member: bool,
}

impl Glimpse {
    /// The number of different ones.
    pub(super) const COUNT: usize = 16;

    #[inline]
    pub(super) fn new(table: &Table, sight: Seats) -> Self {
        let members = table.board.team.intersection(sight);
        Self {
            members: members.len().min(3),
            leader: sight.contains(table.board.leader),
            tainted_member: !members.intersection(table.tainted).is_empty(),
        }
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        4 * self.members + 2 * usize::from(self.leader) + usize::from(self.tainted_member)
    }
}

/// A vote on one of the first four teams of a round.
#[derive(Clone, Copy)]
pub(crate) struct Vote<'a> {
    pub(super) table: &'a Table,
    pub(super) voter: usize,
    pub(super) glimpse: Glimpse,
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
pub(crate) struct FifthVote<'a>(pub(super) Vote<'a>);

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

/// An evil player's card.
pub(crate) struct MissionCard<'a> {
    table: &'a Table,
    seat: usize,
    /// The evil seats on the team that this one was shown.
    allies: Seats,
}

impl<'a> MissionCard<'a> {
    pub(super) fn new(table: &'a Table, deal: Deal, seat: usize) -> (Decider, Self) {
        let (kind, sight) = deal.sight(seat);
        let is_oberon = kind == Kind::Oberon;
        let allies = if is_oberon {
            Seats::default()
        } else {
            sight.intersection(table.board.team)
        };
        let card = Self {
            table,
            seat,
            allies,
        };
        (Decider(Habit::MissionCard, usize::from(is_oberon)), card)
    }
}

features! { MissionCard<'_>, |it| {
    let MissionCard { table, seat, allies } = *it;
    let board = &table.board;
    let (good_leads, evil_leads) = table.match_points();
    let has_ally = !allies.is_empty();
    let needs_two = board.mission().fails_needed() > 1;
    let after_leader = |seat: usize| (seat + board.players() - board.leader) % board.players();
    let suspicion = table.logic.suspicion(seat);
    alike {
        "always" => 1.0,
        "first mission" => table.round() == 0,
        "second mission" => table.round() == 1,
        "team of two" => board.team.len() == 2,
        "first mission, in a team of two" => table.round() == 0 && board.team.len() == 2,
        "good needs one more" => good_leads,
        "evil needs one more" => evil_leads,
        "either side needs one more" => good_leads || evil_leads,
        "two fails are needed" => needs_two,
        "is the leader" => seat == board.leader,
        "fifth team" => table.votes.last().is_none_or(|vote| vote.team != board.team),
        "has been on a mission with a fail" => table.tainted.contains(seat),
        "was on the last team that passed" => table.last_passed.contains(seat),
        "the game has no Merlin" => !table.has_merlin(),
        "first mission, times the players past five" =>
            when(table.round() == 0) * (board.players() as f32 - 5.0),
        "first mission, times the table's custom" => when(table.round() == 0) * table.opinions.custom(false),
        "rejected this team" =>
            table.votes.last().is_some_and(|vote| vote.team == board.team && !vote.approvals.contains(seat)),
        "votes so far, on the first mission" => when(table.round() == 0) * table.votes.len() as f32,
        "first mission, as the leader" => table.round() == 0 && seat == board.leader,
        "is the only new member" => board.team.difference(table.last_passed) == only(seat),
    }
    apart {
        "has an ally on the team" => has_ally,
        "has two allies on the team" => allies.len() >= 2,
        "has an ally, on the first mission" => has_ally && table.round() == 0,
        "has an ally, when good needs one more" => has_ally && good_leads,
        "has an ally, when evil needs one more" => has_ally && evil_leads,
        "has an ally, when two fails are needed" => has_ally && needs_two,
        "has an ally, and the team has nobody else" => has_ally && allies.len() + 1 == board.team.len(),
        "has an ally, and sits first from the leader" =>
            has_ally && allies.iter().all(|ally| after_leader(ally) > after_leader(seat)),
        "has an ally, and is the leader" => has_ally && seat == board.leader,
        "has an ally who is the leader" => allies.contains(board.leader),
        "has an ally, and is new to the team" => has_ally && !table.tried.contains(seat),
        "has an ally who is more suspect" =>
            allies.iter().any(|ally| table.logic.suspicion(ally) > suspicion + 0.01),
    }
}}

/// One seat that the assassin could name.
pub(crate) struct Assassination {
    pub(super) target: usize,
    deal: Deal,
    /// The seat's votes that went the way of the truth, less the others, as a share of all.
    insight: f32,
    /// The same for its proposals.
    clean_teams: f32,
    /// The teams with an evil seat that it approved after the first mission.
    slips: f32,
    /// The teams with an evil seat that it rejected from within.
    warnings: f32,
    was_on_last_team: bool,
}

impl Assassination {
    /// Every seat but the assassin's.
    pub(super) fn all(table: &Table, deal: Deal, assassin: usize) -> Vec<Self> {
        let targets = table.board.everyone().difference(only(assassin)).iter();
        targets
            .map(|target| Self::new(table, deal, target))
            .collect()
    }

    fn new(table: &Table, deal: Deal, target: usize) -> Self {
        let shown_to_merlin = deal.evil.difference(deal.mordred);
        let mut option = Self {
            target,
            deal,
            insight: 0.0,
            clean_teams: 0.0,
            slips: 0.0,
            warnings: 0.0,
            was_on_last_team: table.last_passed.contains(target),
        };
        for vote in &table.votes {
            let is_clean = vote.team.intersection(shown_to_merlin).is_empty();
            let approves = vote.approvals.contains(target);
            let rightness = if approves == is_clean { 1.0 } else { -1.0 };
            option.insight += rightness / table.votes.len() as f32;
            option.slips += when(approves && !is_clean && vote.round > 0);
            option.warnings += when(!approves && !is_clean && vote.team.contains(target));
            if vote.leader == target {
                option.clean_teams += if is_clean { 1.0 } else { -1.0 };
            }
        }
        option
    }
}

features! { Assassination, |it| {
    alike {}
    apart {
        "is evil" => it.deal.evil.contains(it.target),
        "is Oberon" => it.deal.oberon.contains(it.target),
        "is Merlin" => it.deal.merlin.contains(it.target),
        "is Percival" => it.deal.percival.contains(it.target),
        "voted as the truth would have it" => it.insight,
        "clean teams proposed, less the others" => it.clean_teams,
        "teams with evil approved" => it.slips,
        "teams with evil rejected from within" => it.warnings,
        "was on the last team" => it.was_on_last_team,
    }
}}

impl<'a> Vote<'a> {
    #[inline]
    pub(super) fn new(table: &'a Table, voter: usize, sight: Seats) -> Self {
        Self {
            table,
            voter,
            glimpse: Glimpse::new(table, sight),
        }
    }

    /// Shows `witness` this vote by a player of this kind, as one of `approvals`.
    #[inline]
    pub(super) fn show(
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
    pub(super) fn chance(self, model: &Model, kind: Kind) -> f64 {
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
