//! How much work goes into a batch, a job and a stretch. It changes the time of a search, never its
//! order.

use std::time::Duration;

use tlacheck_checker::run::Run;

/// A shorter job costs more in messages than it gains in balance.
const SHORTEST_JOB: Duration = Duration::from_micros(300);

/// A worker answers no queries during a job.
const LONGEST_JOB: Duration = Duration::from_millis(2);

/// Each job takes a message to every worker, so jobs grow by their length for each this many.
const WORKERS_PER_LENGTH: u64 = 32;

/// Only between stretches can all workers trim their values, or write a checkpoint.
const JOBS_PER_STRETCH: u64 = 32;

/// So that the last jobs of a level, which leave workers idle, are a small part of it.
const JOBS_PER_LEVEL: u64 = 8;

/// The size of a job while nothing is known of what a state costs.
const UNTRIED_STATES: u64 = 512;
const MAX_STATES: u64 = 1 << 14;

const FLIGHTS: usize = 4;
const BATCH_BYTES: usize = 4 << 20;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// How many successors make a batch.
    pub(super) successors: usize,
    /// How many batches of a worker may wait for answers.
    pub(super) flights: usize,
    /// How many workers expand states.
    pub(super) players: u64,
    /// The spec can see the order of evaluation, so it gets TLC's: one state at a time.
    pub(super) is_stepwise: bool,
}

impl Limits {
    pub(super) fn new(run: &Run<'_>, workers: usize) -> Limits {
        let program = &run.program;
        if program.is_order_sensitive() && (run.workers == 1 || program.reads_history()) {
            let players = if run.workers == 1 { 1 } else { workers as u64 };
            return Limits { successors: 1, flights: 1, players, is_stepwise: true };
        }
        let bytes = BATCH_BYTES.min(run.budget.worker / 16 / FLIGHTS);
        let successors = (bytes / (4 * program.variables.len() + 32)).max(1);
        Limits { successors, flights: FLIGHTS, players: workers as u64, is_stepwise: false }
    }
}

/// What the leader has seen of the cost of a state, or of a part of the initial predicate.
pub(super) struct Pace {
    pub(super) limits: Limits,
    /// Sums over the stretches, in which each counts twice as much as the one before.
    states: u64,
    successors: u64,
    took: Duration,
}

impl Pace {
    pub(super) fn new(limits: Limits) -> Pace {
        Pace { limits, states: 0, successors: 0, took: Duration::ZERO }
    }

    pub(super) fn note(&mut self, states: u64, successors: u64, took: Duration) {
        (self.states, self.successors) = (self.states / 2 + states, self.successors / 2 + successors);
        self.took = self.took / 2 + took;
    }

    /// How many states a job should have in a level of about `width` states.
    pub(super) fn job_size(&self, width: u64) -> u64 {
        if self.limits.is_stepwise {
            return 1;
        }
        // A job that overflows its batch makes all later jobs wait, so there is room to spare.
        let fitting = self.limits.successors as u64 / 2 * self.states / self.successors.max(1);
        let fair = width / (JOBS_PER_LEVEL * self.limits.players);
        fair.clamp(self.states_in(SHORTEST_JOB), self.states_in(LONGEST_JOB)).min(fitting).max(1)
    }

    /// The size of the jobs that will expand the initial states.
    pub(super) fn untried_job_size(&self) -> u64 {
        UNTRIED_STATES.min(self.limits.successors as u64 / 32).max(1)
    }

    /// How many jobs of this size a stretch should have.
    pub(super) fn stretch_jobs(&self, job_size: u64) -> u64 {
        let rounds = JOBS_PER_STRETCH * self.states_in(LONGEST_JOB) / job_size;
        self.limits.players * if self.states == 0 { 1 } else { rounds.clamp(1, 8 * JOBS_PER_STRETCH) }
    }

    fn states_in(&self, time: Duration) -> u64 {
        let time = time.as_nanos() * u128::from(1 + self.limits.players / WORKERS_PER_LENGTH);
        (time * u128::from(self.states) / self.took.as_nanos().max(1)).clamp(1, MAX_STATES.into()) as u64
    }
}
