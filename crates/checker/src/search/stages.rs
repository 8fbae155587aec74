//! One worker's stages: expanding a job into batches, and checking and logging their new states.

use std::ops::Range;

use tlacheck_eval::{Machine, Successors};

use super::job::{BatchId, Job, JobContext, Work};
use super::stores::Stores;
use crate::batch::{Batch, BatchResult, InitialTruths};
use crate::event::{Cutoff, Failure};
use crate::observer::Task;
use crate::replay::Replay;
use crate::run::Run;
use crate::store::codec::{Decode, Encode};
use crate::store::{QueueEntry, SeenSet};

/// Once the run must end, a job gets this many more batches of initial states. If it ends within
/// them, a checkpoint can be written. It may have no end.
const BATCHES_AFTER_CUTOFF: u64 = 256;

/// All of a worker but its machine, which is lent out while it enumerates initial states.
pub struct Stages<'r> {
    run: &'r Run<'r>,
    stores: &'r Stores,
    /// The worker's number on its host.
    worker: usize,
    batch_successors: usize,
    #[expect(clippy::vec_box, reason = "a batch is large, and moves several times in each job")]
    spare_batches: Vec<Box<PendingBatch<'r>>>,
    /// For specs that evaluate `Trace`.
    history: Option<Replay<'r>>,
    initial_truths: InitialTruths,
}

/// A batch on its way through the stages. It holds values of the worker's machine.
pub struct PendingBatch<'r> {
    pub(super) batch: Batch<'r>,
    pub id: BatchId,
    items: Range<u64>,
    /// The run has ended before its job did.
    cutoff: Option<Cutoff>,
    /// The successors that may be new, and after deduplication those that are.
    pub(super) indexes: Vec<u32>,
    /// The former in the order of [`super::Routed`], and where each shard's start.
    pub(super) routed_indexes: Vec<u32>,
    pub(super) shard_starts: Vec<usize>,
    /// The id of the first new state.
    pub(super) first_id: u64,
}

impl PendingBatch<'_> {
    pub(super) fn successors(&self) -> usize {
        self.batch.successors.len()
    }

    pub(super) fn new_states(&self) -> usize {
        self.indexes.len()
    }
}

/// What a batch adds to the search.
#[derive(Encode, Decode)]
pub struct BatchReport {
    pub(super) id: BatchId,
    pub(super) result: BatchResult,
    pub(super) cutoff: Option<Cutoff>,
    /// The new states, for the frontier.
    pub entries: Vec<QueueEntry>,
}

impl BatchReport {
    /// Whether nothing that comes after this batch counts.
    pub fn ends_search(&self) -> bool {
        self.cutoff.is_some() || self.result.discoveries.iter().any(|discovery| discovery.is_final)
    }

    pub fn generated(&self) -> u64 {
        self.result.tally.total.generated
    }
}

/// Takes a batch on, and says whether the search goes on.
type BatchSink<'a, 'r> = &'a mut dyn FnMut(&mut Stages<'r>, &mut Machine, Box<PendingBatch<'r>>) -> bool;

/// Says where the queue entry ends that starts with the first of these ids.
type EntryEnd<'a> = &'a dyn Fn(Range<u64>) -> u64;

impl<'r> Stages<'r> {
    pub fn new(run: &'r Run<'r>, stores: &'r Stores, worker: usize, batch_successors: usize) -> Stages<'r> {
        let history = run.program.reads_history().then(|| Replay::new(run));
        let batch_successors = if run.is_stepwise() || history.is_some() { 1 } else { batch_successors };
        Stages {
            run,
            stores,
            worker,
            batch_successors,
            spare_batches: Vec::new(),
            history,
            initial_truths: InitialTruths::default(),
        }
    }

    /// Makes all batches of a job.
    pub fn expand_job(
        &mut self,
        machine: &mut Machine,
        job: &Job,
        sink: BatchSink<'_, 'r>,
    ) -> Result<(), Failure> {
        let mut batch = self.begin(machine, job);
        if let Work::Enumerate = job.work {
            self.enumerate(machine, batch, sink);
            return Ok(());
        }
        loop {
            let rest = self.expand(machine, &mut batch)?;
            match rest.zip(sink(self, machine, batch).then_some(())) {
                Some((rest, ())) => batch = rest,
                None => return Ok(()),
            }
        }
    }

    /// The first batch of a job, with nothing expanded yet.
    pub fn begin(&mut self, machine: &mut Machine, job: &Job) -> Box<PendingBatch<'r>> {
        let JobContext { statistics, records_graph, trusts_parents } = job.context;
        let mut pending = self.spare_batch(&job.items, 0);
        machine.host.statistics = statistics;
        (pending.batch.records_graph, pending.batch.trusts_parents) = (records_graph, trusts_parents);
        match &job.work {
            Work::Enumerate => pending.batch.begin_initial(),
            Work::Expand(entries) => pending.batch.begin(machine, entries),
        }
        pending
    }

