//! Stepping the dataflow on each worker's thread, and giving it the leader's commands.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use timely::communication::Allocator;
use tlacheck_checker::event::Failure;
use tlacheck_checker::run::Run;
use tlacheck_checker::search::{Driver, JobSizer, JobTargets, SearchState, ShareLabel, Stages, Stores};
use tlacheck_checker::store::{NO_PARENT, SeenSet};
use tlacheck_eval::{Datum, Machine, Registers};

use super::dataflow::Dataflow;
use super::message::{Command, Epoch, EpochItems, Reply};
use super::narrow::{NarrowStretch, expand_alone};
use super::partition::Partition;
use super::recovery::StartingPoint;
use super::worker::{JobStatus, MAX_PENDING, WorkerParts, WorkerState};
use crate::net::Mesh;

/// The leader can act only between epochs, and some workers are idle at the end of each.
const EPOCH_TIME: Duration = Duration::from_millis(500);

/// The leader takes over a narrow stretch only if a level takes no longer than its round trips.
const LONGEST_LEVEL_ALONE: Duration = Duration::from_millis(1);

/// The size of a job while nothing is known of what a state costs.
const UNTRIED_JOB_SIZE: u64 = 512;

/// How many fingerprints a member sends to their shards at a time, in a recovery.
const RESTORED_AT_ONCE: u64 = 1 << 19;

const BATCH_BYTES: usize = 4 << 20;

/// Takes a reply to the leader, and says whether the search must halt.
type OnReply<'a> = &'a mut dyn FnMut(Reply) -> bool;

pub(super) struct WorkerThread<'r> {
    stepper: Stepper<'r>,
    state: WorkerState<'r>,
    stages: Stages<'r>,
    machine: Machine,
}

struct Stepper<'r> {
    mesh: &'r Mesh,
    dataflow: Dataflow,
    has_sent_halt: bool,
}

impl Stepper<'_> {
    fn step(&mut self, worker: WorkerParts<'_, '_>, on_reply: OnReply<'_>) -> Result<(), Failure> {
        self.mesh.check()?;
        let replies = self.dataflow.step(worker).map_err(|failure| self.mesh.fail(failure))?;
        for reply in replies {
            if on_reply(reply) && !std::mem::replace(&mut self.has_sent_halt, true) {
                self.dataflow.command(&Command::Halt);
            }
        }
        Ok(())
    }
}

impl<'r> WorkerThread<'r> {
    /// `number` is the worker's on this member.
    pub(super) fn new(
        mesh: &'r Mesh,
        run: &'r Run<'r>,
        stores: &'r Stores,
        starting_point: &StartingPoint,
        number: usize,
        allocator: Allocator,
    ) -> Result<WorkerThread<'r>, Failure> {
        let dataflow = Dataflow::new(allocator);
        let (index, workers) = dataflow.place();
        let mut machine = run.worker_machine(starting_point.registers.get(index));
        // `TLCGet("config").worker` counts the workers of all members.
        if let Some(Datum::Record(config)) = &mut machine.host.config
            && let Some((_, count)) = config.iter_mut().find(|field| field.0 == "worker")
        {
            *count = Datum::Integer(workers as i64);
        }
        Ok(WorkerThread {
            stepper: Stepper { mesh, dataflow, has_sent_halt: false },
            state: WorkerState::new(run, stores, starting_point, (index, workers))?,
            stages: Stages::new(run, stores, number, job_targets(run, workers).batch_successors),
            machine,
        })
    }

    /// All that a worker other than the leader does.
    pub(super) fn follow(&mut self) -> Result<(), Failure> {
        while !self.state.has_left {
            self.step(&mut |_| false)?;
        }
        Ok(())
    }

    /// Gives a command, and works until it has been carried out everywhere.
    fn call(&mut self, command: &Command, on_reply: OnReply<'_>) -> Result<(), Failure> {
        self.stepper.dataflow.command(command);
        while !self.stepper.dataflow.is_done() {
            self.step(on_reply)?;
        }
        Ok(())
    }

    fn step(&mut self, on_reply: OnReply<'_>) -> Result<(), Failure> {
        let WorkerThread { stepper, state, stages, machine } = self;
        stepper.step(WorkerParts { state, stages, machine }, on_reply)?;
        let job = match std::mem::replace(&mut state.job, JobStatus::Enumerating) {
            JobStatus::ToEnumerate(job) => job,
            other => {
                state.job = other;
                return Ok(());
            }
        };
        let (mut outcome, mut started) = (Ok(()), Instant::now());
        stages.expand_job(machine, &job, &mut |stages, machine, batch| {
            WorkerParts { state, stages, machine }.route(batch, started);
            stepper.dataflow.wake();
            outcome = stepper.step(WorkerParts { state, stages, machine }, on_reply);
            while outcome.is_ok() && !state.has_room() && !state.is_halted {
                outcome = stepper.step(WorkerParts { state, stages, machine }, on_reply);
            }
            started = Instant::now();
            outcome.is_ok() && !state.is_halted
        })?;
        state.job = JobStatus::None;
        stepper.dataflow.wake();
        outcome
    }
}

