//! How the workers share the ledger and the seen set.

use std::collections::BTreeMap;
use std::time::Duration;

use parking_lot::{Condvar, MappedMutexGuard, Mutex, MutexGuard};
use tlacheck_eval::{Registers, Statistics};

use super::ledger::{Entry, Halt, Ledger, Work};
use super::pace::Pace;
use super::turns::Turns;
use crate::event::{Event, Failure};
use crate::run::Run;
use crate::store::SeenSet;
use crate::timer::PROGRESS_INTERVAL;

pub(super) struct Job {
    pub(super) number: u64,
    pub(super) work: Work,
    pub(super) statistics: Statistics,
    /// How many states wait in the queue behind it.
    pub(super) backlog: u64,
    pub(super) records_graph: bool,
    pub(super) trusts_parents: bool,
}

struct Desk {
    ledger: Ledger,
    /// The jobs that have been handed out, and those that are in the ledger whole.
    issued: u64,
    entered: u64,
    /// Entries that wait for earlier jobs, and whether their job is finished.
    waiting: BTreeMap<u64, (Vec<Entry>, bool)>,
    /// The initial states are in the ledger, so the queue may be handed out.
    is_expanding: bool,
    /// No job is handed out from this time on until the leader has done its duties.
    pause_at: Duration,
    next_progress: Duration,
    is_paused: bool,
    is_dismissed: bool,
    /// While the leader asks for them, the registers of the others, by their numbers.
    roll_call: Option<BTreeMap<usize, Registers>>,
}

pub(super) struct Crew<'r> {
    run: &'r Run<'r>,
    pub(super) seen: SeenSet,
    desk: Mutex<Desk>,
    desk_changed: Condvar,
    pub(super) turns: Turns,
}

/// Lets the other threads go, also if this one panics.
pub(super) struct Dismissal<'c>(&'c Crew<'c>);

impl Drop for Dismissal<'_> {
    fn drop(&mut self) {
        self.0.dismiss();
    }
}

