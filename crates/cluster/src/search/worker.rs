//! What one worker does when an operator of the dataflow gives it something.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::time::{Duration, Instant};

use tlacheck_checker::event::Failure;
use tlacheck_checker::run::Run;
use tlacheck_checker::search::{Answer, BatchId, InOrder, Job, PendingBatch, Stages, Stores, Work};
use tlacheck_checker::store::{QueueEntry, Shard, shard_of};
use tlacheck_eval::Machine;

use super::message::{Command, Epoch, EpochItems, LEADER, Query, Reply, ShardAnswer};
use super::packet::Packet;
use super::recent::RecentFingerprints;
use super::recovery::StartingPoint;

/// How many of a worker's batches may wait for answers. All that is on the network stems from one of them.
pub(super) const MAX_PENDING: usize = 4;

/// A worker with its stages and its machine, which an enumeration of initial states lends out apart.
pub(super) struct WorkerParts<'a, 'r> {
    pub(super) state: &'a mut WorkerState<'r>,
    pub(super) stages: &'a mut Stages<'r>,
    pub(super) machine: &'a mut Machine,
}

pub(super) struct WorkerState<'r> {
    run: &'r Run<'r>,
    stores: &'r Stores,
    /// This worker's number among those of all members, and their count.
    index: usize,
    workers: usize,
    /// The latest epoch, with the timestamp at which its new states arrive.
    epoch: Option<(Epoch, u64)>,
    /// Entries that wait for earlier ones, by timestamp and id, and the id that the frontier needs next.
    early_entries: BTreeMap<(u64, u64), QueueEntry>,
    next_id: u64,
    pub(super) job: JobStatus<'r>,
    recent: RecentFingerprints,
    /// The batches that wait for answers, oldest first, each with the time spent on it.
    pending: VecDeque<(Box<PendingBatch<'r>>, Duration)>,
    /// For each shard, its answers to those.
    answers: Vec<VecDeque<Answer>>,
    shard: Shard,
    queries: InOrder<(usize, Vec<u64>)>,
    pub(super) outbox: Outbox,
    /// No more batches are made, since the search ends before them.
    pub(super) is_halted: bool,
    pub(super) has_left: bool,
}

pub(super) enum JobStatus<'r> {
    None,
    /// It is on its way to the operator that expands it.
    Taken,
    Expanding(Box<PendingBatch<'r>>),
    /// An enumeration cannot pause, so it runs outside the dataflow and steps that from within.
    ToEnumerate(Job),
    Enumerating,
}

/// What the operators have yet to send.
#[derive(Default)]
pub(super) struct Outbox {
    pub(super) queries: Vec<Packet<Query>>,
    pub(super) answers: Vec<Packet<ShardAnswer>>,
    pub(super) entries: Vec<Packet<QueueEntry>>,
    pub(super) replies: Vec<Packet<Reply>>,
}

