//! Handing out jobs and taking in their reports. This is all that the workers do under one lock.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};
use tlacheck_eval::Registers;

use super::LocalSearch;
use super::time_shares::TimeShares;
use crate::event::Failure;
use crate::options::Order;
use crate::run::Run;
use crate::search::job::{Job, Work};
use crate::search::job_size::JobSizer;
use crate::search::stages::BatchReport;
use crate::search::state::SearchState;

pub(super) struct Scheduler {
    schedule: Mutex<Schedule>,
    /// One for each worker.
    wake_ups: Vec<Condvar>,
}

struct Schedule {
    /// The leader's while the search runs. While it is paused, an empty one stands in.
    state: SearchState,
    is_paused: bool,
    is_stopped: bool,
    /// This round is for the initial predicate.
    is_enumerating: bool,
    /// No job is handed out from this time on.
    pause_at: Duration,
    /// The workers that wait for a job, with the last to arrive on top. Its caches are the warmest.
    idle: Vec<usize>,
    /// While the leader asks for them, the registers of the workers.
    registers: Option<BTreeMap<usize, Registers>>,
}

/// What a worker is to do next.
pub(super) enum Task {
    /// It comes with the number of states that wait behind it.
    Do(Job, u64),
    GiveRegisters,
    /// For the leader, the round is over. For the others, the search is.
    Return,
}

const LEADER: usize = 0;

impl Scheduler {
    /// It starts paused.
    pub(super) fn new(run: &Run<'_>) -> Scheduler {
        let schedule = Schedule {
            state: SearchState::new(run),
            is_paused: true,
            is_stopped: false,
            is_enumerating: true,
            pause_at: Duration::MAX,
            idle: Vec::new(),
            registers: None,
        };
        Scheduler {
            schedule: Mutex::new(schedule),
            wake_ups: (0..run.workers).map(|_| Condvar::new()).collect(),
        }
    }

    /// Borrows the state, and hands out jobs until the run has lasted `pause_at`.
    pub(super) fn resume(&self, state: &mut SearchState, pause_at: Duration) {
        let schedule = &mut *self.schedule.lock();
        (schedule.is_paused, schedule.pause_at) = (false, pause_at);
        schedule.is_enumerating = !state.parts_left().is_empty();
        std::mem::swap(&mut schedule.state, state);
    }

    /// Gives the state back.
    pub(super) fn pause(&self, state: &mut SearchState) -> Result<(), Failure> {
        let schedule = &mut *self.schedule.lock();
        schedule.is_paused = true;
        std::mem::swap(&mut schedule.state, state);
        if schedule.is_stopped { Err(crashed()) } else { Ok(()) }
    }

    /// Waits until there is something for a worker that has no batch under way.
    pub(super) fn next_task(
        &self,
        search: &LocalSearch<'_>,
        worker: usize,
        sizer: &JobSizer,
        times: &mut TimeShares,
    ) -> Task {
        let mut schedule = self.lock(times);
        loop {
            if schedule.is_stopped {
                return Task::Return;
            }
            if schedule.registers.as_ref().is_some_and(|all| !all.contains_key(&worker)) {
                return Task::GiveRegisters;
            }
            if let Some((job, backlog)) = self.issue(search, &mut schedule, sizer, times) {
                return Task::Do(job, backlog);
            }
            if !schedule.is_paused && (schedule.state.is_idle() || schedule.state.is_halted()) {
                if worker == LEADER {
                    return Task::Return;
                }
                self.wake_ups[LEADER].notify_one();
            }
            let started = Instant::now();
            schedule.idle.push(worker);
            self.wake_ups[worker].wait(&mut schedule);
            schedule.idle.retain(|&other| other != worker);
            times.waiting += started.elapsed();
        }
    }

    /// The next job and its backlog, if there is one at once.
    pub(super) fn ready_job(
        &self,
        search: &LocalSearch<'_>,
        sizer: &JobSizer,
        times: &mut TimeShares,
    ) -> Option<(Job, u64)> {
        self.issue(search, &mut self.lock(times), sizer, times)
    }

