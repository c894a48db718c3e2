//! Secret Hitler's moves.

use subrosa_core::{Game, Rational, Turn};

use super::cards::Deck;
use super::state::{Ending, NOBODY, Phase};
use super::{Action, Hand, Infoset, MAX_SEATS, Policy, Role, Rules, SecretHitler, State};
use crate::Seats;
use crate::digest::{Digest, stir};

#[inline]
fn only(seat: u8) -> Seats {
    Seats(1 << seat)
}

impl State {
    #[inline]
    pub(super) fn begin(&mut self, phase: Phase, mover: u8) {
        (self.phase, self.mover) = (phase, mover);
    }

    #[inline]
    fn tell(&mut self, seat: u8, secret: u8) {
        self.private[usize::from(seat)] = stir(self.private[usize::from(seat)], secret.into());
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
        (self.deck, self.shuffle) = (Deck::shuffled(self.enacted.rest_of_deck()), false);
    }

    /// The living seats besides the president.
    #[inline]
    pub(super) fn others(&self) -> Seats {
        self.alive.difference(only(self.president))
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
        if self.chancellor == self.hitler && self.enacted.fascist >= 3 {
            self.phase = Phase::Over(Ending::HitlerElected);
        } else {
            self.last_president = if self.alive.len() > 5 {
                only(self.president)
            } else {
                Seats::default()
            };
            (self.last_chancellor, self.phase) = (only(self.chancellor), Phase::Draw);
        }
    }

    /// Puts a policy on the board, and returns whether the game goes on.
    #[inline]
    pub(super) fn enact(&mut self, policy: Policy) -> bool {
        *self.enacted.count(policy) += 1;
        (self.tracker, self.hand) = (0, Hand::default());
        self.phase = match self.enacted {
            Hand { liberal: 5, .. } => Phase::Over(Ending::LiberalPolicies),
            Hand { fascist: 6, .. } => Phase::Over(Ending::FascistPolicies),
            _ => return true,
        };
        false
    }

    #[inline]
    pub(super) fn advance_tracker(&mut self) {
        self.tracker += 1;
        if self.tracker == 3 {
            self.phase = Phase::Chaos
        } else {
            self.next_round()
        }
    }
}

impl SecretHitler {
    #[inline]
    pub(super) fn enact_by_chaos(&self, state: &mut State, policy: Policy) {
        state.deck.take(Hand::of(policy));
        (state.last_president, state.last_chancellor) = Default::default();
        if state.enact(policy) {
            state.next_round();
        }
        self.plan_shuffle(state);
    }

    #[inline]
    pub(super) fn execute(&self, state: &mut State, seat: u8) {
        state.alive = state.alive.difference(only(seat));
        if self.rules == Rules::Official && state.alive.len() <= 5 {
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
        state.public.add(ja.0.into());
        if state.is_majority(ja) {
            state.elect()
        } else {
            state.advance_tracker()
        }
        self.plan_shuffle(state);
    }

    /// Called whenever the deck has shrunk, or is about to be needed.
    #[inline]
    pub(super) fn plan_shuffle(&self, state: &mut State) {
        let needed = match (self.rules, state.phase) {
            (_, Phase::Over(_)) => 0,
            (Rules::Official, _) | (_, Phase::Draw | Phase::Peek) => 3,
            (_, Phase::Chaos) => 1,
            _ => 0,
        };
        state.shuffle = state.deck.len() < needed;
    }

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

    /// Every move but a vote, which is kept apart because it is most of a game.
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
                state.public.add(seat.into());
                state.chancellor = seat;
                state.begin(Phase::Vote, state.alive.first());
            }
            Action::Draw(hand) => {
                state.deck.take(hand);
                state.hand = hand;
                state.tell(state.president, hand.liberal);
                state.begin(Phase::Discard, state.president);
            }
            Action::Discard(policy, copy) => {
                *state.hand.count(policy) -= 1;
                state.tell(state.president, 2 * copy + policy as u8);
                state.tell(state.chancellor, state.hand.liberal);
                state.begin(Phase::Enact, state.chancellor);
            }
            Action::Enact(policy, copy) => {
                state.tell(state.chancellor, copy);
                state.public.add(policy as u64);
                if state.enact(policy) {
                    self.grant_power(state, policy);
                }
                self.plan_shuffle(state);
            }
            Action::Veto => {
                state.public.add(2);
                state.begin(Phase::Veto, state.president);
            }
            Action::RefuseVeto => {
                state.public.add(0);
                state.begin(Phase::MustEnact, state.chancellor);
            }
            Action::AcceptVeto => {
                state.public.add(1);
                state.hand = Hand::default();
                if self.rules == Rules::Official || state.tracker == 2 {
                    state.advance_tracker()
                } else {
                    state.next_round()
                }
                self.plan_shuffle(state);
            }
            Action::Chaos(policy) => {
                state.public.add(policy as u64);
                self.enact_by_chaos(state, policy);
            }
            Action::Peek(top) => {
                state.deck.fix(top);
                state.tell(
                    state.president,
                    top.iter().fold(0, |bits, &card| 2 * bits + card as u8),
                );
                state.next_round();
            }
            Action::Investigate(seat) => {
                state.public.add(seat.into());
                state.investigated = state.investigated.with(seat.into());
                state.tell(state.president, state.role(seat.into()).party() as u8);
                state.next_round();
            }
            Action::SpecialElection(seat) => {
                state.public.add(seat.into());
                state.president = seat;
                state.begin(Phase::Nominate, seat);
            }
            Action::Execute(seat) => {
                state.public.add(seat.into());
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
            Phase::Investigate if self.rules == Rules::Official => {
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
                let copy = |index: u8| index.checked_sub(state.hand.liberal).unwrap_or(index);
                actions.extend(
                    state
                        .hand
                        .cards()
                        .zip(0..)
                        .map(|(policy, index)| play(policy, copy(index))),
                );
                actions.extend(
                    (state.phase == Phase::Enact && state.enacted.fascist == 5)
                        .then_some(Action::Veto),
                );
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
            enacted: Hand::default(),
            hand: Hand::default(),
            deck: Deck::shuffled(Hand::default().rest_of_deck()),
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
            Phase::Draw => state
                .deck
                .hands(3, |hand, odds| outcomes.push((Action::Draw(hand), odds))),
            Phase::Chaos => state.deck.hands(1, |hand, odds| {
                outcomes.extend(hand.cards().next().map(|card| (Action::Chaos(card), odds)))
            }),
            Phase::Peek => state
                .deck
                .orders(|top, odds| outcomes.push((Action::Peek(top), odds))),
            _ => {
                let seats = i64::from(self.players - state.mover);
                let (fascists, hitler) = (
                    (self.fascists() - state.fascists.len()) as i64,
                    i64::from(state.hitler == NOBODY),
                );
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

    fn infoset_label(
        &self,
        Infoset {
            role,
            team,
            public,
            private,
        }: &Infoset,
    ) -> String {
        let team = team
            .map(|(fascists, hitler)| format!(" (fascists {fascists}, hitler {})", hitler + 1))
            .unwrap_or_default();
        format!("{role}{team} saw {private:016x} after {public}")
    }
}
