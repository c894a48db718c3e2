//! Secret Hitler's moves.

use subrosa_core::{Game, Rational, Turn};

use super::cards::{Deck, HAND_SIZE};
use super::events::{Private, Public};
use super::state::{Ending, NOBODY, Phase};
use super::{
    Action, FASCIST_GOAL, Hand, Infoset, LIBERAL_GOAL, MAX_SEATS, Policy, Role, Rules, SMALL_TABLE,
    SecretHitler, State, TRACKER_LIMIT, VETO_ZONE,
};
use crate::Seats;
use crate::digest::Digest;

impl State {
    #[inline]
    pub(super) fn begin(&mut self, phase: Phase, mover: u8) {
        self.phase = phase;
        self.mover = mover;
    }

    #[inline]
    pub(super) fn next_round(&mut self) {
        self.rotation = self
            .alive
            .after(self.rotation)
            .unwrap_or(self.alive.first());
        self.president = self.rotation;
        self.begin(Phase::Nominate, self.president);
    }

    #[inline]
    pub(super) fn reshuffle(&mut self) {
        self.deck = Deck::shuffled(self.unenacted());
        self.shuffle = false;
    }

    /// The living seats besides the president.
    #[inline]
    pub(super) fn others(&self) -> Seats {
        self.alive.difference(Seats::only(self.president))
    }

    /// The seats that the president may nominate.
    #[inline]
    pub(super) fn eligible(&self) -> Seats {
        self.others()
            .difference(self.last_president)
            .difference(self.last_chancellor)
    }

    #[inline]
    pub(super) fn is_majority(&self, ja: Seats) -> bool {
        2 * ja.len() > self.alive.len()
    }

    #[inline]
    pub(super) fn elect(&mut self) {
        if self.chancellor == self.hitler && self.is_hitler_zone() {
            self.phase = Phase::Over(Ending::HitlerElected);
        } else {
            self.last_president = if self.alive.len() > SMALL_TABLE {
                Seats::only(self.president)
            } else {
                Seats::default()
            };
            self.last_chancellor = Seats::only(self.chancellor);
            self.phase = Phase::Draw;
        }
    }

    /// Puts a policy on the board, and returns whether the game goes on.
    #[inline]
    pub(super) fn enact(&mut self, policy: Policy) -> bool {
        *self.enacted.count(policy) += 1;
        self.tracker = 0;
        self.hand = Hand::default();
        let ending = if self.enacted.liberal == LIBERAL_GOAL {
            Ending::LiberalPolicies
        } else if self.enacted.fascist == FASCIST_GOAL {
            Ending::FascistPolicies
        } else {
            return true;
        };
        self.phase = Phase::Over(ending);
        false
    }

    #[inline]
    pub(super) fn advance_tracker(&mut self) {
        self.tracker += 1;
        if self.tracker == TRACKER_LIMIT {
            self.phase = Phase::Chaos
        } else {
            self.next_round()
        }
    }
}

impl SecretHitler {
    /// The state before the first nomination, for following a table whose roles are not known.
    /// Nobody is Hitler in it, so only policies end the game.
    #[doc(hidden)]
    pub fn face_down(&self, first_president: usize) -> State {
        let mut state = self.root();
        state.president = first_president as u8;
        state.rotation = state.president;
        state.begin(Phase::Nominate, state.president);
        state
    }

    #[inline]
    pub(super) fn enact_by_chaos(&self, state: &mut State, policy: Policy) {
        state.deck.take(Hand::of(policy));
        state.last_president = Seats::default();
        state.last_chancellor = Seats::default();
        if state.enact(policy) {
            state.next_round();
        }
        self.plan_shuffle(state);
    }

    #[inline]
    pub(super) fn execute(&self, state: &mut State, seat: u8) {
        state.alive = state.alive.difference(Seats::only(seat));
        if self.rules != Rules::Reinhardt && state.alive.len() <= SMALL_TABLE {
            state.last_president = Seats::default();
        }
        if seat == state.hitler {
            state.phase = Phase::Over(Ending::HitlerKilled)
        } else {
            state.next_round()
        }
    }

    #[inline]
    fn count_votes(&self, state: &mut State) {
        let ja = std::mem::take(&mut state.ja);
        state.announce(Public::Vote(ja));
        if state.is_majority(ja) {
            state.elect()
        } else {
            state.advance_tracker()
        }
        self.plan_shuffle(state);
    }

