//! How Secret Hitler is played by someone who has a purpose, and by someone who may not.
//!
//! One model explains the past and plays out the future. It does not depend on who is at the table.

use subrosa_core::{Game, Random, Turn};
use subrosa_games::secret_hitler::{Action, Policy, State};
use subrosa_games::{Seats, SecretHitler};
use subrosa_search::Rollout;

/// The chance that another player favours their party's card, and does not just pick one.
pub(super) const PARTISAN: f64 = 0.75;
/// The chance that another player's vote or choice of a seat follows the [`Plan`].
const PLANNED: f64 = 0.25;
/// From this many fascist policies on, electing Hitler as chancellor wins.
const HITLER_ZONE: u8 = 3;

/// The fascists besides Hitler, and Hitler.
pub(super) type Deal = (Seats, usize);

#[inline]
pub(super) fn only(seat: usize) -> Seats {
    Seats::default().with(seat)
}

/// The seat that an action names.
#[inline]
pub(super) fn target(action: Action) -> Option<usize> {
    match action {
        Action::Nominate(seat)
        | Action::Investigate(seat)
        | Action::SpecialElection(seat)
        | Action::Execute(seat) => Some(seat.into()),
        _ => None,
    }
}

/// What players with a purpose do under one deal. Each acts only on what their role knows.
pub(super) struct Plan {
    team: Seats,
    hitler: usize,
    /// Those who know the deal.
    knowing: Seats,
    /// Whether electing Hitler would win.
    late: bool,
}

impl Plan {
    #[inline]
    pub(super) fn new((fascists, hitler): Deal, state: &State) -> Self {
        let team = fascists.with(hitler);
        Self {
            team,
            hitler,
            knowing: if fascists.len() == 1 { team } else { fascists },
            late: state.enacted().fascist >= HITLER_ZONE,
        }
    }

    /// Who votes for the government, and who against. The rest have no reason either way.
    #[inline]
    pub(super) fn ballots(&self, state: &State) -> (Seats, Seats) {
        let government = only(state.president()).with(state.chancellor());
        let unknowing = state.alive().difference(self.knowing);
        // Late in the game a stranger as chancellor may be Hitler.
        let wary = if self.late {
            unknowing.difference(self.team).difference(government)
        } else {
            Seats::default()
        };
        let members = unknowing.intersection(government);
        if self.team.intersection(government).is_empty() {
            (members, wary.union(self.knowing))
        } else {
            (members.union(self.knowing), wary)
        }
    }

    /// Which of the `legal` seats the president would name with an action of this kind, if any.
    #[inline]
    pub(super) fn targets(&self, president: usize, kind: Action, legal: Seats) -> Seats {
        let hitler = only(self.hitler).intersection(legal);
        match kind {
            _ if !self.knowing.contains(president) => Seats::default(),
            Action::Nominate(_) if self.late && !hitler.is_empty() => hitler,
            Action::Nominate(_) => legal.intersection(self.team),
            Action::SpecialElection(_) => legal.intersection(self.team).difference(hitler),
            Action::Execute(_) => legal.difference(self.team),
            _ => Seats::default(),
        }
    }
}

/// The rollout policy: `seat` always has a purpose, and the others sometimes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Habits {
    pub(super) seat: usize,
}

impl Habits {
    /// Whether a player with a purpose would pick `action`, for each of the `actions` of `seat`.
    #[inline]
    pub(super) fn favours(
        state: &State,
        seat: usize,
        actions: &[Action],
    ) -> impl Fn(Action) -> bool + use<> {
        let plan = Plan::new(state.deal(), state);
        let party = state.role(seat).party();
        let legal = actions
            .iter()
            .filter_map(|&action| target(action))
            .collect();
        let targets = plan.targets(seat, actions[0], legal);
        let (ja, nein) = plan.ballots(state);
        let has_liberal = actions.contains(&Action::Enact(Policy::Liberal, 0));
        move |action| match action {
            Action::Ja => ja.contains(seat),
            Action::Nein => nein.contains(seat),
            Action::Enact(policy, _) => policy == party,
            Action::Discard(policy, _) => policy != party,
            Action::Veto => party == Policy::Liberal && !has_liberal,
            Action::AcceptVeto => party == Policy::Liberal,
            Action::RefuseVeto => party == Policy::Fascist,
            _ => target(action).is_some_and(|seat| targets.contains(seat)),
        }
    }
}

impl Rollout<SecretHitler> for Habits {
    #[inline]
    fn choose(
        &mut self,
        _: &SecretHitler,
        state: &State,
        seat: usize,
        actions: &[Action],
        random: &mut Random,
    ) -> Action {
        // Both numbers are always drawn, so that paired playouts stay in step.
        let roll = random.unit();
        let start = random.below(actions.len());
        let purposeful = if matches!(actions[0], Action::Enact(..) | Action::Discard(..)) {
            PARTISAN
        } else {
            PLANNED
        };
        if seat != self.seat && roll >= purposeful {
            return actions[start];
        }
        let favours = Self::favours(state, seat, actions);
        actions[start..]
            .iter()
            .chain(actions)
            .copied()
            .find(|&action| favours(action))
            .unwrap_or(actions[start])
    }

    /// Casts all the votes of an election, from six random bits each.
    #[inline]
    fn skip_ahead(&mut self, game: &SecretHitler, state: &mut State, random: &mut Random) {
        if !state.is_voting() {
            return;
        }
        const BITS: usize = 6;
        const FACES: u64 = 1 << BITS;
        const HALF: u64 = FACES / 2;
        let (ja, nein) = Plan::new(state.deal(), state).ballots(state);
        let dice = random.bits();
        while state.is_voting()
            && let Turn::Player(seat) = game.turn(state)
        {
            // A seat votes ja on half of its die's faces, give or take those that its plan claims.
            let lean = if seat == self.seat {
                HALF
            } else {
                (HALF as f64 * PLANNED) as u64
            };
            let ja_faces =
                HALF + lean * u64::from(ja.contains(seat)) - lean * u64::from(nein.contains(seat));
            let roll = (dice >> (BITS * seat)) % FACES;
            let vote = std::hint::select_unpredictable(roll < ja_faces, Action::Ja, Action::Nein);
            game.apply(state, vote);
        }
    }
}
