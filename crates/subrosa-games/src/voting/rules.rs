//! The voting game's moves, and what each seat sees of them.

use subrosa_core::{Game, Observed, Rational, Roles, Turn, View};

use super::lady::{self, Lady};
use super::state::{Ending, Phase};
use super::{Action, Decision, Fifth, Infoset, Observation, PROPOSALS, Role, State, VotingGame};
use crate::Seats;
use crate::digest::Digest;
use crate::seats::MAX_PLAYERS;

impl VotingGame {
    /// The state before the first proposal, for following a table whose roles are not known. The
    /// seats hold the roles in their listed order, so only its public part means anything.
    #[doc(hidden)]
    pub fn face_down(&self, first_leader: usize) -> State {
        let mut state = self.root();
        state.roles[..self.roles.len()].copy_from_slice(&self.roles);
        state.leader = first_leader as u8;
        state.lady = Lady::new(self.roles.len(), first_leader);
        state.begin(Phase::Propose, state.leader);
        state
    }

    #[inline]
    fn everyone(&self) -> Seats {
        Seats::all(self.roles.len())
    }

    /// Takes one of the moves that `seats` make in turn, and notes the mover if it is `marked`: an
    /// approval or a fail card. After the last of them it returns the seats that were noted.
    #[inline]
    fn mark(state: &mut State, seats: Seats, marked: bool) -> Option<Seats> {
        state.marks.0 |= u16::from(marked) << state.mover;
        let next = seats.after(state.mover);
        state.mover = next.unwrap_or(0);
        next.is_none().then(|| std::mem::take(&mut state.marks))
    }

    #[inline]
    fn send(state: &mut State) {
        state.begin(Phase::Mission, state.team.first());
        state.rejections = 0;
    }

    #[inline]
    fn count_votes(&self, state: &mut State, approvals: Seats) {
        state.public.add(approvals.0.into());
        if 2 * approvals.len() > self.roles.len() {
            return Self::send(state);
        }
        state.rejections += 1;
        let phase = if state.rejections == PROPOSALS {
            Phase::Over(Ending::FiveRejections)
        } else {
            Phase::Propose
        };
        state.begin(phase, state.leader);
    }

    /// After the last card, it returns the seats that played a fail.
    #[inline]
    pub(super) fn play_card(&self, state: &mut State, card: Action) -> Option<Seats> {
        let is_fail = card == Action::Fail;
        state.sabotage[usize::from(state.mover)] |= u32::from(is_fail) << state.round();
        Self::mark(state, state.team, is_fail)
    }

    pub(super) fn call_assassin(&self, state: &mut State) {
        let is_assassin = |&role: &Role| Some(role) == self.assassin;
        match state.roles.iter().position(is_assassin) {
            Some(assassin) => state.begin(Phase::Assassinate, assassin as u8),
            None => state.phase = Phase::Over(Ending::MissionsPassed),
        }
    }

    pub(super) fn count_cards(&self, state: &mut State, fails: usize) {
        state.public.add(fails as u64);
        if fails >= self.table.missions()[state.round()].fails_needed() {
            state.fails += 1;
        } else {
            state.passes += 1;
        }
        state.begin(Phase::Propose, state.leader);
        if usize::from(state.fails) == self.table.majority() {
            state.phase = Phase::Over(Ending::MissionsFailed);
        } else if usize::from(state.passes) == self.table.majority() {
            self.call_assassin(state);
        } else if self.has_lady
            && lady::MISSIONS.contains(&state.round())
            && state.lady.holders() != self.everyone()
        {
            state.begin(Phase::Inspect, state.lady.holder());
        }
    }
}

impl Game for VotingGame {
    type State = State;
    type Action = Action;
    type Infoset = Infoset;

    #[inline]
    fn num_players(&self) -> usize {
        self.roles.len()
    }

