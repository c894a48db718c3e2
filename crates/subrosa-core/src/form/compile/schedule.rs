//! Shares the spans of a tree among threads.
//!
//! The shape of the tree is not known beforehand. So whoever walks a span stops after a fixed
//! number of nodes, and cuts what is left of it in two. That makes at most two spans for each
//! piece's worth of work, however uneven the tree. The spans stand in a queue in pre-order, and
//! helpers take the earliest, so that few pieces wait for the lead.
//!
//! A helper never blocks: it ends when there is nothing to take, and is started again when there
//! is. The lead waits only for a piece that is being made. So a compile finishes even in a pool
//! whose other threads are all busy.

use std::any::Any;
use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use rayon::Scope;

use super::Stop;
use crate::form::walk::Span;

/// A piece is made longer by its usual length for each time this many moves are on offer on the way
/// down to it, so that getting there stays a small share of the work.
const BREADTH_PER_LENGTH: u64 = 1 << 13;
/// The pieces that wait may take this much memory, and a sixteenth of the lead's.
const WAITING_BYTES: u64 = 16 << 20;
/// The least that a waiting piece is charged, which keeps the queue short.
const LEAST_PIECE_BYTES: u64 = 16 << 10;

/// Names a span in the queue.
pub(super) type Ticket = u64;

/// The compiler that goes through the whole tree in order.
pub(super) trait Lead {
    /// Goes to `span`, which follows the nodes visited so far.
    fn seek(&mut self, span: &Span) -> Result<(), Stop>;

    /// Visits up to `nodes` more nodes. Returns whether its span came to an end.
    fn visit(&mut self, nodes: u64) -> Result<bool, Stop>;

    /// Gives up the later part of its span.
    fn split_off(&mut self) -> Option<Span>;

    /// Takes in the piece that was made from the start of `span`.
    fn merge(&mut self, ticket: Ticket, span: &Span) -> Result<(), Stop>;

    /// The bytes that it holds, and those that are left under the limit.
    fn memory(&self) -> (u64, u64);
}

/// A piece for a helper to make.
pub(super) struct Job {
    pub(super) ticket: Ticket,
    pub(super) span: Span,
    /// The most nodes to visit.
    pub(super) nodes: u64,
    /// The most memory to take.
    pub(super) bytes: u64,
}

/// A piece that was made.
pub(super) struct Report {
    pub(super) bytes: u64,
    /// What is left of the span, in order.
    pub(super) rest: [Option<Span>; 2],
}

/// Makes a piece and stores it for the lead, or fails.
type Help<'h> = dyn Fn(&Job) -> Option<Report> + Sync + 'h;

/// Takes `lead` through all the nodes that it has still to visit.
pub(super) fn run(lead: &mut dyn Lead, help: &Help<'_>, piece_nodes: u64) -> Result<(), Stop> {
    let threads = rayon::current_num_threads();
    if threads == 1 {
        return lead.visit(u64::MAX).map(drop);
    }
    let schedule = Schedule {
        help,
        piece_nodes,
        threads,
        queue: Mutex::default(),
        reported: Condvar::new(),
    };
    rayon::in_place_scope(|scope| {
        let _dismissal = Dismissal(&schedule);
        schedule.lead(lead, scope)
    })?;
    // The lead has been through the same nodes unharmed, but a panic is not to be hidden.
    let panic = schedule.lock().panic.take();
    panic.map_or(Ok(()), |payload| panic::resume_unwind(payload))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Nobody has begun the span.
    Open,
    /// A helper is making its piece.
    Taken,
    /// Its piece waits for the lead, and is charged these bytes.
    Made(u64),
    /// A helper met an error in it, so the compile will most likely end there.
    Failed,
}

struct Slot {
    ticket: Ticket,
    span: Span,
    stage: Stage,
}

#[derive(Default)]
struct Queue {
    /// In pre-order, all the nodes after the lead's own span.
    slots: VecDeque<Slot>,
    next_ticket: Ticket,
    /// The helpers that were started and have not ended.
    helpers: usize,
    waiting_bytes: u64,
    /// No piece is begun while those that wait take more than this.
    most_waiting_bytes: u64,
    /// The memory that one piece may take.
    most_piece_bytes: u64,
    /// What a helper panicked with.
    panic: Option<Box<dyn Any + Send>>,
}

impl Queue {
    fn insert(&mut self, place: usize, span: Span) {
        let slot = Slot {
            ticket: self.next_ticket,
            span,
            stage: Stage::Open,
        };
        self.slots.insert(place, slot);
        self.next_ticket += 1;
    }

    /// The slots that a helper may take now, earliest first.
    fn open(&mut self) -> impl Iterator<Item = &mut Slot> {
        let has_room = self.waiting_bytes <= self.most_waiting_bytes;
        self.slots
            .iter_mut()
            .take_while(move |slot| has_room && slot.stage != Stage::Failed)
            .filter(|slot| slot.stage == Stage::Open && slot.span.is_shallow())
    }
}

