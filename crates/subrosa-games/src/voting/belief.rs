//! What one seat can work out in the voting game, and drawing the rest.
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
    /// A fail or an approval.
    mark: Action,
}

/// Seats or roles that cannot be told apart, given who is evil: whether they are the seat's own,
/// shown to it, and evil.
type Group = (bool, bool, bool);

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
    pub fn missions(&self) -> &[MissionResult] {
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
        let MissionResult { team, fails, .. } = self.missions[mission];
        (
            team.difference(Seats::default().with(self.seat)),
            fails.saturating_sub((self.sabotage >> mission & 1) as usize),
        )
    }

    fn seat_group(&self, seat: usize, evil: Seats) -> Group {
        (
            self.role.is_some() && seat == self.seat,
            self.seen().contains(seat),
            evil.contains(seat),
        )
    }

    fn group_roles(&self, game: &VotingGame) -> Vec<(Group, Role)> {
        let own = game
            .roles
            .iter()
            .position(|&role| Some(role) == self.role());
        let group = move |(index, &role): (usize, &Role)| {
            let is_own = Some(index) == own;
            (
                (
                    is_own,
                    !is_own && self.role().is_some_and(|mine| mine.sees(role)),
                    role.is_evil(),
                ),
                role,
            )
        };
        game.roles.iter().enumerate().map(group).collect()
    }

    fn weigh_suspects(&mut self, game: &VotingGame) {
        let sorted = |groups: &mut dyn Iterator<Item = Group>| {
            let mut groups: Vec<_> = groups.collect();
            groups.sort_unstable();
            groups
        };
        let needed = sorted(&mut self.role_groups.iter().map(|&(group, _)| group));
        let chance = |evil: Seats, mission: usize| {
            let (others, fails) = self.others(mission);
            let able = others.intersection(evil).len();
            binomial(able, fails.min(MAX_PLAYERS)) as f64 / f64::from(1 << able)
        };
        let weighed = Seats::all(self.players)
            .subsets(game.table.spies())
            .map(|evil| {
                (
                    evil,
                    (0..self.missions.len())
                        .map(|mission| chance(evil, mission))
                        .product(),
                )
            });
        let fits = |&(evil, weight): &(Seats, f64)| {
            weight > 0.0
                && sorted(&mut (0..self.players).map(|seat| self.seat_group(seat, evil))) == needed
        };
        let mut suspects: Vec<_> = weighed.filter(fits).collect();
        let total: f64 = suspects.iter().map(|(_, weight)| weight).sum();
        suspects.iter_mut().for_each(|(_, weight)| *weight /= total);
        self.suspects = suspects;
    }

    fn replay(&mut self, game: &VotingGame, observations: &[Observation]) {
        let (state, mut marks) = (&mut self.state, Seats::default());
        for (index, &observation) in observations.iter().enumerate() {
            let (mover, begin) = (usize::from(state.mover), |movers, mark| Unseen {
                first: index,
                movers,
                others: Seats::default(),
                mark,
            });
            let action = match observation {
                Observation::Deal | Observation::Role(..) => Action::Deal(game.roles[mover]),
                Observation::Proposal(team) => Action::Propose(team),
                Observation::Assassination(target) => Action::Assassinate(target),
                Observation::Vote { own, .. } => {
                    if mover == 0 {
                        marks = Seats::default();
                        match observations.get(index + self.players - 1) {
                            Some(&Observation::Vote {
                                approvals: Some(approvals),
                                ..
                            }) => marks = approvals,
                            _ => self
                                .unseen
                                .push(begin(Seats::all(self.players), Action::Approve)),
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
                        self.unseen.push(begin(state.team, Action::Fail));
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
        let (mut roles, mut free) = ([Role::Resistance; MAX_PLAYERS], Seats::all(self.players));
        for &((is_own, is_seen, is_evil), role) in &self.role_groups {
            let keep = |seats: Seats, (inside, set)| {
                if inside {
                    seats.intersection(set)
                } else {
                    seats.difference(set)
                }
            };
            let seats = [(is_own, own), (is_seen, self.seen()), (is_evil, evil)]
                .into_iter()
                .fold(free, keep);
            if !seats.is_empty() {
                let seat = usize::from(seats.pick(random));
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
        let (seat, players) = (view.seat(), self.roles.len());
        let (missions, suspects, team) = (Vec::new(), Vec::new(), Seats::default());
        let mut belief = Belief {
            seat,
            role: None,
            moves: Vec::with_capacity(view.observations().len()),
            state: self.root(),
            unseen: Vec::new(),
            role_groups: Vec::new(),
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
                Observation::Proposal(team) => {
                    (belief.team, belief.proposals) = (team, belief.proposals + 1)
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
                        belief.round_start = (index + 1, belief.proposals);
                    }
                }
                _ => {}
            }
        }
        belief.role_groups = belief.group_roles(self);
        belief.weigh_suspects(self);
        belief.replay(self, view.observations());
        belief
    }

    fn draw(
        &self,
        belief: &Belief,
        random: &mut Random,
        mut moves: Option<&mut Vec<Action>>,
    ) -> State {
        let drawn = belief
            .suspects
            .get(random.index(belief.suspects.iter().map(|&(_, odds)| odds)));
        let evil = drawn.map(|&(evil, _)| evil).unwrap_or_default();
        let (roles, mut state, public) =
            (belief.draw_roles(evil, random), belief.state, &belief.moves);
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
                    moves[unseen.first + unseen.movers.intersection(Seats::all(seat)).len()] =
                        unseen.mark;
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
