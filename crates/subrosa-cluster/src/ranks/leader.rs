//! The first rank, which hands out jobs and takes in their results.

use std::sync::Mutex;

use serde::de::DeserializeOwned;

use super::{BEGIN, DONE, END, JOB, Post, QUIT, READY};
use crate::ClusterError;
use crate::threads::{Queue, locked};

#[derive(Debug)]
pub(crate) struct Leader(Mutex<Post>);

impl Leader {
    pub(super) fn new(post: Post) -> Self {
        Self(Mutex::new(post))
    }

    /// Keeps every follower supplied until the queue is empty and all have answered.
    pub(crate) fn dispatch<T: DeserializeOwned, E: From<ClusterError>>(
        &self,
        context: &[u8],
        queue: &Mutex<Queue<'_, T, E>>,
    ) {
        let post = locked(&self.0);
        let followers = 1..post.ranks();
        for rank in followers.clone() {
            post.send(rank, BEGIN, context);
        }
        // The answers that the followers still owe.
        let mut owed = followers.len();
        while owed > 0 {
            let message = post.wait();
            owed -= 1;
            let (number, json) = message.split();
            let wanted = if message.tag == READY {
                number
            } else {
                let result = if message.tag == DONE {
                    serde_json::from_slice(json).map_err(|error| error.to_string())
                } else {
                    Err(String::from_utf8_lossy(&message.bytes).into_owned())
                };
                let rank = message.from;
                let result = result.map_err(|reason| ClusterError::Remote { rank, reason }.into());
                locked(queue).finish(number, result);
                1
            };
            for number in (0..wanted).map_while(|_| locked(queue).take()) {
                post.send(message.from, JOB, &number.to_le_bytes());
                owed += 1;
            }
        }
        for rank in followers {
            post.send(rank, END, &[]);
        }
    }
}

impl Drop for Leader {
    fn drop(&mut self) {
        let post = locked(&self.0);
        for rank in 1..post.ranks() {
            post.send(rank, QUIT, &[]);
        }
    }
}
