//! One thread's way through a job.

use std::ops::Range;
use std::time::Instant;

use tlacheck_eval::{Machine, Registers, Successors};

use super::crew::{Crew, Job};
use super::ledger::{Entry, Work};
use super::pace::Pace;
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
    crew: &'r Crew<'r>,
    batch: Batch<'r>,
    pace: Pace,
    candidates: Vec<u32>,
}

impl<'r> Worker<'r> {
    /// `recovered` is what its registers held at the checkpoint.
    pub(super) fn new(run: &'r Run<'r>, crew: &'r Crew<'r>, recovered: Option<&Registers>) -> Worker<'r> {
        let mut machine = run.machine();
        if let Some(recovered) = recovered {
            machine.set_registers(&[&run.registers[..], recovered].concat());
        }
        Worker {
            machine,
            hands: Hands { crew, batch: Batch::new(run), pace: Pace::new(run), candidates: Vec::new() },
            history: run.program.reads_history().then(|| Replay::new(run)),
        }
    }

    /// Works until the crew is dismissed.
    pub(super) fn help(mut self, number: usize) -> Registers {
        let _dismissal = self.hands.crew.dismiss_on_drop();
        loop {
            self.work(false);
            let registers = self.machine.registers();
            if !self.hands.crew.answer_roll_call(number, &registers) {
                return registers;
            }
        }
    }

    /// Works as long as there are jobs.
    pub(super) fn work(&mut self, is_leader: bool) {
        while let Some(job) = self.hands.crew.next_job(&self.hands.pace, is_leader) {
            let started = Instant::now();
            self.machine.trim();
            self.machine.host.statistics = job.statistics;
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
            self.hands.pace.note(size, started.elapsed());
        }
    }

    fn enumerate(&mut self, job: &Job, parts: Range<u64>) {
        let (hands, mut states) = (&mut self.hands, Successors::default());
        let limit = hands.pace.successors;
        hands.batch.begin_initial();
        let outcome = self.machine.initial_states(parts, limit, &mut states, &mut |machine, states| {
            std::mem::swap(&mut hands.batch.successors, states);
            hands.settle(machine, job, 1, false)
        });
        hands.batch.successors = states;
        if let Err(error) = outcome {
            hands.batch.fail(error);
        }
        hands.settle(&mut self.machine, job, 1, true);
    }

    fn expand(&mut self, job: &Job, level: u64) {
        loop {
            let limit = if self.recall_history() { 0 } else { self.hands.pace.successors };
            self.hands.batch.expand(&mut self.machine, limit);
            // Rather than wait for its turn, it gathers more.
            while !self.hands.crew.is_turn_of(job.number)
                && self.hands.batch.next_parent().is_some()
                && self.hands.batch.successors.len() < 8 * limit
            {
                self.hands.batch.expand(&mut self.machine, self.hands.batch.successors.len() + limit / 8);
            }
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

impl Hands<'_> {
    /// Finds the new ones among the batch's successors, checks them, and publishes the result.
    /// Says whether the search goes on.
    fn settle(&mut self, machine: &mut Machine, job: &Job, level: u64, is_last: bool) -> bool {
        let Hands { crew, batch, pace, candidates } = self;
        let ticket = crew.seen.filter(&batch.successors.fingerprints, candidates);
        batch.screen(machine, candidates);
        if !crew.await_turn(job.number) {
            return false;
        }
        if let Err(error) = crew.seen.commit(ticket, &batch.successors.fingerprints, candidates) {
            crew.fail(error.into());
            return false;
        }
        if is_last {
            crew.pass_turn(job.number + 1);
        }
        let harvest = batch.examine(machine, candidates);
        let goes_on =
            harvest.discoveries.iter().all(|discovery| !discovery.is_final) && !harvest.exit_requested;
        let count = harvest.links.len();
        let segments = batch.segments(machine, count, pace.job_size(job.backlog + count as u64) as usize);
        crew.publish(job.number, Entry { harvest, segments, level }, is_last);
        goes_on
    }
}
