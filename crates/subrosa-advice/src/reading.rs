//! What inference, search and the agents need of each game.

use subrosa_core::Random;

use crate::log::event::Event;
use crate::log::names::Names;
use crate::log::referee::Rules;
use crate::{AdviceError, Beliefs, Model, Player, TableLog, avalon, secret_hitler};

/// No deal that logic allows falls further than this below another in one seat's log-likelihood, so
/// that the product over a table never underflows to 0.
pub(crate) const WIDEST_GAP: f64 = 55.0;

/// The posterior over the deals, as one player or an onlooker follows a game.
pub(crate) trait Reading: Clone {
    type Position: Position;

    /// Takes the next event, which the rules must allow. Other seats' notes are passed over.
    fn observe(&mut self, event: Event);

    /// `None` if no deal fits.
    fn beliefs(&self) -> Option<Beliefs>;

    /// The player's situation, or `None` for an onlooker, after the end, or if no deal fits.
    /// With `has_claims`, the playouts have claims too.
    fn position(&self, has_claims: bool) -> Option<Self::Position>;

    /// If the player's move depends on a hand that they have not noted, a note of each that they
    /// may hold, with its probability. The likeliest that leaves a choice of policy is first.
    fn possible_hands(&self) -> Vec<(Event, f64)> {
        Vec::new()
    }
}

/// One player's situation, from which games can be played out by the model.
pub(crate) trait Position {
    type Action: Copy + PartialEq;

    /// The player's moves, or none if it is not their turn.
    fn moves(&self) -> Vec<Self::Action>;

    /// The model's probability of each of those, under one deal drawn from the player's belief.
    fn habits(&self, random: &mut Random) -> Vec<f64>;

    /// For each move, a reason to try it however unusual it is: the larger the better.
    fn merits(&self) -> Option<Vec<f64>> {
        None
    }

    /// Draws a deal, plays `first` if it is given, and plays on by the model. Returns whether the
    /// player's side wins.
    fn play_out(&self, first: Option<Self::Action>, random: &mut Random) -> bool;

    /// The playouts that take about half a second.
    fn affordable_playouts(&self) -> u64;

    fn label(&self, action: Self::Action, names: &Names) -> String;
}

/// Work that is generic over the game.
pub(crate) trait ReadingVisitor {
    type Output;

    fn visit(self, reading: impl Reading) -> Result<Self::Output, AdviceError>;
}

/// Runs `visitor` on a reading of `log`'s game that has seen no event yet.
pub(crate) fn read<V: ReadingVisitor>(
    model: &Model,
    log: &TableLog,
    player: Option<&Player>,
    visitor: V,
) -> Result<V::Output, AdviceError> {
    if let Some(player) = player {
        player.check(log.players()).map_err(AdviceError::Player)?;
    }
    match log.rules() {
        Rules::Avalon(game) => {
            let reading = avalon::Reading::new(model, game, player);
            visitor.visit(reading.map_err(AdviceError::Player)?)
        }
        Rules::SecretHitler(game) => {
            let reading = secret_hitler::Reading::new(model, game, player);
            visitor.visit(reading.map_err(AdviceError::Player)?)
        }
    }
}
