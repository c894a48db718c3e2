//! Uniformly random play, a whole election or legislative session at a time.
//!
//! Under such play a vote is a word of random bits, the nominee matters only if the vote passes,
//! the enacted card is any of the three, and nobody acts on a peek or an investigation.

use subrosa_core::Random;

use super::state::Phase;
use super::{SecretHitler, State, VETO_ZONE};
use crate::Seats;

impl SecretHitler {
    /// Plays on until the end, or until a move that is left to the rules: a card already in hand,
    /// or a session that may be vetoed.
    pub(super) fn play_uniformly(&self, state: &mut State, random: &mut Random) {
        // Local copies of both can stay in registers.
        let mut next = *state;
        let mut local = random.clone();
        while self.step_uniformly(&mut next, &mut local) {}
        *state = next;
        *random = local;
    }

    /// Plays through the next government, and returns whether it can go on.
    #[inline(always)]
    fn step_uniformly(&self, state: &mut State, random: &mut Random) -> bool {
        if state.phase == Phase::Vote {
            let to_vote = state.alive.difference(Seats::all(state.mover.into()));
            let still_to_come = Seats(random.bits() as u16).intersection(to_vote);
            let ja = std::mem::take(&mut state.ja).union(still_to_come);
            if state.is_majority(ja) {
                state.elect()
            } else {
                state.advance_tracker()
            }
            self.plan_shuffle(state);
        }
        while state.phase == Phase::Nominate {
            if state.shuffle {
                state.reshuffle();
            }
            if state.is_majority(Seats(random.bits() as u16).intersection(state.alive)) {
                state.chancellor = state.eligible().pick(random);
                state.elect();
            } else {
                state.advance_tracker();
            }
            self.plan_shuffle(state);
        }
        if state.shuffle {
            state.reshuffle();
        }
        match state.phase {
            Phase::Draw if state.enacted.fascist < VETO_ZONE => {
                let cards = state.deck.reveal::<3>(random);
                let policy = random.pick(&cards);
                state.deck.take(cards.into_iter().collect());
                if state.enact(policy) {
                    self.grant_power(state, policy);
                }
                self.plan_shuffle(state);
            }
            Phase::Chaos => self.enact_by_chaos(state, state.deck.reveal::<1>(random)[0]),
            Phase::Peek | Phase::Investigate => state.next_round(),
            Phase::SpecialElection => {
                state.president = state.others().pick(random);
                state.begin(Phase::Nominate, state.president);
            }
            Phase::Execute => self.execute(state, state.others().pick(random)),
            _ => return false,
        }
        true
    }
}