struct Schedule<'h> {
    help: &'h Help<'h>,
    piece_nodes: u64,
    threads: usize,
    queue: Mutex<Queue>,
    /// Wakes the lead when a helper has made a piece or failed.
    reported: Condvar,
}

impl Schedule<'_> {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn nodes_for(&self, span: &Span) -> u64 {
        let lengths = 1 + span.breadth() / BREADTH_PER_LENGTH;
        self.piece_nodes.saturating_mul(lengths)
    }

    fn lead<'s>(&'s self, lead: &mut dyn Lead, scope: &Scope<'s>) -> Result<(), Stop> {
        self.walk_span(lead, 0, scope)?;
        while let Some(slot) = self.next_slot(lead, scope) {
            if let Stage::Made(_) = slot.stage {
                lead.merge(slot.ticket, &slot.span)?;
            } else {
                lead.seek(&slot.span)?;
                self.walk_span(lead, self.nodes_for(&slot.span), scope)?;
            }
        }
        Ok(())
    }

    /// Takes the lead to the end of its span, giving up parts of that on the way. The first cut
    /// comes after `nodes`.
    fn walk_span<'s>(
        &'s self,
        lead: &mut dyn Lead,
        mut nodes: u64,
        scope: &Scope<'s>,
    ) -> Result<(), Stop> {
        while !lead.visit(nodes)? {
            nodes = self.piece_nodes;
            if let Some(span) = lead.split_off() {
                nodes = self.nodes_for(&span);
                let mut queue = self.lock();
                queue.insert(0, span);
                self.share_memory(&mut queue, lead);
                self.recruit(&mut queue, scope);
            }
        }
        Ok(())
    }

    /// Takes the first slot off the queue. While a helper is at work on it, the lead helps too.
    fn next_slot<'s>(&'s self, lead: &dyn Lead, scope: &Scope<'s>) -> Option<Slot> {
        let mut queue = self.lock();
        self.share_memory(&mut queue, lead);
        while queue.slots.front()?.stage == Stage::Taken {
            queue = match self.take_job(&mut queue, scope) {
                Some(job) => {
                    drop(queue);
                    self.work(&job)
                }
                None => (self.reported.wait(queue)).unwrap_or_else(PoisonError::into_inner),
            };
        }
        let slot = queue.slots.pop_front()?;
        if let Stage::Made(bytes) = slot.stage {
            queue.waiting_bytes -= bytes;
        }
        self.recruit(&mut queue, scope);
        Some(slot)
    }

    /// Of the room under the memory limit, half is for pieces being made and half for those that wait.
    fn share_memory(&self, queue: &mut Queue, lead: &dyn Lead) {
        let (held, room) = lead.memory();
        queue.most_piece_bytes = room / 2 / self.threads as u64;
        queue.most_waiting_bytes = (room / 2).min(WAITING_BYTES + held / 16);
    }

    /// Starts a helper, if there is a thread and a span for one. It starts the next in turn.
    fn recruit<'s>(&'s self, queue: &mut Queue, scope: &Scope<'s>) {
        if queue.helpers + 1 < self.threads && queue.open().next().is_some() {
            queue.helpers += 1;
            scope.spawn(|scope| {
                let mut queue = self.lock();
                while let Some(job) = self.take_job(&mut queue, scope) {
                    drop(queue);
                    queue = self.work(&job);
                }
                queue.helpers -= 1;
            });
        }
    }

    fn take_job<'s>(&'s self, queue: &mut Queue, scope: &Scope<'s>) -> Option<Job> {
        let bytes = queue.most_piece_bytes;
        let slot = queue.open().next()?;
        slot.stage = Stage::Taken;
        let job = Job {
            ticket: slot.ticket,
            span: slot.span.clone(),
            nodes: self.nodes_for(&slot.span),
            bytes,
        };
        self.recruit(queue, scope);
        Some(job)
    }

    /// Makes the piece for `job` and enters it in the queue, which it returns locked.
    fn work(&self, job: &Job) -> MutexGuard<'_, Queue> {
        // The game may panic past a flaw, at a node to which one thread would never come.
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| (self.help)(job)));
        let mut queue = self.lock();
        let report = outcome.unwrap_or_else(|payload| {
            queue.panic = Some(payload);
            None
        });
        let mut slots = queue.slots.iter();
        let Some(place) = slots.position(|slot| slot.ticket == job.ticket) else {
            // The lead has stopped.
            return queue;
        };
        queue.slots[place].stage = Stage::Failed;
        if let Some(Report { bytes, rest }) = report {
            let bytes = bytes.max(LEAST_PIECE_BYTES);
            queue.slots[place].stage = Stage::Made(bytes);
            queue.waiting_bytes += bytes;
            for span in rest.into_iter().flatten().rev() {
                queue.insert(place + 1, span);
            }
        }
        self.reported.notify_one();
        queue
    }
}

/// Empties the queue when the lead stops, even by a panic, so that the helpers stop too.
struct Dismissal<'s, 'h>(&'s Schedule<'h>);

impl Drop for Dismissal<'_, '_> {
    fn drop(&mut self) {
        self.0.lock().slots.clear();
    }
}
