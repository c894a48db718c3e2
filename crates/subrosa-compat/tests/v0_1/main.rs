//! A user's program against release 0.1. Never edit it to follow a change in the API.

mod extending;
mod playing;
mod solving;

use std::error::Error;

use subrosa::{Game, Rational, Turn};

type Outcome = Result<(), Box<dyn Error + Send + Sync>>;

/// Matching pennies in which a match on heads pays 3. It is worth 1/3 to the first player.
#[derive(Clone, Copy, Debug)]
struct Pennies;

impl Game for Pennies {
    type State = [Option<bool>; 2];
    type Action = bool;
    type Infoset = ();

    fn num_players(&self) -> usize {
        2
    }
    fn root(&self) -> Self::State {
        [None; 2]
    }
    fn turn(&self, coins: &Self::State) -> Turn {
        coins.iter().position(Option::is_none).map_or(Turn::Terminal, Turn::Player)
    }
    fn actions(&self, _: &Self::State, actions: &mut Vec<bool>) {
        actions.extend([true, false]);
    }
    fn apply(&self, coins: &mut Self::State, heads: bool) {
        coins[usize::from(coins[0].is_some())] = Some(heads);
    }
    fn infoset(&self, _: &Self::State) {}
    fn payoff(&self, coins: &Self::State, player: usize) -> Rational {
        let first = match coins {
            [Some(true), Some(true)] => 3,
            [Some(false), Some(false)] => 1,
            _ => -1,
        };
        Rational::from(if player == 0 { first } else { -first })
    }
}

/// Every error can cross threads and be boxed.
const _: () = {
    use subrosa::*;

    const fn error<E: Error + Send + Sync + 'static>() {}
    error::<Flaw>();
    error::<FlawKind>();
    error::<FloatRangeError>();
    error::<GameError>();
    error::<Interrupted>();
    error::<LimitExceeded>();
    error::<NormalFormTooLarge>();
    error::<ParseRationalError>();
    error::<RunError<cfr::CfrError>>();
    error::<StrategyError>();
    error::<adapters::AdapterError>();
    error::<agents::CfrBotError>();
    error::<agents::MechanismError>();
    error::<arena::ArenaError>();
    error::<arena::ReplayError>();
    error::<catalog::AgentError>();
    error::<catalog::LoadError>();
    error::<catalog::MatchError>();
    error::<catalog::VerifyError>();
    error::<cfr::CfrError>();
    error::<checkpoint::CheckpointError>();
    error::<cluster::ClusterError>();
    error::<deeprole::DeepRoleError>();
    error::<exact::ShapeError>();
    error::<exact::SolveError>();
    error::<formats::ExportError>();
    error::<formats::Problem>();
    error::<formats::ReadError>();
    error::<formats::SolutionError>();
    error::<games::SetupError>();
    error::<search::SearchError>();
    error::<spec::SpecError>();
    error::<spec::UnknownName>();
};
