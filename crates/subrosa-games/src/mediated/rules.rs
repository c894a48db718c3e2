//! The moves of Avalon with a mediator.

use subrosa_core::{Game, Permutation, Rational, Symmetric, Turn};

use super::deals::{Deal, EVIL_ROLES};
use super::infoset::{Infoset, Record};
use super::reports::Reports;
use super::suspects::Suspects;
use super::{ADVERSARY, Action, MEDIATOR, MediatedAvalon};
use crate::Seats;
use crate::resistance::binomial;

/// A position in [`MediatedAvalon`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    phase: Phase,
    deal: Deal,
    lie: Reports,
    /// Every seat's reports.
    reports: Reports,
    record: Record,
    /// The evil sets that fit the reports and the failed missions.
    suspects: Suspects,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// Chance deals the role with this index.
    Deal(u8),
    Report,
    Send,
    /// The mediator picks this many seats for all the missions that are left.
    Trust(u8),
    Sabotage,
    Assassinate,
    GoodWon,
    EvilWon,
}

impl MediatedAvalon {
    /// Deals the first role from this index on that is in the game, or else asks for the reports.
    fn deal_from(&self, state: &mut State, role: usize) {
        match (role..self.cast.len()).find(|&role| self.cast[role] > 0) {
            Some(role) => state.phase = Phase::Deal(role as u8),
            None if *self.lies == [Reports::NONE] => self.hear(state, Reports::NONE),
            None => state.phase = Phase::Report,
        }
    }

    fn hear(&self, state: &mut State, lie: Reports) {
        state.lie = lie;
        state.reports = lie.and(state.deal.truth());
        let fitting = self.deals.fitting(state.reports);
        let fits = |evil| fitting.iter().any(|deal| deal.evil() == evil);
        state.suspects = self.lineup.those(fits);
        state.phase = self.next_mission(&state.record);
    }

    #[inline]
    fn next_mission(&self, record: &Record) -> Phase {
        let is_last_chance = usize::from(record.fails) + 1 == self.table.majority();
        match self.trusted[usize::from(record.finished)] {
            Some(seats) if self.reduce && is_last_chance => Phase::Trust(seats),
            _ => Phase::Send,
        }
    }

    #[inline]
    fn fails_needed(&self, record: &Record) -> usize {
        self.table.missions()[usize::from(record.finished)].fails_needed()
    }

    #[inline]
    fn send(&self, state: &mut State, team: Seats) {
        state.record.send(team);
        let evil_aboard = team.intersection(state.deal.evil()).len();
        let can_fail = evil_aboard >= self.fails_needed(&state.record);
        let lead = state.record.fails.max(state.record.passes());
        let must_fail = self.reduce && usize::from(lead) + 1 == self.table.majority();
        if can_fail && !must_fail {
            state.phase = Phase::Sabotage;
        } else {
            self.finish(state, can_fail);
        }
    }

    #[inline]
    fn finish(&self, state: &mut State, failed: bool) {
        let fails_needed = self.fails_needed(&state.record);
        let team = state.record.finish(failed);
        if failed {
            let failing = self.lineup.failing(team, fails_needed);
            state.suspects = state.suspects.intersection(failing);
        }
        state.phase = if usize::from(state.record.fails) == self.table.majority() {
            Phase::EvilWon
        } else if usize::from(state.record.passes()) == self.table.majority() {
            after_missions_won(state)
        } else {
            self.next_mission(&state.record)
        };
    }
}

#[inline]
fn after_missions_won(state: &State) -> Phase {
    if state.deal.merlin().is_empty() {
        Phase::GoodWon
    } else {
        Phase::Assassinate
    }
}

impl Game for MediatedAvalon {
    type State = State;
    type Action = Action;
    type Infoset = Infoset;

    fn num_players(&self) -> usize {
        2
    }

    fn root(&self) -> State {
        let mut state = State {
            phase: Phase::Report,
            deal: Deal::default(),
            lie: Reports::NONE,
            reports: Reports::NONE,
            record: Record::default(),
            suspects: Suspects::default(),
        };
        self.deal_from(&mut state, 0);
        state
    }

    #[inline]
    fn turn(&self, state: &State) -> Turn {
        match state.phase {
            Phase::Deal(_) => Turn::Chance,
            Phase::Send | Phase::Trust(_) => Turn::Player(MEDIATOR),
            Phase::Report | Phase::Sabotage | Phase::Assassinate => Turn::Player(ADVERSARY),
            Phase::GoodWon | Phase::EvilWon => Turn::Terminal,
        }
    }

