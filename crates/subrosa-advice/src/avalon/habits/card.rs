//! Whether an evil player fails a mission.

use subrosa_games::Seats;

use super::when;
use crate::avalon::Deal;
use crate::avalon::deal::{Kind, only};
use crate::avalon::table::Table;
use crate::model::{Decider, Habit, features};

/// An evil player's card.
pub(crate) struct MissionCard<'a> {
    table: &'a Table,
    seat: usize,
    /// The evil seats on the team that this one was shown.
    allies: Seats,
}

impl<'a> MissionCard<'a> {
    pub(in crate::avalon) fn new(table: &'a Table, deal: Deal, seat: usize) -> (Decider, Self) {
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
