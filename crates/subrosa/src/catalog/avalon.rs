//! The keys of the agents that are trained: DeepRole and CFRBot.

use std::path::PathBuf;

use subrosa_agents::{CfrBot, CfrBotTraining};
use subrosa_core::Control;
use subrosa_core::spec::Spec;
use subrosa_deeprole::{DeepRole, Networks, Settings, Solver, check_game};
use subrosa_games::VotingGame;

use super::AgentError;

/// The networks that a `weights` key names, if it is given.
pub(super) fn named_networks(spec: &Spec) -> Result<Option<Networks>, AgentError> {
    Ok(
        match spec.value::<String>("weights", "a path")?.as_deref() {
            None => None,
            Some("untrained") => Some(Networks::untrained(0)),
            Some(path) => Some(Networks::open(path)?),
        },
    )
}

pub(super) fn deeprole(game: &VotingGame, spec: &Spec) -> Result<DeepRole, AgentError> {
    check_game(game)?;
    let iterations = spec.value("iterations", "a whole number")?;
    let solver = Solver::new(iterations.map_or(Settings::new(), |iterations| {
        Settings::new().iterations(iterations)
    }))?;
    Ok(DeepRole::new(
        game,
        solver,
        named_networks(spec)?.unwrap_or_else(Networks::built_in),
    )?)
}

pub(super) fn cfrbot(
    game: &VotingGame,
    spec: &Spec,
    control: Control,
) -> Result<CfrBot, AgentError> {
    let cache = match spec.value::<PathBuf>("cache", "a folder, or none")? {
        Some(folder) => Some(folder).filter(|folder| folder != "none"),
        None => dirs::cache_dir().map(|folder| folder.join("subrosa")),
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