    /// Fills the batch with successors. Returns the batch that takes over the rest of the job, if any.
    pub fn expand(
        &mut self,
        machine: &mut Machine,
        pending: &mut PendingBatch<'r>,
    ) -> Result<Option<Box<PendingBatch<'r>>>, Failure> {
        // `Trace` differs from one parent to the next.
        let limit = if self.recall_history(machine, pending)? { 0 } else { self.batch_successors };
        pending.batch.expand(machine, limit);
        Ok(pending.batch.next_parent().map(|_| self.continuation(pending)))
    }

    fn enumerate(
        &mut self,
        machine: &mut Machine,
        mut pending: Box<PendingBatch<'r>>,
        sink: BatchSink<'_, 'r>,
    ) {
        let (mut states, mut goes_on, mut late_batches) = (Successors::default(), true, 0);
        std::mem::swap(&mut pending.batch.successors, &mut states);
        let (parts, limit) = (pending.items.clone(), self.batch_successors);
        if parts.start == 0 {
            self.run.show_start(Task::Init, machine);
        }
        let outcome = machine.initial_states(parts, limit, &mut states, &mut |machine, states| {
            let mut next = self.continuation(&mut pending);
            std::mem::swap(&mut pending.batch.successors, states);
            std::mem::swap(&mut next.batch.successors, states);
            let cutoff = self.run.cutoff().inspect(|_| late_batches += 1);
            pending.cutoff = cutoff.filter(|_| late_batches > BATCHES_AFTER_CUTOFF);
            let is_abandoned = pending.cutoff.is_some();
            goes_on = sink(self, machine, std::mem::replace(&mut pending, next)) && !is_abandoned;
            goes_on
        });
        pending.batch.successors = states;
        outcome.unwrap_or_else(|error| pending.batch.fail(error));
        if goes_on {
            sink(self, machine, pending);
        }
    }

    /// The batch that follows `pending` in its job.
    fn continuation(&mut self, pending: &mut PendingBatch<'r>) -> Box<PendingBatch<'r>> {
        let number = pending.id.this.number;
        pending.id = BatchId::new(&pending.items, number, false);
        let mut next = self.spare_batch(&pending.items, number + 1);
        next.batch.resume(&pending.batch);
        next
    }

    /// The one that was used last, since its memory is in the processor's cache.
    fn spare_batch(&mut self, items: &Range<u64>, number: u64) -> Box<PendingBatch<'r>> {
        let id = BatchId::new(items, number, true);
        if let Some(mut spare) = self.spare_batches.pop() {
            (spare.id, spare.items, spare.cutoff) = (id, items.clone(), None);
            return spare;
        }
        let mut batch = Batch::new(self.run, self.initial_truths.clone());
        // Growing would touch twice the memory, and each new page costs a fault.
        batch.successors.reserve(self.batch_successors / 4 * 5, self.run.program.variables.len());
        let (indexes, routed_indexes, shard_starts) = Default::default();
        let items = items.clone();
        Box::new(PendingBatch {
            batch,
            id,
            items,
            cutoff: None,
            indexes,
            routed_indexes,
            shard_starts,
            first_id: 0,
        })
    }

    /// Gives the machine the behavior up to the batch's next parent, if the spec asks for that.
    fn recall_history(&mut self, machine: &mut Machine, pending: &PendingBatch<'r>) -> Result<bool, Failure> {
        let Some((replay, id)) = self.history.as_mut().zip(pending.batch.next_parent()) else {
            return Ok(false);
        };
        let behavior = replay.behavior(&self.stores.path(id)?).unwrap_or_default();
        machine.host.history = behavior.into_iter().map(|visit| visit.variables).collect();
        Ok(true)
    }

    /// Checks and logs the new states of a batch that has been deduplicated. Without `entry_end`,
    /// they do not go to the frontier.
    pub fn check(
        &mut self,
        machine: &mut Machine,
        mut pending: Box<PendingBatch<'r>>,
        entry_end: Option<EntryEnd<'_>>,
    ) -> Result<BatchReport, Failure> {
        if self.run.is_observed() {
            pending.batch.show_initial_checks(machine, &pending.indexes);
        }
        let result = pending.batch.examine(machine, &pending.indexes);
        self.log(machine, pending, result, entry_end)
    }

    fn log(
        &mut self,
        machine: &mut Machine,
        pending: Box<PendingBatch<'r>>,
        result: BatchResult,
        entry_end: Option<EntryEnd<'_>>,
    ) -> Result<BatchReport, Failure> {
        let (batch, first_id) = (&pending.batch, pending.first_id);
        self.stores.log.append(self.worker, first_id, &batch.links)?;
        let (mut ids, mut entries) = (first_id..first_id + batch.links.len() as u64, Vec::new());
        while let Some(entry_end) = entry_end.filter(|_| !ids.is_empty()) {
            let end = entry_end(ids.clone()).min(ids.end);
            let segment = batch.segment(machine, (ids.start - first_id) as usize..(end - first_id) as usize);
            entries.push(QueueEntry { first_id: ids.start, level: result.level, segment });
            ids.start = end;
        }
        // As in TLC, a request to exit takes effect only after the initial states.
        let must_exit = result.exit_requested && result.level > 1;
        let cutoff = pending.cutoff.or(must_exit.then_some(Cutoff::SpecRequest));
        let report = BatchReport { id: pending.id, result, cutoff, entries };
        self.spare_batches.push(pending);
        Ok(report)
    }

    /// Takes a job through all stages, for the only worker of a search. `report` says whether the
    /// search goes on.
    pub fn run_alone(
        &mut self,
        machine: &mut Machine,
        job: &Job,
        seen: &SeenSet,
        entry_end: Option<EntryEnd<'_>>,
        report: &mut dyn FnMut(BatchReport) -> bool,
    ) -> Result<(), Failure> {
        if machine.host.interleaves && matches!(job.work, Work::Expand(_)) {
            return self.run_stepwise(machine, job, seen, entry_end, report);
        }
        let mut outcome = Ok(true);
        self.expand_job(machine, job, &mut |stages, machine, mut pending| {
            let deduplicated = pending.deduplicate_alone(machine, seen).map_err(Failure::from);
            outcome = deduplicated.and_then(|()| stages.check(machine, pending, entry_end)).map(&mut *report);
            outcome == Ok(true)
        })?;
        outcome.map(drop)
    }

    /// Reports after each state. A job has several only if a run with more workers has queued them.
    fn run_stepwise(
        &mut self,
        machine: &mut Machine,
        job: &Job,
        seen: &SeenSet,
        entry_end: Option<EntryEnd<'_>>,
        report: &mut dyn FnMut(BatchReport) -> bool,
    ) -> Result<(), Failure> {
        let mut next = Some(self.begin(machine, job));
        machine.host.statistics.queued += job.items.end - job.items.start;
        while let Some(mut pending) = next {
            self.recall_history(machine, &pending)?;
            machine.host.statistics.queued -= 1;
            pending.first_id = machine.host.statistics.distinct;
            let (mut failure, indexes) = (None, &mut pending.indexes);
            let parent = pending.batch.next_parent();
            let mut recall = |_: &mut Machine| {
                let mut replay = Replay::new(self.run);
                replay.machine.skip_output();
                parent.and_then(|id| replay.behavior(&self.stores.path(id).ok()?)).unwrap_or_default()
            };
            let mut insert = |fingerprint| {
                indexes.clear();
                indexes.push(0);
                failure = failure.take().or_else(|| seen.shards[0].insert(&[fingerprint], indexes).err());
                failure.is_none() && !indexes.is_empty()
            };
            let result = pending.batch.expand_stepwise(machine, &mut insert, &mut recall);
            failure.map_or(Ok(()), Err)?;
            next = pending.batch.next_parent().map(|_| self.continuation(&mut pending));
            if !report(self.log(machine, pending, result, entry_end)?) {
                break;
            }
        }
        Ok(())
    }
}
