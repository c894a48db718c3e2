//! Games and agents by name, as the command line takes them.
//!
//! ```
//! use subrosa::catalog::{AnyGame, GameVisitor};
//! use subrosa::{Game, GameError, compile};
//!
//! struct CountNodes;
//!
//! impl GameVisitor for CountNodes {
//!     type Output = Result<u64, GameError>;
//!
//!     fn visit<G: Game>(self, game: &G) -> Self::Output {
//!         Ok(compile(game)?.summary().nodes)
//!     }
//! }
//!
//! assert_eq!(AnyGame::load("resistance:rounds=3")?.visit(CountNodes)?, 162);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

/// Runs `$body` with `$game` bound to the game that `$kind` holds, as one that agents can play.
/// A game with no views of its own is bound to `$bare`, and becomes `$wrapped`.
macro_rules! playable {
    ($kind:expr, |$bare:ident| $wrapped:expr, |$game:ident| $body:expr) => {
        match $kind {
            Kind::Voting($game) => $body,
            Kind::SecretHitler($game) => $body,
            Kind::Resistance(game) => playable!(@with game, $bare, $wrapped, $game, $body),
            Kind::Mediated(game) => playable!(@with game, $bare, $wrapped, $game, $body),
            Kind::Kuhn(game) => playable!(@with game, $bare, $wrapped, $game, $body),
            Kind::Leduc(game) => playable!(@with game, $bare, $wrapped, $game, $body),
            Kind::LiarsDice(game) => playable!(@with game, $bare, $wrapped, $game, $body),
            Kind::Goofspiel(game) => playable!(@with game, $bare, $wrapped, $game, $body),
            Kind::Battleship(game) => playable!(@with game, $bare, $wrapped, $game, $body),
            Kind::File(game) => playable!(@with game, $bare, $wrapped, $game, $body),
        }
    };
    (@with $value:expr, $bare:ident, $wrapped:expr, $game:ident, $body:expr) => {{
        let $bare = $value;
        let $game = $wrapped;
        $body
    }};
}

mod agents;
mod avalon;
mod built_in;
mod calls;
mod loader;
mod matches;
#[cfg(feature = "explore")]
mod pages;
mod people;
mod referee;
mod searchers;

use std::path::Path;

use subrosa_core::Game;
use subrosa_core::adapters::Orbits;
use subrosa_core::spec::normalize;
use subrosa_formats::{FileGame, Warning};
use subrosa_games::mediated::MediatedAvalon;
use subrosa_games::{
    Battleship, CustomLeduc, CustomLiarsDice, Goofspiel, Kuhn, Resistance, SecretHitler, VotingGame,
};

pub use agents::{AgentError, AgentInfo, agents};
pub use built_in::{BuiltIn, Key, built_in};
pub use calls::VerifyError;
pub use loader::{LoadError, Loader};
pub use matches::MatchError;
pub use referee::Referee;

/// The name of the game that is read from standard input.
const STANDARD_INPUT: &str = "-";
/// The endings of game files. The reader only explains how to convert the last three.
const EXTENSIONS: [&str; 7] = ["efg", "nfg", "csv", "tsv", "gbt", "agg", "bagg"];

/// A built-in game, or one from a file.
#[derive(Clone, Debug)]
pub struct AnyGame(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Resistance(Resistance),
    Voting(VotingGame),
    Mediated(Orbits<MediatedAvalon>),
    SecretHitler(SecretHitler),
    Kuhn(Kuhn),
    Leduc(CustomLeduc),
    LiarsDice(CustomLiarsDice),
    Goofspiel(Goofspiel),
    Battleship(Battleship),
    File(FileGame),
}

/// Code that is generic over the game. It is compiled for each, so it runs at full speed.
pub trait GameVisitor {
    /// What it computes.
    type Output;

    /// Runs it on `game`.
    fn visit<G: Game>(self, game: &G) -> Self::Output;
}

/// A [`GameVisitor`] that may share the game among threads.
trait SyncVisitor {
    type Output;

