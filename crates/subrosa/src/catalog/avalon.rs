//! The keys of the agents that are trained: DeepRole and CFRBot.

use std::env;
use std::path::PathBuf;

use subrosa_agents::{CfrBot, CfrBotTraining};
use subrosa_core::Control;
use subrosa_core::spec::{Spec, normalize};
use subrosa_deeprole::{DeepRole, Networks, Settings, SimpleDeviation, Solver, check_game};
use subrosa_games::VotingGame;
use subrosa_games::named::find;

use super::AgentError;

/// The networks that the `weights` key names, or else the built-in ones.
fn networks(spec: &Spec) -> Result<Networks, AgentError> {
    match spec.value::<String>("weights", "a path")?.as_deref() {
        None => Ok(Networks::built_in()),
        Some(word) if normalize(word) == "untrained" => Ok(Networks::untrained(0)),
        Some(path) => Ok(Networks::open(path)?),
    }
}

/// The networks with which an agent plays, if it is DeepRole and they can be read.
pub(super) fn played_networks(spec: &Spec) -> Option<Networks> {
    if normalize(spec.name()) == "deeprole" {
        networks(spec).ok()
    } else {
        None
    }
}

pub(super) fn deeprole(game: &VotingGame, spec: &Spec) -> Result<DeepRole, AgentError> {
    check_game(game)?;
    let mut settings = Settings::new();
    if let Some(iterations) = spec.value("iterations", "a whole number")? {
        settings = settings.iterations(iterations);
    }
    let solver = Solver::new(settings)?;
    let networks = networks(spec)?;
    // Weights of release 0.1.0 play as they did there, so that their records resume.
    let is_trusting = networks.recipe().is_none_or(|recipe| recipe.rounds == 0);
    let mut agent = DeepRole::new(game, solver, networks)?;
    let doubt = spec.value("doubt", "a probability")?;
    if let Some(doubt) = doubt.or(is_trusting.then_some(0.0)) {
        agent = agent.with_doubt(doubt)?;
    }
    if let Some(given) = spec.value::<String>("deviation", "a word")? {
        let options = [
            ("evil-as-servant", SimpleDeviation::EvilAsServant),
            ("always-fail", SimpleDeviation::AlwaysFail),
            ("merlin-as-servant", SimpleDeviation::MerlinAsServant),
        ];
        agent = agent.deviation(find("deviation", &given, &options)?);
    }
    Ok(agent)
}

pub(super) fn cfrbot(
    game: &VotingGame,
    spec: &Spec,
    control: Control,
) -> Result<CfrBot, AgentError> {
    let cache = match spec.value::<PathBuf>("cache", "a folder, or none")? {
        Some(folder) => {
            Some(folder).filter(|folder| normalize(&folder.to_string_lossy()) != "none")
        }
        None => user_cache_folder().map(|folder| folder.join("subrosa")),
    };
    let mut training = CfrBotTraining::new().control(control);
    if let Some(iterations) = spec.value("iterations", "a whole number")? {
        training = training.iterations(iterations);
    }
    if let Some(folder) = cache {
        training = training.cache(folder);
    }
    Ok(training.run(game)?)
}

/// The folder in which each platform's conventions put a user's caches.
fn user_cache_folder() -> Option<PathBuf> {
    // The XDG Base Directory Specification says to ignore a relative path.
    let named_by = |variable| {
        let folder = PathBuf::from(env::var_os(variable)?);
        folder.is_absolute().then_some(folder)
    };
    let at_home = |folder| Some(env::home_dir()?.join(folder));
    if cfg!(windows) {
        named_by("LOCALAPPDATA").or_else(|| at_home(r"AppData\Local"))
    } else if cfg!(any(target_os = "macos", target_os = "ios")) {
        at_home("Library/Caches")
    } else {
        named_by("XDG_CACHE_HOME").or_else(|| at_home(".cache"))
    }
}
