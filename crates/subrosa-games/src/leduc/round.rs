//! The record of a round of betting.

use super::Action;

const MOVE_BITS: u32 = 2;
const MOVE_MASK: u64 = (1 << MOVE_BITS) - 1;
// No move has the code 0, so the highest bit that is set tells how many were made.
const FOLD: u64 = 1;
const CALL: u64 = 2;
const RAISE: u64 = 3;

/// The moves of one round, the latest in the lowest bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Round(u64);

impl Round {
    /// The most moves that a round can hold.
    pub(super) const LONGEST: usize = (u64::BITS / MOVE_BITS) as usize;

    /// Appends a player's move.
    #[inline]
    pub(super) fn push(&mut self, action: Action) {
        let code = match action {
            Action::Fold => FOLD,
            Action::Raise => RAISE,
            Action::Call | Action::Deal(_) => CALL,
        };
        self.0 = self.0 << MOVE_BITS | code;
    }

    pub(super) fn moves(self) -> impl Iterator<Item = Action> {
        let count = (u64::BITS - self.0.leading_zeros()).div_ceil(MOVE_BITS);
        let code = move |age| self.0 >> (age * MOVE_BITS) & MOVE_MASK;
        (0..count).rev().map(move |age| match code(age) {
            FOLD => Action::Fold,
            RAISE => Action::Raise,
            _ => Action::Call,
        })
    }

    /// The moves as players say them.
    pub(super) fn words(self) -> Vec<&'static str> {
        let mut words = Vec::new();
        let mut facing_bet = false;
        for action in self.moves() {
            words.push(match (action, facing_bet) {
                (Action::Fold, _) => "fold",
                (Action::Raise, false) => "bet",
                (Action::Raise, true) => "raise",
                (_, false) => "check",
                (_, true) => "call",
            });
            facing_bet |= action == Action::Raise;
        }
        words
    }
}