impl<'r> WorkerState<'r> {
    pub(super) fn new(
        run: &'r Run<'r>,
        stores: &'r Stores,
        starting_point: &StartingPoint,
        (index, workers): (usize, usize),
    ) -> Result<WorkerState<'r>, Failure> {
        Ok(WorkerState {
            run,
            stores,
            index,
            workers,
            epoch: None,
            early_entries: BTreeMap::new(),
            next_id: 0,
            job: JobStatus::None,
            recent: RecentFingerprints::new(run.budget.worker / 32),
            pending: VecDeque::new(),
            answers: vec![VecDeque::new(); workers],
            shard: Shard::new(&stores.storage, run.workers, starting_point.distinct / workers as u64)?,
            queries: InOrder::new(starting_point.first_item),
            outbox: Outbox::default(),
            is_halted: false,
            has_left: false,
        })
    }

    fn member(&self) -> usize {
        self.index / self.run.workers
    }

    pub(super) fn has_room(&self) -> bool {
        self.pending.len() < MAX_PENDING
    }

    pub(super) fn receive_entry(&mut self, time: u64, entry: QueueEntry) {
        self.early_entries.insert((time, entry.first_id), entry);
    }

    /// Puts the entries that have arrived into the member's frontier, in the order of their ids.
    pub(super) fn enqueue(&mut self) -> Result<(), Failure> {
        while let Some((Epoch { partition, .. }, time)) = &self.epoch
            && let Some(entry) = self.early_entries.remove(&(*time, self.next_id))
        {
            self.next_id = partition.next_for(self.member(), entry.end_id());
            self.stores.push([entry])?;
        }
        Ok(())
    }

    pub(super) fn deduplicate(&mut self, Query { asker, fingerprints }: Query) -> Result<(), Failure> {
        let mut candidates = Vec::new();
        let Some((batch, asker)) = asker else {
            self.shard.insert(&fingerprints, &mut (0..fingerprints.len() as u32).collect())?;
            return Ok(());
        };
        self.queries.push(batch, (asker, fingerprints));
        while let Some((asker, fingerprints)) = self.queries.pop() {
            self.shard.filter(&fingerprints, &mut candidates);
            let answer = Answer::deduplicate(&self.shard, &fingerprints, &mut candidates)?;
            self.outbox.answers.push(Packet::new(asker, ShardAnswer { shard: self.index, answer }));
        }
        Ok(())
    }

    fn restore(&mut self, places: Range<u64>) -> Result<(), Failure> {
        let (mut by_shard, mut start) = (vec![Vec::new(); self.workers], 0);
        self.stores.log.read_fingerprints(|all| {
            let within = |place: u64| place.saturating_sub(start).min(all.len() as u64) as usize;
            for &fingerprint in &all[within(places.start)..within(places.end)] {
                by_shard[shard_of(fingerprint, self.workers)].push(fingerprint);
            }
            start += all.len() as u64;
            Ok(())
        })?;
        by_shard
            .into_iter()
            .enumerate()
            .for_each(|(shard, fingerprints)| self.ask(shard, None, fingerprints));
        Ok(())
    }

    fn ask(&mut self, shard: usize, batch: Option<BatchId>, fingerprints: Vec<u64>) {
        let asker = batch.map(|batch| (batch, self.index));
        self.outbox.queries.push(Packet::new(shard, Query { asker, fingerprints }));
    }

    fn reply(&mut self, reply: Reply) {
        self.outbox.replies.push(Packet::new(LEADER, reply));
    }
}