    /// Decides whether a shuffle comes next. Call it when the deck has shrunk or is about to be
    /// used.
    #[inline]
    pub(super) fn plan_shuffle(&self, state: &mut State) {
        let needed = match (self.rules, state.phase) {
            (_, Phase::Over(_)) => 0,
            (Rules::Official | Rules::Rebalanced, _) | (_, Phase::Draw | Phase::Peek) => HAND_SIZE,
            (_, Phase::Chaos) => 1,
            _ => 0,
        };
        state.shuffle = state.deck.len() < needed;
    }

    /// Gives the president the power that the board shows for this table and this many policies.
    #[inline]
    pub(super) fn grant_power(&self, state: &mut State, policy: Policy) {
        let power = match (self.players, state.enacted.fascist) {
            _ if policy == Policy::Liberal => return state.next_round(),
            (9.., 1) | (7.., 2) => Phase::Investigate,
            (7.., 3) => Phase::SpecialElection,
            (_, 3) => Phase::Peek,
            (_, 4 | 5) => Phase::Execute,
            _ => return state.next_round(),
        };
        state.begin(power, state.president);
    }

    /// Applies any move but a vote. Votes are most of a game, so they are inlined apart from these.
    pub(super) fn apply_other(&self, state: &mut State, action: Action) {
        match action {
            Action::Deal(role) => {
                match role {
                    Role::Liberal => {}
                    Role::Fascist => state.fascists = state.fascists.with(state.mover.into()),
                    Role::Hitler => state.hitler = state.mover,
                }
                state.mover += 1;
                if state.mover == self.players {
                    state.begin(Phase::Nominate, 0);
                }
            }
            Action::Shuffle => state.reshuffle(),
            Action::Nominate(seat) => {
                state.announce(Public::Named(seat));
                state.chancellor = seat;
                state.begin(Phase::Vote, state.alive.first());
            }
            Action::Draw(hand) => {
                state.deck.take(hand);
                state.hand = hand;
                state.tell(state.president, Private::Held(hand));
                state.begin(Phase::Discard, state.president);
            }
            Action::Discard(policy, copy) => {
                *state.hand.count(policy) -= 1;
                state.tell(state.president, Private::Discarded(policy, copy));
                state.tell(state.chancellor, Private::Held(state.hand));
                state.begin(Phase::Enact, state.chancellor);
            }
            Action::Enact(policy, copy) => {
                state.tell(state.chancellor, Private::EnactedCopy(copy));
                state.announce(Public::Enacted(policy));
                if state.enact(policy) {
                    self.grant_power(state, policy);
                }
                self.plan_shuffle(state);
            }
            Action::Veto => {
                state.announce(Public::VetoProposed);
                state.begin(Phase::Veto, state.president);
            }
            Action::RefuseVeto => {
                state.announce(Public::VetoRefused);
                state.begin(Phase::MustEnact, state.chancellor);
            }
            Action::AcceptVeto => {
                state.announce(Public::VetoAccepted);
                state.hand = Hand::default();
                if self.rules != Rules::Reinhardt || state.tracker + 1 == TRACKER_LIMIT {
                    state.advance_tracker()
                } else {
                    state.next_round()
                }
                self.plan_shuffle(state);
            }
            Action::Chaos(policy) => {
                state.announce(Public::Enacted(policy));
                self.enact_by_chaos(state, policy);
            }
            Action::Peek(top) => {
                state.deck.fix(top);
                state.tell(state.president, Private::Peeked(top));
                state.next_round();
            }
            Action::Investigate(seat) => {
                state.announce(Public::Named(seat));
                state.investigated = state.investigated.with(seat.into());
                let party = state.role(seat.into()).party();
                state.tell(state.president, Private::Party(party));
                state.next_round();
            }
            Action::SpecialElection(seat) => {
                state.announce(Public::Named(seat));
                state.president = seat;
                state.begin(Phase::Nominate, seat);
            }
            Action::Execute(seat) => {
                state.announce(Public::Named(seat));
                self.execute(state, seat);
            }
            Action::Ja | Action::Nein => {}
        }
    }

    fn other_actions(&self, state: &State, actions: &mut Vec<Action>) {
        let others = state.others();
        let mut seats = |seats: Seats, action: fn(u8) -> Action| {
            actions.extend(seats.iter().map(|seat| action(seat as u8)))
        };
        match state.phase {
            Phase::Nominate => seats(state.eligible(), Action::Nominate),
            Phase::Investigate if self.rules != Rules::Reinhardt => {
                seats(others.difference(state.investigated), Action::Investigate)
            }
            Phase::Investigate => seats(others, Action::Investigate),
            Phase::SpecialElection => seats(others, Action::SpecialElection),
            Phase::Execute => seats(others, Action::Execute),
            Phase::Veto => actions.extend([Action::AcceptVeto, Action::RefuseVeto]),
            _ => {
                let play = if state.phase == Phase::Discard {
                    Action::Discard
                } else {
                    Action::Enact
                };
                for copy in 0..state.hand.liberal {
                    actions.push(play(Policy::Liberal, copy));
                }
                for copy in 0..state.hand.fascist {
                    actions.push(play(Policy::Fascist, copy));
                }
                if state.phase == Phase::Enact && state.enacted.fascist == VETO_ZONE {
                    actions.push(Action::Veto);
                }
            }
        }
    }
}