    fn visit<G: Game<Action: Send, Infoset: Send> + Sync>(self, game: &G) -> Self::Output;
}

impl<V: GameVisitor> SyncVisitor for V {
    type Output = V::Output;

    fn visit<G: Game>(self, game: &G) -> V::Output {
        GameVisitor::visit(self, game)
    }
}

/// Takes a game that was read or [recorded](FileGame::record) already.
impl From<FileGame> for AnyGame {
    fn from(game: FileGame) -> Self {
        Self(Kind::File(game))
    }
}

impl AnyGame {
    /// Loads `name[:key=value,...]`, or the file at a path, with a default [`Loader`].
    ///
    /// # Errors
    ///
    /// As [`Loader::game`].
    pub fn load(game: &str) -> Result<Self, LoadError> {
        Loader::new().game(game)
    }

    /// Whether `game` is taken as a path: it is `-` for [standard input](Loader::standard_input),
    /// or it ends as a game file does, or it names no built-in game and something exists there.
    pub fn is_path(game: &str) -> bool {
        let path = Path::new(game);
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        // A file named `Kuhn` is meant before the game `kuhn`, but a folder is not.
        let name = game.split(':').next().unwrap_or_default();
        let is_built_in = |name: &str| built_in().iter().any(|known| known.name == name);
        let is_hidden = is_built_in(name) || (is_built_in(&normalize(name)) && path.is_dir());
        game == STANDARD_INPUT
            || EXTENSIONS.iter().any(|&known| extension == known)
            || (!is_hidden && path.exists())
    }

    /// Runs `visitor` on the game.
    pub fn visit<V: GameVisitor>(&self, visitor: V) -> V::Output {
        self.visit_sync(visitor)
    }

    fn visit_sync<V: SyncVisitor>(&self, visitor: V) -> V::Output {
        match &self.0 {
            Kind::Resistance(game) => visitor.visit(game),
            Kind::Voting(game) => visitor.visit(game),
            Kind::Mediated(game) => visitor.visit(game),
            Kind::SecretHitler(game) => visitor.visit(game),
            Kind::Kuhn(game) => visitor.visit(game),
            Kind::Leduc(game) => visitor.visit(game),
            Kind::LiarsDice(game) => visitor.visit(game),
            Kind::Goofspiel(game) => visitor.visit(game),
            Kind::Battleship(game) => visitor.visit(game),
            Kind::File(game) => visitor.visit(game),
        }
    }

    /// The game, if it is `resistance`.
    pub fn as_resistance(&self) -> Option<&Resistance> {
        if let Kind::Resistance(game) = &self.0 {
            Some(game)
        } else {
            None
        }
    }

    /// The game, if it is `resistance-table` or `avalon`.
    pub fn as_voting(&self) -> Option<&VotingGame> {
        if let Kind::Voting(game) = &self.0 {
            Some(game)
        } else {
            None
        }
    }

    /// The title of a game from a file.
    pub fn title(&self) -> Option<&str> {
        self.file().map(FileGame::title)
    }

    /// What the reader of a file had to assume.
    pub fn warnings(&self) -> &[Warning] {
        self.file().map_or(&[], FileGame::warnings)
    }

    /// Whether the game is a file's whose payoffs miss a constant sum only by rounding, which
    /// [`Loader::constant_sum`] would repair.
    #[doc(hidden)]
    pub fn is_nearly_constant_sum(&self) -> bool {
        self.file().is_some_and(FileGame::is_nearly_constant_sum)
    }

    /// Whether the game is a file's that [`Loader::legacy_rounding`] would read as another game.
    #[doc(hidden)]
    pub fn differs_with_legacy_rounding(&self) -> bool {
        self.file()
            .is_some_and(FileGame::differs_with_legacy_rounding)
    }

    fn file(&self) -> Option<&FileGame> {
        if let Kind::File(game) = &self.0 {
            Some(game)
        } else {
            None
        }
    }
}
