//! The roles of The Resistance and Avalon, and who sees whom.

use std::fmt;

/// A role in The Resistance or Avalon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// Good, in The Resistance.
    Resistance,
    /// Evil, in The Resistance.
    Spy,
    /// Good, in Avalon, with no knowledge.
    Servant,
    /// Good. Sees the evil players, but for Mordred.
    Merlin,
    /// Good. Sees Merlin and Morgana, without telling them apart.
    Percival,
    /// Evil, in Avalon, with no power.
    Minion,
    /// Evil. Names a player as Merlin after three successes.
    Assassin,
    /// Evil. Looks like Merlin to Percival.
    Morgana,
    /// Evil. Hidden from Merlin.
    Mordred,
    /// Evil. Neither sees the other evil players nor is seen by them.
    Oberon,
}

impl Role {
    /// The roles that can be added to Avalon.
    pub const OPTIONAL: [Self; 4] = [Self::Percival, Self::Morgana, Self::Mordred, Self::Oberon];

    /// Whether it is on the side of the spies.
    #[inline]
    pub fn is_evil(self) -> bool {
        !matches!(
            self,
            Self::Resistance | Self::Servant | Self::Merlin | Self::Percival
        )
    }

    /// Whether this role is shown the seat of `other` at the start.
    pub fn sees(self, other: Self) -> bool {
        match self {
            Self::Merlin => other.is_evil() && other != Self::Mordred,
            Self::Percival => matches!(other, Self::Merlin | Self::Morgana),
            Self::Oberon => false,
            _ => self.is_evil() && other.is_evil() && other != Self::Oberon,
        }
    }
}

/// Writes the name in lower case.
impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}
