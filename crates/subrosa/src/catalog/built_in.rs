//! The built-in games' names and keys.

use subrosa_core::adapters::Orbits;
use subrosa_core::spec::{Spec, SpecError, UnknownName};
use subrosa_games::goofspiel::Order;
use subrosa_games::mediated::MediatedAvalon;
use subrosa_games::named::{self, FLAG, WHOLE, choice, optional_roles, players};
use subrosa_games::resistance::Table;
use subrosa_games::{Battleship, CustomLeduc, CustomLiarsDice, Goofspiel, Kuhn, Resistance};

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
            ROUNDS,
            Key {
                name: "spies",
                default: "a third",
                about: "the number of spies",
            },
            MISSIONS,
            TWO_FAILS,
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
        build: resistance_table,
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
            MERLIN,
            Key {
                name: "assassin",
                default: "none",
                about: "the evil role that holds the assassination, and may name anyone",
            },
            Key {
                name: "lady",
                default: "false",
                about: "play with the Lady of the Lake",
            },
        ],
        build: avalon,
    },
    BuiltIn {
        name: "avalon-mediated",
        about: "Avalon with private messages, as a zero-sum game of good and evil",
        keys: &[
            Key {
                name: "players",
                default: "5",
                about: "5 to 10, or from 3 with missions",
            },
            Key {
                name: "roles",
                default: "none",
                about: "more roles, from percival-morgana-mordred; mordred may repeat",
            },
            MERLIN,
            ROUNDS,
            MISSIONS,
            TWO_FAILS,
            Key {
                name: "part",
                default: "all",
                about: "one of the games, from 1, whose least value is the whole game's",
            },
            Key {
                name: "reduce",
                default: "true",
                about: "leave out moves that provably add nothing",
            },
            Key {
                name: "symmetry",
                default: "true",
                about: "merge what differs only by a relabelling of the seats",
            },
        ],
        build: avalon_mediated,
    },
    BuiltIn {
        name: "secret-hitler",
        about: "Secret Hitler",
        keys: &[
            SEATS,
            Key {
                name: "rules",
                default: "official",
                about: "official, rebalanced as played online, or reinhardt for those of his program",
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
        build: kuhn,
    },
    BuiltIn {
        name: "leduc",
        about: "Leduc poker",
        keys: &[
            Key {
                name: "ranks",
                default: "3",
                about: "the ranks in the deck, which holds up to 128 cards",
            },
            Key {
                name: "suits",
                default: "2",
                about: "1 to 4",
            },
            Key {
                name: "raises",
                default: "2",
                about: "the most in a round, the first bet included",
            },
            Key {
                name: "players",
                default: "2",
                about: "2 to 10, and fewer than the cards",
            },
        ],
        build: leduc,
    },
    BuiltIn {
        name: "liars-dice",
        about: "Liar's dice",
        keys: &[
            Key {
                name: "dice",
                default: "1",
                about: "for each player; dice times sides is at most 32",
            },
            Key {
                name: "sides",
                default: "6",
                about: "1 to 15; the highest is wild",
            },
        ],
        build: liars_dice,
    },
    BuiltIn {
        name: "goofspiel",
        about: "Goofspiel, with hidden bids",
        keys: &[
            Key {
                name: "cards",
                default: "4",
                about: "2 to 16",
            },
            Key {
                name: "order",
                default: "descending",
                about: "the prizes' order: descending or random",
            },
        ],
        build: goofspiel,
    },
    BuiltIn {
        name: "battleship",
        about: "Battleship, with no repeated shots",
        keys: &[
            Key {
                name: "width",
                default: "2",
                about: "1 to 10",
            },
            Key {
                name: "height",
                default: "2",
                about: "1 to 10",
            },
            Key {
                name: "ships",
                default: "2",
                about: "the sizes of up to 6 ships, such as 2-1",
            },
            Key {
                name: "values",
                default: "1 each",
                about: "what each ship is worth, such as 4-1",
            },
            Key {
                name: "shots",
                default: "3",
                about: "for each player, up to 16 or the number of cells",
            },
        ],
        build: battleship,
    },
];

const SEATS: Key = Key {
    name: "players",
    default: "5",
    about: "5 to 10; in an arena, a range such as 5-10",
};
const ROUNDS: Key = Key {
    name: "rounds",
    default: "all",
    about: "an odd number: play only the first so many missions",
};
const MISSIONS: Key = Key {
    name: "missions",
    default: "official",
    about: "the teams' sizes, such as 2-3-2-3-3",
};
const TWO_FAILS: Key = Key {
    name: "two-fails",
    default: "official",
    about: "the missions that need two fails, such as 3-4, or none",
};
const FIFTH: Key = Key {
    name: "fifth",
    default: "loses",
    about: "loses, or forced to send the fifth proposal without a vote",
};
const MERLIN: Key = Key {
    name: "merlin",
    default: "true",
    about: "false leaves out Merlin and the assassination",
};

/// The games that can be loaded by name.
///
/// ```
/// assert!(subrosa::catalog::built_in().iter().any(|game| game.name == "leduc"));
/// ```
pub fn built_in() -> &'static [BuiltIn] {
    GAMES
}

