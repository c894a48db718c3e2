//! CFRBot's abstraction, and the game that keeps the counts that it needs.

use subrosa_core::{Game, Observed, Rational, Turn};
use subrosa_games::voting::{Action, Decision, Infoset, Observation, State};
use subrosa_games::{Seats, VotingGame};

use crate::choices::LAST_PROPOSAL;

pub(super) const SEATS: usize = 5;
/// A seat that is not at the table, and so observes only what is public.
const SPECTATOR: usize = SEATS;

/// The kind of a bucket's decision. Cached training holds these numbers, so they cannot change.
#[derive(Clone, Copy)]
enum Kind {
    Vote = 0,
    LastVote = 1,
    Card = 2,
    Proposal = 3,
    Assassination = 4,
}

/// One seat's part in the failed missions.
#[derive(Clone, Copy, Debug, Default)]
struct Failures {
    went_on: u8,
    proposed: u8,
}

/// All that the buckets keep of the public history.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    round: u8,
    proposals: u8,
    proposals_this_round: u8,
    team: Seats,
    failures: [Failures; SEATS],
}

impl Tally {
    pub(super) fn note(&mut self, observation: Observation) {
        match observation {
            Observation::Proposal(team) => {
                self.team = team;
                self.proposals += 1;
                self.proposals_this_round += 1;
            }
            Observation::Card {
                fails: Some(fails), ..
            } => {
                if fails > 0 {
                    for seat in self.team.iter() {
                        self.failures[seat].went_on += 1;
                    }
                    let leader = usize::from(self.proposals - 1) % SEATS;
                    self.failures[leader].proposed += 1;
                }
                self.round += 1;
                self.proposals_this_round = 0;
            }
            _ => {}
        }
    }

    /// The bucket of `seat`'s decision.
    ///
    /// A vote or a card also depends on the team, and a vote on whether it is the fifth. Neither
    /// names a seat, so there the other seats are put in order, which leaves far fewer buckets.
    pub(super) fn bucket(&self, seat: usize, infoset: &Infoset) -> u64 {
        let is_last = usize::from(self.proposals_this_round) == LAST_PROPOSAL;
        let kind = match infoset.decision() {
            Decision::Vote if is_last => Kind::LastVote,
            Decision::Vote => Kind::Vote,
            Decision::Card => Kind::Card,
            Decision::Proposal => Kind::Proposal,
            _ => Kind::Assassination,
        };
        let names_seats = matches!(kind, Kind::Proposal | Kind::Assassination);
        let team = if names_seats {
            Seats::default()
        } else {
            self.team
        };
        // A byte for each seat, from this one on: three bits for each count, and two flags.
        let mut seats: [u8; SEATS] = std::array::from_fn(|offset| {
            let other = (seat + offset) % SEATS;
            let went_on = self.failures[other].went_on.min(0b111);
            let proposed = self.failures[other].proposed.min(0b111);
            let is_seen = u8::from(infoset.seen().contains(other));
            let is_on_team = u8::from(team.contains(other));
            (went_on << 5) | (proposed << 2) | (is_seen << 1) | is_on_team
        });
        if !names_seats {
            seats[1..].sort_unstable();
        }
        let mut key = [0; 8];
        key[..3].copy_from_slice(&[infoset.role() as u8, self.round, kind as u8]);
        key[3..].copy_from_slice(&seats);
        u64::from_be_bytes(key)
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
        if let Some(observation) = self.0.observe(state, action, SPECTATOR) {
            tally.note(observation);
        }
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

    /// Empty, because a checkpoint would store every label with every bucket and never use it.
    fn action_label(&self, _: Action) -> String {
        String::new()
    }
}
