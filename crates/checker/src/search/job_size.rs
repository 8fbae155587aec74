//! How much work goes into one job. It changes the time of a search, never its order.

use std::time::Duration;

use crate::run::Run;

/// What a driver wants of its jobs.
#[derive(Clone, Copy)]
pub struct JobTargets {
    /// A shorter job costs more to hand out than it gains in balance.
    pub shortest: Duration,
    /// Later jobs wait for a job, and a search can only pause between jobs.
    pub longest: Duration,
    /// Into how many jobs the waiting states are cut, if those times allow it.
    pub jobs_in_backlog: u64,
    pub most_items: u64,
    /// How many successors are gathered before they are looked up.
    pub batch_successors: usize,
}

impl JobTargets {
    /// How many successors of this model take about `bytes`.
    pub fn successors_in(run: &Run<'_>, bytes: usize) -> usize {
        (bytes / (4 * run.program.variables.len() + 24)).max(1)
    }
}

/// Estimates the cost of an item from recent jobs.
pub struct JobSizer {
    targets: JobTargets,
    nanoseconds_per_item: u64,
    /// How many items fill half a batch. A job that overflows its batch makes later jobs wait.
    half_batch: u64,
}

impl JobSizer {
    pub fn new(targets: JobTargets) -> JobSizer {
        let nanoseconds_per_item = targets.longest.as_nanos() as u64 / 16;
        JobSizer { targets, nanoseconds_per_item, half_batch: targets.most_items }
    }

    pub fn note(&mut self, items: u64, successors: u64, took: Duration) {
        let half_batch = items * self.targets.batch_successors as u64 / (2 * successors).max(1);
        self.half_batch = self.half_batch.midpoint(half_batch).clamp(1, self.targets.most_items);
        let nanoseconds = took.as_nanos() as u64 / items.max(1);
        self.nanoseconds_per_item = self.nanoseconds_per_item.midpoint(nanoseconds).min(4 * nanoseconds);
    }

    /// How many items a job should have while `backlog` are waiting.
    pub fn job_size(&self, backlog: u64) -> u64 {
        let JobTargets { shortest, longest, jobs_in_backlog, .. } = self.targets;
        let fair = (backlog / jobs_in_backlog).clamp(self.items_in(shortest), self.items_in(longest));
        fair.min(self.half_batch)
    }

    /// How many items one worker does in this time; at least one.
    pub fn items_in(&self, time: Duration) -> u64 {
        (time.as_nanos() as u64 / self.nanoseconds_per_item.max(1)).max(1)
    }
}
