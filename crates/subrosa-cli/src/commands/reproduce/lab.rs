//! What every paper's experiments are run with.

use std::fs;

use subrosa::arena::{Experiment, Statistics};
use subrosa::deeprole::Networks;

use super::Arguments;
use crate::context::Context;
use crate::failure::Failure;

pub(super) struct Lab<'a> {
    pub(super) context: &'a Context,
    pub(super) arguments: &'a Arguments,
    pub(super) networks: Networks,
}

impl<'a> Lab<'a> {
    /// Checks the paths first, so that a mistake in one does not come after hours of work.
    pub(super) fn new(context: &'a Context, arguments: &'a Arguments) -> Result<Self, Failure> {
        let networks = match arguments.weights.as_deref() {
            None => Networks::built_in(),
            Some("untrained") => Networks::untrained(0),
            Some(path) if path.contains(',') => {
                return Err(Failure::refusal("--weights: the path cannot hold a comma"));
            }
            Some(path) => Networks::open(path)?,
        };
        if let Some(folder) = &arguments.out {
            fs::create_dir_all(folder).map_err(|error| Failure::from(error).at(folder))?;
        }
        Ok(Self {
            context,
            arguments,
            networks,
        })
    }

    /// `full` under `--full`, and otherwise `quick`.
    pub(super) fn size<T>(&self, quick: T, full: T) -> T {
        if self.arguments.full { full } else { quick }
    }

    /// Plays games that are quicker to play again than to read.
    pub(super) fn play(&self, experiment: &Experiment, games: u64) -> Result<Statistics, Failure> {
        self.context
            .play(self.context.arena(experiment)?, [games; 2], None)
    }

    /// Plays games that `--out` keeps under `name`.
    pub(super) fn play_and_keep(
        &self,
        name: &str,
        experiment: &Experiment,
        games: u64,
    ) -> Result<Statistics, Failure> {
        let file = format!("{name}-{}.jsonl", self.size("quick", "full"));
        let path = self.arguments.out.as_ref().map(|folder| folder.join(file));
        self.context
            .play(self.context.arena(experiment)?, [games; 2], path.as_deref())
    }
}
