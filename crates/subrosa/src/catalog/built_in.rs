//! The built-in games' names and keys.

use subrosa_core::spec::{Spec, SpecError, UnknownName};
use subrosa_games::resistance::Table;
use subrosa_games::secret_hitler::Rules;
use subrosa_games::voting::{Fifth, Role};
use subrosa_games::{Kuhn, Resistance, SecretHitler, VotingGame};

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
            Key {
                name: "players",
                default: "5",
                about: "5 to 10, or 3 to 12 with missions",
            },
            Key {
                name: "rounds",
                default: "all",
                about: "an odd number: play only the first so many missions",
            },
            Key {
                name: "spies",
                default: "a third",
                about: "the number of spies",
            },
            Key {
                name: "missions",
                default: "official",
                about: "the teams' sizes, such as 2-3-2-3-3",
            },
            Key {
                name: "two-fails",
                default: "official",
                about: "the missions that need two fails, such as 3-4, or none",
            },
            Key {
                name: "prune",
                default: "false",
                about: "drop teams that contain a whole failed team",
            },
            Key {
                name: "symmetry",
                default: "true",
                about: "merge players who have been on the same missions",
            },
        ],
        build: resistance,
    },
    BuiltIn {
        name: "resistance-table",
        about: "The Resistance with proposals and votes",
        keys: &[SEATS, FIFTH],
        build: |spec| {
            Ok(Kind::Voting(
                VotingGame::resistance(official(spec)?).fifth(fifth(spec)?),
            ))
        },
    },
    BuiltIn {
        name: "avalon",
        about: "Avalon, with Merlin and the Assassin",
        keys: &[
            SEATS,
            FIFTH,
            Key {
                name: "roles",
                default: "none",
                about: "more roles, from percival-morgana-mordred-oberon",
            },
        ],
        build: avalon,
    },
    BuiltIn {
        name: "secret-hitler",
        about: "Secret Hitler",
        keys: &[
            SEATS,
            Key {
                name: "rules",
                default: "official",
                about: "official, or reinhardt for those of his program",
            },
        ],
        build: secret_hitler,
    },
    BuiltIn {
        name: "kuhn",
        about: "Kuhn poker",
        keys: &[Key {
            name: "players",
            default: "2",
            about: "2 or 3",
        }],
        build: |spec| {
            Ok(Kind::Kuhn(Kuhn::new(
                spec.value("players", WHOLE)?.unwrap_or(2),
            )?))
        },
    },
    BuiltIn {
        name: "leduc",
        about: "Leduc poker",
        keys: &[],
        build: |_| Ok(Kind::Leduc),
    },
    BuiltIn {
        name: "liars-dice",
        about: "Liar's dice, with one die each",
        keys: &[],
        build: |_| Ok(Kind::LiarsDice),
    },
];

const SEATS: Key = Key {
    name: "players",
    default: "5",
    about: "5 to 10; in an arena, a range such as 5-10",
};
const FIFTH: Key = Key {
    name: "fifth",
    default: "loses",
    about: "loses, or forced to send the fifth proposal without a vote",
};
const WHOLE: &str = "a whole number";
const FLAG: &str = "true or false";

/// The games that can be loaded by name.
pub fn built_in() -> &'static [BuiltIn] {
    GAMES
}

pub(super) fn build(spec: &Spec) -> Result<Kind, LoadError> {
    let unknown = || {
        SpecError::from(UnknownName::new(
            "game",
            spec.name(),
            GAMES.iter().map(|game| game.name),
        ))
    };
    let game = GAMES
        .iter()
        .find(|game| game.name == spec.name())
        .ok_or_else(unknown)?;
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
    if let Some(numbers) = spec.list(
        "two-fails",
        "mission numbers joined by hyphens, such as 3-4, or none",
    )? {
        table = table.with_two_fails(&numbers)?;
    }
    let (prune, symmetry) = (
        spec.value("prune", FLAG)?.unwrap_or(false),
        spec.value("symmetry", FLAG)?.unwrap_or(true),
    );
    Ok(Kind::Resistance(
        Resistance::new(table).prune(prune).symmetry(symmetry),
    ))
}

/// The value of the option that `key` names, or of the first if it is left out.
fn choice<T: Copy>(spec: &Spec, key: &'static str, options: &[(&str, T)]) -> Result<T, SpecError> {
    let Some(given) = spec.value::<String>(key, "a word")? else {
        return Ok(options[0].1);
    };
    let found = options
        .iter()
        .find(|(name, _)| *name == given)
        .map(|&(_, value)| value);
    Ok(
        found
            .ok_or_else(|| UnknownName::new(key, &given, options.iter().map(|&(name, _)| name)))?,
    )
}

fn official(spec: &Spec) -> Result<Table, LoadError> {
    Ok(Table::official(spec.value("players", WHOLE)?.unwrap_or(5))?)
}

fn fifth(spec: &Spec) -> Result<Fifth, SpecError> {
    choice(
        spec,
        "fifth",
        &[("loses", Fifth::Loses), ("forced", Fifth::Forced)],
    )
}

fn avalon(spec: &Spec) -> Result<Kind, LoadError> {
    let names = Role::OPTIONAL.map(|role| role.to_string());
    let role = |given: &String| {
        let unknown = || {
            SpecError::from(UnknownName::new(
                "optional role",
                given,
                names.iter().map(String::as_str),
            ))
        };
        names
            .iter()
            .position(|name| name == given)
            .map(|index| Role::OPTIONAL[index])
            .ok_or_else(unknown)
    };
    let roles = spec
        .list("roles", "roles joined by hyphens")?
        .unwrap_or_default()
        .iter()
        .map(role)
        .collect::<Result<Vec<_>, _>>()?;
    Ok(Kind::Voting(
        VotingGame::avalon(official(spec)?, &roles)?.fifth(fifth(spec)?),
    ))
}

fn secret_hitler(spec: &Spec) -> Result<Kind, LoadError> {
    let rules = choice(
        spec,
        "rules",
        &[
            ("official", Rules::Official),
            ("reinhardt", Rules::Reinhardt),
        ],
    )?;
    Ok(Kind::SecretHitler(
        SecretHitler::new(spec.value("players", WHOLE)?.unwrap_or(5))?.rules(rules),
    ))
}