    #[inline]
    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        match state.phase {
            Phase::Report => {
                let seating = state.deal.seating(self.table.players());
                let seated = |lie: &Reports| lie.relabelled(|place| seating[place]);
                actions.extend(self.lies.iter().map(seated).map(Action::Report));
            }
            Phase::Send => {
                let mission = self.table.missions()[usize::from(state.record.finished)];
                actions.extend(self.teams[mission.size()].iter().copied().map(Action::Send));
            }
            Phase::Trust(size) => {
                let sets = self.teams[usize::from(size)].iter().copied();
                let may_be_clean =
                    |&set: &Seats| state.suspects.exceeds(self.lineup.failing(set, 1));
                actions.extend(sets.clone().filter(may_be_clean).map(Action::Trust));
                if actions.is_empty() {
                    actions.extend(sets.map(Action::Trust));
                }
            }
            Phase::Sabotage => actions.extend([Action::Pass, Action::Fail]),
            Phase::Assassinate => {
                let good = Seats::all(self.table.players()).difference(state.deal.evil());
                actions.extend(good.iter().map(|seat| Action::Assassinate(seat as u8)));
            }
            Phase::Deal(_) | Phase::GoodWon | Phase::EvilWon => {}
        }
    }

    fn outcomes(&self, state: &State, outcomes: &mut Vec<(Action, Rational)>) {
        if let Phase::Deal(role) = state.phase {
            let free = state.deal.free(self.table.players());
            let count = self.cast[usize::from(role)];
            let probability = Rational::new(1, binomial(free.len(), count));
            let deals = free.subsets(count).map(Action::Deal);
            outcomes.extend(deals.map(|deal| (deal, probability.clone())));
        }
    }

    #[inline]
    fn apply(&self, state: &mut State, action: Action) {
        match action {
            Action::Deal(seats) => {
                if let Phase::Deal(role) = state.phase {
                    state.deal.0[usize::from(role)] = seats;
                    self.deal_from(state, usize::from(role) + 1);
                }
            }
            Action::Report(lie) => self.hear(state, lie),
            Action::Send(team) => self.send(state, team),
            Action::Pass | Action::Fail => self.finish(state, action == Action::Fail),
            Action::Trust(seats) if seats.intersection(state.deal.evil()).is_empty() => {
                state.record.send(seats);
                state.record.finish(false);
                state.phase = after_missions_won(state);
            }
            Action::Trust(_) => state.phase = Phase::EvilWon,
            Action::Assassinate(seat) if state.deal.merlin().contains(seat.into()) => {
                state.phase = Phase::EvilWon;
            }
            Action::Assassinate(_) => state.phase = Phase::GoodWon,
        }
    }

    #[inline]
    fn infoset(&self, state: &State) -> Infoset {
        let (evil, reports) = if self.turn(state) == Turn::Player(MEDIATOR) {
            ([Seats::default(); EVIL_ROLES], state.reports)
        } else {
            (std::array::from_fn(|role| state.deal.0[role]), state.lie)
        };
        Infoset {
            evil,
            reports,
            record: state.record,
        }
    }

    #[inline]
    fn payoff(&self, state: &State, player: usize) -> Rational {
        u8::from((state.phase == Phase::GoodWon) == (player == MEDIATOR)).into()
    }

    fn player_name(&self, player: usize) -> String {
        if player == MEDIATOR { "Good" } else { "Evil" }.to_owned()
    }

    fn action_label(&self, action: Action) -> String {
        match action {
            Action::Deal(seats) => format!("deal {seats}"),
            Action::Report(lie) => lie.to_string(),
            Action::Send(team) => team.to_string(),
            Action::Trust(seats) => format!("trust {seats}"),
            Action::Pass => "pass".to_owned(),
            Action::Fail => "fail".to_owned(),
            Action::Assassinate(seat) => format!("name {}", seat + 1),
        }
    }

    fn infoset_label(&self, infoset: &Infoset) -> String {
        infoset.label()
    }
}

impl Symmetric for MediatedAvalon {
    fn interchangeable(&self) -> Vec<Vec<usize>> {
        let seats = (0..self.table.players()).collect();
        if self.symmetry {
            vec![seats]
        } else {
            Vec::new()
        }
    }

    #[inline]
    fn permute_action(&self, action: Action, permutation: &Permutation) -> Action {
        let image = |seat| permutation.apply(seat);
        match action {
            Action::Deal(seats) => Action::Deal(seats.relabelled(image)),
            Action::Report(lie) => Action::Report(lie.relabelled(image)),
            Action::Send(team) => Action::Send(team.relabelled(image)),
            Action::Trust(seats) => Action::Trust(seats.relabelled(image)),
            Action::Pass | Action::Fail => action,
            Action::Assassinate(seat) => Action::Assassinate(image(seat.into()) as u8),
        }
    }

    #[inline]
    fn permute_infoset(&self, infoset: &Infoset, permutation: &Permutation) -> Infoset {
        infoset.relabelled(|seat| permutation.apply(seat))
    }
}
