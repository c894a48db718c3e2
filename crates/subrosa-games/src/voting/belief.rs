//! What one seat can work out in the voting game, and determinization: drawing the rest at random.
//!
//! The evidence depends only on which seats are evil. Given those, the roles are shuffled within
//! each group of seats that look alike, and each mission's fails among its evil members. The public
//! part of the game is replayed once, and each draw fills in the rest.

use subrosa_core::{Drawable, Game, Random, View};

use super::state::Phase;
use super::{Action, Observation, Role, State, VotingGame};
use crate::Seats;
use crate::resistance::binomial;
use crate::seats::MAX_PLAYERS;

/// A finished mission, as the whole table saw it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MissionResult {
    /// Who went.
    pub team: Seats,
    /// The fail cards.
    pub fails: usize,
    /// Whether those were enough to fail it.
    pub failed: bool,
}

/// A run of moves, one for each of some seats, in which the other seats' choices are hidden.
#[derive(Clone, Copy, Debug)]
struct Unseen {
    /// The place of the first in the history.
    first: usize,
    movers: Seats,
    /// The other seats that have moved.
    others: Seats,
    /// The choice that a draw may give them in place of the other: a fail, or an approval.
    mark: Action,
}

impl Unseen {
    fn new(first: usize, movers: Seats, mark: Action) -> Self {
        Self {
            first,
            movers,
            others: Seats::default(),
            mark,
        }
    }

    /// The place of one mover's move in the history.
    #[inline]
    fn place_of(&self, seat: usize) -> usize {
        self.first + self.movers.intersection(Seats::all(seat)).len()
    }
}

/// Seats or roles that the viewer cannot tell apart, given who is evil.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    is_own: bool,
    /// Whether the viewer was shown it at the start.
    is_seen: bool,
    is_evil: bool,
}

/// One seat's knowledge of a [`VotingGame`].
#[derive(Clone, Debug)]
pub struct Belief {
    seat: usize,
    role: Option<(Role, Seats)>,
    /// The game so far, but with no hidden approval or fail of another seat, and no roles.
    moves: Vec<Action>,
    state: State,
    /// The cards of each mission, and then any vote or mission that is under way.
    unseen: Vec<Unseen>,
    /// Each role in play, with its group.
    role_groups: Vec<(Group, Role)>,
    missions: Vec<MissionResult>,
    /// The missions on which this seat played a fail.
    sabotage: u32,
    /// The seat that it inspected with the Lady of the Lake, and whether that is evil.
    finding: Option<(usize, bool)>,
    proposals: usize,
    observations_before_round: usize,
    proposals_before_round: usize,
    team: Seats,
    players: usize,
    /// Each possible set of evil seats, and its probability.
    suspects: Vec<(Seats, f64)>,
}

impl Belief {
    /// The seat's role, unless it is a spectator or the deal is not complete.
    pub fn role(&self) -> Option<Role> {
        self.role.map(|(role, _)| role)
    }

    /// The seats that it was shown at the start.
    pub fn seen(&self) -> Seats {
        self.role.map(|(_, seen)| seen).unwrap_or_default()
    }

    /// The finished missions.
    pub fn missions(&self) -> &[MissionResult] {
        &self.missions
    }

    /// The leader and team of this round's latest proposal, if it has had one.
    pub fn proposal(&self) -> Option<(usize, Seats)> {
        (self.proposals_this_round() > 0).then(|| ((self.proposals - 1) % self.players, self.team))
    }

    /// The proposals made in this round, the latest included.
    pub fn proposals_this_round(&self) -> usize {
        self.proposals - self.proposals_before_round
    }

    /// The number of observations that came before this round.
    pub fn round_start(&self) -> usize {
        self.observations_before_round
    }

    /// Each set of evil seats that fits what the seat knows, and its probability if evil players
    /// fail half the time. A view that was edited may leave none.
    pub fn suspects(&self) -> &[(Seats, f64)] {
        &self.suspects
    }

    /// The seats other than this one on a mission, and the fails among them.
    fn others(&self, mission: usize) -> (Seats, usize) {
        let MissionResult { team, fails, .. } = self.missions[mission];
        let others = team.difference(Seats::default().with(self.seat));
        let own_fail = (self.sabotage >> mission) & 1;
        (others, fails.saturating_sub(own_fail as usize))
    }

    fn seat_group(&self, seat: usize, evil: Seats) -> Group {
        Group {
            is_own: self.role.is_some() && seat == self.seat,
            is_seen: self.seen().contains(seat),
            is_evil: evil.contains(seat),
        }
    }

