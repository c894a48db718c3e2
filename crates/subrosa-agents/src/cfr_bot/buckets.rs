//! CFRBot's abstraction, and the game that keeps the counts that it needs.

use subrosa_core::{Game, Observed, Rational, Turn};
use subrosa_games::voting::{Action, Decision, Infoset, Observation, State};
use subrosa_games::{Seats, VotingGame};

pub(super) const SEATS: usize = 5;

/// All that the buckets keep of the public history.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    round: u8,
    proposals: u8,
    /// Those made in this round.
    attempts: u8,
    team: Seats,
    /// For each seat, the failed missions that it went on, and those that it proposed.
    failures: [[u8; 2]; SEATS],
}

impl Tally {
    pub(super) fn note(&mut self, observation: Observation) {
        match observation {
            Observation::Proposal(team) => {
                (self.team, self.proposals, self.attempts) =
                    (team, self.proposals + 1, self.attempts + 1)
            }
            Observation::Card {
                fails: Some(fails), ..
            } => {
                if fails > 0 {
                    self.team
                        .iter()
                        .for_each(|seat| self.failures[seat][0] += 1);
                    self.failures[usize::from(self.proposals - 1) % SEATS][1] += 1;
                }
                (self.round, self.attempts) = (self.round + 1, 0);
            }
            _ => {}
        }
    }

    /// The bucket of `seat`'s decision.
    ///
    /// A vote or a card also depends on the team, and a vote on whether it is the fifth. Neither
    /// names a seat, so there the other seats are put in order, which leaves far fewer buckets.
    pub(super) fn bucket(&self, seat: usize, infoset: &Infoset) -> u64 {
        let (kind, team) = match infoset.decision() {
            Decision::Vote => (u8::from(self.attempts == 5), self.team),
            Decision::Card => (2, self.team),
            Decision::Proposal => (3, Seats::default()),
            _ => (4, Seats::default()),
        };
        let mut seats: [u8; SEATS] = std::array::from_fn(|offset| {
            let other = (seat + offset) % SEATS;
            let [went, led] = self.failures[other].map(|count| count.min(7));
            went << 5
                | led << 2
                | u8::from(infoset.seen().contains(other)) << 1
                | u8::from(team.contains(other))
        });
        if kind < 3 {
            seats[1..].sort_unstable();
        }
        [infoset.role() as u8, self.round, kind]
            .into_iter()
            .chain(seats)
            .fold(0, |key, part| key << 8 | u64::from(part))
    }
}

/// The voting game, whose information sets are CFRBot's buckets.
pub(super) struct Abstracted<'g>(pub(super) &'g VotingGame);

impl Game for Abstracted<'_> {
    type State = (State, Tally);
    type Action = Action;
    type Infoset = u64;

    fn num_players(&self) -> usize {
        SEATS
    }
    fn root(&self) -> Self::State {
        (self.0.root(), Tally::default())
    }
    #[inline]
    fn turn(&self, (state, _): &Self::State) -> Turn {
        self.0.turn(state)
    }
    #[inline]
    fn actions(&self, (state, _): &Self::State, actions: &mut Vec<Action>) {
        self.0.actions(state, actions);
    }
    fn outcomes(&self, (state, _): &Self::State, outcomes: &mut Vec<(Action, Rational)>) {
        self.0.outcomes(state, outcomes);
    }
    #[inline]
    fn apply(&self, (state, tally): &mut Self::State, action: Action) {
        self.0
            .observe(state, action, SEATS)
            .into_iter()
            .for_each(|seen| tally.note(seen));
        self.0.apply(state, action);
    }
    #[inline]
    fn infoset(&self, (state, tally): &Self::State) -> u64 {
        let Turn::Player(seat) = self.0.turn(state) else {
            return 0;
        };
        tally.bucket(seat, &self.0.infoset(state))
    }
    #[inline]
    fn payoff(&self, (state, _): &Self::State, player: usize) -> Rational {
        self.0.payoff(state, player)
    }
    /// A checkpoint stores each action's label with each bucket, and does not need it.
    fn action_label(&self, _: Action) -> String {
        String::new()
    }
}
