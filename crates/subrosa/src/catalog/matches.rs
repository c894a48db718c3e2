//! Arenas and replays of games and agents by name.

use std::fs;

use subrosa_arena::{Arena, ArenaError, Experiment, Record, ReplayError, replay};
use subrosa_core::adapters::{Enumerated, InfosetViews};
use subrosa_core::spec::Spec;
use subrosa_core::{Fingerprint, Game, Limit, Limits};
use subrosa_games::{Leduc, LiarsDice};

use super::agents::{Playable, build};
use super::{AgentError, AnyGame, Kind, LoadError, Loader, avalon, searchers};

/// Why an experiment cannot be set up.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum MatchError {
    /// The game cannot be loaded.
    #[error(transparent)]
    Load(#[from] LoadError),
    /// An agent cannot be made.
    #[error("agent {name}: {error}")]
    #[non_exhaustive]
    Agent {
        /// Its name, as given.
        name: String,
        /// Why not.
        error: AgentError,
    },
    /// The seats or sides do not fit the game.
    #[error(transparent)]
    Arena(#[from] ArenaError),
}

subrosa_core::debug_as_display!(MatchError);

/// Runs `$body` with `$game` bound to the game that `$kind` holds, as one that agents can play.
/// A game with no views of its own is bound to `$bare`, and becomes `$wrapped`.
macro_rules! playable {
    ($kind:expr, |$bare:ident| $wrapped:expr, |$game:ident| $body:expr) => {
        match $kind {
            Kind::Voting($game) => $body,
            Kind::SecretHitler($game) => $body,
            Kind::Resistance(game) => playable!(@with game, $bare, $wrapped, $game, $body),
            Kind::Kuhn(game) => playable!(@with game, $bare, $wrapped, $game, $body),
            Kind::Leduc => playable!(@with Leduc, $bare, $wrapped, $game, $body),
            Kind::LiarsDice => playable!(@with LiarsDice, $bare, $wrapped, $game, $body),
            Kind::File(game) => playable!(@with game, $bare, $wrapped, $game, $body),
        }
    };
    (@with $value:expr, $bare:ident, $wrapped:expr, $game:ident, $body:expr) => {{
        let $bare = $value;
        let $game = $wrapped;
        $body
    }};
}

impl Loader {
    /// The arena of an experiment whose game and agents are given by name. `players=5-10` makes a
    /// table of each size.
    pub fn arena(&self, experiment: &Experiment) -> Result<Arena<'static>, MatchError> {
        let mut arena = Arena::new(with_inputs(experiment, self.limits)).limits(self.limits);
        let searches = |agent: &&str| {
            agent
                .parse()
                .is_ok_and(|spec| searchers::variant(&spec).is_some())
        };
        let searcher = experiment.agents().into_iter().find(searches);
        // Every table is loaded before any agent's work begins.
        let load = |name: String| Ok((self.game(&name)?, name));
        for (game, name) in table_names(experiment.game())
            .map(load)
            .collect::<Result<Vec<_>, LoadError>>()?
        {
            // A file's information sets are only numbers, so its tree is listed to tell a person more.
            let listed = game
                .file()
                .filter(|_| searcher.is_none())
                .and_then(|file| enumerate(file.clone(), "", self).ok());
            arena = match (listed, searcher) {
                (Some(game), _) => add_table(arena, experiment, name, game, self)?,
                (None, None) => {
                    playable!(game.0, |bare| InfosetViews::new(bare), |game| add_table(
                        arena, experiment, name, game, self
                    )?)
                }
                (None, Some(agent)) => {
                    playable!(game.0, |bare| enumerate(bare, agent, self)?, |game| {
                        add_table(arena, experiment, name, game, self)?
                    })
                }
            };
        }
        Ok(arena)
    }
}

