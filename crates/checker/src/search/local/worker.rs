//! One thread's way through its jobs.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tlacheck_eval::{Machine, Registers};

use super::LocalSearch;
use super::commit_queue::SharedQuery;
use super::scheduler::Task;
use super::time_shares::TimeShares;
use crate::event::Failure;
use crate::options::Order;
use crate::run::Run;
use crate::search::job::Job;
use crate::search::job_size::{JobSizer, JobTargets};
use crate::search::stages::{BatchReport, PendingBatch, Stages};

/// A batch's successors should stay in the processor's cache.
const BATCH_BYTES: usize = 1 << 20;

/// The batches of all workers together should not take much more than this.
const ALL_BATCHES_BYTES: usize = 256 << 20;

/// How many batches a worker may get ahead of a slow one.
const MAX_PENDING: usize = 8;

pub(super) struct LocalWorker<'r> {
    pub(super) machine: Machine,
    stages: Stages<'r>,
    batches: PendingBatches<'r>,
    pub(super) times: TimeShares,
}

/// The batches that a worker has under way.
struct PendingBatches<'r> {
    search: &'r LocalSearch<'r>,
    worker: usize,
    sizer: JobSizer,
    /// Oldest first.
    pending: VecDeque<Submitted<'r>>,
    most_pending: usize,
    /// How many successors its job has had so far.
    generated: u64,
}

/// A batch that waits for the shards.
struct Submitted<'r> {
    batch: Box<PendingBatch<'r>>,
    query: Arc<SharedQuery>,
    /// How many states were waiting behind its job.
    backlog: u64,
}

/// Works until the search ends.
pub(super) fn help<'r>(search: &'r LocalSearch<'r>, number: usize) -> (Registers, TimeShares) {
    let _stop = search.stop_on_drop();
    let mut worker = LocalWorker::new(search, number);
    // The leader is still busy with the first states, so there is time for this on a free core.
    if number < search.run.cores {
        worker.machine.prepare_blocks();
    }
    worker.work();
    let registers = worker.machine.registers();
    search.run.discard(worker.machine);
    (registers, worker.times)
}

impl<'r> LocalWorker<'r> {
    pub(super) fn new(search: &'r LocalSearch<'r>, number: usize) -> LocalWorker<'r> {
        let run = search.run;
        let (targets, most_pending) = job_targets(run);
        let (sizer, pending) = (JobSizer::new(targets), VecDeque::new());
        LocalWorker {
            machine: run.worker_machine(search.recovered_registers.get(number)),
            stages: Stages::new(run, search.stores, number, targets.batch_successors),
            batches: PendingBatches { search, worker: number, sizer, pending, most_pending, generated: 0 },
            times: TimeShares::default(),
        }
    }

    /// Works until the scheduler says to return.
    pub(super) fn work(&mut self) {
        let (search, started) = (self.batches.search, Instant::now());
        loop {
            let outcome = self.next_task().and_then(|task| match task {
                Task::Do(job, backlog) => self.run_job(&job, backlog).map(|()| true),
                Task::GiveRegisters => {
                    search.scheduler.give_registers(self.batches.worker, self.machine.registers());
                    Ok(true)
                }
                Task::Return => Ok(false),
            });
            match outcome {
                Ok(true) => {}
                Ok(false) => break,
                Err(failure) => {
                    self.batches.pending.clear();
                    search.scheduler.fail(search, failure);
                }
            }
        }
        self.times.total += started.elapsed();
    }

    /// It finishes its pending batches before it waits for a job, or drops the values that they hold.
    fn next_task(&mut self) -> Result<Task, Failure> {
        let LocalWorker { machine, stages, batches, times } = self;
        let search = batches.search;
        while let Some(fewer) = batches.pending.len().checked_sub(1) {
            if !machine.is_full()
                && let Some((job, backlog)) = search.scheduler.ready_job(search, &batches.sizer, times)
            {
                return Ok(Task::Do(job, backlog));
            }
            batches.finish_pending(stages, machine, times, fewer)?;
        }
        let task = search.scheduler.next_task(search, batches.worker, &batches.sizer, times);
        if let Task::Do(..) = task {
            machine.trim();
        }
        Ok(task)
    }

    fn run_job(&mut self, job: &Job, backlog: u64) -> Result<(), Failure> {
        let LocalWorker { machine, stages, batches, times } = self;
        let (search, started, waited) = (batches.search, Instant::now(), times.waiting);
        if search.run.workers == 1 {
            let size = batches.sizer.job_size(u64::MAX);
            let entry_end = |ids: Range<u64>| even_end(ids, size);
            stages.run_alone(machine, job, &search.commits.seen, Some(&entry_end), &mut |it| {
                batches.report(it, times)
            })?;
        } else {
            let mut outcome = Ok(true);
            stages.expand_job(machine, job, &mut |stages, machine, batch| {
                outcome = batches
                    .submit(machine, batch, backlog)
                    .and_then(|()| batches.finish_pending(stages, machine, times, batches.most_pending));
                outcome == Ok(true)
            })?;
            outcome?;
        }
        let took = started.elapsed().saturating_sub(times.waiting - waited);
        batches.sizer.note(job.items.end - job.items.start, std::mem::take(&mut batches.generated), took);
        Ok(())
    }
}