impl Game for SecretHitler {
    type State = State;
    type Action = Action;
    type Infoset = Infoset;

    #[inline]
    fn num_players(&self) -> usize {
        self.players.into()
    }

    #[inline]
    fn root(&self) -> State {
        let nobody = Seats::default();
        let (cards, enacted) = self.cards();
        State {
            phase: Phase::Deal,
            shuffle: false,
            mover: 0,
            president: 0,
            chancellor: 0,
            rotation: 0,
            tracker: 0,
            hitler: NOBODY,
            fascists: nobody,
            alive: Seats::all(self.players.into()),
            investigated: nobody,
            ja: nobody,
            last_president: nobody,
            last_chancellor: nobody,
            cards,
            enacted,
            hand: Hand::default(),
            deck: Deck::shuffled(cards.less(enacted)),
            public: Digest::default(),
            private: [0; MAX_SEATS],
        }
    }

    #[inline]
    fn turn(&self, state: &State) -> Turn {
        match state.phase {
            Phase::Over(_) => Turn::Terminal,
            Phase::Deal | Phase::Draw | Phase::Chaos | Phase::Peek => Turn::Chance,
            _ if state.shuffle => Turn::Chance,
            _ => Turn::Player(state.mover.into()),
        }
    }

    #[inline]
    fn actions(&self, state: &State, actions: &mut Vec<Action>) {
        if state.phase == Phase::Vote {
            actions.extend([Action::Ja, Action::Nein])
        } else {
            self.other_actions(state, actions)
        }
    }

    #[inline]
    fn outcomes(&self, state: &State, outcomes: &mut Vec<(Action, Rational)>) {
        match state.phase {
            _ if state.shuffle => outcomes.push((Action::Shuffle, Rational::ONE)),
            Phase::Draw => state.deck.hands(HAND_SIZE, |hand, probability| {
                outcomes.push((Action::Draw(hand), probability))
            }),
            Phase::Chaos => state.deck.hands(1, |hand, probability| {
                if let Some(card) = hand.cards().next() {
                    outcomes.push((Action::Chaos(card), probability));
                }
            }),
            Phase::Peek => state
                .deck
                .orders(|top, probability| outcomes.push((Action::Peek(top), probability))),
            _ => {
                let seats = i64::from(self.players - state.mover);
                let fascists = (self.fascists() - state.fascists.len()) as i64;
                let hitler = i64::from(state.hitler == NOBODY);
                for (role, left) in [
                    (Role::Liberal, seats - fascists - hitler),
                    (Role::Fascist, fascists),
                    (Role::Hitler, hitler),
                ] {
                    if left > 0 {
                        outcomes.push((Action::Deal(role), Rational::new(left, seats)));
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn apply(&self, state: &mut State, action: Action) {
        if !matches!(action, Action::Ja | Action::Nein) {
            return self.apply_other(state, action);
        }
        state.ja.0 |= u16::from(matches!(action, Action::Ja)) << state.mover;
        match state.alive.after(state.mover) {
            Some(next) => state.mover = next,
            None => self.count_votes(state),
        }
    }

    #[inline]
    fn infoset(&self, state: &State) -> Infoset {
        let seat = usize::from(state.mover);
        Infoset {
            role: state.role(seat),
            team: state.team_known_to(seat),
            public: state.public,
            private: state.private[seat],
        }
    }

    #[inline]
    fn payoff(&self, state: &State, player: usize) -> Rational {
        let liberals_won = matches!(
            state.phase,
            Phase::Over(Ending::LiberalPolicies | Ending::HitlerKilled)
        );
        u8::from(liberals_won == (state.role(player) == Role::Liberal)).into()
    }

    fn player_name(&self, player: usize) -> String {
        format!("Seat {}", player + 1)
    }

    fn action_label(&self, action: Action) -> String {
        action.to_string()
    }

    fn infoset_label(&self, infoset: &Infoset) -> String {
        let Infoset {
            role,
            team,
            public,
            private,
        } = infoset;
        let team = team
            .map(|(fascists, hitler)| format!(" (fascists {fascists}, hitler {})", hitler + 1))
            .unwrap_or_default();
        format!("{role}{team} saw {private:016x} after {public}")
    }
}
