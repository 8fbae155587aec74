//! Handing out behaviors, and reading the reports in their order.

use std::collections::VecDeque;
use std::sync::atomic::Ordering;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use tlacheck_eval::{Machine, Registers, Statistics};
use tlacheck_syntax::Diagnostic;

use super::report::{BehaviorRange, Lengths, Pairs, WalkReport, Witness};
use super::{SimulationState, export, shorten};
use crate::event::{Cutoff, Event, Failure, Finding, Progress, SimulationSummary, Summary, Trace, Verdict};
use crate::tally::Tally;
use crate::timer::{PROGRESS_INTERVAL, PeriodicTasks};

/// A job should take about this long.
const JOB_TIME: Duration = Duration::from_millis(5);
/// Cohorts need longer jobs, which take a quarter of the time so far and this long at most.
const COHORT_TIME: Duration = Duration::from_millis(500);
const MAX_BEHAVIORS_IN_JOB: u64 = 1 << 16;

/// How far the workers may get ahead of the job that the leader waits for.
const JOBS_PER_WORKER: usize = 4;

pub(super) struct SimulationLeader<'r> {
    shared: &'r SimulationState<'r>,
    /// For the predicates that are about the run, and not about a state.
    machine: Machine,
    periodic_tasks: PeriodicTasks,
    tally: Tally,
    lengths: Lengths,
    pairs: Pairs,
    /// The time that the workers have spent on the behaviors so far.
    took: Duration,
    wants_cohorts: bool,
    has_overflowed: bool,
    /// The trace of the last finding.
    counterexample: Option<Trace>,
}