    #[inline]
    fn root(&self) -> State {
        State {
            phase: Phase::Deal,
            mover: 0,
            leader: 0,
            rejections: 0,
            passes: 0,
            fails: 0,
            team: Seats::default(),
            marks: Seats::default(),
            roles: [Role::Resistance; MAX_PLAYERS],
            sabotage: [0; MAX_PLAYERS],
            lady: Lady::new(self.roles.len(), 0),
            public: Digest::default(),
        }
    }

    #[inline]
    fn turn(&self, state: &State) -> Turn {
        match state.phase {
            Phase::Deal => Turn::Chance,
            Phase::Over(_) => Turn::Terminal,
            _ => Turn::Player(state.mover.into()),
        }
    }

    #[inline]
    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        let seat = usize::from(state.mover);
        match state.phase {
            Phase::Propose => {
                let size = self.table.missions()[state.round()].size();
                actions.extend(self.everyone().subsets(size).map(Action::Propose));
            }
            Phase::Vote => actions.extend([Action::Approve, Action::Reject]),
            Phase::Mission if state.roles[seat].is_evil() => {
                actions.extend([Action::Succeed, Action::Fail])
            }
            Phase::Mission => actions.push(Action::Succeed),
            Phase::Inspect => {
                let targets = self.everyone().difference(state.lady.holders()).iter();
                actions.extend(targets.map(|target| Action::Inspect(target as u8)));
            }
            _ => {
                let mut spared = Seats::only(state.mover);
                if !self.assassin_is_chosen {
                    spared = spared.union(state.seen_by(seat, self.roles.len()));
                }
                let suspects = self.everyone().difference(spared).iter();
                actions.extend(suspects.map(|suspect| Action::Assassinate(suspect as u8)));
            }
        }
    }

    fn outcomes(&self, state: &State, outcomes: &mut Vec<(Action, Rational)>) {
        let dealt = &state.roles[..state.mover.into()];
        let undealt = self.roles.len() - dealt.len();
        for copies in self.roles.chunk_by(|a, b| a == b) {
            let left = copies.len() - dealt.iter().filter(|&&role| role == copies[0]).count();
            if left > 0 {
                let probability = Rational::new(left as i64, undealt as i64);
                outcomes.push((Action::Deal(copies[0]), probability));
            }
        }
    }

    #[inline]
    fn apply(&self, state: &mut State, action: Action) {
        match action {
            Action::Deal(role) => {
                state.roles[usize::from(state.mover)] = role;
                if Self::mark(state, self.everyone(), false).is_some() {
                    state.phase = Phase::Propose;
                }
            }
            Action::Propose(team) => {
                state.public.add(team.0.into());
                state.team = team;
                state.leader = self.everyone().after(state.leader).unwrap_or(0);
                state.begin(Phase::Vote, 0);
                if state.rejections + 1 == PROPOSALS && self.fifth == Fifth::Forced {
                    Self::send(state);
                }
            }
            Action::Approve | Action::Reject => {
                let approves = action == Action::Approve;
                if let Some(approvals) = Self::mark(state, self.everyone(), approves) {
                    self.count_votes(state, approvals);
                }
            }
            Action::Succeed | Action::Fail => {
                if let Some(failers) = self.play_card(state, action) {
                    self.count_cards(state, failers.len());
                }
            }
            Action::Inspect(seat) => {
                state.public.add(seat.into());
                state.lady.pass_to(seat);
                state.begin(Phase::Propose, state.leader);
            }
            Action::Assassinate(seat) => {
                state.phase = Phase::Over(if state.roles[usize::from(seat)] == Role::Merlin {
                    Ending::MerlinKilled
                } else {
                    Ending::MissionsPassed
                });
            }
        }
    }

    #[inline]
    fn infoset(&self, state: &State) -> Infoset {
        let seat = usize::from(state.mover);
        let inspected = state.lady.inspected_by(seat);
        Infoset {
            role: state.roles[seat],
            decision: match state.phase {
                Phase::Vote => Decision::Vote,
                Phase::Mission => Decision::Card,
                Phase::Assassinate => Decision::Assassination,
                Phase::Inspect => Decision::Inspection,
                _ => Decision::Proposal,
            },
            seen: state.seen_by(seat, self.roles.len()),
            sabotage: state.sabotage[seat],
            found_evil: inspected.map(|target| state.roles[target].is_evil()),
            public: state.public,
        }
    }

    #[inline]
    fn payoff(&self, state: &State, player: usize) -> Rational {
        let good_won = state.phase == Phase::Over(Ending::MissionsPassed);
        u8::from(state.roles[player].is_evil() != good_won).into()
    }

    fn player_name(&self, player: usize) -> String {
        format!("Seat {}", player + 1)
    }

    fn action_label(&self, action: Action) -> String {
        match action {
            Action::Deal(role) => format!("deal {role}"),
            Action::Propose(team) => format!("propose {team}"),
            Action::Assassinate(seat) => format!("assassinate {}", u32::from(seat) + 1),
            Action::Inspect(seat) => format!("inspect {}", u32::from(seat) + 1),
            Action::Approve | Action::Reject | Action::Succeed | Action::Fail => {
                format!("{action:?}").to_lowercase()
            }
        }
    }

    fn infoset_label(&self, infoset: &Infoset) -> String {
        let Infoset {
            role,
            seen,
            sabotage,
            public,
            ..
        } = infoset;
        let finding = match infoset.found_evil {
            Some(true) => " found evil",
            Some(false) => " found good",
            None => "",
        };
        format!("{role} sees [{seen}] failed {sabotage:b}{finding} after {public}")
    }
}

