//! A rank that runs the leader's jobs on its own threads.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, mpsc};

use mpi::Tag;
use serde::Serialize;

use super::{BEGIN, DONE, FAILED, JOB, LEADER, NAP, Post, QUIT, READY};
use crate::threads::locked;

/// A second job in hand for each thread hides the round trip to the leader.
const JOBS_PER_THREAD: u64 = 2;

/// Serving takes the post, so one that is still here at the drop has never served.
#[derive(Debug)]
pub(crate) struct Follower(Option<Post>);

impl Follower {
    pub(super) fn new(post: Post) -> Self {
        Self(Some(post))
    }

    pub(crate) fn serve<T: Serialize, E: Display, W: Fn(u64) -> Result<T, E> + Sync>(
        mut self,
        mut prepare: impl FnMut(&[u8]) -> Result<W, E>,
    ) {
        let Some(post) = self.0.take() else { return };
        each_run(&post, |context| match prepare(context) {
            Ok(work) => run(&post, &|number| answer(number, &work)),
            Err(error) => {
                post.send(LEADER, FAILED, error.to_string().as_bytes());
                post.wait().tag
            }
        });
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        // MPI ends only when every rank does, so the leader must not be left waiting.
        if let Some(post) = self.0.take() {
            each_run(&post, |_| {
                post.send(LEADER, FAILED, b"it could not start");
                post.wait().tag
            });
        }
    }
}

/// Calls `serve` with each run's context. It returns the tag that closed the run.
fn each_run(post: &Post, mut serve: impl FnMut(&[u8]) -> Tag) {
    loop {
        let message = post.wait();
        if message.tag != BEGIN || serve(&message.bytes) == QUIT {
            return;
        }
    }
}

fn answer<T: Serialize, E: Display>(
    number: u64,
    work: &impl Fn(u64) -> Result<T, E>,
) -> (Tag, Vec<u8>) {
    let mut bytes = number.to_le_bytes().to_vec();
    let reason = match catch_unwind(AssertUnwindSafe(|| work(number))) {
        Ok(Ok(result)) => match serde_json::to_writer(&mut bytes, &result) {
            Ok(()) => return (DONE, bytes),
            Err(error) => error.to_string(),
        },
        Ok(Err(error)) => error.to_string(),
        Err(_) => format!("job {number} panicked"),
    };
    (FAILED, reason.into_bytes())
}

fn run(post: &Post, answer: &(dyn Fn(u64) -> (Tag, Vec<u8>) + Sync)) -> Tag {
    let (jobs, waiting) = mpsc::channel();
    let (answers, answered) = mpsc::channel();
    let waiting = Mutex::new(waiting);
    let next_job = || locked(&waiting).recv().ok();
    let threads = rayon::current_num_threads();
    std::thread::scope(|scope| {
        for _ in 0..threads {
            scope.spawn(|| {
                while let Some(number) = next_job() {
                    // The receiver outlives these threads.
                    let _ = answers.send(answer(number));
                }
            });
        }
        post.send(
            LEADER,
            READY,
            &(JOBS_PER_THREAD * threads as u64).to_le_bytes(),
        );
        // The sender moves in here, so that returning drops it and lets the threads end.
        let jobs = jobs;
        loop {
            match post.look() {
                Some(message) if message.tag == JOB => _ = jobs.send(message.split().0),
                Some(message) => return message.tag,
                None => {
                    if let Ok((tag, bytes)) = answered.recv_timeout(NAP) {
                        post.send(LEADER, tag, &bytes);
                    }
                }
            }
        }
    })
}