impl<'r> SimulationLeader<'r> {
    pub(super) fn new(shared: &'r SimulationState<'r>) -> SimulationLeader<'r> {
        SimulationLeader {
            shared,
            machine: shared.machine(0),
            periodic_tasks: PeriodicTasks::new(shared.run),
            tally: Tally::new(&shared.run.program),
            lengths: Lengths::default(),
            pairs: Pairs::default(),
            took: Duration::ZERO,
            wants_cohorts: false,
            has_overflowed: false,
            counterexample: None,
        }
    }

    /// Returns why the simulation has ended. `initial` is the report on the initial states.
    pub(super) fn lead(
        &mut self,
        initial: WalkReport,
        jobs: &Sender<BehaviorRange>,
        workers: usize,
    ) -> Verdict {
        let has_failed = !initial.witnesses.is_empty();
        match self.enter(initial) {
            Err(verdict) => verdict,
            Ok(()) if has_failed => Verdict::Found,
            Ok(()) if self.shared.starts.is_empty() => Verdict::Failed(Failure::Model(Diagnostic::error(
                "There is no initial state within the constraints, so there is nothing to simulate.",
            ))),
            Ok(()) => self.direct(jobs, workers).err().unwrap_or(Verdict::Incomplete(Cutoff::Simulated)),
        }
    }

    fn direct(&mut self, jobs: &Sender<BehaviorRange>, workers: usize) -> Result<(), Verdict> {
        let (mut next, end) = (0, self.shared.how.behaviors.unwrap_or(u64::MAX));
        let mut open: VecDeque<Receiver<WalkReport>> = VecDeque::new();
        loop {
            while next < end && open.len() < JOBS_PER_WORKER * workers {
                let (job, receiver) = BehaviorRange::new(next..end.min(next.saturating_add(self.job_size())));
                next = job.behaviors.end;
                // It fails only if all workers have panicked, which joining them will show.
                jobs.send(job).map_err(|_| Verdict::Incomplete(Cutoff::Cancelled))?;
                open.push_back(receiver);
            }
            let Some(first) = open.front() else { return Ok(()) };
            let received = first.recv_timeout(PROGRESS_INTERVAL);
            // The jobs of a host that has failed end early. Joining its thread gives the cause.
            if self.shared.has_lost_workers.load(Ordering::SeqCst) {
                return Err(Verdict::Incomplete(Cutoff::Cancelled));
            }
            match received {
                Ok(report) => self.enter(report)?,
                Err(RecvTimeoutError::Disconnected) => drop(open.pop_front()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            let progress = self.progress();
            self.machine.host.statistics = self.statistics();
            self.periodic_tasks
                .attend(self.shared.run, &mut self.machine, &self.tally, progress)
                .map_err(Verdict::Incomplete)?;
        }
    }

    fn job_size(&self) -> u64 {
        let longest = if self.wants_cohorts { COHORT_TIME } else { JOB_TIME };
        let time = (self.shared.run.elapsed() / 4).clamp(JOB_TIME, longest);
        let in_time = time.as_nanos() * u128::from(self.lengths.count) / self.took.as_nanos().max(1);
        in_time.clamp(1, MAX_BEHAVIORS_IN_JOB.into()) as u64
    }

    fn enter(&mut self, report: WalkReport) -> Result<(), Verdict> {
        let SimulationState { run, how, .. } = self.shared;
        report.printed.into_iter().for_each(|line| run.send(Event::Printed(line)));
        self.tally.add(&report.tally);
        self.lengths.add(report.lengths);
        (self.took, self.wants_cohorts) = (self.took + report.took, report.wants_cohorts);
        report.pairs.into_iter().for_each(|(pair, count)| *self.pairs.entry(pair).or_default() += count);
        if report.overflowed && !std::mem::replace(&mut self.has_overflowed, true) {
            run.warn("A behavior has outgrown the memory budget, so it ends there and the next one starts.");
        }
        for (prefix, (number, behavior)) in how.file.iter().cycle().zip(&report.behaviors) {
            export::write_behavior(run, prefix, *number, behavior).map_err(Verdict::Failed)?;
        }
        for witness in report.witnesses {
            let is_last = witness.is_fatal() || !run.options.continue_after_violation;
            if is_last {
                self.shared.end_at(0);
            }
            self.report(witness);
            if is_last {
                return Err(Verdict::Found);
            }
        }
        match report.failure {
            Some(message) => Err(Verdict::Failed(Failure::System(message))),
            None if report.exit_requested => Err(Verdict::Incomplete(Cutoff::SpecRequest)),
            None => Ok(()),
        }
    }

    fn report(&mut self, witness: Witness) {
        let Witness { problem, behavior, ending } =
            shorten::shorten(self.shared, &witness).unwrap_or(witness);
        let trace = self.shared.run.trace(&behavior, ending);
        self.counterexample = Some(trace.clone());
        self.shared.run.send(Event::Found(Box::new(Finding::new(problem, trace))));
    }

    fn progress(&self) -> Progress {
        Progress {
            generated: self.tally.total.generated,
            depth: self.lengths.longest,
            behaviors: self.lengths.count,
            elapsed: self.shared.run.elapsed(),
            ..Progress::default()
        }
    }

    fn statistics(&self) -> Statistics {
        let (generated, behaviors) = (self.tally.total.generated, self.lengths.count);
        Statistics { generated, behaviors, diameter: behaviors, ..Statistics::default() }
    }

    /// `registers` are those of the workers.
    pub(super) fn conclude(mut self, verdict: Verdict, registers: Vec<Registers>) -> Summary {
        let SimulationState { run, how, .. } = self.shared;
        let (mean_length, length_variance) = (self.lengths.mean(), self.lengths.variance());
        self.machine.set_registers(&registers[0]);
        self.machine.host.all_registers = registers;
        self.machine.host.statistics = self.statistics();
        if let Some(simulated) = &mut self.machine.host.simulated {
            simulated.mean_length = mean_length.round() as u64;
            simulated.length_variance = length_variance.round() as u64;
        }
        let verdict =
            run.final_verdict(verdict, &mut self.machine, &self.tally, self.counterexample.as_ref());
        let pairs = how.action_pairs.map(|detail| export::action_pairs(&run.program, detail, &self.pairs));
        let (actions, pairs) = pairs.unwrap_or_default();
        Summary {
            progress: self.progress(),
            coverage: self.tally.coverage(&run.program),
            simulation: Some(SimulationSummary { mean_length, length_variance, actions, pairs }),
            ..Summary::of(verdict)
        }
    }
}
