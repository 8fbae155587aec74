//! One thread's way through a job.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Instant;

use tlacheck_eval::{Machine, Registers, Successors};

use super::crew::{Crew, Job};
use super::ledger::{Entry, Work};
use super::pace::Pace;
use super::turns::{Answer, Claim, Turn, Turns};
use crate::batch::Batch;
use crate::replay::Replay;
use crate::run::Run;

pub(super) struct Worker<'r> {
    pub(super) machine: Machine,
    hands: Hands<'r>,
    /// For specs that evaluate `Trace`.
    history: Option<Replay<'r>>,
}

/// All of a worker but its machine, which is lent out while it enumerates initial states.
struct Hands<'r> {
    run: &'r Run<'r>,
    crew: &'r Crew<'r>,
    pace: Pace,
    batch: Box<Batch<'r>>,
    turn: Turn,
    /// The batches that wait to hear which of their successors are new, oldest first.
    parked: VecDeque<Parked<'r>>,
    #[expect(clippy::vec_box, reason = "a batch is large, and moves several times in each job")]
    spare_batches: Vec<Box<Batch<'r>>>,
    spare_indexes: Vec<u32>,
    /// How many successors the current job has had.
    generated: usize,
}

struct Parked<'r> {
    batch: Box<Batch<'r>>,
    turn: Turn,
    /// The level of the successors.
    level: u64,
    backlog: u64,
}

impl<'r> Worker<'r> {
    /// `recovered` is what its registers held at the checkpoint.
    pub(super) fn new(run: &'r Run<'r>, crew: &'r Crew<'r>, recovered: Option<&Registers>) -> Worker<'r> {
        let mut machine = run.machine();
        if let Some(recovered) = recovered {
            machine.set_registers(&[&run.registers[..], recovered].concat());
        }
        let pace = Pace::new(run);
        let hands = Hands {
            run,
            crew,
            batch: roomy_batch(run, &pace),
            pace,
            turn: Turn::default(),
            parked: VecDeque::new(),
            spare_batches: Vec::new(),
            spare_indexes: Vec::new(),
            generated: 0,
        };
        Worker { machine, hands, history: run.program.reads_history().then(|| Replay::new(run)) }
    }

    /// Works until the crew is dismissed.
    pub(super) fn help(mut self, number: usize) -> Registers {
        let _dismissal = self.hands.crew.dismiss_on_drop();
        self.machine.prepare_blocks();
        loop {
            self.work(false);
            let registers = self.machine.registers();
            if !self.hands.crew.answer_roll_call(number, &registers) {
                self.hands.run.discard(self.machine);
                return registers;
            }
        }
    }

    /// Works as long as there are jobs.
    pub(super) fn work(&mut self, is_leader: bool) {
        while let Some(job) = self.next_job(is_leader) {
            let started = Instant::now();
            self.machine.host.statistics = job.statistics;
            self.hands.turn = Turn { job: job.number, batch: 0 };
            self.hands.batch.records_graph = job.records_graph;
            self.hands.batch.trusts_parents = job.trusts_parents;
            let size = match &job.work {
                Work::Initial(parts) => {
                    self.enumerate(&job, parts.clone());
                    parts.end - parts.start
                }
                Work::Expand { segments, first_id, level } => {
                    self.hands.batch.begin(&mut self.machine, segments, *first_id, *level);
                    self.expand(&job, level + 1);
                    segments.iter().map(|segment| u64::from(segment.states)).sum()
                }
            };
            self.hands.pace.note(size, std::mem::take(&mut self.hands.generated), started.elapsed());
        }
    }

    /// It finishes its parked batches before it waits for a job, or drops the values that they hold.
    fn next_job(&mut self, is_leader: bool) -> Option<Job> {
        let hands = &mut self.hands;
        while let Some(fewer) = hands.parked.len().checked_sub(1) {
            if !self.machine.is_full()
                && let Some(job) = hands.crew.ready_job(&hands.pace)
            {
                return Some(job);
            }
            hands.finish_parked(&mut self.machine, fewer);
        }
        let job = hands.crew.next_job(&hands.pace, is_leader)?;
        self.machine.trim();
        Some(job)
    }

    fn enumerate(&mut self, job: &Job, parts: Range<u64>) {
        let (hands, mut states) = (&mut self.hands, Successors::default());
        let limit = hands.pace.successors;
        hands.batch.begin_initial();
        std::mem::swap(&mut hands.batch.successors, &mut states);
        let mut goes_on = true;
        let outcome = self.machine.initial_states(parts, limit, &mut states, &mut |machine, states| {
            std::mem::swap(&mut hands.batch.successors, states);
            goes_on = hands.settle(machine, job, 1, false);
            std::mem::swap(&mut hands.batch.successors, states);
            goes_on
        });
        hands.batch.successors = states;
        if let Err(error) = outcome {
            hands.batch.fail(error);
        }
        if goes_on {
            hands.settle(&mut self.machine, job, 1, true);
        }
    }

    fn expand(&mut self, job: &Job, level: u64) {
        loop {
            let limit = if self.recall_history() { 0 } else { self.hands.pace.successors };
            self.hands.batch.expand(&mut self.machine, limit);
            let is_last = self.hands.batch.next_parent().is_none();
            if !self.hands.settle(&mut self.machine, job, level, is_last) || is_last {
                return;
            }
        }
    }

    /// Gives the machine the behavior up to the next parent, if the spec asks for that.
    fn recall_history(&mut self) -> bool {
        let Some((replay, id)) = self.history.as_mut().zip(self.hands.batch.next_parent()) else {
            return false;
        };
        let path = self.hands.crew.ledger().path(id);
        let path = path.map_err(|failure| self.hands.crew.fail(failure)).unwrap_or_default();
        self.machine.host.history =
            replay.behavior(&path).into_iter().flatten().map(|visit| visit.variables).collect();
        true
    }
}

