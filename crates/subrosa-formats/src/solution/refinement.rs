//! The stricter kinds of equilibrium that a solution can state.

use std::fmt;
use std::str::FromStr;

use subrosa_core::spec::{UnknownName, normalize};

/// A kind of Nash equilibrium that also plays well after a mistake.
///
/// It parses from, and prints as, the name that `--refine` takes.
///
/// ```
/// use subrosa_formats::Refinement;
///
/// assert_eq!("subgame-perfect".parse(), Ok(Refinement::SubgamePerfect));
/// assert_eq!(Refinement::QuasiPerfect.to_string(), "quasi-perfect");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Refinement {
    /// `subgame-perfect`: an equilibrium of every subgame, for any number of players. A subgame is
    /// a node with all that follows it, where that splits no information set.
    #[doc(alias = "backward induction", alias = "SPE")]
    SubgamePerfect,
    /// `quasi-perfect`: best play at every information set, against an opponent who may make any
    /// mistake with a vanishing probability. It is for two players, and is also subgame perfect.
    #[doc(alias = "sequential", alias = "trembling hand")]
    QuasiPerfect,
}

impl Refinement {
    const ALL: [Self; 2] = [Self::SubgamePerfect, Self::QuasiPerfect];

    /// Its name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::SubgamePerfect => "subgame-perfect",
            Self::QuasiPerfect => "quasi-perfect",
        }
    }
}

impl fmt::Display for Refinement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Reads a refinement's name, in any case and with `_` or a space for `-`.
impl FromStr for Refinement {
    type Err = UnknownName;

    fn from_str(given: &str) -> Result<Self, UnknownName> {
        let name = normalize(given);
        let found = Self::ALL.into_iter().find(|known| known.name() == name);
        found.ok_or_else(|| UnknownName::new("refinement", given, Self::ALL.map(Self::name)))
    }
}