impl Observed for VotingGame {
    type Observation = Observation;

    fn narrate(&self, view: &View<Self>) -> Vec<String> {
        self.tell(view)
    }

    #[inline]
    fn observe(&self, state: &State, action: Action, seat: usize) -> Option<Observation> {
        let players = self.roles.len();
        let own = (seat == usize::from(state.mover)).then_some(action);
        let marks = |seats, marked| Self::mark(&mut state.clone(), seats, marked);
        Some(match action {
            Action::Deal(role) if usize::from(state.mover) + 1 == players && seat < players => {
                let mut dealt = *state;
                dealt.roles[players - 1] = role;
                Observation::Role(dealt.roles[seat], dealt.seen_by(seat, players))
            }
            Action::Deal(_) => Observation::Deal,
            Action::Propose(team) => Observation::Proposal(team),
            Action::Approve | Action::Reject => Observation::Vote {
                own,
                approvals: marks(self.everyone(), action == Action::Approve),
            },
            Action::Succeed | Action::Fail => Observation::Card {
                own,
                fails: marks(state.team, action == Action::Fail).map(|failers| failers.len() as u8),
            },
            Action::Assassinate(target) => Observation::Assassination(target),
            Action::Inspect(target) => {
                let is_evil = state.roles[usize::from(target)].is_evil();
                Observation::Inspection(target, own.map(|_| is_evil))
            }
        })
    }
}

impl Roles for VotingGame {
    fn sides(&self) -> Vec<String> {
        let names = if self.is_avalon() {
            ["good", "evil"]
        } else {
            ["resistance", "spies"]
        };
        names.map(String::from).into()
    }

    fn side(&self, state: &State, seat: usize) -> String {
        self.sides().swap_remove(state.roles[seat].is_evil().into())
    }

    fn role(&self, state: &State, seat: usize) -> String {
        state.roles[seat].to_string()
    }

    fn ending(&self, state: &State) -> String {
        match state.phase {
            Phase::Over(Ending::MissionsPassed) => "missions-passed",
            Phase::Over(Ending::MissionsFailed) => "missions-failed",
            Phase::Over(Ending::FiveRejections) => "five-rejections",
            Phase::Over(Ending::MerlinKilled) => "merlin-killed",
            _ => "unfinished",
        }
        .to_owned()
    }
}