impl<'r> Hands<'r> {
    /// Asks which of the batch's successors are new, and parks it. The next batch takes over the
    /// rest of the job. Says whether the search goes on.
    fn settle(&mut self, machine: &mut Machine, job: &Job, level: u64, is_last: bool) -> bool {
        let (crew, turn, mut indexes) = (self.crew, self.turn, std::mem::take(&mut self.spare_indexes));
        let spare = self.spare_batches.pop().unwrap_or_else(|| roomy_batch(self.run, &self.pace));
        let mut batch = std::mem::replace(&mut self.batch, spare);
        if !is_last {
            self.batch.resume(&batch);
        }
        (self.turn, self.generated) = (turn.next(is_last), self.generated + batch.successors.len());
        let ticket = crew.seen.filter(&batch.successors.fingerprints, &mut indexes);
        batch.screen(machine, &mut indexes);
        let claim = Claim::new(ticket, &batch.successors.fingerprints, indexes, is_last);
        if let Err(error) = crew.turns.submit(&crew.seen, turn, claim) {
            crew.fail(error.into());
        }
        self.parked.push_back(Parked { batch, turn, level, backlog: job.backlog });
        let goes_on = self.finish_parked(machine, self.pace.parked);
        // The room of the batch that was finished last is in the processor's cache.
        if let Some(latest) = self.spare_batches.last_mut() {
            std::mem::swap(&mut self.batch.successors, &mut latest.successors);
        }
        goes_on
    }

    /// Finishes the parked batches that have their answers, and waits while there are more than
    /// `most`. Says whether the search goes on.
    fn finish_parked(&mut self, machine: &mut Machine, most: usize) -> bool {
        while let Some(oldest) = self.parked.pop_front() {
            let ask = if self.parked.len() < most { Turns::answer } else { Turns::await_answer };
            let goes_on = match ask(&self.crew.turns, oldest.turn) {
                Answer::Committed(claim) => self.finish(machine, oldest, claim),
                Answer::Never => false,
                Answer::NotYet => {
                    self.parked.push_front(oldest);
                    break;
                }
            };
            if !goes_on {
                self.parked.clear();
                return false;
            }
        }
        true
    }

    /// Checks the new states of a batch, and publishes the result. Says whether the search goes on.
    fn finish(&mut self, machine: &mut Machine, parked: Parked<'r>, claim: Claim) -> bool {
        let Parked { mut batch, turn, level, backlog } = parked;
        let (is_last, new) = (claim.is_last, claim.into_new());
        let harvest = batch.examine(machine, &new);
        let goes_on =
            harvest.discoveries.iter().all(|discovery| !discovery.is_final) && !harvest.exit_requested;
        let count = harvest.links.len();
        let segments = batch.segments(machine, count, self.pace.job_size(backlog + count as u64) as usize);
        self.crew.publish(turn.job, Entry { harvest, segments, level }, is_last);
        self.spare_indexes = new;
        self.spare_batches.push(batch);
        goes_on
    }
}

/// Growing would touch twice the memory, and each new page costs a fault.
fn roomy_batch<'r>(run: &'r Run<'r>, pace: &Pace) -> Box<Batch<'r>> {
    let mut batch = Box::new(Batch::new(run));
    batch.successors.reserve(pace.successors + pace.successors / 4, run.program.variables.len());
    batch
}
