//! The built-in games' names and keys.

use subrosa_core::spec::{Spec, SpecError, UnknownName};
use subrosa_games::resistance::Table;
use subrosa_games::{Kuhn, Resistance};

use super::{Kind, LoadError};

/// A game that can be loaded by name.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BuiltIn {
    /// Its name.
    pub name: &'static str,
    /// What it is, in a line.
    pub about: &'static str,
    /// Its settings.
    pub keys: &'static [Key],
    build: fn(&Spec) -> Result<Kind, LoadError>,
}

/// A setting of a [`BuiltIn`] game.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Key {
    /// Its name.
    pub name: &'static str,
    /// What applies when it is left out.
    pub default: &'static str,
    /// What it sets.
    pub about: &'static str,
}

const GAMES: &[BuiltIn] = &[
    BuiltIn {
        name: "resistance",
        about: "The Resistance as two teams, without votes",
        keys: &[
            Key { name: "players", default: "5", about: "5 to 10, or 3 to 12 with missions" },
            Key {
                name: "rounds",
                default: "all",
                about: "an odd number: play only the first so many missions",
            },
            Key { name: "spies", default: "a third", about: "the number of spies" },
            Key { name: "missions", default: "official", about: "the teams' sizes, such as 2-3-2-3-3" },
            Key {
                name: "two-fails",
                default: "official",
                about: "the missions that need two fails, such as 3-4, or none",
            },
            Key { name: "prune", default: "false", about: "drop teams that contain a whole failed team" },
            Key {
                name: "symmetry",
                default: "true",
                about: "merge players who have been on the same missions",
            },
        ],
        build: resistance,
    },
    BuiltIn {
        name: "kuhn",
        about: "Kuhn poker",
        keys: &[Key { name: "players", default: "2", about: "2 or 3" }],
        build: |spec| Ok(Kind::Kuhn(Kuhn::new(spec.value("players", WHOLE)?.unwrap_or(2))?)),
    },
    BuiltIn { name: "leduc", about: "Leduc poker", keys: &[], build: |_| Ok(Kind::Leduc) },
    BuiltIn {
        name: "liars-dice",
        about: "Liar's dice, with one die each",
        keys: &[],
        build: |_| Ok(Kind::LiarsDice),
    },
];

const WHOLE: &str = "a whole number";
const FLAG: &str = "true or false";

/// The games that can be loaded by name.
pub fn built_in() -> &'static [BuiltIn] {
    GAMES
}

pub(super) fn build(spec: &Spec) -> Result<Kind, LoadError> {
    let unknown =
        || SpecError::from(UnknownName::new("game", spec.name(), GAMES.iter().map(|game| game.name)));
    let game = GAMES.iter().find(|game| game.name == spec.name()).ok_or_else(unknown)?;
    spec.check_keys(&game.keys.iter().map(|key| key.name).collect::<Vec<_>>())?;
    (game.build)(spec)
}

fn resistance(spec: &Spec) -> Result<Kind, LoadError> {
    let players = spec.value("players", WHOLE)?.unwrap_or(5);
    let mut table = match spec.list("missions", "sizes joined by hyphens, such as 2-3-2-3-3")? {
        Some(sizes) => Table::custom(players, &sizes)?,
        None => Table::official(players)?,
    };
    if let Some(spies) = spec.value("spies", WHOLE)? {
        table = table.with_spies(spies)?;
    }
    if let Some(rounds) = spec.value("rounds", WHOLE)? {
        table = table.first_missions(rounds)?;
    }
    if let Some(numbers) =
        spec.list("two-fails", "mission numbers joined by hyphens, such as 3-4, or none")?
    {
        table = table.with_two_fails(&numbers)?;
    }
    let (prune, symmetry) =
        (spec.value("prune", FLAG)?.unwrap_or(false), spec.value("symmetry", FLAG)?.unwrap_or(true));
    Ok(Kind::Resistance(Resistance::new(table).prune(prune).symmetry(symmetry)))
}
