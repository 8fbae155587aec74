//! The driver for the threads of one host.
//!
//! Workers take consecutive jobs from the scheduler and expand them side by side. Each shard of the
//! seen set takes their batches in the order of the jobs, on whichever thread is there to do it.

mod commit_queue;
mod scheduler;
mod time_shares;
mod worker;

use std::thread::ScopedJoinHandle;
use std::time::{Duration, Instant};

use tlacheck_eval::{Machine, Registers};

use self::commit_queue::CommitQueue;
use self::scheduler::Scheduler;
use self::time_shares::TimeShares;
use self::worker::LocalWorker;
use super::checkpoint::Resumption;
use super::leader::{Driver, Start, lead};
use super::state::SearchState;
use super::stores::Stores;
use crate::event::{Failure, Summary};
use crate::parallel;
use crate::run::{self, Run};
use crate::store::SeenSet;

/// More shards would cost each batch more than they save in waiting.
const MAX_SHARDS: usize = 32;

/// How many fingerprints a thread restores at a time.
const RESTORED_AT_ONCE: usize = 1 << 16;

/// What the workers share.
struct LocalSearch<'r> {
    run: &'r Run<'r>,
    stores: &'r Stores,
    commits: CommitQueue,
    scheduler: Scheduler,
    recovered_registers: Vec<Registers>,
}

/// Searches on this host alone, from the start or from a checkpoint.
pub fn search_locally(run: &Run<'_>) -> Summary {
    open(run).and_then(|(stores, start)| run_workers(run, &stores, start)).unwrap_or_else(Summary::failed)
}

fn open(run: &Run<'_>) -> Result<(Stores, Start), Failure> {
    let Some(id) = &run.options.recover else { return Ok((Stores::new(run)?, Start::afresh(run))) };
    let Resumption { start, shares, first_share, has_all_states } = Resumption::open(run, id)?;
    let (mut found, mut all) = (shares.find(&run.options.runs_folder)?, vec![(0, first_share)]);
    for index in 1..shares.count {
        match found.remove(&index) {
            Some(saved) => all.push((index, saved.open()?)),
            None if has_all_states => {}
            None => return Err(shares.missing(index)),
        }
    }
    Ok((shares.merge(run, all)?, start))
}

fn run_workers<'r>(run: &'r Run<'r>, stores: &'r Stores, start: Start) -> Result<Summary, Failure> {
    let seen = SeenSet::new(&stores.storage, run.workers.min(MAX_SHARDS), start.state.distinct())?;
    stores.log.read_fingerprints(|fingerprints| {
        let chunks = fingerprints.chunks(RESTORED_AT_ONCE);
        parallel::find_first(run.workers, chunks, |chunk| seen.restore(chunk).err()).map_or(Ok(()), Err)
    })?;
    let search = &LocalSearch {
        run,
        stores,
        commits: CommitQueue::new(seen, start.state.items_taken()),
        scheduler: Scheduler::new(run),
        recovered_registers: start.registers.clone(),
    };
    std::thread::scope(|scope| {
        let _stop = search.stop_on_drop();
        let helpers = (1..run.workers).map(|number| run::spawn(scope, move || worker::help(search, number)));
        let helpers = helpers.collect::<Result<_, _>>()?;
        let worker = LocalWorker::new(search, 0);
        let mut driver = LocalDriver { search, worker, helpers, final_registers: None, paused_at: None };
        let summary = lead(run, stores, start, &mut driver);
        run.discard(driver.worker.machine);
        Ok(summary)
    })
}

struct LocalDriver<'scope, 'r> {
    search: &'r LocalSearch<'r>,
    worker: LocalWorker<'r>,
    helpers: Vec<ScopedJoinHandle<'scope, (Registers, TimeShares)>>,
    /// Those of all workers, once they have stopped.
    final_registers: Option<Vec<Registers>>,
    /// When the leader last began to work alone.
    paused_at: Option<Instant>,
}

impl LocalDriver<'_, '_> {
    fn count_pause(&mut self) {
        let pause = self.paused_at.take().map_or(Duration::ZERO, |start| start.elapsed());
        self.worker.times.total += pause;
        self.worker.times.serial += pause;
    }
}

impl Driver for LocalDriver<'_, '_> {
    fn advance(&mut self, state: &mut SearchState, until: Duration) -> Result<(), Failure> {
        self.count_pause();
        self.search.scheduler.resume(state, until);
        self.worker.work();
        self.paused_at = Some(Instant::now());
        self.search.scheduler.pause(state)
    }

    fn machine(&mut self) -> &mut Machine {
        &mut self.worker.machine
    }

    fn path(&mut self, id: u64) -> Result<Vec<u64>, Failure> {
        self.search.stores.path(id)
    }

    fn registers(&mut self) -> Result<Vec<Registers>, Failure> {
        self.search.scheduler.collect_registers(self.worker.machine.registers(), self.search.run.workers)
    }

    fn stop(&mut self) -> Result<Vec<Registers>, Failure> {
        if self.final_registers.is_none() {
            self.count_pause();
            self.search.stop();
            let own = (self.worker.machine.registers(), self.worker.times);
            let all = std::iter::once(own).chain(self.helpers.drain(..).map(run::join));
            let (registers, times): (Vec<_>, Vec<_>) = all.unzip();
            TimeShares::report(&times);
            self.final_registers = Some(registers);
        }
        Ok(self.final_registers.clone().unwrap_or_default())
    }

    fn closest_fingerprints(&self) -> Option<u64> {
        self.search.commits.seen.closest_distance()
    }
}

/// Lets the other threads go, also if this one panics.
struct StopOnDrop<'r>(&'r LocalSearch<'r>);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.stop();
    }
}

impl LocalSearch<'_> {
    fn stop(&self) {
        self.scheduler.stop();
        self.commits.close();
    }

    fn stop_on_drop(&self) -> StopOnDrop<'_> {
        StopOnDrop(self)
    }
}
