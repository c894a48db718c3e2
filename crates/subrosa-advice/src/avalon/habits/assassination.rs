//! Whom the assassin names.

use super::when;
use crate::avalon::Deal;
use crate::avalon::deal::only;
use crate::avalon::table::Table;
use crate::model::features;

/// One seat that the assassin could name.
pub(crate) struct Assassination {
    pub(in crate::avalon) target: usize,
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
    pub(in crate::avalon) fn all(table: &Table, deal: Deal, assassin: usize) -> Vec<Self> {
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