impl<'r> WorkerParts<'_, 'r> {
    pub(super) fn execute(&mut self, time: u64, command: Command) -> Result<(), Failure> {
        let state = &mut *self.state;
        let (stores, member) = (state.stores, state.member());
        match command {
            Command::Expand(mut epoch) => {
                if let EpochItems::Parts(parts) = &mut epoch.items_left {
                    parts.start += state.index as u64 * epoch.job_size;
                }
                state.next_id = epoch.partition.next_for(member, epoch.first_new_id);
                state.epoch = Some((epoch, time + 1));
                state.enqueue()?;
            }
            Command::Halt => state.is_halted = true,
            Command::Leave => state.has_left = true,
            Command::SkipTo(item) => state.queries = InOrder::new(item),
            Command::GiveRegisters => state.reply(Reply::Registers(state.index, self.machine.registers())),
            // The rest concerns the member's stores, and is for its first worker.
            _ if !state.index.is_multiple_of(state.run.workers) => {}
            Command::Restore(places) => state.restore(places)?,
            Command::GiveFingerprints => {
                let mut all = Vec::new();
                stores.log.read_fingerprints(|fingerprints| {
                    all.extend_from_slice(fingerprints);
                    Ok(())
                })?;
                state.reply(Reply::Fingerprints(all));
            }
            Command::TraceBack(id) => {
                let mut path = Vec::new();
                let before = stores.trace_back(id, &mut path)?;
                state.reply(Reply::Path(path, before));
            }
            // The leader does these last, by itself.
            _ if member == LEADER => {}
            Command::Save(label) => label.save_share(stores, member as u64)?,
            Command::DropOlderCheckpoints => stores.drop_older_checkpoints()?,
            Command::Discard => stores.discard(),
        }
        Ok(())
    }

    /// A machine that is full can drop its values only when no batch holds any.
    pub(super) fn wants_job(&self) -> bool {
        let state = &*self.state;
        matches!(state.job, JobStatus::None)
            && state.has_room()
            && (state.pending.is_empty() || !self.machine.is_full())
    }

    /// This worker's next job of the epoch, if one is left.
    pub(super) fn take_job(&mut self) -> Result<Option<Job>, Failure> {
        let state = &mut *self.state;
        let Some((Epoch { items_left, job_size, context, .. }, _)) = &mut state.epoch else {
            return Ok(None);
        };
        let job = match items_left {
            EpochItems::Parts(parts) => {
                let items = parts.start..parts.end.min(parts.start + *job_size);
                parts.start += state.workers as u64 * *job_size;
                Job { items, work: Work::Enumerate, context: *context }
            }
            EpochItems::StatesBefore(end_id) => {
                Job::of_states(state.run, state.stores.take(*job_size, *end_id)?, *context)
            }
        };
        Ok(Some(job).filter(|job| !job.items.is_empty()).inspect(|_| state.job = JobStatus::Taken))
    }

    pub(super) fn begin(&mut self, job: Job) {
        if self.state.pending.is_empty() {
            self.machine.trim();
        }
        self.state.job = match job.work {
            Work::Enumerate => JobStatus::ToEnumerate(job),
            Work::Expand(_) => JobStatus::Expanding(self.stages.begin(self.machine, &job)),
        };
    }

    /// Makes the next batch of the job, if there is room for one. `started` is when the work on it began.
    pub(super) fn expand(&mut self, started: Instant) -> Result<(), Failure> {
        self.state.job = match std::mem::replace(&mut self.state.job, JobStatus::None) {
            JobStatus::Expanding(_) if self.state.is_halted => JobStatus::None,
            JobStatus::Expanding(mut batch) if self.state.has_room() => {
                let rest = self.stages.expand(self.machine, &mut batch)?;
                self.route(batch, started);
                rest.map_or(JobStatus::None, JobStatus::Expanding)
            }
            other => other,
        };
        Ok(())
    }

    pub(super) fn route(&mut self, mut batch: Box<PendingBatch<'r>>, started: Instant) {
        let state = &mut *self.state;
        let routed = batch.route(self.machine, state.workers, &mut state.recent);
        (0..state.workers)
            .for_each(|shard| state.ask(shard, Some(batch.id), routed.of_shard(shard).to_vec()));
        state.pending.push_back((batch, started.elapsed()));
    }

    /// Checks and logs the oldest batch, if this is the last answer that it needs.
    pub(super) fn check(&mut self, ShardAnswer { shard, answer }: ShardAnswer) -> Result<(), Failure> {
        let (state, started) = (&mut *self.state, Instant::now());
        state.answers[shard].push_back(answer);
        if state.answers[shard].len() > 1 || state.answers.iter().any(VecDeque::is_empty) {
            return Ok(());
        }
        let asked = state.pending.pop_front().zip(state.epoch.as_ref().map(|(epoch, _)| epoch.partition));
        let ((mut batch, took), partition) =
            asked.ok_or_else(|| Failure::internal("an answer has no question"))?;
        batch.accept(state.answers.iter_mut().filter_map(VecDeque::pop_front).enumerate());
        if state.is_halted {
            return Ok(());
        }
        let mut report =
            self.stages.check(self.machine, batch, Some(&|ids| partition.block_end(ids.start)))?;
        state.is_halted = report.ends_search();
        for entry in report.entries.drain(..) {
            state
                .outbox
                .entries
                .push(Packet::new(partition.member(entry.first_id) * state.run.workers, entry));
        }
        state.reply(Reply::Report(Box::new(report), took + started.elapsed()));
        Ok(())
    }
}
