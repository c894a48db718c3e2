//! The messages between MPI ranks.
//!
//! A run opens with `BEGIN`, which a follower answers with `READY` or `FAILED`. Each `JOB` is
//! answered with `DONE` or `FAILED`. Once a follower owes no answer, `END` closes its run, and
//! `QUIT` comes after the last.

mod follower;
mod leader;

use std::fmt;
use std::time::Duration;

use mpi::environment::Universe;
use mpi::traits::{Communicator, Destination, Source};
use mpi::{Tag, Threading};

use crate::ClusterError;
pub(crate) use follower::Follower;
pub(crate) use leader::Leader;

const LEADER: usize = 0;

/// With the run's context.
const BEGIN: Tag = 1;
/// With the number of jobs that the follower wants in hand.
const READY: Tag = 2;
/// With the job's number.
const JOB: Tag = 3;
/// With the job's number, and then its result as JSON.
const DONE: Tag = 4;
/// With the reason.
const FAILED: Tag = 5;
const END: Tag = 6;
const QUIT: Tag = 7;

/// MPI's own waiting spins, and would take a core from the jobs. So ranks look, and nap.
const NAP: Duration = Duration::from_micros(500);

pub(crate) fn join(_: u64) -> Result<Result<Leader, Follower>, ClusterError> {
    let (universe, threading) =
        mpi::initialize_with_threading(Threading::Serialized).ok_or(ClusterError::Unavailable)?;
    if threading < Threading::Funneled {
        return Err(ClusterError::Unavailable);
    }
    let is_leader = universe.world().rank() as usize == LEADER;
    Ok(if is_leader {
        Ok(Leader::new(Post(universe)))
    } else {
        Err(Follower::new(Post(universe)))
    })
}

/// This rank's end of the messages between ranks.
struct Post(Universe);

struct Message {
    from: usize,
    tag: Tag,
    bytes: Vec<u8>,
}

impl Message {
    /// The number that it opens with, and the rest.
    fn split(&self) -> (u64, &[u8]) {
        self.bytes
            .split_first_chunk()
            .map_or((0, &[]), |(number, rest)| {
                (u64::from_le_bytes(*number), rest)
            })
    }
}

impl Post {
    fn ranks(&self) -> usize {
        self.0.world().size() as usize
    }

    fn send(&self, to: usize, tag: Tag, bytes: &[u8]) {
        self.0
            .world()
            .process_at_rank(to as i32)
            .send_with_tag(bytes, tag);
    }

    fn look(&self) -> Option<Message> {
        let (bytes, status) = mpi::point_to_point::MatchedReceiveVec::matched_receive_vec(
            self.0.world().any_process().immediate_matched_probe()?,
        );
        Some(Message {
            from: status.source_rank() as usize,
            tag: status.tag(),
            bytes,
        })
    }

    fn wait(&self) -> Message {
        loop {
            match self.look() {
                Some(message) => return message,
                None => std::thread::sleep(NAP),
            }
        }
    }
}

impl fmt::Debug for Post {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Post")
    }
}