pub(super) struct ClusterDriver<'r> {
    run: &'r Run<'r>,
    stores: &'r Stores,
    thread: WorkerThread<'r>,
    workers: usize,
    /// For the parts of the initial predicate, and for states.
    sizers: [JobSizer; 2],
    narrow: NarrowStretch,
}

impl<'r> ClusterDriver<'r> {
    /// After a recovery, this fills the shards of the seen set.
    pub(super) fn new(
        run: &'r Run<'r>,
        stores: &'r Stores,
        starting_point: &StartingPoint,
        thread: WorkerThread<'r>,
    ) -> Result<ClusterDriver<'r>, Failure> {
        let workers = thread.stepper.dataflow.place().1;
        let sizers = [0, 1].map(|_| JobSizer::new(job_targets(run, workers)));
        let mut driver =
            ClusterDriver { run, stores, thread, workers, sizers, narrow: NarrowStretch::default() };
        driver.fill_shards(starting_point.longest_log)?;
        Ok(driver)
    }

    /// Adds the first `states` of each trace log to the shards.
    fn fill_shards(&mut self, states: u64) -> Result<(), Failure> {
        let mut starts = (0..states).step_by(RESTORED_AT_ONCE as usize);
        starts.try_for_each(|start| self.call(&Command::Restore(start..start + RESTORED_AT_ONCE)).map(drop))
    }

    fn gather_fingerprints(&mut self, distinct: u64) -> Result<SeenSet, Failure> {
        let seen = SeenSet::new(&self.stores.storage, 1, distinct)?;
        for reply in self.call(&Command::GiveFingerprints)? {
            if let Reply::Fingerprints(fingerprints) = reply {
                seen.restore(&fingerprints)?;
            }
        }
        Ok(seen)
    }

    pub(super) fn dismiss(mut self) -> Result<(), Failure> {
        self.thread.stepper.dataflow.command(&Command::Leave);
        self.thread.follow()
    }

    fn call(&mut self, command: &Command) -> Result<Vec<Reply>, Failure> {
        let mut replies = Vec::new();
        self.thread.call(command, &mut |reply| {
            replies.push(reply);
            false
        })?;
        Ok(replies)
    }

    /// The next epoch, and how many items it has at least.
    fn plan(&self, state: &mut SearchState) -> (Epoch, u64) {
        let (parts, members) = (state.parts_left(), self.thread.stepper.mesh.members() as u64);
        let (sizer, left) = match parts.is_empty() {
            false => (&self.sizers[0], parts.clone()),
            true => (&self.sizers[1], state.rest_of_level().1),
        };
        let job_size = sizer.job_size(left.end - left.start);
        let count = (left.end - left.start).min(self.workers as u64 * sizer.items_in(EPOCH_TIME));
        let (items_left, block) = match parts.is_empty() {
            false => (EpochItems::Parts(left.start..left.start + count), UNTRIED_JOB_SIZE),
            true => (EpochItems::StatesBefore(left.start + count), sizer.job_size(state.level_width())),
        };
        let (context, first_new_id) = (state.job_context(self.run), state.distinct());
        (
            Epoch { items_left, job_size, context, first_new_id, partition: Partition { block, members } },
            count,
        )
    }

    fn run_epoch(&mut self, state: &mut SearchState, epoch: Epoch, least: u64) -> Result<(), Failure> {
        let first_item = state.items_taken();
        let sizer = &mut self.sizers[usize::from(state.parts_left().is_empty())];
        let (mut generated, mut took) = (0, Duration::ZERO);
        self.thread.call(&Command::Expand(epoch), &mut |reply| {
            if let Reply::Report(report, time) = reply {
                (generated, took) = (generated + report.generated(), took + time);
                state.receive(self.run, self.stores, *report);
            }
            state.is_halted()
        })?;
        state.take_reported_items();
        sizer.note(state.items_taken() - first_item, generated, took);
        match state.is_halted() || state.items_taken() >= first_item + least {
            true => Ok(()),
            false => Err(Failure::internal("a frontier has lost states")),
        }
    }
}

