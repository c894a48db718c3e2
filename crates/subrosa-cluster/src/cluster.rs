//! A process's part in a run: to lead it, or to follow.

use std::fmt::Display;
use std::sync::{Mutex, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::threads::{Queue, drain};
use crate::{ClusterError, ranks};

/// The variables in which MPI launchers give the number of ranks.
const SIZE_VARIABLES: [&str; 2] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"];

/// This process's threads, and any followers that it leads. Dropping it lets them go.
///
/// By default it uses as many threads as the current `rayon` pool has.
#[derive(Debug, Default)]
#[must_use]
pub struct Cluster {
    leader: Option<ranks::Leader>,
    threads: usize,
}

/// A rank other than the first, which runs what the leader sends it.
#[derive(Debug)]
pub struct Follower(ranks::Follower);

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
pub fn join() -> Result<Rank, ClusterError> {
    let size = SIZE_VARIABLES
        .iter()
        .find_map(|name| std::env::var(name).ok()?.parse().ok());
    // Slurm's PMIx launcher gives a rank and no size.
    let may_have_company = size.map_or(
        cfg!(feature = "mpi") && std::env::var_os("PMIX_RANK").is_some(),
        |size: u64| size > 1,
    );
    if !may_have_company {
        return Ok(Rank::Leader(Cluster::local()));
    }
    Ok(match ranks::join(size.unwrap_or(0))? {
        Ok(leader) => Rank::Leader(Cluster {
            leader: Some(leader),
            threads: 0,
        }),
        Err(follower) => Rank::Follower(Follower(follower)),
    })
}

impl Cluster {
    /// This process alone.
    pub fn local() -> Self {
        Self::default()
    }

    /// Runs jobs on this many threads of this process, up to 1,024, or by default with 0.
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: threads.min(1_024),
            ..self
        }
    }

    /// Runs `work` on each of `numbers`, here or on a follower, and passes each result to `keep` as
    /// it arrives. Followers are first sent `context`, from which they make the same `work`.
    ///
    /// After a failure no job is begun, those under way are kept, and the failure is returned.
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
            for _ in usize::from(self.leader.is_none())..threads {
                scope.spawn(|| drain(&queue, &work));
            }
            match &self.leader {
                Some(leader) => leader.dispatch(context, &queue),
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
    pub fn serve<T, E, W>(self, prepare: impl FnMut(&[u8]) -> Result<W, E>)
    where
        T: Serialize,
        E: Display,
        W: Fn(u64) -> Result<T, E> + Sync,
    {
        self.0.serve(prepare);
    }
}
