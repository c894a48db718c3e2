//! Playing an experiment's games on all cores.

use std::fmt;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use subrosa_core::spec::UnknownName;
use subrosa_core::{Control, Limits, Observed, Progress, Random, Roles};

use crate::journal::Journal;
use crate::table::{Table, Terms, Venue};
use crate::{ArenaError, Experiment, Maker, Statistics};

/// An [`Experiment`] with its games and agents.
///
/// It runs on the current `rayon` pool. Each game depends only on the seed and its number, so the
/// results are the same for any number of threads.
#[must_use]
pub struct Arena<'a> {
    experiment: Experiment,
    tables: Vec<Box<dyn Venue + 'a>>,
    limits: Limits,
    control: Control,
}

impl<'a> Arena<'a> {
    /// An arena with no table yet.
    pub fn new(experiment: Experiment) -> Self {
        Self { experiment, tables: Vec::new(), limits: Limits::new(), control: Control::new() }
    }

    /// Adds a table, with a maker for each of [`Experiment::agents`]. Each game draws its table evenly.
    pub fn table<G: Observed + Roles + Sync + 'a>(
        mut self,
        name: impl Into<String>,
        game: G,
        makers: Vec<Maker<G>>,
    ) -> Result<Self, ArenaError> {
        let (Experiment { pool, seats, sides, .. }, name, known) =
            (&self.experiment, name.into(), game.sides());
        if let Some(side) = sides.keys().find(|side| !known.contains(side)) {
            return Err(UnknownName::new("side", side, known.iter().map(String::as_str)).into());
        }
        let players = game.num_players();
        if let Some(seat) =
            seats.keys().find(|seat| !seat.parse().is_ok_and(|seat: usize| (1..=players).contains(&seat)))
        {
            return Err(ArenaError::Setup(format!("{name} has seats 1 to {players}, and no seat {seat}")));
        }
        if pool.is_empty() && seats.len() < players && known.iter().any(|side| !sides.contains_key(side)) {
            return Err(ArenaError::Setup(
                "some seats have no agent: give agents to draw from, or fix every seat or every side"
                    .to_owned(),
            ));
        }
        if makers.len() != self.experiment.agents().len() {
            return Err(ArenaError::Setup(format!(
                "{} agents need as many makers, not {}",
                self.experiment.agents().len(),
                makers.len()
            )));
        }
        self.tables.push(Box::new(Table { name, game, makers }));
        Ok(self)
    }

    /// Sets the limits, of which the depth applies.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Reports finished games to `control`, and starts no more when it says to stop.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Plays the games numbered below `games`.
    pub fn run(&self, games: u64) -> Result<Statistics, ArenaError> {
        self.play(games, Statistics::default(), None)
    }

    /// Plays those that the file at `path` lacks, and appends each to it as it finishes.
    ///
    /// A torn last line is dropped. A file that holds anything but this experiment is refused. At
    /// the end the file is put in order, and the statistics cover all the games below `games`.
    pub fn run_to_file(&self, games: u64, path: impl AsRef<Path>) -> Result<Statistics, ArenaError> {
        let mut earlier = Statistics::default();
        let journal = Journal::open(path.as_ref(), &self.experiment, |number, record| {
            if number < games {
                earlier.add(record);
            }
        })?;
        let journal = Mutex::new(journal);
        let statistics = self.play(games, earlier, Some(&journal))?;
        journal.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner).finish()?;
        Ok(statistics)
    }

    fn play(
        &self,
        games: u64,
        earlier: Statistics,
        journal: Option<&Mutex<Journal<'_>>>,
    ) -> Result<Statistics, ArenaError> {
        if self.tables.is_empty() {
            return Err(ArenaError::Setup("the arena has no table".to_owned()));
        }
        let (agents, next, finished) =
            (self.experiment.agents(), AtomicU64::new(0), AtomicU64::new(earlier.games));
        let terms = Terms {
            experiment: &self.experiment,
            agents: &agents,
            limits: self.limits,
            with_moves: journal.is_some(),
        };
        let journal =
            || journal.map(|journal| journal.lock().unwrap_or_else(std::sync::PoisonError::into_inner));
        // Workers take the numbers in order, so a stopped run has done nearly a prefix of them.
        let work = |statistics: &mut Statistics| {
            while let Ok(number) = next.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |number| {
                (number < games).then(|| number + 1)
            }) {
                if journal().is_some_and(|journal| journal.holds(number)) {
                    continue;
                }
                self.control.check()?;
                let mut random = Random::stream(self.experiment.seed, number);
                let table = &self.tables[random.below(self.tables.len())];
                let record = table
                    .play(terms, number, &mut random)
                    .map_err(|error| ArenaError::Game(number, error))?;
                if terms.with_moves {
                    let line = serde_json::to_string(&record).map_err(std::io::Error::from)? + "\n";
                    journal().into_iter().try_for_each(|mut journal| journal.append(number, &line))?;
                }
                statistics.add(&record);
                // A stop is seen before the next game, if there is one.
                let _ = self.control.report(Progress::Games(finished.fetch_add(1, Ordering::Relaxed) + 1));
            }
            Ok(())
        };
        let worker = |_| {
            let mut statistics = Statistics::default();
            work(&mut statistics).map(|()| statistics).inspect_err(|_| next.store(games, Ordering::Relaxed))
        };
        let parts = (0..rayon::current_num_threads())
            .into_par_iter()
            .map(worker)
            .collect::<Result<Vec<_>, ArenaError>>()?;
        Ok(parts.into_iter().fold(earlier, Statistics::merge))
    }
}

impl fmt::Debug for Arena<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Arena")
            .field("experiment", &self.experiment)
            .field("tables", &self.tables.len())
            .finish_non_exhaustive()
    }
}
