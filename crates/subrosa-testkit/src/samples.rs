//! Gambit's and OpenSpiel's public sample games, which are not part of the project.

use std::path::PathBuf;

use subrosa_core::Rational;

/// A sample game, and what `expected.tsv` says of it.
#[derive(Debug)]
pub struct Sample {
    /// Its file's name.
    pub file: String,
    /// Where that is.
    pub path: PathBuf,
    /// The number of players.
    pub players: usize,
    /// Whether they have perfect recall.
    pub perfect_recall: bool,
    /// The payoffs' sum: `zero`, `constant` or `general`.
    pub sum: String,
    /// The first player's value, where the game has one.
    pub value: Option<Rational>,
}

/// The folder that `SUBROSA_SAMPLE_GAMES` names.
///
/// # Panics
///
/// If the variable is not set.
pub fn samples_folder() -> PathBuf {
    let folder = std::env::var_os("SUBROSA_SAMPLE_GAMES");
    folder
        .expect("SUBROSA_SAMPLE_GAMES names the folder")
        .into()
}

/// Every sample game.
///
/// # Panics
///
/// If their list cannot be read.
pub fn samples() -> Vec<Sample> {
    let folder = samples_folder().join("public");
    let listing = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let sample = |line: &str| {
        let [file, players, recall, sum, value] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("not five fields: {line}")
        };
        Sample {
            file: file.to_owned(),
            path: folder.join(file),
            players: players.parse().unwrap(),
            perfect_recall: recall == "yes",
            sum: sum.to_owned(),
            value: (!value.is_empty()).then(|| crate::q(value)),
        }
    };
    listing.lines().skip(1).map(sample).collect()
}
