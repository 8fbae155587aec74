//! The units of work, and their place in the order of one thread.
//!
//! The search hands out *items*: first the parts of the initial predicate, then states. Items are
//! numbered in that order, and a job is a range of them. A part is one combination of values for
//! the conjuncts `x \in S` that the initial predicate starts with.

use std::ops::Range;

use tlacheck_eval::Statistics;

use crate::run::Run;
use crate::store::QueueEntry;
use crate::store::codec::{Decode, Encode};

pub struct Job {
    pub items: Range<u64>,
    pub work: Work,
    pub context: JobContext,
}

impl Job {
    /// Expands these entries, which have consecutive ids. Without any, the job has no items.
    pub fn of_states(run: &Run<'_>, entries: Vec<QueueEntry>, context: JobContext) -> Job {
        let ids =
            entries.first().zip(entries.last()).map_or(0..0, |(first, last)| first.first_id..last.end_id());
        let parts = run.program.initial_parts();
        Job { items: parts + ids.start..parts + ids.end, work: Work::Expand(entries), context }
    }
}

pub enum Work {
    /// The items are parts of the initial predicate.
    Enumerate,
    /// States of one level, with consecutive ids.
    Expand(Vec<QueueEntry>),
}

/// What a worker needs to know of the search as a whole.
#[derive(Clone, Copy, Encode, Decode)]
pub struct JobContext {
    /// For `TLCGet`. They are exact only with one worker.
    pub(super) statistics: Statistics,
    pub(super) records_graph: bool,
    pub(super) trusts_parents: bool,
}

/// Names a batch. Most jobs are one batch; one with too many successors is several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub struct BatchId {
    pub(super) this: BatchPlace,
    /// That of the batch that follows it.
    pub(super) next: BatchPlace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Encode, Decode)]
pub(super) struct BatchPlace {
    pub(super) first_item: u64,
    /// Within the job, from 0.
    pub(super) number: u64,
}

impl BatchPlace {
    pub(super) fn first_of_job(first_item: u64) -> BatchPlace {
        BatchPlace { first_item, number: 0 }
    }
}

impl BatchId {
    pub(super) fn new(items: &Range<u64>, number: u64, is_last: bool) -> BatchId {
        let this = BatchPlace { first_item: items.start, number };
        let next = if is_last {
            BatchPlace::first_of_job(items.end)
        } else {
            BatchPlace { number: number + 1, ..this }
        };
        BatchId { this, next }
    }
}
