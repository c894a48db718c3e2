//! Reading `.efg` and `.nfg` files. `docs/formats.md` says what is accepted.

mod builder;
mod efg;
mod error;
mod nfg;
mod rounding;
pub(crate) mod text;
mod tokens;

use std::path::Path;

use subrosa_core::Limits;

use crate::FileGame;
use builder::Builder;
pub use error::{Location, Problem, ReadError, Warning};
use tokens::{Fault, Tokens, fault};

const MAX_PLAYERS: usize = 1_000;

/// Reads Gambit's game files. The first word, and not the extension, says which format one has.
///
/// Numbers are exact from the text onward. The text may be UTF-8, UTF-16 or Windows-1252.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Reader {
    limits: Limits,
    strict: bool,
}

impl Reader {
    /// A reader with the default limits, which accepts rounded odds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the limits. A file may have a quarter as many bytes as the memory limit.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// A strict reader refuses odds that do not sum to exactly 1.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Reads the game in the file at `path`.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<FileGame, ReadError> {
        self.parse(
            text::read_bytes(path.as_ref(), self.limits)?
                .ok_or(ReadError::FileTooLarge(text::max_bytes(self.limits)))?,
        )
    }

    /// Reads the game in a file's contents.
    pub fn parse(&self, contents: impl AsRef<[u8]>) -> Result<FileGame, ReadError> {
        let (bytes, most) = (contents.as_ref(), text::max_bytes(self.limits));
        if bytes.len() as u64 > most {
            return Err(ReadError::FileTooLarge(most));
        }
        let (text, legacy) = text::decode(bytes);
        let mut game = self.game(&text).map_err(|fault| ReadError::Invalid {
            location: Location::of(&text, fault.0),
            problem: fault.1,
        })?;
        game.warnings.extend(legacy.then_some(Warning::Windows1252));
        Ok(game)
    }

    fn game(&self, text: &str) -> Result<FileGame, Fault> {
        let mut tokens = Tokens::new(text, self.limits);
        let is_tree = tokens.word("EFG or NFG", |word| {
            matches!(word, "EFG" | "NFG").then_some(word == "EFG")
        })?;
        let (version, expected) = if is_tree {
            (2, "the version, 2")
        } else {
            (1, "the version, 1")
        };
        tokens.word(expected, |word| (word.parse() == Ok(version)).then_some(()))?;
        tokens.word("R or D", |word| matches!(word, "R" | "D").then_some(()))?;
        let title = tokens.string("the title in quotes")?.into_owned();
        let offset = tokens.offset;
        tokens.open("'{' and the players' names")?;
        let players = tokens.strings("a player's name in quotes, or '}'")?;
        if !(1..=MAX_PLAYERS).contains(&players.len()) {
            return Err(fault(offset, Problem::Players));
        }
        let builder = Builder::new(
            title,
            players.into_iter().map(String::from).collect(),
            self.limits,
        );
        if is_tree {
            efg::read(tokens, builder, self.strict)
        } else {
            nfg::read(tokens, builder)
        }
    }
}
