//! Putting what many workers send back into the order of the jobs.

use std::collections::BTreeMap;

use bincode::{Decode, Encode};

/// Names a batch. Most jobs are one batch; one with too many successors is several.
#[derive(Clone, Copy, Debug, Encode, Decode)]
pub(super) struct Label {
    pub(super) job: u64,
    pub(super) part: u64,
    pub(super) is_last: bool,
}

pub(super) struct InOrder<T> {
    /// The job and the part that come next.
    next: (u64, u64),
    waiting: BTreeMap<(u64, u64), (bool, T)>,
}

impl<T> InOrder<T> {
    pub(super) fn new() -> InOrder<T> {
        InOrder { next: (0, 0), waiting: BTreeMap::new() }
    }

    /// How many jobs have been taken whole.
    pub(super) fn jobs(&self) -> u64 {
        self.next.0
    }

    pub(super) fn push(&mut self, label: Label, item: T) {
        self.waiting.insert((label.job, label.part), (label.is_last, item));
    }

    pub(super) fn pop(&mut self) -> Option<T> {
        let (is_last, item) = self.waiting.remove(&self.next)?;
        self.next = if is_last { (self.next.0 + 1, 0) } else { (self.next.0, self.next.1 + 1) };
        Some(item)
    }
}
