//! A process's part in a run: to lead it, or to follow.

use std::fmt::Display;
use std::sync::{Mutex, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::launcher::Launch;
use crate::threads::{Queue, drain};
use crate::{ClusterError, Shard, ranks};

/// More threads than this only cost memory.
const MOST_THREADS: usize = 1_024;

/// This process's threads, and any followers that it leads. Dropping it lets them go.
///
/// By default it uses as many threads as the current `rayon` pool has.
#[derive(Debug, Default)]
#[must_use]
pub struct Cluster {
    leader: Option<ranks::Leader>,
    threads: usize,
    /// The shard that its followers must have too.
    shard: Shard,
}

/// A rank other than the first, which runs what the leader sends it.
#[derive(Debug)]
pub struct Follower {
    rank: ranks::Follower,
    shard: Shard,
}

/// What [`join`] makes of a process.
#[derive(Debug)]
pub enum Rank {
    /// It is alone, or the first rank. It should do all reading and writing of results.
    Leader(Cluster),
    /// It should [`serve`](Follower::serve), and then end.
    Follower(Follower),
}

/// Finds this process's place among the ranks that `mpirun` or `srun` started, if any did. Call it
/// once, and drop the result on the same thread.
///
/// ```
/// use subrosa_cluster::{ClusterError, Rank};
///
/// let square = |number: u64| Ok::<_, ClusterError>(number * number);
/// let show = |number, found| Ok(println!("{number} squared is {found}"));
/// match subrosa_cluster::join()? {
///     Rank::Leader(cluster) => cluster.run(b"", 0..9, square, show)?,
///     Rank::Follower(follower) => follower.serve(|_| Ok(square)),
/// }
/// # Ok::<(), ClusterError>(())
/// ```
///
/// # Errors
///
/// If several ranks were started and MPI cannot connect them, since each would then do all the
/// work, or if MPI is already in use.
pub fn join() -> Result<Rank, ClusterError> {
    let launch = Launch::detect(|name| std::env::var(name).ok());
    let may_have_company = match launch.size {
        Some(size) => size > 1,
        None => cfg!(feature = "mpi") && launch.speaks_mpi,
    };
    if !may_have_company {
        return Ok(Rank::Leader(Cluster::local()));
    }
    let size = launch.size.unwrap_or(0);
    if !launch.speaks_mpi {
        return Err(ClusterError::NoMpi(size));
    }
    Ok(match ranks::join(size)? {
        Ok(leader) => Rank::Leader(Cluster {
            leader: Some(leader),
            ..Cluster::local()
        }),
        Err(rank) => Rank::Follower(Follower {
            rank,
            shard: Shard::WHOLE,
        }),
    })
}

impl Rank {
    /// Says which shard this process was asked for. A follower runs only the leader's numbers, so
    /// one that was asked for another shard fails the run, where it would have left its own undone.
    #[must_use]
    #[doc(hidden)]
    pub fn shard(self, shard: Shard) -> Self {
        match self {
            Self::Leader(cluster) => Self::Leader(Cluster { shard, ..cluster }),
            Self::Follower(follower) => Self::Follower(Follower { shard, ..follower }),
        }
    }
}

/// What the leader puts before a run's context.
fn shard_line(shard: Shard) -> Vec<u8> {
    format!("{shard}\n").into_bytes()
}

impl Cluster {
    /// This process alone.
    pub fn local() -> Self {
        Self::default()
    }

    /// Runs jobs on this many threads of this process, up to 1,024, or by default with 0.
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: threads.min(MOST_THREADS),
            ..self
        }
    }

    /// Runs `work` on each of `numbers`, here or on a follower, and passes each result to `keep` as
    /// it arrives. Followers are first sent `context`, from which they make the same `work`.
    ///
    /// # Errors
    ///
    /// The first failure of `work`, of `keep` or of a follower. After it no job is begun, and those
    /// under way are kept.
    pub fn run<T, E>(
        &self,
        context: &[u8],
        mut numbers: impl Iterator<Item = u64> + Send,
        work: impl Fn(u64) -> Result<T, E> + Sync,
        mut keep: impl FnMut(u64, T) -> Result<(), E> + Send,
    ) -> Result<(), E>
    where
        T: DeserializeOwned,
        E: From<ClusterError> + Send,
    {
        let queue = Mutex::new(Queue {
            numbers: &mut numbers,
            keep: &mut keep,
            failure: None,
            has_panicked: false,
        });
        let threads = if self.threads > 0 {
            self.threads
        } else {
            rayon::current_num_threads()
        };
        std::thread::scope(|scope| {
            // This thread is one of the workers, unless it has followers to supply.
            for _ in usize::from(self.leader.is_none())..threads {
                scope.spawn(|| drain(&queue, &work));
            }
            match &self.leader {
                Some(leader) => {
                    leader.dispatch(&[&shard_line(self.shard), context].concat(), &queue)
                }
                None => drain(&queue, &work),
            }
        });
        queue
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .failure
            .map_or(Ok(()), Err)
    }
}

impl Follower {
    /// Serves each of the leader's runs until the leader is dropped. `prepare` turns a run's
    /// context into its work. Errors are sent to the leader, which returns them.
    ///
    /// A follower that is dropped without serving fails the leader's runs.
    pub fn serve<T, E, W>(self, mut prepare: impl FnMut(&[u8]) -> Result<W, E>)
    where
        T: Serialize,
        E: Display,
        W: Fn(u64) -> Result<T, E> + Sync,
    {
        let shard = self.shard;
        self.rank.serve(|message: &[u8]| -> Result<_, String> {
            let Some(context) = message.strip_prefix(&shard_line(shard)[..]) else {
                return Err(format!("its shard, {shard}, is not the first rank's"));
            };
            let work = prepare(context).map_err(|error| error.to_string())?;
            Ok(move |number: u64| work(number).map_err(|error| error.to_string()))
        });
    }
}
