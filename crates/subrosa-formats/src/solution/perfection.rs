//! Whether stored strategies are subgame perfect, whatever their file states.

use subrosa_core::text::grouped;
use subrosa_core::{
    Deviation, Evaluation, Fixed, GameError, History, Limits, Rational, Strategy, Subgames,
};

/// The check makes two tours of the tree on one thread, so it is left out past this many nodes.
const MOST_NODES: u64 = 100_000_000;

/// Strategies of the whole game that are an equilibrium of it.
pub(super) enum Profile {
    Exact(Vec<Strategy<Rational>>),
    /// With the NashConv that a subgame may have.
    Float(Vec<Strategy<f64>>, f64),
}

/// What the check found.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Perfection {
    /// They are an equilibrium, and no player moves in a proper subgame.
    Trivial,
    Holds,
    Fails(Option<Deviation>),
    /// It is not known, for this reason.
    Unknown(String),
}

impl Perfection {
    /// The verdict on strategies that are no equilibrium of the whole game.
    pub(super) fn of_non_equilibrium(found: &Evaluation<Rational>) -> Self {
        let pairs = found.best_responses.iter().zip(&found.values);
        let gains = pairs.map(|(best, value)| best - value).collect();
        Self::Fails(Deviation::greatest(History::default(), gains))
    }

    /// The verdict on an equilibrium of a game of so many `nodes`.
    pub(super) fn of_equilibrium<'g>(
        nodes: u64,
        find: &dyn Fn() -> Result<Subgames<'g>, GameError>,
        profile: &Profile,
        fixed: Option<&Fixed>,
        limits: Limits,
    ) -> Result<Self, GameError> {
        if nodes > MOST_NODES {
            let most = grouped(MOST_NODES);
            return Ok(Self::Unknown(format!(
                "that is checked for games of up to {most} nodes"
            )));
        }
        let mut subgames = find()?;
        if !subgames.has_proper() {
            return Ok(Self::Trivial);
        }
        let deviation = match profile {
            Profile::Exact(exact) => subgames.deviation(exact, fixed, limits),
            Profile::Float(floats, tolerance) => subgames.deviation_past(floats, fixed, *tolerance),
        };
        match deviation {
            Ok(None) => Ok(Self::Holds),
            Ok(deviation) => Ok(Self::Fails(deviation)),
            Err(GameError::TooLarge(excess)) => {
                Ok(Self::Unknown(format!("in a subgame, {excess}")))
            }
            Err(error) => Err(error),
        }
    }
}
