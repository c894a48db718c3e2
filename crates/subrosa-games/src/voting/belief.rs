//! What one seat can work out in the voting game, and drawing the rest.
//!
//! The evidence depends only on which seats are evil. Given those, the roles are shuffled within
//! each group of seats that look alike, and each mission's fails among its evil members.

use subrosa_core::{Drawable, Game, Random, View};

use super::{Action, Observation, Role, State, VotingGame};
use crate::Seats;
use crate::resistance::binomial;
use crate::seats::MAX_PLAYERS;

/// A finished mission, as the whole table saw it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Who went.
    pub team: Seats,
    /// The fail cards.
    pub fails: usize,
    /// Whether those were enough to fail it.
    pub failed: bool,
}

/// One seat's knowledge of a [`VotingGame`].
#[derive(Clone, Debug)]
pub struct Belief {
    seat: usize,
    role: Option<(Role, Seats)>,
    observations: Vec<Observation>,
    missions: Vec<Report>,
    /// The missions on which this seat played a fail.
    sabotage: u32,
    proposals: usize,
    /// The observations, and the proposals, made before this round.
    round_start: (usize, usize),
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
    pub fn missions(&self) -> &[Report] {
        &self.missions
    }

    /// The leader and team of this round's latest proposal, if it has had one.
    pub fn proposal(&self) -> Option<(usize, Seats)> {
        (self.proposals_this_round() > 0).then(|| ((self.proposals - 1) % self.players, self.team))
    }

    /// The proposals made in this round, the latest included.
    pub fn proposals_this_round(&self) -> usize {
        self.proposals - self.round_start.1
    }

    /// The number of observations that came before this round.
    pub fn round_start(&self) -> usize {
        self.round_start.0
    }

    /// Each set of evil seats that fits what the seat knows, and its probability if evil players
    /// fail half the time. A view that was edited may leave none.
    pub fn suspects(&self) -> &[(Seats, f64)] {
        &self.suspects
    }

    /// The seats other than this one on a mission, and the fails among them.
    fn others(&self, mission: usize) -> (Seats, usize) {
        let Report { team, fails, .. } = self.missions[mission];
        (
            team.difference(Seats::default().with(self.seat)),
            fails.saturating_sub((self.sabotage >> mission & 1) as usize),
        )
    }

    /// Seats or roles in one group cannot be told apart, given who is evil.
    fn seat_group(&self, seat: usize, evil: Seats) -> (bool, bool, bool) {
        (self.role.is_some() && seat == self.seat, self.seen().contains(seat), evil.contains(seat))
    }

    /// Each role in play, with its group.
    fn role_groups(&self, game: &VotingGame) -> impl Iterator<Item = ((bool, bool, bool), Role)> {
        let own = game.roles.iter().position(|&role| Some(role) == self.role());
        let group = move |(index, &role): (usize, &Role)| {
            let is_own = Some(index) == own;
            ((is_own, !is_own && self.role().is_some_and(|mine| mine.sees(role)), role.is_evil()), role)
        };
        game.roles.iter().enumerate().map(group)
    }

    fn weigh_suspects(&mut self, game: &VotingGame) {
        let sorted = |groups: &mut dyn Iterator<Item = (bool, bool, bool)>| {
            let mut groups: Vec<_> = groups.collect();
            groups.sort_unstable();
            groups
        };
        let needed = sorted(&mut self.role_groups(game).map(|(group, _)| group));
        let chance = |evil: Seats, mission: usize| {
            let (others, fails) = self.others(mission);
            let able = others.intersection(evil).len();
            binomial(able, fails.min(MAX_PLAYERS)) as f64 / f64::from(1 << able)
        };
        let weighed = Seats::all(self.players)
            .subsets(game.table.spies())
            .map(|evil| (evil, (0..self.missions.len()).map(|mission| chance(evil, mission)).product()));
        let fits = |&(evil, weight): &(Seats, f64)| {
            weight > 0.0 && sorted(&mut (0..self.players).map(|seat| self.seat_group(seat, evil))) == needed
        };
        let mut suspects: Vec<_> = weighed.filter(fits).collect();
        let total: f64 = suspects.iter().map(|(_, weight)| weight).sum();
        suspects.iter_mut().for_each(|(_, weight)| *weight /= total);
        self.suspects = suspects;
    }

