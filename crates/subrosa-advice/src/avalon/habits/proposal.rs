//! Which team a leader proposes.

use subrosa_games::Seats;

use super::{common, is_within, total, when};
use crate::avalon::deal::only;
use crate::avalon::table::Table;
use crate::model::features;

/// One team that the leader could propose.
///
/// Inference relies on this: a feature that reads `seen` reads nothing of the team but whether the
/// leader is on it.
pub(crate) struct Proposal<'a> {
    pub(in crate::avalon) table: &'a Table,
    pub(in crate::avalon) leader: usize,
    pub(in crate::avalon) team: Seats,
    /// The seen seats on the team, of which no feature counts more than [`MOST_SEEN`](super::MOST_SEEN).
    pub(in crate::avalon) seen: usize,
}

impl<'a> Proposal<'a> {
    /// Every team, in the order of the rules, for a leader who has this sight.
    pub(in crate::avalon) fn all(table: &'a Table, leader: usize, sight: Seats) -> Vec<Self> {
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