/// Lists a game's tree, which only an `agent` that searches needs.
fn enumerate<G: Game>(game: G, agent: &str, loader: &Loader) -> Result<Enumerated<G>, MatchError> {
    Enumerated::new_with(game, loader.limits, loader.control.clone()).map_err(|error| {
        MatchError::Agent {
            name: agent.to_owned(),
            error: error.into(),
        }
    })
}

/// Ties the experiment to the contents of the files that it names. Loading refuses any that this passes over.
fn with_inputs(experiment: &Experiment, limits: Limits) -> Experiment {
    let solutions = experiment.agents().into_iter().filter_map(|agent| {
        agent
            .parse::<Spec>()
            .ok()?
            .value::<String>("file", "")
            .ok()?
    });
    let paths =
        solutions.chain(AnyGame::is_path(experiment.game()).then(|| experiment.game().to_owned()));
    let readable = |path: &String| {
        fs::metadata(path)
            .is_ok_and(|file| file.is_file() && limits.check(Limit::Memory, file.len()).is_ok())
    };
    let digests = paths
        .filter(readable)
        .filter_map(|path| Some((Fingerprint::of_bytes(&fs::read(&path).ok()?), path)));
    let weights = experiment.agents().into_iter().filter_map(|agent| {
        Some((
            avalon::named_networks(&agent.parse().ok()?)
                .ok()??
                .fingerprint(),
            agent.to_owned(),
        ))
    });
    digests
        .chain(weights)
        .fold(experiment.clone(), |experiment, (digest, path)| {
            experiment.input(path, digest)
        })
}

fn add_table<G: Playable>(
    arena: Arena<'static>,
    experiment: &Experiment,
    name: String,
    game: G,
    loader: &Loader,
) -> Result<Arena<'static>, MatchError> {
    let make = |agent: &str| match build(&game, agent, loader) {
        Ok(maker) => Ok((agent.to_owned(), maker)),
        Err(error) => Err(MatchError::Agent {
            name: agent.to_owned(),
            error,
        }),
    };
    let makers = experiment
        .agents()
        .into_iter()
        .map(make)
        .collect::<Result<Vec<_>, _>>()?;
    Ok(arena.table(name, game, makers)?)
}

/// The game at each size in its range of players, or else as it is.
fn table_names(game: &str) -> impl Iterator<Item = String> {
    let spec = game
        .parse::<Spec>()
        .ok()
        .filter(|_| !AnyGame::is_path(game));
    let range = spec.and_then(|spec| match spec.list::<usize>("players", "").ok()??[..] {
        [one, other] => Some(
            (one.min(other)..=one.max(other))
                .map(move |players| spec.clone().with("players", players).to_string()),
        ),
        _ => None,
    });
    range
        .is_none()
        .then(|| game.to_owned())
        .into_iter()
        .chain(range.into_iter().flatten())
}

/// Checks records of one game.
pub struct Referee(Box<Check>);

type Check = dyn Fn(&Record) -> Result<(), ReplayError>;

impl AnyGame {
    /// The name of an agent that plays this game well, at a speed that suits a person.
    pub fn strong_agent(&self) -> &'static str {
        match &self.0 {
            Kind::SecretHitler(_) => "inference",
            Kind::Voting(game) if subrosa_deeprole::check_game(game).is_ok() => "deeprole",
            Kind::Voting(_) => "mt-ismcts",
            Kind::Kuhn(game) if game.num_players() != 2 => "mt-ismcts",
            Kind::File(game) if game.num_players() != 2 => "mt-ismcts",
            _ => "solved",
        }
    }

    /// The referee of this game's records.
    pub fn into_referee(self) -> Referee {
        playable!(self.0, |bare| InfosetViews::new(bare), |game| Referee(
            Box::new(move |record| replay(&game, record).map(drop))
        ))
    }
}

impl Referee {
    /// Checks each move of `record`, and every result that it states.
    pub fn check(&self, record: &Record) -> Result<(), ReplayError> {
        self.0(record)
    }
}

impl std::fmt::Debug for Referee {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Referee").finish_non_exhaustive()
    }
}
