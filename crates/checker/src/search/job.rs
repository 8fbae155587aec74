//! The units of work, and their place in the order of one thread.
//!
//! The search hands out *items*: first the parts of the initial predicate, then states. Items are
//! numbered in that order, and a job is a range of them.

use std::ops::Range;

use tlacheck_eval::Statistics;

use crate::store::QueueEntry;
use crate::store::codec::{Decode, Encode};

pub struct Job {
    pub items: Range<u64>,
    pub work: Work,
    pub context: JobContext,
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
    /// The first item of the job, and the batch's number within the job.
    pub(super) place: (u64, u64),
    /// The place of the batch that follows it.
    pub(super) next: (u64, u64),
}

impl BatchId {
    pub(super) fn new(items: &Range<u64>, number: u64, is_last: bool) -> BatchId {
        BatchId {
            place: (items.start, number),
            next: if is_last { (items.end, 0) } else { (items.start, number + 1) },
        }
    }
}
