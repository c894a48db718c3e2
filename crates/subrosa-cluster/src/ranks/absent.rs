//! Ranks, in a build without MPI. There can be none.

use std::sync::Mutex;

use crate::ClusterError;
use crate::threads::Queue;

#[derive(Debug)]
pub(crate) enum Leader {}

#[derive(Debug)]
pub(crate) enum Follower {}

pub(crate) fn join(size: u64) -> Result<Result<Leader, Follower>, ClusterError> {
    Err(ClusterError::NoMpi(size))
}

impl Leader {
    pub(crate) fn dispatch<T, E>(&self, _: &[u8], _: &Mutex<Queue<'_, T, E>>) {
        match *self {}
    }
}

impl Follower {
    pub(crate) fn serve<P>(self, _: P) {
        match self {}
    }
}
