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
        followers
            .clone()
            .for_each(|rank| post.send(rank, BEGIN, context));
        let mut owed = followers.len();
        while owed > 0 {
            let message = post.wait();
            owed -= 1;
            let ((number, json), failed) = (message.split(), |reason| {
                ClusterError::Remote {
                    rank: message.from,
                    reason,
                }
                .into()
            });
            let result = match message.tag {
                READY => None,
                DONE => {
                    Some(serde_json::from_slice(json).map_err(|error| failed(error.to_string())))
                }
                _ => Some(Err(failed(
                    String::from_utf8_lossy(&message.bytes).into_owned(),
                ))),
            };
            let wanted = if result.is_some() { 1 } else { number };
            result
                .into_iter()
                .for_each(|result| locked(queue).finish(number, result));
            for number in (0..wanted).map_while(|_| locked(queue).take()) {
                post.send(message.from, JOB, &number.to_le_bytes());
                owed += 1;
            }
        }
        followers.for_each(|rank| post.send(rank, END, &[]));
    }
}

impl Drop for Leader {
    fn drop(&mut self) {
        let post = locked(&self.0);
        (1..post.ranks()).for_each(|rank| post.send(rank, QUIT, &[]));
    }
}
