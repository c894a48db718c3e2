//! The agents by name.

use subrosa_advice::AdviceError;
use subrosa_agents::{
    CfrBotError, Imitator, Inference, Jigglypuff, LogicBot, Mechanism, MechanismError, Selfish,
};
use subrosa_core::adapters::{Enumerated, InfosetViews};
use subrosa_core::spec::{Spec, SpecError, UnknownName};
use subrosa_core::{
    Game, GameError, Maker, Observed, RandomAgent, Roles, StrategyAgent, compile_parallel,
};
use subrosa_deeprole::DeepRoleError;
use subrosa_exact::{Lemke, Lp, SolveError};
use subrosa_formats::{Solution, SolutionError};
use subrosa_games::{SecretHitler, VotingGame};
use subrosa_search::SearchError;

use super::searchers::{self, searcher};
use super::{AnyGame, Kind, Loader, avalon, people};

/// An agent that can be loaded by name.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct AgentInfo {
    /// Its name.
    pub name: &'static str,
    /// The games that it plays.
    pub plays: &'static str,
    /// How it plays, and its keys.
    pub about: &'static str,
    keys: &'static [&'static str],
}

const VOTING: &str = "resistance-table, avalon";

const TABLE_GAMES: &str = "resistance-table, avalon, secret-hitler";

const SEARCHED: &str = "table games, small games";

const AGENTS: &[AgentInfo] = &[
    AgentInfo {
        name: "random",
        plays: "any game",
        about: "picking uniformly at random",
        keys: &[],
    },
    AgentInfo {
        name: "solved",
        plays: "any game",
        about: "the solution in file=PATH, or else an exact equilibrium",
        keys: &["file"],
    },
    AgentInfo {
        name: "so-ismcts",
        plays: SEARCHED,
        about: "single-observer search; iterations=N or time=50ms, and preset=reinhardt for his",
        keys: searchers::SO_KEYS,
    },
    AgentInfo {
        name: "mo-ismcts",
        plays: SEARCHED,
        about: "search with a tree for each seat",
        keys: searchers::MO_KEYS,
    },
    AgentInfo {
        name: "mt-ismcts",
        plays: SEARCHED,
        about: "search with a tree for each information set, and inference",
        keys: searchers::MT_KEYS,
    },
    AgentInfo {
        name: "selfish",
        plays: "secret-hitler",
        about: "favouring its party's policies, and otherwise at random",
        keys: &[],
    },
    AgentInfo {
        name: "inference",
        plays: "secret-hitler",
        about: "inferring roles from behaviour, and searching; iterations=N or time=50ms",
        keys: &["iterations", "time"],
    },
    AgentInfo {
        name: "jigglypuff",
        plays: VOTING,
        about: "eliminating sets of spies",
        keys: &[],
    },
    AgentInfo {
        name: "expert-jigglypuff",
        plays: VOTING,
        about: "the same, with three rules for spies",
        keys: &[],
    },
    AgentInfo {
        name: "logicbot",
        plays: VOTING,
        about: "drawing a consistent set of spies for each decision",
        keys: &[],
    },
    AgentInfo {
        name: "cfrbot",
        plays: VOTING,
        about: "sampled CFR on buckets, for 5 players; trained on first use and kept in cache=FOLDER",
        keys: &["iterations", "cache"],
    },
    AgentInfo {
        name: "deeprole",
        plays: "avalon",
        about: "solving each proposal with value networks, for 5 players; iterations=N, weights=PATH, doubt=P, deviation=NAME",
        keys: &["iterations", "weights", "doubt", "deviation"],
    },
    AgentInfo {
        name: "mechanism",
        plays: "resistance-table",
        about: "the two-team equilibrium; with imitate=AGENT it copies that agent in public",
        keys: &["imitate"],
    },
    AgentInfo {
        name: "humanlike",
        plays: TABLE_GAMES,
        about: "as people do, by the built-in model or the one in model=PATH",
        keys: &["model"],
    },
    AgentInfo {
        name: "adviser",
        plays: TABLE_GAMES,
        about: "searching against that model, as `advise` does; iterations=N, model=PATH",
        keys: &["iterations", "model"],
    },
];

/// The agents that can be loaded by name.
pub fn agents() -> &'static [AgentInfo] {
    AGENTS
}

