//! Why work cannot be spread.

const NO_MPI: &str = if cfg!(feature = "mpi") {
    "the launcher offers no MPI; srun needs --mpi=pmix or --mpi=pmi2"
} else {
    "it was built without feature mpi"
};

/// Why work cannot be spread.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ClusterError {
    /// This text is not a shard.
    #[error("{0:?} is not a shard: expected I/N, with N from 1 to 1,000,000 and I from 0 to N-1")]
    BadShard(String),
    /// The program was started as this many ranks, and MPI cannot connect them: it was built
    /// without feature `mpi`, or `srun` was given no `--mpi`.
    #[error("started as {0} ranks, which would each do all the work, since {NO_MPI}")]
    NoMpi(u64),
    /// MPI was already started, or does not allow threads.
    #[error("MPI is already in use by this process, or does not allow threads")]
    Unavailable,
    /// A follower failed.
    #[error("rank {rank}: {reason}")]
    #[non_exhaustive]
    Remote {
        /// Its rank.
        rank: usize,
        /// Its error, as text.
        reason: String,
    },
}

/// Writes the message, since a `main` that returns an error prints its `Debug` form.
impl std::fmt::Debug for ClusterError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}