    fn issue(
        &self,
        search: &LocalSearch<'_>,
        schedule: &mut Schedule,
        sizer: &JobSizer,
        times: &mut TimeShares,
    ) -> Option<(Job, u64)> {
        let (run, now) = (search.run, search.run.elapsed());
        let must_pause = schedule.state.needs_leader() || now >= schedule.pause_at || run.cutoff().is_some();
        if schedule.is_paused || schedule.is_stopped || must_pause || schedule.backlog() == 0 {
            return None;
        }
        let job = schedule.take(search, sizer.job_size(schedule.backlog()));
        let job = job.map_err(|failure| self.halt(search, schedule, failure)).ok()?;
        if schedule.backlog() > 0
            && let Some(worker) = schedule.idle.pop()
        {
            self.wake_ups[worker].notify_one();
        }
        times.serial += run.elapsed() - now;
        Some((job, schedule.state.states_left()))
    }

    /// Says whether the search goes on.
    pub(super) fn report(
        &self,
        search: &LocalSearch<'_>,
        report: BatchReport,
        times: &mut TimeShares,
    ) -> bool {
        let goes_on = !report.ends_search();
        let schedule = &mut *self.lock(times);
        if schedule.is_paused {
            return false;
        }
        let started = Instant::now();
        schedule.state.receive(search.run, search.stores, report);
        times.serial += started.elapsed();
        if schedule.state.is_halted() {
            search.commits.close();
            self.wake_ups[LEADER].notify_one();
        }
        goes_on && !schedule.state.is_halted()
    }

    pub(super) fn fail(&self, search: &LocalSearch<'_>, failure: Failure) {
        self.halt(search, &mut self.schedule.lock(), failure);
    }

    fn halt(&self, search: &LocalSearch<'_>, schedule: &mut Schedule, failure: Failure) {
        schedule.state.fail(failure);
        search.commits.close();
        self.wake_ups[LEADER].notify_one();
    }

    /// The registers of all workers, while the search is paused. `own` are the leader's.
    pub(super) fn collect_registers(
        &self,
        own: Registers,
        workers: usize,
    ) -> Result<Vec<Registers>, Failure> {
        let mut schedule = self.schedule.lock();
        schedule.registers = Some(BTreeMap::from([(LEADER, own)]));
        self.wake_all();
        self.wake_ups[LEADER].wait_while(&mut schedule, |schedule| {
            !schedule.is_stopped && schedule.registers.as_ref().is_some_and(|all| all.len() < workers)
        });
        let all = schedule.registers.take().filter(|_| !schedule.is_stopped).ok_or_else(crashed)?;
        Ok(all.into_values().collect())
    }

    pub(super) fn give_registers(&self, worker: usize, registers: Registers) {
        if let Some(all) = &mut self.schedule.lock().registers {
            all.insert(worker, registers);
        }
        self.wake_ups[LEADER].notify_one();
    }

    pub(super) fn stop(&self) {
        self.schedule.lock().is_stopped = true;
        self.wake_all();
    }

    fn wake_all(&self) {
        for wake_up in &self.wake_ups {
            wake_up.notify_one();
        }
    }

    fn lock(&self, times: &mut TimeShares) -> MutexGuard<'_, Schedule> {
        self.schedule.try_lock().unwrap_or_else(|| {
            let started = Instant::now();
            let schedule = self.schedule.lock();
            times.waiting += started.elapsed();
            schedule
        })
    }
}

impl Schedule {
    /// How many items could be handed out now.
    fn backlog(&self) -> u64 {
        let parts = self.state.parts_left();
        if self.is_enumerating { parts.end - parts.start } else { self.state.states_left() }
    }

    fn take(&mut self, search: &LocalSearch<'_>, wanted: u64) -> Result<Job, Failure> {
        let (count, work) = if self.is_enumerating {
            (wanted.min(self.backlog()), Work::Enumerate)
        } else {
            let is_by_levels = search.run.options.order == Order::ByLevels;
            let end_id = if is_by_levels { self.state.rest_of_level().1.end } else { u64::MAX };
            let entries = search.stores.take(wanted, end_id)?;
            let ids = entries.first().zip(entries.last()).map(|(first, last)| first.first_id..last.end_id());
            let ids = ids.filter(|ids| !is_by_levels || ids.start == self.state.states_taken());
            let ids = ids.ok_or_else(|| Failure::internal("the frontier has lost states"))?;
            (ids.end - ids.start, Work::Expand(entries))
        };
        Ok(Job { items: self.state.take_items(count), work, context: self.state.job_context(search.run) })
    }
}

/// Only a panic stops the workers before the leader does. Joining its thread will show it.
fn crashed() -> Failure {
    Failure::internal("a worker has crashed")
}
