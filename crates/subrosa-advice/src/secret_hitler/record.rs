//! Each seat's public record in Secret Hitler, in the form that the features need.

use subrosa_games::Seats;
use subrosa_games::secret_hitler::{Policy, State};

use super::session::Session;
use crate::MOST_SEATS;
use crate::log::event::{Event, Power, Secret};
use crate::opinions::Opinions;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Record {
    pub(super) opinions: Opinions,
    pub(super) elections: usize,
    pub(super) sessions: usize,
    /// For each seat, the liberal policies of its governments, and the fascist ones in each office.
    pub(super) liberal: [f32; MOST_SEATS],
    pub(super) fascist_as_president: [f32; MOST_SEATS],
    pub(super) fascist_as_chancellor: [f32; MOST_SEATS],
    /// For each seat, those whose claims contradict its own, or that it called or was called fascist by.
    pub(super) foes: [Seats; MOST_SEATS],
    /// For each seat, those with whom it enacted a liberal policy.
    pub(super) partners: [Seats; MOST_SEATS],
    /// For each seat, those that it called liberal after an investigation.
    pub(super) vouches_for: [Seats; MOST_SEATS],
    /// For each seat, those that it has nominated or made president.
    pub(super) picks: [Seats; MOST_SEATS],
    /// The seats that anyone has called liberal, and fascist, after an investigation.
    pub(super) vouched: Seats,
    pub(super) accused: Seats,
    /// The seats that have been in government, and those elected chancellor when Hitler would have won.
    pub(super) served: Seats,
    pub(super) not_hitler: Seats,
}

impl Record {
    /// Adds an event. `before` is the state before it, and `session` the latest one after it.
    pub(super) fn add(&mut self, event: Event, before: &State, session: Option<&Session>) {
        let (president, chancellor) = (before.president(), before.chancellor());
        match event {
            Event::Vote(ja) => {
                let government = Seats::default().with(president).with(chancellor);
                self.opinions.record(before.alive(), government, ja);
                self.elections += 1;
                if 2 * ja.len() > before.alive().len() {
                    self.sessions += 1;
                    self.served = self.served.union(government);
                    if before.is_hitler_zone() {
                        self.not_hitler = self.not_hitler.with(chancellor);
                    }
                }
            }
            Event::Naming {
                power: Power::Nomination | Power::SpecialElection,
                seat,
                target,
            } => self.picks[seat] = self.picks[seat].with(target),
            Event::Enactment(policy) => {
                self.opinions.fade();
                if policy == Policy::Liberal {
                    self.liberal[president] += 1.0;
                    self.liberal[chancellor] += 1.0;
                    link(&mut self.partners, president, chancellor);
                } else {
                    self.fascist_as_president[president] += 1.0;
                    self.fascist_as_chancellor[chancellor] += 1.0;
                }
            }
            Event::Claim(seat, Secret::Side { target, is_evil }) => {
                if is_evil {
                    self.accused = self.accused.with(target);
                    link(&mut self.foes, seat, target);
                } else {
                    self.vouched = self.vouched.with(target);
                    self.vouches_for[seat] = self.vouches_for[seat].with(target);
                }
            }
            Event::Claim(..) => {
                if let Some(session) = session.filter(|session| session.is_disputed()) {
                    link(&mut self.foes, session.president, session.chancellor);
                }
            }
            _ => {}
        }
    }

    pub(super) fn is_in_dispute(&self, seat: usize) -> bool {
        !self.foes[seat].is_empty()
    }

    /// Whether the two have a foe in common, which puts them on one side.
    pub(super) fn share_a_foe(&self, one: usize, other: usize) -> bool {
        one != other && !self.foes[one].intersection(self.foes[other]).is_empty()
    }
}

fn link(links: &mut [Seats; MOST_SEATS], one: usize, other: usize) {
    links[one] = links[one].with(other);
    links[other] = links[other].with(one);
}
