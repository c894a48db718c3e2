//! Settings that describe no game.

use std::ops::RangeInclusive;

/// The most ways for the evil seats to report to a mediator.
/// They are all listed, as the actions of one node.
pub(crate) const MAX_LIES: usize = 1_000_000;

/// Why a game cannot be set up as asked.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// A number is outside its range.
    #[error("{setting} must be from {} to {}, not {given}", .allowed.start(), .allowed.end())]
    #[non_exhaustive]
    OutOfRange {
        /// What the number sets.
        setting: String,
        /// The number.
        given: usize,
        /// The numbers that would do.
        allowed: RangeInclusive<usize>,
    },
    /// The Resistance has no official table for this many players.
    #[error(
        "there is no official table for {0} players; the official ones seat 5 to 10, and the \
         two-team game takes others with their missions given"
    )]
    NoOfficialTable(usize),
    /// This many missions could end in a tie.
    #[error("the number of missions must be odd, so that one side wins a majority, not {0}")]
    EvenMissions(usize),
    /// Avalon's roles do not fit the table.
    #[error("{0}")]
    BadRoles(&'static str),
    /// More missions are to be played than the table lists.
    #[error(
        "cannot play {asked} rounds at a table of {listed} missions; give all {asked} missions"
    )]
    #[non_exhaustive]
    TooFewMissions {
        /// The missions to play.
        asked: usize,
        /// The missions that the table lists.
        listed: usize,
    },
    /// In Avalon with a mediator, the evil seats have this many ways to report.
    #[error(
        "the evil seats have {0} ways to report, and the limit is {MAX_LIES}; take fewer players, \
         or fewer good roles"
    )]
    TooManyLies(usize),
    /// Leduc's deck runs out before the public card.
    #[error(
        "{players} players and the public card need {} cards, and the deck has {cards}; give more \
         ranks or suits",
        .players + 1
    )]
    #[non_exhaustive]
    TooFewCards {
        /// The cards in the deck.
        cards: usize,
        /// The number of players.
        players: usize,
    },
    /// Battleship's ships cannot all lie on the board at once.
    #[error("the ships do not fit together on a board of {width} by {height}")]
    #[non_exhaustive]
    ShipsDoNotFit {
        /// The board's columns.
        width: usize,
        /// The board's rows.
        height: usize,
    },
    /// Battleship's ships and their values differ in number.
    #[error("values must list one for each ship, so {ships} and not {values}")]
    #[non_exhaustive]
    ShipValues {
        /// The number of ships.
        ships: usize,
        /// The number of values.
        values: usize,
    },
}

subrosa_core::debug_as_display!(SetupError);

/// `given` as a byte, if it is in the range that `setting` allows.
pub(crate) fn within(
    setting: &str,
    given: usize,
    allowed: RangeInclusive<usize>,
) -> Result<u8, SetupError> {
    match u8::try_from(given) {
        Ok(small) if allowed.contains(&given) => Ok(small),
        _ => Err(SetupError::OutOfRange {
            setting: setting.to_owned(),
            given,
            allowed,
        }),
    }
}