/// Why a name gives no agent for a game.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum AgentError {
    /// The name, a key or a value is wrong.
    #[error(transparent)]
    Spec(#[from] SpecError),
    /// The agent plays only these other games.
    #[error("it plays {0}")]
    WrongGame(&'static str),
    /// The game that it needs could not be compiled.
    #[error(transparent)]
    Game(#[from] GameError),
    /// That game could not be solved.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// Its solution file cannot be used.
    #[error(transparent)]
    Solution(#[from] SolutionError),
    /// There is no mechanism for the game.
    #[error(transparent)]
    Mechanism(#[from] MechanismError),
    /// DeepRole cannot play the game, or read its weights.
    #[error(transparent)]
    DeepRole(#[from] DeepRoleError),
    /// CFRBot cannot be trained.
    #[error(transparent)]
    CfrBot(#[from] CfrBotError),
    /// A setting of its search is out of range.
    #[error(transparent)]
    Search(#[from] SearchError),
    /// Its model of people cannot be read, or its iterations are out of range.
    #[error(transparent)]
    Advice(#[from] AdviceError),
}

subrosa_core::debug_as_display!(AgentError);

/// A game, and the agents that know it.
pub(super) trait Playable:
    Observed<Infoset: Send + Sync, Action: Send + Sync> + Roles + Sync + 'static
{
    fn own_agent(&self, spec: &Spec, loader: &Loader) -> Result<Option<Maker<Self>>, AgentError> {
        let _ = (spec, loader);
        Ok(None)
    }
}

impl<G: Game<Infoset: Send + Sync, Action: Send + Sync> + Sync + 'static> Playable
    for InfosetViews<G>
{
}

impl<G: Game<Infoset: Send + Sync, Action: Send + Sync> + Sync + 'static> Playable
    for Enumerated<G>
{
    fn own_agent(&self, spec: &Spec, _: &Loader) -> Result<Option<Maker<Self>>, AgentError> {
        searcher(spec)
    }
}

impl Playable for SecretHitler {
    fn own_agent(&self, spec: &Spec, _: &Loader) -> Result<Option<Maker<Self>>, AgentError> {
        Ok(Some(match spec.name() {
            "selfish" => Maker::cloning(Selfish),
            "inference" => Maker::cloning(Inference::new(searchers::settings(
                spec,
                Inference::settings(),
            )?)?),
            "humanlike" => people::humanlike(spec)?,
            "adviser" => people::adviser(spec)?,
            _ => return searcher(spec),
        }))
    }
}

impl Playable for VotingGame {
    fn own_agent(&self, spec: &Spec, loader: &Loader) -> Result<Option<Maker<Self>>, AgentError> {
        Ok(Some(match spec.name() {
            "jigglypuff" => Maker::cloning(Jigglypuff::new()),
            "expert-jigglypuff" => Maker::cloning(Jigglypuff::expert()),
            "logicbot" => Maker::cloning(LogicBot),
            "cfrbot" => Maker::cloning(avalon::cfrbot(self, spec, loader.control.clone())?),
            "deeprole" => Maker::cloning(avalon::deeprole(self, spec)?),
            "mechanism" => {
                let model = spec
                    .value::<String>("imitate", "an agent")?
                    .map(|name| build(self, &name, loader))
                    .transpose()?;
                let mechanism = Mechanism::new(self, loader.control.clone())?;
                match model {
                    Some(model) => {
                        Maker::new(move || Imitator::new(mechanism.clone(), model.make()))
                    }
                    None => Maker::cloning(mechanism),
                }
            }
            "humanlike" => people::humanlike(spec)?,
            "adviser" => people::adviser(spec)?,
            _ => return searcher(spec),
        }))
    }
}

pub(super) fn build<G: Playable>(
    game: &G,
    name: &str,
    loader: &Loader,
) -> Result<Maker<G>, AgentError> {
    let spec: Spec = name.parse()?;
    let unknown = || {
        SpecError::from(UnknownName::new(
            "agent",
            spec.name(),
            AGENTS.iter().map(|agent| agent.name),
        ))
    };
    let info = AGENTS
        .iter()
        .find(|agent| agent.name == spec.name())
        .ok_or_else(unknown)?;
    spec.check_keys(info.keys)?;
    match info.name {
        "random" => Ok(Maker::cloning(RandomAgent)),
        "solved" => solved(game, spec.value("file", "a path")?, loader),
        _ => game
            .own_agent(&spec, loader)?
            .ok_or(AgentError::WrongGame(info.plays)),
    }
}

fn solved<G: Playable>(
    game: &G,
    file: Option<String>,
    loader: &Loader,
) -> Result<Maker<G>, AgentError> {
    let control = loader.control.clone();
    if let Some(path) = file {
        return match Solution::open_with(path, loader.limits)?.agent_with(game, control) {
            Err(SolutionError::Game(error)) => Err(error.into()),
            agent => Ok(Maker::cloning(agent?)),
        };
    }
    let form = compile_parallel(game, loader.limits, control.clone())?;
    let equilibrium = match form.constant_sum() {
        Some(_) => Lp::new().control(control).solve(&form)?,
        None => Lemke::new().control(control).solve(&form)?,
    };
    let agent = StrategyAgent::new(form, equilibrium.strategies());
    Ok(Maker::cloning(agent.map_err(SolutionError::from)?))
}

impl AnyGame {
    /// The name of an agent that plays this game well, at a speed that suits a person.
    pub fn strong_agent(&self) -> &'static str {
        match &self.0 {
            Kind::SecretHitler(_) => "inference",
            Kind::Voting(game) if subrosa_deeprole::check_game(game).is_ok() => "deeprole",
            Kind::Voting(_) => "mt-ismcts",
            Kind::Kuhn(game) if game.num_players() != 2 => "mt-ismcts",
            Kind::Leduc(game) if game.num_players() != 2 => "mt-ismcts",
            Kind::File(game) if game.num_players() != 2 => "mt-ismcts",
            _ => "solved",
        }
    }
}