impl<'r> Crew<'r> {
    /// It starts paused.
    pub(super) fn new(run: &'r Run<'r>, mut seen: SeenSet, ledger: Ledger) -> Crew<'r> {
        seen.threads = run.workers;
        let desk = Desk {
            ledger,
            issued: 0,
            entered: 0,
            waiting: BTreeMap::new(),
            is_expanding: false,
            pause_at: Duration::MAX,
            next_progress: PROGRESS_INTERVAL,
            is_paused: true,
            is_dismissed: false,
            roll_call: None,
        };
        Crew { run, seen, desk: Mutex::new(desk), desk_changed: Condvar::new(), turns: Turns::default() }
    }

    pub(super) fn ledger(&self) -> MappedMutexGuard<'_, Ledger> {
        MutexGuard::map(self.desk.lock(), |desk| &mut desk.ledger)
    }

    /// Hands out jobs again, until the run has lasted `pause_at`.
    pub(super) fn resume(&self, is_expanding: bool, pause_at: Duration) {
        let mut desk = self.desk.lock();
        (desk.is_paused, desk.is_expanding, desk.pause_at) = (false, is_expanding, pause_at);
    }

    /// The next job. The leader gets none once all is entered and something needs its attention;
    /// the crew is then paused. The others get none once they are dismissed, or for a roll call.
    pub(super) fn next_job(&self, pace: &Pace, is_leader: bool) -> Option<Job> {
        let mut desk = self.desk.lock();
        while !desk.is_dismissed && desk.roll_call.is_none() {
            if let Some(job) = self.issue(&mut desk, pace) {
                return Some(job);
            }
            if !desk.is_paused && (desk.issued == desk.entered || desk.ledger.halt.is_some()) {
                if is_leader {
                    desk.is_paused = true;
                    return None;
                }
                self.desk_changed.notify_all();
            }
            self.desk_changed.wait(&mut desk);
        }
        None
    }

    /// The next job, if there is one at once.
    pub(super) fn ready_job(&self, pace: &Pace) -> Option<Job> {
        self.issue(&mut self.desk.lock(), pace)
    }

    fn has_work(&self, desk: &Desk) -> bool {
        let ledger = &desk.ledger;
        if desk.is_expanding {
            !ledger.queue.is_empty()
        } else {
            ledger.parts_taken < self.run.program.initial_parts()
        }
    }

    fn issue(&self, desk: &mut Desk, pace: &Pace) -> Option<Job> {
        let (run, ledger) = (self.run, &desk.ledger);
        let now = run.elapsed();
        let needs_leader =
            ledger.halt.is_some() || !ledger.discoveries.is_empty() || ledger.is_temporal_check_due();
        if desk.is_paused
            || desk.is_dismissed
            || needs_leader
            || now >= desk.pause_at
            || run.cutoff().is_some()
            || !self.has_work(desk)
        {
            return None;
        }
        let ledger = &mut desk.ledger;
        if now >= desk.next_progress {
            desk.next_progress = now + PROGRESS_INTERVAL;
            run.send(Event::Progress(ledger.progress(run)));
        }
        let work = if desk.is_expanding {
            ledger
                .take(pace.job_size(ledger.queue.states()))
                .map_err(|failure| self.halt(ledger, failure))
                .ok()??
        } else {
            let (first, parts) = (ledger.parts_taken, run.program.initial_parts());
            ledger.parts_taken += pace.job_size(parts - first).min(parts - first);
            Work::Initial(first..ledger.parts_taken)
        };
        desk.issued += 1;
        if self.has_work(desk) {
            self.desk_changed.notify_one();
        }
        let ledger = &desk.ledger;
        Some(Job {
            number: desk.issued - 1,
            work,
            statistics: ledger.statistics(),
            backlog: ledger.queue.states(),
            records_graph: ledger.records_graph(run),
            trusts_parents: ledger.trusts_parents,
        })
    }

    /// Puts an entry into the ledger once all earlier jobs are there.
    pub(super) fn publish(&self, job: u64, entry: Entry, is_last: bool) {
        let desk = &mut *self.desk.lock();
        let waiting = desk.waiting.entry(job).or_default();
        waiting.0.push(entry);
        waiting.1 = is_last;
        while let Some((entries, is_finished)) = desk.waiting.remove(&desk.entered) {
            for entry in entries {
                if desk.ledger.halt.is_none()
                    && let Err(failure) = desk.ledger.enter(self.run, entry)
                {
                    self.halt(&mut desk.ledger, failure);
                }
            }
            desk.entered += u64::from(is_finished);
        }
        if desk.ledger.halt.is_some() {
            self.turns.close();
        }
    }

    /// Collects the registers of the other workers while the crew is paused, unless it is dismissed.
    pub(super) fn call_roll(&self) -> Option<Vec<Registers>> {
        let mut desk = self.desk.lock();
        desk.roll_call = Some(BTreeMap::new());
        self.desk_changed.notify_all();
        self.desk_changed.wait_while(&mut desk, |desk| {
            !desk.is_dismissed && desk.roll_call.as_ref().is_some_and(|all| all.len() + 1 < self.run.workers)
        });
        self.desk_changed.notify_all();
        desk.roll_call.take().filter(|_| !desk.is_dismissed).map(|all| all.into_values().collect())
    }

    /// Hands in a worker's registers if the leader asks for them. Says whether the search goes on.
    pub(super) fn answer_roll_call(&self, worker: usize, registers: &Registers) -> bool {
        let mut desk = self.desk.lock();
        if let Some(all) = &mut desk.roll_call {
            all.insert(worker, registers.clone());
            self.desk_changed.notify_all();
        }
        self.desk_changed.wait_while(&mut desk, |desk| {
            !desk.is_dismissed && desk.roll_call.as_ref().is_some_and(|all| all.contains_key(&worker))
        });
        !desk.is_dismissed
    }

    pub(super) fn fail(&self, failure: Failure) {
        self.halt(&mut self.ledger(), failure);
    }

    fn halt(&self, ledger: &mut Ledger, failure: Failure) {
        ledger.halt.get_or_insert(Halt::Failed(failure));
        self.turns.close();
    }

    pub(super) fn dismiss(&self) {
        self.desk.lock().is_dismissed = true;
        self.desk_changed.notify_all();
        self.turns.close();
    }

    pub(super) fn is_dismissed(&self) -> bool {
        self.desk.lock().is_dismissed
    }

    pub(super) fn dismiss_on_drop(&'r self) -> Dismissal<'r> {
        Dismissal(self)
    }
}
