//! The options that every command takes, and what follows from them.

use std::io;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use bytesize::ByteSize;
use clap::Args;
use subrosa::arena::{Arena, ArenaError, Experiment, Statistics};
use subrosa::catalog::{AnyGame, Loader, MatchError};
use subrosa::cluster::{self, Cluster, ClusterError, Rank, Shard};
use subrosa::formats::Warning;
use subrosa::{Compiled, Fingerprint, Game, GameError, Limit, Limits, compile_parallel};

use crate::failure::Failure;
use crate::files::{is_standard, read_standard_input};
use crate::output::remark;
use crate::status::Status;
use crate::values::count;

/// How a game is given to any command.
pub(crate) const GAME_HELP: &str =
    "name[:key=value,...], the path of an .efg, .nfg or .csv file, or - for standard input";

/// More threads than this only cost memory.
const MOST_THREADS: usize = 256;

#[derive(Args)]
#[command(next_help_heading = "Options for every command")]
pub(crate) struct Options {
    /// Print one JSON object in place of the table
    #[arg(long, global = true)]
    json: bool,
    /// The most threads to use, which never changes a result [default: all cores]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<usize>,
    /// Refuse a game of more nodes [default: 200000000]
    #[arg(long, global = true, value_name = "N", value_parser = count)]
    max_nodes: Option<u64>,
    /// Refuse a game with a longer play [default: 1000000]
    #[arg(long, global = true, value_name = "N", value_parser = count)]
    max_depth: Option<u64>,
    /// The most memory for a game's tables, and four times the largest file [default: 2GiB]
    #[arg(long, global = true, value_name = "SIZE")]
    max_memory: Option<ByteSize>,
    /// Refuse longer exact numbers [default: 10000]
    #[arg(long, global = true, value_name = "N", value_parser = count)]
    max_digits: Option<u64>,
    /// Refuse a game file whose probabilities are rounded
    #[arg(long, global = true)]
    strict: bool,
    /// Repair rounded probabilities as release 0.1.0 did, to use a file that it stored
    #[arg(long, global = true)]
    legacy_rounding: bool,
    /// Make a game file constant-sum where its payoffs miss that only by rounding
    #[arg(long, global = true)]
    constant_sum: bool,
}

/// This process's part in a run that `mpirun` may have started.
pub(crate) fn join(shard: Option<Shard>) -> Result<Rank, Failure> {
    match cluster::join() {
        // The launcher is only starting a job array.
        Err(ClusterError::NoMpi(_)) if shard.is_some() => Ok(Rank::Leader(Cluster::local())),
        Err(error @ ClusterError::NoMpi(_)) => Err(Failure::refusal(error)
            .hint("build with --features mpi, or give each process a --shard")),
        other => other.map_err(Failure::refusal),
    }
}

pub(crate) struct Context {
    pub(crate) json: bool,
    pub(crate) limits: Limits,
    pub(crate) status: Status,
    loader: Loader,
    /// All of standard input, once a game has been asked for from it.
    standard_input: OnceLock<Arc<[u8]>>,
}

impl Context {
    pub(crate) fn new(options: Options) -> Result<Self, Failure> {
        // With this thread in the pool, an iteration never waits for a hand-over.
        let threads = options.threads.unwrap_or(0).min(MOST_THREADS);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .use_current_thread()
            .build_global();
        pool.map_err(|error| Failure::refusal(format!("cannot start threads: {error}")))?;

        let usual = |limit| Limits::new().get(limit);
        let memory = options.max_memory.map(|size| size.as_u64());
        let limits = Limits::new()
            .nodes(options.max_nodes.unwrap_or(usual(Limit::Nodes)))
            .depth(options.max_depth.unwrap_or(usual(Limit::Depth)))
            .memory(memory.unwrap_or(usual(Limit::Memory)))
            .digits(options.max_digits.unwrap_or(usual(Limit::Digits)));
        let loader = Loader::new()
            .limits(limits)
            .strict(options.strict)
            .legacy_rounding(options.legacy_rounding)
            .constant_sum(options.constant_sum);
        Ok(Self {
            json: options.json,
            limits,
            status: Status::new(),
            loader,
            standard_input: OnceLock::new(),
        })
    }

    /// The contents of the game named `name`, if it is `-`.
    fn piped(&self, name: &str) -> io::Result<Option<Arc<[u8]>>> {
        if !is_standard(Path::new(name)) {
            return Ok(None);
        }
        if self.standard_input.get().is_none() {
            let bytes = read_standard_input(self.limits)?;
            self.standard_input.get_or_init(|| bytes.into());
        }
        Ok(self.standard_input.get().cloned())
    }

    /// The loader, with standard input if that is what `name` names.
    pub(crate) fn loader_for(&self, name: &str) -> Result<Loader, Failure> {
        let loader = self.loader.clone();
        match self.piped(name) {
            Ok(Some(bytes)) => Ok(loader.standard_input(bytes)),
            Ok(None) => Ok(loader),
            Err(error) => Err(Failure::from(error).at(Path::new(name))),
        }
    }

    /// Loads a game, and prints its warnings.
    pub(crate) fn load(&self, name: &str) -> Result<AnyGame, Failure> {
        let game = self.loader_for(name)?.game(name)?;
        for warning in game.warnings() {
            let advice = match warning {
                Warning::NearlyConstantSum { .. } => "; --constant-sum makes it so",
                _ => "",
            };
            remark("warning", &format!("{name}: {warning}{advice}"));
        }
        Ok(game)
    }

    pub(crate) fn arena(&self, experiment: &Experiment) -> Result<Arena<'static>, MatchError> {
        let mut loader = self.loader.clone();
        let mut experiment = experiment.clone();
        if let Some(bytes) = self.piped(experiment.game()).map_err(ArenaError::from)? {
            // The name `-` does not tell one game from another, so the records hold a digest.
            experiment = experiment.input("-", Fingerprint::of_bytes(&bytes));
            loader = loader.standard_input(bytes);
        }
        let control = self.status.begin("preparing agents", None).control();
        loader.control(control).arena(&experiment)
    }

    /// Plays `games`, of which `own` are this shard's, and keeps them in `out` if that is given.
    pub(crate) fn play(
        &self,
        arena: Arena<'_>,
        [games, own]: [u64; 2],
        out: Option<&Path>,
    ) -> Result<Statistics, Failure> {
        let arena = arena.control(self.status.begin("playing", Some(own)).control());
        let Some(path) = out else {
            return Ok(arena.run(games)?);
        };
        self.status.catch_interrupts();
        arena.run_to_file(games, path).map_err(|error| match error {
            ArenaError::Interrupted(_) => Failure::interrupted()
                .hint("every finished game is saved, and the same command resumes"),
            ArenaError::Game { .. } | ArenaError::Cluster(_) => error.into(),
            ArenaError::OtherExperiment(ref stored)
                if stored
                    .agents()
                    .iter()
                    .any(|name| name.starts_with("deeprole")) =>
            {
                Failure::from(error).at(path).hint(
                    "if that is this experiment, it was played with other weights for deeprole, \
                     such as release 0.1.0's; resume it with the program that began it, or start \
                     another file",
                )
            }
            other => Failure::from(other).at(path),
        })
    }

    pub(crate) fn compile<G>(&self, game: &G) -> Result<Compiled<G>, GameError>
    where
        G: Game<Action: Send, Infoset: Send> + Sync,
    {
        let control = self.status.begin("compiling", None).control();
        compile_parallel(game, self.limits, control)
    }
}