pub(super) fn build(typed: &Spec) -> Result<Kind, LoadError> {
    let spec = typed.normalized()?;
    let Some(game) = GAMES.iter().find(|game| game.name == spec.name()) else {
        let names = GAMES.iter().map(|game| game.name);
        return Err(SpecError::from(UnknownName::new("game", typed.name(), names)).into());
    };
    let keys: Vec<_> = game.keys.iter().map(|key| key.name).collect();
    spec.check_keys(&keys)?;
    (game.build)(&spec)
}

/// The table of a game that allows custom missions.
fn custom_table(spec: &Spec) -> Result<Table, LoadError> {
    let players = players(spec)?;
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
    let expected = "mission numbers joined by hyphens, such as 3-4, or none";
    if let Some(numbers) = spec.list("two-fails", expected)? {
        table = table.with_two_fails(&numbers)?;
    }
    Ok(table)
}

fn resistance(spec: &Spec) -> Result<Kind, LoadError> {
    let table = custom_table(spec)?;
    let prune = spec.value("prune", FLAG)?.unwrap_or(false);
    let symmetry = spec.value("symmetry", FLAG)?.unwrap_or(true);
    let game = Resistance::new(table).prune(prune).symmetry(symmetry);
    Ok(Kind::Resistance(game))
}

fn resistance_table(spec: &Spec) -> Result<Kind, LoadError> {
    named::resistance_table(spec).map(Kind::Voting)
}

fn avalon(spec: &Spec) -> Result<Kind, LoadError> {
    named::avalon(spec).map(Kind::Voting)
}

fn avalon_mediated(spec: &Spec) -> Result<Kind, LoadError> {
    let table = custom_table(spec)?;
    let roles = optional_roles(spec)?;
    let mut game = if spec.value("merlin", FLAG)?.unwrap_or(true) {
        MediatedAvalon::new(table, &roles)?
    } else {
        MediatedAvalon::without_merlin(table, &roles)?
    };
    if spec.value("reduce", FLAG)? == Some(false) {
        game = game.reduce(false);
    }
    if let Some(number) = spec.value("part", WHOLE)? {
        game = game.part(number)?;
    }
    let symmetry = spec.value("symmetry", FLAG)?.unwrap_or(true);
    Ok(Kind::Mediated(Orbits::new(game.symmetry(symmetry))?))
}

fn secret_hitler(spec: &Spec) -> Result<Kind, LoadError> {
    named::secret_hitler(spec).map(Kind::SecretHitler)
}

fn kuhn(spec: &Spec) -> Result<Kind, LoadError> {
    let players = spec.value("players", WHOLE)?.unwrap_or(2);
    Ok(Kind::Kuhn(Kuhn::new(players)?))
}

fn leduc(spec: &Spec) -> Result<Kind, LoadError> {
    let players = spec.value("players", WHOLE)?.unwrap_or(2);
    let ranks = spec.value("ranks", WHOLE)?.unwrap_or(3);
    let suits = spec.value("suits", WHOLE)?.unwrap_or(2);
    let mut game = CustomLeduc::new(players, ranks, suits)?;
    if let Some(raises) = spec.value("raises", WHOLE)? {
        game = game.with_raises(raises)?;
    }
    Ok(Kind::Leduc(game))
}

fn liars_dice(spec: &Spec) -> Result<Kind, LoadError> {
    let dice = spec.value("dice", WHOLE)?.unwrap_or(1);
    let sides = spec.value("sides", WHOLE)?.unwrap_or(6);
    Ok(Kind::LiarsDice(CustomLiarsDice::new(dice, sides)?))
}

fn goofspiel(spec: &Spec) -> Result<Kind, LoadError> {
    let options = [("descending", Order::Descending), ("random", Order::Random)];
    let order = choice(spec, "order", &options)?;
    let cards = spec.value("cards", WHOLE)?.unwrap_or(4);
    Ok(Kind::Goofspiel(Goofspiel::new(cards)?.order(order)))
}

fn battleship(spec: &Spec) -> Result<Kind, LoadError> {
    let width = spec.value("width", WHOLE)?.unwrap_or(2);
    let height = spec.value("height", WHOLE)?.unwrap_or(2);
    let sizes = spec.list("ships", "sizes joined by hyphens, such as 2-1")?;
    let mut game = Battleship::new(width, height, sizes.as_deref().unwrap_or(&[2]))?;
    if let Some(values) = spec.list("values", "whole numbers joined by hyphens, such as 4-1")? {
        game = game.with_values(&values)?;
    }
    if let Some(shots) = spec.value("shots", WHOLE)? {
        game = game.with_shots(shots)?;
    }
    Ok(Kind::Battleship(game))
}