    fn draw_roles(&self, game: &VotingGame, evil: Seats, random: &mut Random) -> [Role; MAX_PLAYERS] {
        let (mut order, mut roles): ([usize; MAX_PLAYERS], _) =
            (std::array::from_fn(|seat| seat), [Role::Resistance; MAX_PLAYERS]);
        random.shuffle(&mut order[..self.players]);
        let mut free = Seats::all(self.players);
        for (group, role) in self.role_groups(game) {
            if let Some(&seat) =
                order.iter().find(|&&seat| free.contains(seat) && self.seat_group(seat, evil) == group)
            {
                (roles[seat], free) = (role, free.difference(Seats::default().with(seat)));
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
        let mut left = others.intersection(evil).len();
        let takes_one = |_: &usize| {
            let fails_here = random.below(left) < fails;
            (left, fails) = (left - 1, fails - usize::from(fails_here));
            fails_here
        };
        others.intersection(evil).iter().filter(takes_one).collect()
    }
}

impl Drawable for VotingGame {
    type Belief = Belief;

    fn belief(&self, view: &View<Self>) -> Belief {
        let (seat, players, observations) = (view.seat(), self.roles.len(), view.observations().to_vec());
        let (missions, suspects, team) = (Vec::new(), Vec::new(), Seats::default());
        let mut belief = Belief {
            seat,
            role: None,
            observations,
            missions,
            sabotage: 0,
            proposals: 0,
            round_start: (players, 0),
            team,
            players,
            suspects,
        };
        for (index, &observation) in view.observations().iter().enumerate() {
            match observation {
                Observation::Role(role, seen) => belief.role = Some((role, seen)),
                Observation::Proposal(team) => (belief.team, belief.proposals) = (team, belief.proposals + 1),
                Observation::Card { own, fails } => {
                    belief.sabotage |= u32::from(own == Some(Action::Fail)) << belief.missions.len();
                    if let Some(fails) = fails.map(usize::from) {
                        let failed = fails >= self.table.missions()[belief.missions.len()].fails_needed();
                        belief.missions.push(Report { team: belief.team, fails, failed });
                        belief.round_start = (index + 1, belief.proposals);
                    }
                }
                _ => {}
            }
        }
        belief.weigh_suspects(self);
        belief
    }

    fn draw(&self, belief: &Belief, random: &mut Random, moves: &mut Vec<Action>) -> State {
        let drawn = belief.suspects.get(random.index(belief.suspects.iter().map(|&(_, odds)| odds)));
        let evil = drawn.map(|&(evil, _)| evil).unwrap_or_default();
        let (roles, mut state, mut marks) =
            (belief.draw_roles(self, evil, random), self.root(), Seats::default());
        moves.clear();
        for (index, &observation) in belief.observations.iter().enumerate() {
            let mover = usize::from(state.mover);
            let action = match observation {
                Observation::Deal | Observation::Role(..) => Action::Deal(roles[mover]),
                Observation::Proposal(team) => Action::Propose(team),
                Observation::Vote { own, .. } => {
                    if mover == 0 {
                        marks = match belief.observations.get(index + belief.players - 1) {
                            Some(&Observation::Vote { approvals: Some(approvals), .. }) => approvals,
                            _ => Seats(random.bits() as u16),
                        };
                    }
                    own.unwrap_or(if marks.contains(mover) { Action::Approve } else { Action::Reject })
                }
                Observation::Card { own, .. } => {
                    if state.mover == state.team.first() {
                        marks = belief.draw_failers(state.round(), evil, random);
                    }
                    own.unwrap_or(if marks.contains(mover) { Action::Fail } else { Action::Succeed })
                }
                Observation::Assassination(target) => Action::Assassinate(target),
            };
            moves.push(action);
            self.apply(&mut state, action);
        }
        state
    }
}
