//! The public course of a game, followed through the real rules with the roles face down.

use std::sync::Arc;

use subrosa_core::{Game, Turn};
use subrosa_games::resistance::Mission;
use subrosa_games::voting::{Action, Decision, State};
use subrosa_games::{Seats, VotingGame};

use crate::log::event::{Event, Power};

#[derive(Clone, Debug)]
pub(super) struct Board {
    pub(super) game: Arc<VotingGame>,
    pub(super) state: State,
    /// Until the first proposal, any seat may be the first leader.
    pub(super) has_started: bool,
    /// The latest proposal.
    pub(super) leader: usize,
    pub(super) team: Seats,
}

impl Board {
    pub(super) fn new(game: &VotingGame, first_leader: usize) -> Self {
        Self {
            game: Arc::new(game.clone()),
            state: game.face_down(first_leader),
            has_started: false,
            leader: first_leader,
            team: Seats::default(),
        }
    }

    pub(super) fn players(&self) -> usize {
        self.game.table().players()
    }

    pub(super) fn everyone(&self) -> Seats {
        Seats::all(self.players())
    }

    /// What the table decides next, or `None` at the end.
    pub(super) fn decision(&self) -> Option<Decision> {
        let is_over = self.game.turn(&self.state) == Turn::Terminal;
        (!is_over).then(|| self.game.infoset(&self.state).decision())
    }

    /// The seat that is to propose, or to use the Lady of the Lake.
    pub(super) fn mover(&self) -> usize {
        self.game.turn(&self.state).player().unwrap_or(0)
    }

    /// That seat's moves.
    pub(super) fn actions(&self) -> Vec<Action> {
        let mut actions = Vec::new();
        self.game.actions(&self.state, &mut actions);
        actions
    }

    /// The mission that is being decided, or after the last one that one.
    pub(super) fn mission(&self) -> Mission {
        let (passes, fails) = self.state.score();
        let missions = self.game.table().missions();
        missions[(passes + fails).min(missions.len() - 1)]
    }

    /// Plays an event that the rules allow.
    pub(super) fn apply(&mut self, event: Event) {
        match event {
            Event::Proposal { leader, team } => {
                if !self.has_started {
                    self.state = self.game.face_down(leader);
                    self.has_started = true;
                }
                self.leader = leader;
                self.team = team;
                self.play(Action::Propose(team));
            }
            Event::Vote(approvals) => {
                for seat in 0..self.players() {
                    self.play(vote(approvals.contains(seat)));
                }
            }
            Event::Fails(fails) => {
                for member in 0..self.team.len() {
                    self.play(card(member < fails));
                }
            }
            Event::Naming { power, target, .. } => self.play(match power {
                Power::Assassination => Action::Assassinate(target as u8),
                _ => Action::Inspect(target as u8),
            }),
            _ => {}
        }
    }

    fn play(&mut self, action: Action) {
        self.game.apply(&mut self.state, action);
    }
}

fn vote(approves: bool) -> Action {
    if approves {
        Action::Approve
    } else {
        Action::Reject
    }
}

fn card(is_fail: bool) -> Action {
    if is_fail {
        Action::Fail
    } else {
        Action::Succeed
    }
}