impl<'r> PendingBatches<'r> {
    fn submit(
        &mut self,
        machine: &mut Machine,
        mut batch: Box<PendingBatch<'r>>,
        backlog: u64,
    ) -> Result<(), Failure> {
        let commits = &self.search.commits;
        let routed = batch.route(machine, commits.seen.shards.len(), &mut &commits.seen);
        let query = commits.submit(batch.id, routed);
        self.generated += batch.successors() as u64;
        self.pending.push_back(Submitted { batch, query, backlog });
        Ok(commits.serve(self.worker)?)
    }

    /// Finishes the batches that have their answers, and waits while more than `most` are pending.
    /// Says whether the search goes on.
    fn finish_pending(
        &mut self,
        stages: &mut Stages<'r>,
        machine: &mut Machine,
        times: &mut TimeShares,
        most: usize,
    ) -> Result<bool, Failure> {
        let LocalSearch { run, commits, scheduler, .. } = self.search;
        let mut goes_on = !commits.is_closed();
        while goes_on && let Some(Submitted { query, .. }) = self.pending.front() {
            if !query.is_answered() {
                if self.pending.len() <= most {
                    break;
                }
                commits.serve(self.worker)?;
                let started = Instant::now();
                goes_on = commits.wait_for(query, run.workers <= run.cores);
                times.waiting += started.elapsed();
            } else if let Some(Submitted { mut batch, query, backlog }) = self.pending.pop_front() {
                batch.accept(query.take_answers());
                let size = self.sizer.job_size(backlog + batch.new_states() as u64);
                let report = stages.check(machine, batch, Some(&|ids| even_end(ids, size)))?;
                goes_on = scheduler.report(self.search, report, times);
            }
        }
        if !goes_on {
            self.pending.clear();
        }
        Ok(goes_on)
    }

    fn report(&mut self, report: BatchReport, times: &mut TimeShares) -> bool {
        self.generated += report.generated();
        self.search.scheduler.report(self.search, report, times)
    }
}

/// The end of the first of some pieces of about equal length, none longer than `size`.
fn even_end(ids: Range<u64>, size: u64) -> u64 {
    let count = ids.end - ids.start;
    ids.start + count.div_ceil(count.div_ceil(size))
}

/// Also gives how many batches may wait for the shards while the worker goes on.
fn job_targets(run: &Run<'_>) -> (JobTargets, usize) {
    let room = (run.budget.worker / 4).min(ALL_BATCHES_BYTES / run.workers);
    let bytes = BATCH_BYTES.min(room / 8).max(1);
    let is_one_by_one = run.is_stepwise() || run.options.order == Order::NewestFirst;
    let longest = Duration::from_millis(16);
    let targets = JobTargets {
        shortest: if run.workers == 1 { longest } else { Duration::from_micros(60) },
        longest,
        jobs_in_backlog: 2 * run.workers.min(run.cores) as u64,
        most_items: if is_one_by_one { 1 } else { 4096 },
        batch_successors: JobTargets::successors_in(run, bytes),
    };
    // A batch takes twice the bytes of its successors.
    let most_pending = (room / (2 * bytes)).saturating_sub(1).min(MAX_PENDING);
    (targets, if run.program.is_order_sensitive() { 0 } else { most_pending })
}
