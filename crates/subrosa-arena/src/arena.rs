//! Playing an experiment's games on all cores, or on a cluster.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::path::Path;

use subrosa_cluster::{Cluster, Follower, Shard};
use subrosa_core::spec::UnknownName;
use subrosa_core::{Control, Interrupted, Limits, Maker, Observed, Progress, Random, Roles};

use crate::journal::Journal;
use crate::record::Header;
use crate::table::{Guest, Table, Terms, Venue};
use crate::{ArenaError, Experiment, Person, Record, Statistics};

/// An [`Experiment`] with its games and agents.
///
/// It runs on all cores, or on a [`Cluster`] that says otherwise. Each game depends only on the seed and
/// its number, so the records are the same for any threads, shards or ranks.
#[must_use]
pub struct Arena<'a> {
    experiment: Experiment,
    tables: Vec<Box<dyn Venue + 'a>>,
    limits: Limits,
    control: Control,
    shard: Shard,
    cluster: Cluster,
}

impl<'a> Arena<'a> {
    /// An arena with no table yet.
    pub fn new(experiment: Experiment) -> Self {
        Self {
            experiment,
            tables: Vec::new(),
            limits: Limits::new(),
            control: Control::new(),
            shard: Shard::WHOLE,
            cluster: Cluster::local(),
        }
    }