    fn group_roles(&self, game: &VotingGame) -> Vec<(Group, Role)> {
        let own = game
            .roles
            .iter()
            .position(|&role| Some(role) == self.role());
        let mut groups = Vec::with_capacity(game.roles.len());
        for (index, &role) in game.roles.iter().enumerate() {
            let is_own = Some(index) == own;
            let group = Group {
                is_own,
                is_seen: !is_own && self.role().is_some_and(|mine| mine.sees(role)),
                is_evil: role.is_evil(),
            };
            groups.push((group, role));
        }
        groups
    }

    /// The probability of the others' fail cards on every mission, if the `evil` seats each fail
    /// half the time.
    fn likelihood(&self, evil: Seats) -> f64 {
        let mut likelihood = 1.0;
        for mission in 0..self.missions.len() {
            let (others, fails) = self.others(mission);
            let able = others.intersection(evil).len();
            likelihood *= binomial(able, fails.min(MAX_PLAYERS)) as f64 / f64::from(1 << able);
        }
        likelihood
    }

    /// The sets of evil seats under which each group has as many seats as roles, by Bayes' rule.
    fn weigh_suspects(&self, game: &VotingGame) -> Vec<(Seats, f64)> {
        let mut role_groups: Vec<Group> =
            self.role_groups.iter().map(|&(group, _)| group).collect();
        role_groups.sort_unstable();
        let mut seat_groups = Vec::new();
        let mut suspects = Vec::new();
        for evil in Seats::all(self.players).subsets(game.table.spies()) {
            let weight = self.likelihood(evil);
            let fits = |(seat, is_evil)| evil.contains(seat) == is_evil;
            if weight > 0.0 && self.finding.is_none_or(fits) {
                seat_groups.clear();
                seat_groups.extend((0..self.players).map(|seat| self.seat_group(seat, evil)));
                seat_groups.sort_unstable();
                if seat_groups == role_groups {
                    suspects.push((evil, weight));
                }
            }
        }
        let total: f64 = suspects.iter().map(|(_, weight)| weight).sum();
        for (_, weight) in &mut suspects {
            *weight /= total;
        }
        suspects
    }

    /// Plays the public part of the game, and notes which moves a draw must fill in.
    fn replay(&mut self, game: &VotingGame, observations: &[Observation]) {
        let state = &mut self.state;
        let mut marks = Seats::default();
        for (index, &observation) in observations.iter().enumerate() {
            let mover = usize::from(state.mover);
            let action = match observation {
                Observation::Deal | Observation::Role(..) => Action::Deal(game.roles[mover]),
                Observation::Proposal(team) => Action::Propose(team),
                Observation::Assassination(target) => Action::Assassinate(target),
                Observation::Inspection(target, _) => Action::Inspect(target),
                Observation::Vote { own, .. } => {
                    if mover == 0 {
                        marks = Seats::default();
                        match observations.get(index + self.players - 1) {
                            Some(&Observation::Vote {
                                approvals: Some(approvals),
                                ..
                            }) => marks = approvals,
                            _ => {
                                let voters = Seats::all(self.players);
                                self.unseen
                                    .push(Unseen::new(index, voters, Action::Approve));
                            }
                        }
                    }
                    own.unwrap_or(if marks.contains(mover) {
                        Action::Approve
                    } else {
                        Action::Reject
                    })
                }
                Observation::Card { own, .. } => {
                    if state.mover == state.team.first() {
                        self.unseen
                            .push(Unseen::new(index, state.team, Action::Fail));
                    }
                    own.unwrap_or(Action::Succeed)
                }
            };
            if let Some(unseen) = self.unseen.last_mut()
                && index < unseen.first + unseen.movers.len()
                && let Observation::Vote { own: None, .. } | Observation::Card { own: None, .. } =
                    observation
            {
                unseen.others = unseen.others.with(mover);
            }
            self.moves.push(action);
            match observation {
                Observation::Card {
                    fails: Some(fails), ..
                } => {
                    game.play_card(state, action);
                    game.count_cards(state, fails.into());
                }
                _ => game.apply(state, action),
            }
        }
    }

