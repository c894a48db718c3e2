//! Playing an experiment's games on all cores, or on a cluster.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt;
use std::io::Write;
use std::path::Path;

use subrosa_cluster::{Cluster, Follower, Shard};
use subrosa_core::spec::UnknownName;
use subrosa_core::text::plain_json;
use subrosa_core::{Control, Interrupted, Limits, Maker, Observed, Progress, Random, Roles};

use crate::journal::Journal;
use crate::record::{Header, to_line};
use crate::table::{AnyTable, Guest, Table, Terms};
use crate::{ArenaError, Experiment, Person, Record, Statistics};

/// Stores a game as it finishes, given its number.
type Keep<'k> = &'k mut (dyn FnMut(u64, &Record) -> Result<(), ArenaError> + Send);

/// An [`Experiment`] with its games and agents.
///
/// It runs on all cores, or on a [`Cluster`] that says otherwise. Each game depends only on the
/// seed and its number, so the records are the same for any threads, shards or ranks.
///
/// [`of`](Self::of) is the short way to make one. An experiment can also fix agents to seats and
/// sides, and have several tables:
///
/// ```
/// use subrosa_arena::{Arena, Experiment};
/// use subrosa_core::{Maker, RandomAgent};
/// use subrosa_games::SecretHitler;
///
/// let experiment = Experiment::new("secret-hitler", ["a"]).side("fascists", "b");
/// let makers = || ["a", "b"].map(|name| (name, Maker::cloning(RandomAgent)));
/// let arena = Arena::new(experiment)
///     .table("five", SecretHitler::new(5)?, makers())?
///     .table("seven", SecretHitler::new(7)?, makers())?;
/// assert!(arena.run(100)?.agents["a"].roles.keys().eq(["liberal"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Arena<'a> {
    experiment: Experiment,
    tables: Vec<Box<dyn AnyTable + 'a>>,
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

    /// An arena for one game, in which each seat draws uniformly from these named agents. `name`
    /// names the game in records. The [crate's front page](crate) has an example.
    ///
    /// A game that has only rules becomes playable within
    /// [`InfosetViews`](subrosa_core::adapters::InfosetViews).
    ///
    /// # Errors
    ///
    /// If there is no agent, or two have one name.
    pub fn of<G: Observed + Roles + Sync + 'a>(
        name: &str,
        game: G,
        agents: impl IntoIterator<Item = (impl AsRef<str>, Maker<G>)>,
    ) -> Result<Self, ArenaError> {
        let agents: Vec<_> = agents.into_iter().collect();
        let pool = agents.iter().map(|(agent, _)| agent.as_ref());
        Self::new(Experiment::new(name, pool)).table(name, game, agents)
    }

    /// Adds a table, with a maker by name for each of [`Experiment::agents`]. Each game draws its
    /// table uniformly.
    ///
    /// # Errors
    ///
    /// If the experiment's seats or sides do not fit the game, or an agent has no maker or two.
    pub fn table<G: Observed + Roles + Sync + 'a>(
        mut self,
        name: impl Into<String>,
        game: G,
        makers: impl IntoIterator<Item = (impl AsRef<str>, Maker<G>)>,
    ) -> Result<Self, ArenaError> {
        let name = name.into();
        self.check_seating(&name, game.num_players(), &game.sides())?;
        let mut given = HashMap::new();
        for (agent, maker) in makers {
            let agent = agent.as_ref();
            if given.insert(agent.to_owned(), maker).is_some() {
                return Err(ArenaError::Setup(format!(
                    "the agent {agent} has two makers"
                )));
            }
        }
        let mut makers = Vec::new();
        for agent in self.experiment.agents() {
            let lacking = || ArenaError::Setup(format!("the agent {agent} has no maker"));
            makers.push(given.remove(agent).ok_or_else(lacking)?);
        }
        self.tables.push(Box::new(Table { name, game, makers }));
        Ok(self)
    }

    /// Checks that the experiment gives an agent to each seat of a game with these `known` sides.
    fn check_seating(
        &self,
        game: &str,
        players: usize,
        known: &[String],
    ) -> Result<(), ArenaError> {
        let Experiment {
            pool,
            seats,
            sides,
            single,
            ..
        } = &self.experiment;
        let refuse = |reason: &str| Err(ArenaError::Setup(reason.to_owned()));
        if let Some(side) = sides.keys().find(|side| !known.contains(side)) {
            return Err(UnknownName::new("side", side, known.iter().map(String::as_str)).into());
        }
        for seat in seats.keys() {
            if !seat.parse().is_ok_and(|seat| (1..=players).contains(&seat)) {
                return refuse(&format!(
                    "{game} has seats 1 to {players}, and no seat {seat}"
                ));
            }
        }
        let fills_seats = seats.len() + usize::from(single.is_some()) >= players;
        let fills_sides = known.iter().all(|side| sides.contains_key(side));
        if pool.is_empty() && !fills_seats && !fills_sides {
            return refuse(
                "some seats have no agent: give agents to draw from, \
                 or fix every seat or every side",
            );
        }
        if single.is_some() && seats.len() == players {
            return refuse(&format!(
                "every seat of {game} is fixed, so none is left for a single agent"
            ));
        }
        Ok(())
    }

    /// The experiment, as its records name it.
    pub fn experiment(&self) -> &Experiment {
        &self.experiment
    }

    /// Sets the experiment's seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.experiment.seed = seed;
        self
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
    ///
    /// # Errors
    ///
    /// If a game meets a flaw, an agent or a rank fails, or the run is stopped.
    pub fn run(&self, games: u64) -> Result<Statistics, ArenaError> {
        self.play(self.shard.numbers(games), Statistics::default(), None)
    }

    /// Plays those that the file at `path` lacks, and appends each to it as it finishes.
    ///
    /// A torn last line is dropped. At the end the file is put in order, and the statistics cover
    /// all its games below `games`. Meanwhile a second file, `.NAME.lock`, keeps other runs out.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), after which the file has every finished game. Also if the file
    /// holds anything but this experiment and shard, is in use, or cannot be written.
    pub fn run_to_file(
        &self,
        games: u64,
        path: impl AsRef<Path>,
    ) -> Result<Statistics, ArenaError> {
        let mut earlier = Statistics::default();
        let mut held = HashSet::new();
        let mut journal = Journal::open(path.as_ref(), self.header(games), |number, record| {
            if number < games {
                held.insert(number);
                earlier.add(record);
            }
        })?;
        let lacking = self
            .shard
            .numbers(games)
            .filter(|number| !held.contains(number));
        let mut append = |number, record: &Record| journal.append(number, record);
        let played = self.play(lacking, earlier, Some(&mut append));
        match &played {
            Ok(_) => journal.finish()?,
            // Whoever stopped the run is told that its games are saved, so that must be true.
            Err(ArenaError::Interrupted(_)) => journal.sync()?,
            Err(_) => _ = journal.sync(),
        }
        played
    }

    /// Plays the games numbered below `games`, and writes to `out` the lines that a new file would
    /// get, each as soon as those before it are done. Characters that a terminal would act on are
    /// escaped.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), after writing every finished game, and if `out` fails.
    pub fn run_to_writer(
        &self,
        games: u64,
        mut out: impl Write + Send,
    ) -> Result<Statistics, ArenaError> {
        let mut write = |line: &str| out.write_all(plain_json(line).as_bytes());
        write(&to_line(&self.header(games))?)?;
        let mut due = self.shard.numbers(games).peekable();
        let mut early = BTreeMap::new();
        let mut keep = |number, record: &Record| {
            early.insert(number, to_line(record)?);
            while let Some(line) = due.peek().and_then(|next| early.remove(next)) {
                write(&line)?;
                due.next();
            }
            Ok(())
        };
        let played = self.play(
            self.shard.numbers(games),
            Statistics::default(),
            Some(&mut keep),
        );
        for line in early.values() {
            write(line)?;
        }
        out.flush()?;
        played
    }

    fn header(&self, games: u64) -> Header {
        Header::new(self.experiment.clone(), Some(games), self.shard)
    }

    /// Plays the games that the leader of an MPI run sends, until it has no more.
    pub fn serve(&self, follower: Follower) {
        follower.serve(|context| {
            for with_moves in [false, true] {
                if self.context(with_moves) == context {
                    return Ok(self.player(with_moves));
                }
            }
            let reason = "its experiment, shard or input files are not the leader's";
            Err(ArenaError::Setup(reason.to_owned()))
        });
    }

    /// All that the ranks of a run must agree on.
    fn context(&self, with_moves: bool) -> Vec<u8> {
        let version = env!("CARGO_PKG_VERSION");
        format!(
            "{version} {:?} {} {with_moves}",
            self.experiment, self.shard
        )
        .into_bytes()
    }

    /// Plays the first game with `person` in a seat, counted from 0, and returns its record unless
    /// they leave. The agent that the experiment fixes to that seat gives the hints.
    ///
    /// # Errors
    ///
    /// If no agent is fixed to the seat, and as for [`run`](Self::run).
    pub fn sit(&self, seat: usize, person: &mut dyn Person) -> Result<Option<Record>, ArenaError> {
        if self.experiment.fixed_to(seat).is_none() {
            return Err(ArenaError::Setup(
                "the person's seat needs an agent fixed to it, for hints".to_owned(),
            ));
        }
        self.play_one(0, &self.experiment.agents(), true, Some((seat, person)))
    }

    /// The function from a game's number to its record.
    fn player(&self, with_moves: bool) -> impl Fn(u64) -> Result<Record, ArenaError> + Sync {
        let agents = self.experiment.agents();
        move |number| {
            let record = self.play_one(number, &agents, with_moves, None)?;
            // Only a person can leave.
            Ok(record.ok_or(Interrupted::Cancelled)?)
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
        mut keep: Option<Keep<'_>>,
    ) -> Result<Statistics, ArenaError> {
        let with_moves = keep.is_some();
        self.cluster.run(
            &self.context(with_moves),
            numbers,
            self.player(with_moves),
            |number, record| {
                if let Some(keep) = &mut keep {
                    keep(number, &record)?;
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
