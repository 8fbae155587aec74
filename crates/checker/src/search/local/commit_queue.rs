//! Giving each shard its batches in the order of the jobs, without waiting for other workers.
//!
//! A worker leaves its query with every shard and goes on. Any worker that finds a shard free, with
//! the next query there, deduplicates that one and all that follow it without a gap.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread::Thread;
use std::time::Duration;

use parking_lot::{Mutex, MutexGuard};

use crate::search::in_order::InOrder;
use crate::search::job::BatchId;
use crate::search::route::{Answer, Routed};
use crate::store::{Result, SeenSet};

/// How often a worker looks for its answers before it sleeps, if it has a core to itself.
const SPINS: u32 = 2000;

/// The longest that a worker can sleep through the end of the search.
const CLOSING_TIME: Duration = Duration::from_millis(200);

/// Asks the shards which of a batch's fingerprints are new.
pub(super) struct SharedQuery {
    routed: Routed,
    /// Each with the number of its shard.
    answers: Mutex<Vec<(usize, Answer)>>,
    unanswered: AtomicUsize,
    asker: Thread,
}

impl SharedQuery {
    pub(super) fn is_answered(&self) -> bool {
        self.unanswered.load(Ordering::Acquire) == 0
    }

    pub(super) fn take_answers(&self) -> Vec<(usize, Answer)> {
        std::mem::take(&mut self.answers.lock())
    }
}

pub(super) struct CommitQueue {
    pub(super) seen: SeenSet,
    inboxes: Vec<Mutex<Inbox>>,
    is_closed: AtomicBool,
}

/// The queries that wait for one shard.
#[repr(align(128))]
struct Inbox {
    queries: InOrder<Arc<SharedQuery>>,
    /// A worker is deduplicating for this shard.
    is_busy: bool,
}

impl CommitQueue {
    pub(super) fn new(seen: SeenSet, first_item: u64) -> CommitQueue {
        let inbox = |_| Mutex::new(Inbox { queries: InOrder::new(first_item), is_busy: false });
        CommitQueue {
            inboxes: seen.shards.iter().map(inbox).collect(),
            seen,
            is_closed: AtomicBool::new(false),
        }
    }

    /// The caller must then [`CommitQueue::serve`].
    pub(super) fn submit(&self, batch: BatchId, routed: Routed) -> Arc<SharedQuery> {
        let shards = self.inboxes.len();
        let (answers, unanswered) = (Mutex::new(Vec::with_capacity(shards)), AtomicUsize::new(shards));
        let query = Arc::new(SharedQuery { routed, answers, unanswered, asker: std::thread::current() });
        self.inboxes.iter().for_each(|inbox| inbox.lock().queries.push(batch, Arc::clone(&query)));
        query
    }

    /// Answers all queries whose turn it is at a free shard. Workers start at different shards.
    pub(super) fn serve(&self, worker: usize) -> Result<()> {
        let (shards, mut candidates) = (self.inboxes.len(), Vec::new());
        for shard in (0..shards).map(|offset| (worker + offset) % shards) {
            let mut inbox = self.inboxes[shard].lock();
            while !inbox.is_busy
                && !self.is_closed()
                && let Some(query) = inbox.queries.pop()
            {
                inbox.is_busy = true;
                MutexGuard::unlocked(&mut inbox, || self.answer(shard, &query, &mut candidates))?;
                inbox.is_busy = false;
            }
        }
        Ok(())
    }

    fn answer(&self, shard: usize, query: &SharedQuery, candidates: &mut Vec<u32>) -> Result<()> {
        let fingerprints = query.routed.of_shard(shard);
        candidates.clear();
        candidates.extend(0..fingerprints.len() as u32);
        let answer = Answer::deduplicate(&self.seen.shards[shard], fingerprints, candidates)?;
        query.answers.lock().push((shard, answer));
        if query.unanswered.fetch_sub(1, Ordering::AcqRel) == 1 {
            query.asker.unpark();
        }
        Ok(())
    }

    /// Waits for all answers, and says whether they have come. If not, the search has ended.
    pub(super) fn wait_for(&self, query: &SharedQuery, may_spin: bool) -> bool {
        let mut spins = 0..if may_spin { SPINS } else { 0 };
        while !query.is_answered() && !self.is_closed() {
            // The limit covers a query that was in no inbox when the queue was closed.
            if spins.next().is_some() {
                std::hint::spin_loop()
            } else {
                std::thread::park_timeout(CLOSING_TIME)
            }
        }
        !self.is_closed()
    }

    pub(super) fn close(&self) {
        if !self.is_closed.swap(true, Ordering::SeqCst) {
            for inbox in &self.inboxes {
                inbox.lock().queries.waiting().for_each(|query| query.asker.unpark());
            }
        }
    }

    pub(super) fn is_closed(&self) -> bool {
        self.is_closed.load(Ordering::SeqCst)
    }
}
