//! The decisions of a game of Avalon whose roles are known, to learn from.

use subrosa_games::{Seats, VotingGame};

use super::Deal;
use super::habits::{Assassination, MissionCard, Proposal, Vote};
use super::table::Table;
use crate::fit::Lessons;
use crate::log::event::{Event, Power, Secret};
use crate::model::{Decider, Habit, Witness};
use crate::secret_hitler::habits::SideClaim;

/// Shows `lessons` every decision among `events`.
pub(crate) fn show_decisions(
    game: &VotingGame,
    deal: Deal,
    events: &[Event],
    lessons: &mut Lessons<'_>,
) {
    let mut table = Table::new(game, 0);
    // The cards that are noted on the mission under way, each as its seat and whether it is a fail.
    let mut noted = Vec::new();
    for &event in events {
        match event {
            Event::Proposal { leader, team } => {
                let (kind, sight) = deal.sight(leader);
                let teams = Proposal::all(&table, leader, sight);
                if let Some(chosen) = teams.iter().position(|option| option.team == team) {
                    lessons.one_of(Decider(Habit::Proposal, kind as usize), &teams, chosen);
                }
            }
            Event::Vote(approvals) => {
                for voter in table.board.everyone().iter() {
                    let (kind, sight) = deal.sight(voter);
                    Vote::new(&table, voter, sight).show(lessons.model(), kind, approvals, lessons);
                }
            }
            Event::Note(seat, Secret::MissionCard { is_fail }) => noted.push((seat, is_fail)),
            Event::Fails(fails) => {
                show_cards(&table, deal, fails, &noted, lessons);
                noted.clear();
            }
            Event::Claim(seat, Secret::Side { target, is_evil }) => {
                let (decider, claim) = SideClaim::of_the_lady(deal.evil, seat, target);
                lessons.yes_or_no(decider, &claim, is_evil);
            }
            Event::Naming {
                power: Power::Assassination,
                seat,
                target,
            } => {
                let targets = Assassination::all(&table, deal, seat);
                if let Some(chosen) = targets.iter().position(|option| option.target == target) {
                    lessons.one_of(Decider(Habit::Assassination, 0), &targets, chosen);
                }
            }
            _ => {}
        }
        table.apply(event);
    }
}

/// Shows each way in which the evil members may have played the cards, weighed by its probability.
fn show_cards(
    table: &Table,
    deal: Deal,
    fails: usize,
    noted: &[(usize, bool)],
    lessons: &mut Lessons<'_>,
) {
    let able = deal.evil.intersection(table.board.team);
    let fits = |failers: &Seats| {
        let mut cards = noted.iter();
        cards.all(|&(seat, is_fail)| failers.contains(seat) == is_fail)
    };
    let model = lessons.model();
    let mut ways = Vec::new();
    for failers in able.subsets(fails).filter(fits) {
        let mut chance = 1.0;
        for seat in able.iter() {
            let (decider, card) = MissionCard::new(table, deal, seat);
            chance *= model.chance_of(failers.contains(seat), decider, &card);
        }
        ways.push((failers, chance));
    }
    lessons.in_proportion(&ways, |&failers, lessons| {
        for seat in able.iter() {
            let (decider, card) = MissionCard::new(table, deal, seat);
            lessons.yes_or_no(decider, &card, failers.contains(seat));
        }
    });
}
