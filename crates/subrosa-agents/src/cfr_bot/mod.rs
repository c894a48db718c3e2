//! CFRBot, from the appendix of Serrino, Kleiman-Weiner, Parkes and Tenenbaum.

mod buckets;

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use subrosa_cfr::{CfrError, Mccfr, Sampling};
use subrosa_core::checkpoint::{self, CheckpointError};
use subrosa_core::{
    Agent, Control, Driver, Fingerprint, Interrupted, Iterative, Random, RunError, Stop, View,
};
use subrosa_games::VotingGame;
use subrosa_games::voting::Action;

use buckets::{Abstracted, SEATS, Tally};

/// The choices in a row at which a pass tries every action. Trying all of a game's would visit
/// about 10⁸ nodes.
const WINDOW: u32 = 3;

/// Plays the average strategy of external-sampling Monte Carlo CFR on buckets, at a table of five.
///
/// A bucket is the seat's role and whom it sees, the round, and for each seat the failed missions
/// that it went on and that it proposed. Votes and cards also see the team. Clones share the strategy.
#[derive(Clone)]
pub struct CfrBot(Arc<HashMap<(usize, u64), Vec<f64>>>);

/// Why there is no [`CfrBot`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CfrBotError {
    /// The table has this many players.
    #[error("CFRBot plays at a table of five, and this game has {0} players")]
    TableSize(usize),
    /// The cached training at this path cannot be used.
    #[error("{}: {}", .0.display(), .1)]
    Cache(PathBuf, CheckpointError),
    /// The solver failed.
    #[error(transparent)]
    Solver(#[from] CfrError),
    /// Training was stopped. With a cache, it goes on from there next time.
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

impl CfrBot {
    /// The iterations that the agent by that name is trained for.
    pub const ITERATIONS: u64 = 500_000;

    /// Trains for `iterations`. With a `cache` folder it keeps the training there, and reads or
    /// resumes what it kept before.
    pub fn train(
        game: &VotingGame,
        iterations: u64,
        cache: Option<&Path>,
        control: Control,
    ) -> Result<Self, CfrBotError> {
        if game.table().players() != SEATS {
            return Err(CfrBotError::TableSize(game.table().players()));
        }
        let abstracted = Abstracted(game);
        let (mut solver, driver) = (
            Mccfr::new(&abstracted, Sampling::external_window(WINDOW))?,
            Driver::new().iterations(iterations).control(control),
        );
        let stop = match cache {
            None => driver.run(&mut solver)?.stop,
            Some(folder) => {
                let path = folder.join(format!(
                    "cfrbot-{:.16}-{iterations}.checkpoint",
                    Fingerprint::of_bytes(format!("{game:?}").as_bytes()).to_string()
                ));
                let unusable = |error| CfrBotError::Cache(path.clone(), error);
                std::fs::create_dir_all(folder).map_err(|error| unusable(error.into()))?;
                // A finished cache is only read. Any fault in it is met again just below.
                if checkpoint::load(&mut solver, &path).is_ok() && solver.iterations() == iterations {
                    Stop::Iterations
                } else {
                    let failed = |error| match error {
                        RunError::Solver(error) => CfrBotError::Solver(error),
                        RunError::Checkpoint(error) => unusable(error),
                    };
                    driver.run_with_checkpoint(&mut solver, &path).map_err(failed)?.stop
                }
            }
        };
        match stop {
            Stop::Iterations => {}
            Stop::TimeLimit => return Err(Interrupted::TimeLimit.into()),
            _ => return Err(Interrupted::Cancelled.into()),
        }
        let buckets = solver.visited().filter_map(|bucket| {
            Some((
                (bucket.player, bucket.label.parse().ok()?),
                bucket.actions.into_iter().map(|(_, odds)| odds).collect(),
            ))
        });
        Ok(Self(Arc::new(buckets.collect())))
    }

    fn policy(&self, view: &View<VotingGame>) -> Option<&Vec<f64>> {
        let mut tally = Tally::default();
        view.observations().iter().for_each(|&observation| tally.note(observation));
        self.0.get(&(view.seat(), tally.bucket(view.seat(), view.infoset()?)))
    }
}

impl Agent<VotingGame> for CfrBot {
    fn act(&mut self, game: &VotingGame, view: &View<VotingGame>, random: &mut Random) -> Action {
        match (game.table().players() == SEATS).then(|| self.policy(view)).flatten() {
            Some(policy) if policy.len() == view.actions().len() => {
                view.actions()[random.index(policy.iter().copied())]
            }
            _ => random.pick(view.actions()),
        }
    }
}

impl fmt::Debug for CfrBot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CfrBot").field("buckets", &self.0.len()).finish()
    }
}
