//! The decisions of a game of Secret Hitler whose roles are known, to learn from.

use subrosa_games::SecretHitler;

use super::Deal;
use super::board::{Board, Edge, Follower};
use super::evidence::Chain;
use super::habits::{SideClaim, Table};
use super::record::Record;
use super::session::{Session, Step};
use super::world::World;
use crate::fit::Lessons;
use crate::log::event::{Event, Secret};
use crate::model::Witness;

/// The weights of the worlds under the true deal, and the latest session's steps.
struct Sessions {
    chain: Chain,
    steps: Vec<(Session, Step)>,
}

impl Follower for Sessions {
    fn branch(&mut self, edges: &[Edge], count: usize) {
        self.chain.branch(edges, count);
    }

    fn weigh(&mut self, session: &Session, step: Step, worlds: &[World]) {
        self.chain.weigh(session, step, worlds);
        self.steps.push((*session, step));
    }
}

impl Sessions {
    /// Shows the latest session's steps with each pair of hands that it may have had, weighed by
    /// their probability given the game so far.
    fn close(&mut self, deal: Deal, worlds: &[World], lessons: &mut Lessons<'_>) {
        let total: f64 = self.chain.cards.iter().sum();
        for weight in &mut self.chain.cards {
            *weight /= total;
        }
        let ways: Vec<_> = worlds
            .iter()
            .zip(self.chain.cards.iter().copied())
            .collect();
        lessons.in_proportion(&ways, |world, lessons| {
            for (session, step) in &self.steps {
                let roles = [session.president, session.chancellor].map(|seat| deal.role(seat));
                session.show(*step, world, roles, lessons);
            }
        });
        self.steps.clear();
    }
}

/// Shows `lessons` every decision among `events`.
pub(crate) fn show_decisions(
    game: SecretHitler,
    deal: Deal,
    events: &[Event],
    lessons: &mut Lessons<'_>,
) {
    let mut board = Board::new(game, 0);
    let mut record = Record::default();
    let mut sessions = Sessions {
        chain: Chain::new(lessons.model(), [deal].into_iter()),
        steps: Vec::new(),
    };
    for &event in events {
        let world = match event {
            Event::Naming { seat, .. } if !board.has_started => World::new(game, seat),
            _ => board.worlds[0],
        };
        let table = Table {
            game,
            state: &world.state,
            record: &record,
        };
        match event {
            Event::Vote(ja) => {
                for voter in world.state.alive().iter() {
                    table.show_ballot(
                        lessons.model(),
                        voter,
                        table.roles(deal, voter),
                        ja,
                        lessons,
                    );
                }
                if 2 * ja.len() > world.state.alive().len() {
                    sessions.close(deal, &board.worlds, lessons);
                }
            }
            Event::Naming { power, target, .. } => {
                let targets = world.targets(game);
                let (decider, options) = table.namings(power, deal, targets);
                if let Some(chosen) = targets.iter().position(|seat| seat == target) {
                    lessons.one_of(decider, &options, chosen);
                }
            }
            Event::Claim(seat, Secret::Side { target, is_evil }) => {
                let (decider, claim) = SideClaim::of_investigation(deal, seat, target);
                lessons.yes_or_no(decider, &claim, is_evil);
            }
            _ => {}
        }
        if board.apply(event, &mut sessions).is_err() {
            return;
        }
        record.add(event, &world.state, board.session.as_ref());
    }
    sessions.close(deal, &board.worlds, lessons);
}
