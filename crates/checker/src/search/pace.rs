//! How much work goes into one job. It changes the time of a search, never its order.

use std::time::Duration;

use crate::run::Run;

/// Less work than this is not worth another thread's waking up.
const SHORTEST_JOB: Duration = Duration::from_micros(60);

/// Later jobs stay parked until a job is done, and a run can only pause between jobs.
const LONGEST_JOB: Duration = Duration::from_millis(16);

const MAX_STATES: u64 = 4096;

/// A batch's successors should stay in the processor's cache.
const BATCH_BYTES: usize = 1 << 20;

/// How many jobs a worker may get ahead of a slow one.
const MAX_PARKED: usize = 8;

pub(super) struct Pace {
    workers: u64,
    /// The recent time for one state, or for one part of the initial predicate.
    nanoseconds: u64,
    /// How many of those have recently filled half a batch.
    half_batch: u64,
    /// The spec can see the order of evaluation, so it gets TLC's: one state at a time.
    is_stepwise: bool,
    /// How many successors are gathered before they are looked up.
    pub(super) successors: usize,
    /// How many batches may wait for their turns while the worker goes on.
    pub(super) parked: usize,
}

impl Pace {
    pub(super) fn new(run: &Run<'_>) -> Pace {
        let is_stepwise =
            run.program.is_order_sensitive() && (run.workers == 1 || run.program.reads_history());
        let bytes = BATCH_BYTES.min(run.budget.worker / 32);
        // A quarter of a worker's share is for batches, and one takes twice its successors' bytes.
        let parked = (run.budget.worker / 4 / (2 * bytes).max(1)).saturating_sub(1).min(MAX_PARKED);
        Pace {
            workers: run.workers as u64,
            nanoseconds: LONGEST_JOB.as_nanos() as u64 / 16,
            half_batch: MAX_STATES,
            is_stepwise,
            parked: if run.program.is_order_sensitive() { 0 } else { parked },
            successors: if is_stepwise { 1 } else { bytes / (4 * run.program.variables.len() + 24) },
        }
    }

    pub(super) fn note(&mut self, states: u64, successors: usize, took: Duration) {
        let half_batch = states * self.successors as u64 / (2 * successors as u64).max(1);
        self.half_batch = self.half_batch.midpoint(half_batch).clamp(1, MAX_STATES);
        let nanoseconds = took.as_nanos() as u64 / states.max(1);
        self.nanoseconds = self.nanoseconds.midpoint(nanoseconds).min(4 * nanoseconds);
    }

    /// How many states a job should have while `backlog` are waiting.
    pub(super) fn job_size(&self, backlog: u64) -> u64 {
        if self.is_stepwise {
            return 1;
        }
        let states_in =
            |time: Duration| (time.as_nanos() as u64 / self.nanoseconds.max(1)).clamp(1, self.half_batch);
        match self.workers {
            1 => states_in(LONGEST_JOB),
            workers => (backlog / (2 * workers)).clamp(states_in(SHORTEST_JOB), states_in(LONGEST_JOB)),
        }
    }
}
