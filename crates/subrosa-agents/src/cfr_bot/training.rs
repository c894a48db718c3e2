//! Training CFRBot, and keeping the result.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use subrosa_cfr::{CfrError, Mccfr, Sampling};
use subrosa_core::checkpoint::{self, CheckpointError};
use subrosa_core::{Control, Driver, Fingerprint, Interrupted, Iterative, RunError, Stop};
use subrosa_games::VotingGame;

use super::CfrBot;
use super::buckets::{Abstracted, SEATS};

/// The choices in a row at which a pass tries every action. Trying all of a game's would visit
/// about 10⁸ nodes.
const WINDOW: u32 = 3;

/// How a [`CfrBot`] is trained.
///
/// ```
/// use subrosa_agents::CfrBotTraining;
/// use subrosa_core::Play;
/// use subrosa_games::VotingGame;
/// use subrosa_games::resistance::Table;
///
/// let game = VotingGame::avalon(Table::official(5)?, &[])?;
/// let mut agent = CfrBotTraining::new().iterations(5).run(&game)?;
/// let mut play = Play::new(&game, 1);
/// while play.next_seat()?.is_some() {
///     play.ask(&mut agent)?;
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct CfrBotTraining {
    iterations: u64,
    seed: u64,
    cache: Option<PathBuf>,
    control: Control,
}

/// Why there is no [`CfrBot`].
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum CfrBotError {
    /// The table has this many players.
    #[error("CFRBot plays at a table of five, and this game has {0} players")]
    TableSize(usize),
    /// The cached training cannot be used.
    #[error("{}: {error}", .path.display())]
    #[non_exhaustive]
    Cache {
        /// Its file.
        path: PathBuf,
        /// What is wrong with that.
        error: CheckpointError,
    },
    /// The solver failed.
    #[error(transparent)]
    Solver(#[from] CfrError),
    /// Training was stopped. With a cache, it goes on from there next time.
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
    /// The game has the Lady of the Lake, for which there are no buckets.
    #[error("CFRBot does not play with the Lady of the Lake")]
    Lady,
}

subrosa_core::debug_as_display!(CfrBotError);

impl Default for CfrBotTraining {
    fn default() -> Self {
        Self {
            iterations: 100_000,
            seed: 0,
            cache: None,
            control: Control::new(),
        }
    }
}

impl CfrBotTraining {
    /// 100,000 iterations from seed 0, with no cache.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the iterations.
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations, ..self }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Keeps the training in `folder`, and reads or resumes what was kept there before.
    pub fn cache(self, folder: impl Into<PathBuf>) -> Self {
        Self {
            cache: Some(folder.into()),
            ..self
        }
    }

    /// Reports iterations to `control`, and stops when it says to.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Trains the agent for `game`, which must seat five.
    ///
    /// # Errors
    ///
    /// For another size of table, if the cache cannot be read or written, or if the solver runs out
    /// of memory or is stopped.
    pub fn run(&self, game: &VotingGame) -> Result<CfrBot, CfrBotError> {
        if game.table().players() != SEATS {
            return Err(CfrBotError::TableSize(game.table().players()));
        }
        if game.has_lady() {
            return Err(CfrBotError::Lady);
        }
        let abstracted = Abstracted(game);
        let mut solver = Mccfr::new(
            &abstracted,
            Sampling::external_window(WINDOW).seed(self.seed),
        )?;
        let driver = Driver::new()
            .iterations(self.iterations)
            .control(self.control.clone());
        let stop = match &self.cache {
            None => driver.run(&mut solver)?.stop,
            Some(folder) => self.resume(game, folder, &driver, &mut solver)?,
        };
        match stop {
            Stop::Iterations => {}
            Stop::TimeLimit => return Err(Interrupted::TimeLimit.into()),
            _ => return Err(Interrupted::Cancelled.into()),
        }
        let mut policies = HashMap::new();
        for bucket in solver.visited() {
            if let Ok(key) = bucket.label.parse() {
                let policy = bucket
                    .actions
                    .into_iter()
                    .map(|(_, probability)| probability);
                policies.insert((bucket.player, key), policy.collect());
            }
        }
        Ok(CfrBot(Arc::new(policies)))
    }

    /// Trains from the checkpoint that `folder` has for these rules and settings, if any.
    fn resume(
        &self,
        game: &VotingGame,
        folder: &Path,
        driver: &Driver,
        solver: &mut Mccfr<'_, Abstracted<'_>>,
    ) -> Result<Stop, CfrBotError> {
        let rules = Fingerprint::of_bytes(format!("{game:?}").as_bytes()).to_string();
        let path = folder.join(format!(
            "cfrbot-{rules:.16}-{}-{}.checkpoint",
            self.seed, self.iterations
        ));
        let unusable = |error| CfrBotError::Cache {
            path: path.clone(),
            error,
        };
        std::fs::create_dir_all(folder).map_err(|error| unusable(error.into()))?;
        // A finished cache is only read. Any fault in it is met again just below.
        if checkpoint::load(solver, &path).is_ok() && solver.iterations() == self.iterations {
            return Ok(Stop::Iterations);
        }
        match driver.run_with_checkpoint(solver, &path) {
            Ok(run) => Ok(run.stop),
            Err(RunError::Solver(error)) => Err(error.into()),
            Err(RunError::Checkpoint(error)) => Err(unusable(error)),
        }
    }
}