impl Driver for ClusterDriver<'_> {
    /// Does one epoch, or one level of a narrow stretch.
    fn advance(&mut self, state: &mut SearchState, _until: Duration) -> Result<(), Failure> {
        let is_narrow = self.narrow.goes_on(state);
        if let Some(seen) = self.narrow.seen.as_ref().filter(|_| is_narrow) {
            let WorkerThread { stepper, stages, machine, .. } = &mut self.thread;
            stepper.mesh.check()?;
            return expand_alone((self.run, self.stores), (stages, machine), seen, state);
        }
        if self.narrow.seen.take().is_some() {
            self.fill_shards(self.stores.log.states())?;
            self.call(&Command::SkipTo(state.items_taken()))?;
        }
        let (mut epoch, least) = self.plan(state);
        // Levels of costly states are still worth spreading.
        let gathers = self.narrow.is_worth_gathering(self.run, state)
            && state.level_width() <= self.sizers[1].items_in(LONGEST_LEVEL_ALONE);
        if gathers {
            epoch.partition.members = 1;
        }
        self.run_epoch(state, epoch, least)?;
        if gathers && !state.is_halted() {
            self.narrow.seen = Some(self.gather_fingerprints(state.distinct())?);
        }
        Ok(())
    }

    fn machine(&mut self) -> &mut Machine {
        &mut self.thread.machine
    }

    fn path(&mut self, mut id: u64) -> Result<Vec<u64>, Failure> {
        let mut path = Vec::new();
        while id != NO_PARENT {
            let known = self.call(&Command::TraceBack(id))?.into_iter().find_map(|reply| match reply {
                Reply::Path(more, before) if !more.is_empty() => Some((more, before)),
                _ => None,
            });
            let (more, before) = known.ok_or_else(|| Failure::internal("a trace log has lost states"))?;
            path.extend(more);
            id = before;
        }
        path.reverse();
        Ok(path)
    }

    fn registers(&mut self) -> Result<Vec<Registers>, Failure> {
        let by_worker = self.call(&Command::GiveRegisters)?.into_iter().filter_map(|reply| match reply {
            Reply::Registers(worker, registers) => Some((worker, registers)),
            _ => None,
        });
        Ok(by_worker.collect::<BTreeMap<_, _>>().into_values().collect())
    }

    fn save_other_shares(&mut self, label: &ShareLabel) -> Result<u64, Failure> {
        self.call(&Command::Save(label.clone()))?;
        Ok(self.thread.stepper.mesh.members() as u64)
    }

    fn drop_older_shares(&mut self) -> Result<(), Failure> {
        self.call(&Command::DropOlderCheckpoints).map(drop)
    }

    fn discard_other_shares(&mut self) -> Result<(), Failure> {
        self.call(&Command::Discard).map(drop)
    }
}

fn job_targets(run: &Run<'_>, workers: usize) -> JobTargets {
    // Each job takes a message to every worker, so jobs grow with their number.
    let scale = 1 + workers as u32 / 32;
    JobTargets {
        shortest: scale * Duration::from_micros(300),
        // A worker answers no query during a batch, but each message wakes threads on two hosts.
        longest: scale * Duration::from_millis(8),
        jobs_in_backlog: 8 * workers as u64,
        most_items: 1 << 14,
        batch_successors: JobTargets::successors_in(
            run,
            BATCH_BYTES.min(run.budget.worker / 16 / MAX_PENDING),
        ),
    }
}
