//! Numbered jobs, spread over threads, shards and MPI ranks.
//!
//! A job's result must depend on its number alone. Then it does not matter who runs it, and a run
//! that was killed is completed by running the numbers that it did not keep.
//!
//! ```
//! use subrosa_cluster::{Cluster, ClusterError, Shard};
//!
//! let shard: Shard = "1/2".parse()?;
//! let mut total = 0;
//! let keep = |_, square: u64| Ok::<_, ClusterError>(total += square);
//! Cluster::local().run(b"squares", shard.numbers(6), |number| Ok(number * number), keep)?;
//! assert_eq!(total, 1 + 9 + 25);
//! # Ok::<(), ClusterError>(())
//! ```
//!
//! With feature `mpi`, under `mpirun` or `srun`, [`join`] makes the first rank the leader and the
//! others its followers. The leader hands out numbers as ranks come free, and is sent each result
//! at once, so only it needs the disk. The feature needs an MPI library and libclang to build.

mod cluster;
mod error;
mod launcher;
#[cfg(not(feature = "mpi"))]
#[path = "ranks/absent.rs"]
mod ranks;
#[cfg(feature = "mpi")]
mod ranks;
mod shard;
mod threads;

pub use cluster::{Cluster, Follower, Rank, join};
pub use error::ClusterError;
pub use shard::Shard;
