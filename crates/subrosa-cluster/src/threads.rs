//! The queue of a run, which this process's threads and the followers all take from.

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The numbers still to run, where results go, and the first failure.
pub(crate) struct Queue<'q, T, E> {
    pub(crate) numbers: &'q mut (dyn Iterator<Item = u64> + Send),
    pub(crate) keep: &'q mut (dyn FnMut(u64, T) -> Result<(), E> + Send),
    pub(crate) failure: Option<E>,
    pub(crate) has_panicked: bool,
}

impl<T, E> Queue<'_, T, E> {
    /// The next number. After a failure there is none, but what is under way is still kept.
    pub(crate) fn take(&mut self) -> Option<u64> {
        if self.failure.is_some() || self.has_panicked {
            None
        } else {
            self.numbers.next()
        }
    }

    pub(crate) fn finish(&mut self, number: u64, result: Result<T, E>) {
        if let Err(error) = result.and_then(|result| (self.keep)(number, result)) {
            self.failure.get_or_insert(error);
        }
    }
}

/// Empties the queue if its thread panics, since the panic is not seen until all threads end.
struct Watch<'w, 'q, T, E>(&'w Mutex<Queue<'q, T, E>>);

impl<T, E> Drop for Watch<'_, '_, T, E> {
    fn drop(&mut self) {
        locked(self.0).has_panicked |= std::thread::panicking();
    }
}

/// Runs jobs on this thread until the queue is empty.
pub(crate) fn drain<T, E>(queue: &Mutex<Queue<'_, T, E>>, work: &impl Fn(u64) -> Result<T, E>) {
    let _watch = Watch(queue);
    let mut next = locked(queue).take();
    while let Some(number) = next {
        let result = work(number);
        let mut queue = locked(queue);
        queue.finish(number, result);
        next = queue.take();
    }
}