    /// Adds a table, with a maker by name for each of [`Experiment::agents`]. Each game draws its
    /// table evenly.
    pub fn table<G: Observed + Roles + Sync + 'a>(
        mut self,
        name: impl Into<String>,
        game: G,
        makers: impl IntoIterator<Item = (impl AsRef<str>, Maker<G>)>,
    ) -> Result<Self, ArenaError> {
        let (
            Experiment {
                pool,
                seats,
                sides,
                single,
                ..
            },
            name,
            known,
        ) = (&self.experiment, name.into(), game.sides());
        if let Some(side) = sides.keys().find(|side| !known.contains(side)) {
            return Err(UnknownName::new("side", side, known.iter().map(String::as_str)).into());
        }
        let players = game.num_players();
        if let Some(seat) = seats.keys().find(|seat| {
            !seat
                .parse()
                .is_ok_and(|seat: usize| (1..=players).contains(&seat))
        }) {
            return Err(ArenaError::Setup(format!(
                "{name} has seats 1 to {players}, and no seat {seat}"
            )));
        }
        if pool.is_empty()
            && seats.len() + usize::from(single.is_some()) < players
            && known.iter().any(|side| !sides.contains_key(side))
        {
            return Err(ArenaError::Setup(
                "some seats have no agent: give agents to draw from, or fix every seat or every side"
                    .to_owned(),
            ));
        }
        if single.is_some() && seats.len() == players {
            return Err(ArenaError::Setup(format!(
                "every seat of {name} is fixed, so none is left for a single agent"
            )));
        }
        let (agents, mut given) = (self.experiment.agents(), HashMap::new());
        for (agent, maker) in makers {
            if given.insert(agent.as_ref().to_owned(), maker).is_some() {
                return Err(ArenaError::Setup(format!(
                    "the agent {} has two makers",
                    agent.as_ref()
                )));
            }
        }
        let lacking = |agent| ArenaError::Setup(format!("the agent {agent} has no maker"));
        let makers = agents
            .into_iter()
            .map(|agent| given.remove(agent).ok_or_else(|| lacking(agent)))
            .collect::<Result<_, _>>()?;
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

    /// Plays only this shard's games.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Plays on `cluster`, whose followers must each [`serve`](Self::serve) the same arena.
    pub fn cluster(self, cluster: Cluster) -> Self {
        Self { cluster, ..self }
    }

    /// Plays the games numbered below `games`.
    pub fn run(&self, games: u64) -> Result<Statistics, ArenaError> {
        self.play(self.shard.numbers(games), Statistics::default(), None)
    }

    /// Plays those that the file at `path` lacks, and appends each to it as it finishes.
    ///
    /// A torn last line is dropped. A file that holds anything but this experiment and shard is
    /// refused. At the end the file is put in order, and the statistics cover all its games below `games`.
    pub fn run_to_file(
        &self,
        games: u64,
        path: impl AsRef<Path>,
    ) -> Result<Statistics, ArenaError> {
        let (mut earlier, mut held) = (Statistics::default(), HashSet::new());
        let header = Header::new(self.experiment.clone(), Some(games), self.shard);
        let mut journal = Journal::open(path.as_ref(), header, |number, record| {
            if number < games {
                held.insert(number);
                earlier.add(record);
            }
        })?;
        let lacking = self
            .shard
            .numbers(games)
            .filter(|number| !held.contains(number));
        let statistics = self.play(lacking, earlier, Some(&mut journal))?;
        journal.finish()?;
        Ok(statistics)
    }

    /// Plays the games that the leader of an MPI run sends, until it has no more.
    pub fn serve(&self, follower: Follower) {
        follower.serve(|context| {
            match [false, true]
                .into_iter()
                .find(|&with_moves| self.context(with_moves) == context)
            {
                Some(with_moves) => Ok(self.player(with_moves)),
                None => Err(ArenaError::Setup(
                    "its experiment, shard or input files are not the leader's".to_owned(),
                )),
            }
        });
    }

    /// All that the ranks of a run must agree on.
    fn context(&self, with_moves: bool) -> Vec<u8> {
        format!(
            "{} {:?} {} {with_moves}",
            env!("CARGO_PKG_VERSION"),
            self.experiment,
            self.shard
        )
        .into_bytes()
    }

    /// Plays the first game with `person` in a seat, counted from 0, and returns its record unless
    /// they leave. The agent that the experiment fixes to that seat gives the hints.
    pub fn sit(&self, seat: usize, person: &mut dyn Person) -> Result<Option<Record>, ArenaError> {
        if !self
            .experiment
            .seats
            .contains_key(&seat.saturating_add(1).to_string())
        {
            return Err(ArenaError::Setup(
                "the person's seat needs an agent fixed to it, for hints".to_owned(),
            ));
        }
        self.play_one(0, &self.experiment.agents(), true, Some((seat, person)))
    }

    /// The function from a game's number to its record.
    fn player(&self, with_moves: bool) -> impl Fn(u64) -> Result<Record, ArenaError> + Sync {
        let agents = self.experiment.agents();
        // Only a person can leave.
        move |number| {
            Ok(self
                .play_one(number, &agents, with_moves, None)?
                .ok_or(Interrupted::Cancelled)?)
        }
    }

    fn play_one(
        &self,
        number: u64,
        agents: &[&str],
        with_moves: bool,
        guest: Guest<'_>,
    ) -> Result<Option<Record>, ArenaError> {
        self.control.check()?;
        let terms = Terms {
            experiment: &self.experiment,
            agents,
            limits: self.limits,
            with_moves,
        };
        let mut random = Random::stream(self.experiment.seed, number);
        let table = self
            .tables
            .get(random.below(self.tables.len()))
            .ok_or_else(|| ArenaError::Setup("the arena has no table".to_owned()))?;
        table
            .play(terms, number, &mut random, guest)
            .map_err(|error| ArenaError::Game { number, error })
    }

    fn play(
        &self,
        numbers: impl Iterator<Item = u64> + Send,
        mut statistics: Statistics,
        mut journal: Option<&mut Journal<'_>>,
    ) -> Result<Statistics, ArenaError> {
        let with_moves = journal.is_some();
        self.cluster.run(
            &self.context(with_moves),
            numbers,
            self.player(with_moves),
            |number, record| {
                if let Some(journal) = &mut journal {
                    journal.append(number, &record)?;
                }
                statistics.add(&record);
                // A stop is seen before the next game, if there is one.
                let _ = self.control.report(Progress::Games(statistics.games));
                Ok(())
            },
        )?;
        Ok(statistics)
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
