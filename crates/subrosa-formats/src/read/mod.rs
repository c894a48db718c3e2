//! Reading `.efg`, `.nfg` and `.csv` files. `docs/formats.md` says what is accepted.

mod builder;
mod constant_sum;
mod csv;
mod efg;
mod error;
mod nfg;
mod other_formats;
mod rounding;
pub mod text;
mod tokens;

use std::path::Path;

use subrosa_core::Limits;

use crate::FileGame;
use builder::Builder;
pub use error::{Location, Problem, ReadError, Warning};
use tokens::{Fault, Tokens, fault};

const MAX_PLAYERS: usize = 1_000;

/// Reads Gambit's game files, and matrices as spreadsheets save them.
///
/// A file's first word says whether it is an `.efg` or an `.nfg`, and any other is taken for a CSV
/// matrix. Numbers are exact from the text onward. The text may be UTF-8, UTF-16 or Windows-1252.
///
/// ```
/// use subrosa_core::{Game, Rational, compile};
/// use subrosa_formats::Reader;
///
/// // A number in each cell is what the column player pays the row player.
/// let pennies = Reader::new().parse(",heads,tails\nheads,1,-1\ntails,-1,1")?;
/// assert_eq!(compile(&pennies)?.constant_sum(), Some(&Rational::ZERO));
///
/// // A pair is each player's own payoff.
/// let dilemma = Reader::new().parse("(3, 3),(0, 5)\n(5, 0),(1, 1)")?;
/// assert_eq!(compile(&dilemma)?.constant_sum(), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Reader {
    limits: Limits,
    strict: bool,
    legacy_rounding: bool,
    constant_sum: bool,
}

impl Reader {
    /// A reader with the default limits, which accepts rounded probabilities.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the limits. A file may have a quarter as many bytes as the memory limit.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// A strict reader refuses probabilities that do not sum to exactly 1.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Repairs rounded probabilities as release 0.1.0 did, so that the game fits the solutions and
    /// checkpoints which that release stored.
    ///
    /// That repair can move a number by a whole last place, and so erase a rare event. It is not
    /// for new work.
    ///
    /// ```
    /// use subrosa_core::{Game, Rational, moves};
    /// use subrosa_formats::Reader;
    ///
    /// let file = r#"EFG 2 R "" { "Ann" } c "" 1 "" { "" 0.166 "" 0.833 } 0 t "" 0 t "" 0"#;
    /// let game = Reader::new().parse(file)?;
    /// assert_eq!(moves(&game, &game.root())[0].1, Rational::new(166, 999));
    /// let game = Reader::new().legacy_rounding(true).parse(file)?;
    /// assert_eq!(moves(&game, &game.root())[0].1, Rational::new(1, 6));
    /// # Ok::<(), subrosa_formats::ReadError>(())
    /// ```
    pub fn legacy_rounding(self, legacy_rounding: bool) -> Self {
        Self {
            legacy_rounding,
            ..self
        }
    }

    /// Makes the payoffs sum to a constant where they miss one only by rounding, and refuses a game
    /// that misses by more.
    ///
    /// Only the last player's payoffs change. None moves by more than a billionth of the stakes,
    /// which are the widest range of any player's payoffs.
    ///
    /// ```
    /// use subrosa_core::{Rational, compile};
    /// use subrosa_formats::Reader;
    ///
    /// let noisy = "(0.7, 0.30000000000000004),(0.1, 0.9)";
    /// assert!(Reader::new().parse(noisy)?.is_nearly_constant_sum());
    /// let game = Reader::new().constant_sum(true).parse(noisy)?;
    /// assert_eq!(compile(&game)?.constant_sum(), Some(&Rational::ONE));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn constant_sum(self, constant_sum: bool) -> Self {
        Self {
            constant_sum,
            ..self
        }
    }

    /// Reads the game in the file at `path`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, and as [`Self::parse`].
    pub fn open(&self, path: impl AsRef<Path>) -> Result<FileGame, ReadError> {
        let path = path.as_ref();
        let too_large = ReadError::FileTooLarge(text::max_bytes(self.limits));
        let bytes = text::read_bytes(path, self.limits)?.ok_or(too_large)?;
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        self.read(&bytes, &extension.to_string_lossy())
    }

    /// Reads the game in a file's contents.
    ///
    /// # Errors
    ///
    /// If they are not a game, with the line and column of the fault, or if the game is past the
    /// limits or is refused by another setting.
    pub fn parse(&self, contents: impl AsRef<[u8]>) -> Result<FileGame, ReadError> {
        self.read(contents.as_ref(), "")
    }

    /// The extension never overrules a first word. It decides what else a file may be.
    fn read(&self, bytes: &[u8], extension: &str) -> Result<FileGame, ReadError> {
        let most = text::max_bytes(self.limits);
        if bytes.len() as u64 > most {
            return Err(ReadError::FileTooLarge(most));
        }
        let (text, is_legacy) = text::decode(bytes);
        let tokens = Tokens::new(&text, self.limits);
        let is_gambits = matches!(tokens.next_word(), "EFG" | "NFG");
        if !is_gambits && let Some(error) = other_formats::recognise(bytes, extension) {
            return Err(error);
        }
        let game = if is_gambits || matches!(extension, "efg" | "nfg") {
            self.gambit_file(tokens)
        } else {
            csv::read(&text, self.limits)
        };
        let mut game = game.map_err(|fault| {
            let (offset, problem) = *fault;
            let location = Location::of(&text, offset);
            ReadError::Invalid { location, problem }
        })?;
        if is_legacy {
            game.warnings.push(Warning::Windows1252);
        }
        if self.constant_sum {
            constant_sum::repair(&mut game)?;
        } else {
            constant_sum::notice(&mut game);
        }
        Ok(game)
    }

    /// Reads the header that Gambit's two formats share, and then the body.
    fn gambit_file(&self, mut tokens: Tokens<'_>) -> Result<FileGame, Fault> {
        let is_tree = tokens.one_of("EFG or NFG", &["EFG", "NFG"])? == "EFG";
        let (version, expected) = if is_tree {
            (2, "the version, 2")
        } else {
            (1, "the version, 1")
        };
        tokens.word(expected, |word| (word.parse() == Ok(version)).then_some(()))?;
        tokens.one_of("R or D", &["R", "D"])?;
        let title = tokens.string("the title in quotes")?.into_owned();
        let offset = tokens.offset;
        tokens.open("'{' and the players' names")?;
        let players = tokens.strings("a player's name in quotes, or '}'")?;
        if !(1..=MAX_PLAYERS).contains(&players.len()) {
            return Err(fault(offset, Problem::Players));
        }
        let players = players.into_iter().map(String::from).collect();
        let builder = Builder::new(title, players, self.limits);
        if is_tree {
            efg::read(tokens, builder, *self)
        } else {
            nfg::read(tokens, builder)
        }
    }
}
