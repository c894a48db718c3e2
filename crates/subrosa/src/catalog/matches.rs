//! Arenas of games and agents by name.

use std::fs;
use std::ops::RangeInclusive;

use subrosa_arena::{Arena, ArenaError, Experiment, usual_spelling};
use subrosa_core::adapters::{Enumerated, InfosetViews};
use subrosa_core::spec::Spec;
use subrosa_core::{Fingerprint, Game, Limit, Limits};

use super::agents::{Playable, build};
use super::{AgentError, AnyGame, Kind, LoadError, Loader, avalon, people, searchers};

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
        /// Its name.
        name: String,
        /// Why not.
        error: AgentError,
    },
    /// The seats or sides do not fit the game.
    #[error(transparent)]
    Arena(#[from] ArenaError),
}

subrosa_core::debug_as_display!(MatchError);

impl Loader {
    /// The arena of an experiment whose game and agents are given by name. `players=5-10` makes a
    /// table of each size.
    ///
    /// Records and statistics have each name in one spelling, so `Random` counts as `random`.
    ///
    /// ```
    /// use subrosa::arena::Experiment;
    /// use subrosa::catalog::Loader;
    ///
    /// let experiment = Experiment::new("Kuhn", ["Random", "solved"]);
    /// let statistics = Loader::new().arena(&experiment)?.run(100)?;
    /// assert!(statistics.agents.keys().eq(["random", "solved"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the game or an agent cannot be loaded, or the seats and sides do not fit the game.
    pub fn arena(&self, experiment: &Experiment) -> Result<Arena<'static>, MatchError> {
        // Every table is loaded before any agent's work begins.
        let mut tables = Vec::new();
        for name in table_names(experiment.game()) {
            tables.push((game_spelling(&name), self.game(&name)?));
        }
        let experiment = experiment
            .clone()
            .respelled(game_spelling(experiment.game()));
        let experiment = with_inputs(experiment, self.limits);
        let mut arena = Arena::new(experiment).limits(self.limits);
        for (name, game) in tables {
            arena = self.add_game(arena, name, game)?;
        }
        Ok(arena)
    }

    /// Adds a table of `game`, with the views that the arena's agents need.
    fn add_game(
        &self,
        arena: Arena<'static>,
        name: String,
        game: AnyGame,
    ) -> Result<Arena<'static>, MatchError> {
        let searches = |agent: &&str| {
            agent
                .parse()
                .is_ok_and(|spec| searchers::variant(&spec).is_some())
        };
        let searcher = arena.experiment().agents().into_iter().find(searches);
        if let Some(agent) = searcher.map(str::to_owned) {
            return playable!(game.0, |bare| enumerate(bare, &agent, self)?, |game| {
                add_table(arena, name, game, self)
            });
        }
        // A file's information sets are only numbers, so its tree is listed to tell a person more.
        if let Some(file) = game.file()
            && let Ok(listed) = enumerate(file.clone(), "", self)
        {
            return add_table(arena, name, listed, self);
        }
        playable!(game.0, |bare| InfosetViews::new(bare), |game| {
            add_table(arena, name, game, self)
        })
    }
}

/// A path as it is, and a built-in game in its usual spelling, with hyphens within its lists.
fn game_spelling(game: &str) -> String {
    if AnyGame::is_path(game) {
        return game.to_owned();
    }
    let mut spelled = String::new();
    for (index, part) in usual_spelling(game).split(',').enumerate() {
        if index == 0 {
            spelled += part;
        } else if part.contains('=') || part.trim().is_empty() {
            spelled += &format!(",{part}");
        } else {
            spelled = format!("{}-{}", spelled.trim_end_matches([',', ' ']), part.trim());
        }
    }
    spelled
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

/// Ties the experiment to the contents of the files that it names. A file that cannot be read is
/// passed over here, and refused when it is loaded.
fn with_inputs(mut experiment: Experiment, limits: Limits) -> Experiment {
    let mut paths = Vec::new();
    let mut inputs = Vec::new();
    if AnyGame::is_path(experiment.game()) {
        paths.push(experiment.game().to_owned());
    }
    for agent in experiment.agents() {
        let Ok(spec) = agent.parse::<Spec>() else {
            continue;
        };
        if let Ok(Some(solution)) = spec.value("file", "a path") {
            paths.push(solution);
        }
        if let Some(networks) = avalon::played_networks(&spec) {
            inputs.push((agent.to_owned(), networks.fingerprint()));
        }
        if let Some(model) = people::played_model(&spec) {
            inputs.push((agent.to_owned(), model.fingerprint()));
        }
    }
    for path in paths {
        let fits =
            |file: fs::Metadata| file.is_file() && limits.check(Limit::Memory, file.len()).is_ok();
        if fs::metadata(&path).is_ok_and(fits)
            && let Ok(bytes) = fs::read(&path)
        {
            inputs.push((path, Fingerprint::of_bytes(&bytes)));
        }
    }
    for (name, digest) in inputs {
        experiment = experiment.input(name, digest);
    }
    experiment
}

fn add_table<G: Playable>(
    arena: Arena<'static>,
    name: String,
    game: G,
    loader: &Loader,
) -> Result<Arena<'static>, MatchError> {
    let mut makers = Vec::new();
    for agent in arena.experiment().agents() {
        let name = agent.to_owned();
        match build(&game, agent, loader) {
            Ok(maker) => makers.push((name, maker)),
            Err(error) => return Err(MatchError::Agent { name, error }),
        }
    }
    Ok(arena.table(name, game, makers)?)
}

/// The game at each size in its range of players, or else as it is. It is lazy, so that a huge
/// range is refused at its first size that does not exist.
fn table_names(game: &str) -> Box<dyn Iterator<Item = String>> {
    match player_range(game) {
        Some((spec, sizes)) => {
            Box::new(sizes.map(move |size| spec.clone().with("players", size).to_string()))
        }
        None => Box::new(std::iter::once(game.to_owned())),
    }
}

fn player_range(game: &str) -> Option<(Spec, RangeInclusive<usize>)> {
    if AnyGame::is_path(game) {
        return None;
    }
    let spec = game.parse::<Spec>().ok()?.normalized().ok()?;
    // This is not read as a list, since `players=5,7` does not mean the sizes between.
    let range: String = spec.value("players", "a range").ok()??;
    let (one, other) = range.split_once('-')?;
    let one: usize = one.parse().ok()?;
    let other: usize = other.parse().ok()?;
    Some((spec, one.min(other)..=one.max(other)))
}