    #[inline]
    fn draw_roles(&self, evil: Seats, random: &mut Random) -> [Role; MAX_PLAYERS] {
        let own = if self.role.is_some() {
            Seats::default().with(self.seat)
        } else {
            Seats::default()
        };
        let mut roles = [Role::Resistance; MAX_PLAYERS];
        let mut free = Seats::all(self.players);
        let within = |set: Seats, inside: bool| if inside { set } else { Seats(!set.0) };
        for &(group, role) in &self.role_groups {
            let seats = free
                .intersection(within(own, group.is_own))
                .intersection(within(self.seen(), group.is_seen))
                .intersection(within(evil, group.is_evil));
            if !seats.is_empty() {
                let seat = seats.pick(random);
                roles[usize::from(seat)] = role;
                free = free.difference(Seats::only(seat));
            }
        }
        roles
    }

    /// The other seats that play a fail on a mission, which may be under way.
    fn draw_failers(&self, mission: usize, evil: Seats, random: &mut Random) -> Seats {
        if mission == self.missions.len() {
            return Seats(random.bits() as u16).intersection(evil);
        }
        let (others, mut fails) = self.others(mission);
        let able = others.intersection(evil);
        let mut failers = Seats::default();
        for (earlier, seat) in able.iter().enumerate() {
            let plays_fail = random.below(able.len() - earlier) < fails;
            fails -= usize::from(plays_fail);
            failers.0 |= u16::from(plays_fail) << seat;
        }
        failers
    }
}

impl Drawable for VotingGame {
    type Belief = Belief;

    fn belief(&self, view: &View<Self>) -> Belief {
        let seat = view.seat();
        let players = self.roles.len();

        let mut belief = Belief {
            seat,
            role: None,
            moves: Vec::with_capacity(view.observations().len()),
            state: self.root(),
            unseen: Vec::new(),
            role_groups: Vec::new(),
            missions: Vec::new(),
            sabotage: 0,
            finding: None,
            proposals: 0,
            observations_before_round: players,
            proposals_before_round: 0,
            team: Seats::default(),
            players,
            suspects: Vec::new(),
        };
        for (index, &observation) in view.observations().iter().enumerate() {
            match observation {
                Observation::Role(role, seen) => belief.role = Some((role, seen)),
                Observation::Proposal(team) => {
                    belief.team = team;
                    belief.proposals += 1;
                }
                Observation::Inspection(target, Some(is_evil)) => {
                    belief.finding = Some((target.into(), is_evil));
                }
                Observation::Card { own, fails } => {
                    belief.sabotage |=
                        u32::from(own == Some(Action::Fail)) << belief.missions.len();
                    if let Some(fails) = fails.map(usize::from) {
                        let failed =
                            fails >= self.table.missions()[belief.missions.len()].fails_needed();
                        belief.missions.push(MissionResult {
                            team: belief.team,
                            fails,
                            failed,
                        });
                        belief.observations_before_round = index + 1;
                        belief.proposals_before_round = belief.proposals;
                    }
                }
                _ => {}
            }
        }
        belief.role_groups = belief.group_roles(self);
        belief.suspects = belief.weigh_suspects(self);
        belief.replay(self, view.observations());
        belief
    }

    fn draw(
        &self,
        belief: &Belief,
        random: &mut Random,
        mut moves: Option<&mut Vec<Action>>,
    ) -> State {
        let probabilities = belief.suspects.iter().map(|&(_, probability)| probability);
        let drawn = belief.suspects.get(random.index(probabilities));
        let evil = drawn.map(|&(evil, _)| evil).unwrap_or_default();
        let roles = belief.draw_roles(evil, random);
        let mut state = belief.state;
        let public = &belief.moves;
        let dealt = public.len().min(belief.players);
        state.roles[..dealt].copy_from_slice(&roles[..dealt]);
        if let Some(moves) = &mut moves {
            moves.extend(roles[..dealt].iter().map(|&role| Action::Deal(role)));
            moves.extend(&public[dealt..]);
        }
        for (mission, unseen) in belief.unseen.iter().enumerate() {
            let marked = match unseen.mark {
                Action::Fail => belief.draw_failers(mission, evil, random),
                _ => Seats(random.bits() as u16),
            }
            .intersection(unseen.others);
            for seat in marked.iter() {
                state.sabotage[seat] |= u32::from(unseen.mark == Action::Fail) << mission;
                if let Some(moves) = &mut moves {
                    moves[unseen.place_of(seat)] = unseen.mark;
                }
            }
            if mission == belief.missions.len() {
                state.marks.0 |= marked.0;
            }
        }
        // Who assassinates, and whether that succeeded, depend on the roles.
        match public.last() {
            Some(&last @ Action::Assassinate(_)) => self.apply(&mut state, last),
            _ if state.phase == Phase::Assassinate => self.call_assassin(&mut state),
            _ => {}
        }
        state
    }
}
