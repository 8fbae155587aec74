//! The worker that also does what needs the search to stand still.

use std::time::Duration;

use tlacheck_eval::Registers;

use super::checkpoint;
use super::crew::Crew;
use super::ledger::{Halt, TEMPORAL_GROWTH};
use super::worker::Worker;
use crate::announce::Findings;
use crate::event::{Cutoff, Event, Failure, Summary, Verdict};
use crate::run::Run;
use crate::timer::{Duties, Timer};

/// However short the interval, the search gets this long between two checkpoints.
const SHORTEST_CHECKPOINT_INTERVAL: Duration = Duration::from_millis(1);

/// Up to this many states, finding the closest two fingerprints takes no time worth noticing.
const MAX_STATES_FOR_DISTANCE: u64 = 100_000;

/// A smaller graph is decided sooner than threads start.
const MIN_STATES_FOR_THREADS: u64 = 2000;

pub(super) struct Leader<'r> {
    run: &'r Run<'r>,
    crew: &'r Crew<'r>,
    worker: Worker<'r>,
    findings: Findings<'r>,
    duties: Duties,
    checkpoints: Timer,
    /// The registers of workers that the run had before a recovery and no longer has.
    retired: &'r [Registers],
}

impl<'r> Leader<'r> {
    pub(super) fn new(run: &'r Run<'r>, crew: &'r Crew<'r>, recovered: &'r [Registers]) -> Leader<'r> {
        let interval = run.options.checkpoint_interval.filter(|interval| !interval.is_zero());
        Leader {
            run,
            crew,
            worker: Worker::new(run, crew, recovered.first()),
            findings: Findings::new(run),
            duties: Duties::new(run),
            checkpoints: Timer::every(interval.map(|interval| interval.max(SHORTEST_CHECKPOINT_INTERVAL))),
            retired: recovered.get(run.workers..).unwrap_or_default(),
        }
    }

    pub(super) fn explore(&mut self) -> Verdict {
        match self.search().map_or_else(Halt::verdict, |()| Verdict::Passed) {
            Verdict::Passed | Verdict::Incomplete(_) if self.findings.counterexample().is_some() => {
                Verdict::Found
            }
            verdict => verdict,
        }
    }

    fn search(&mut self) -> Result<(), Halt> {
        let (run, crew) = (self.run, self.crew);
        if run.options.recover.is_some() {
            let findings = crew.ledger().journal.recall(run);
            findings.into_iter().for_each(|finding| self.findings.report(finding));
            self.checkpoints.restart(run);
        }
        if let Some(plan) = run.plan.as_ref().filter(|_| crew.ledger().graph.is_some()) {
            run.send(Event::TemporalBranches(plan.branches()));
            if run.program.is_reduced() {
                run.warn(
                    "SYMMETRY and VIEW merge states, which can hide a violation of a temporal property.",
                );
            }
        }
        if crew.ledger().taken == 0 {
            self.find_initial_states()?;
        }
        while !crew.ledger().queue.is_empty() {
            if crew.ledger().is_temporal_check_due() {
                self.check_temporal(false)?;
            }
            self.round(true)?;
        }
        let taken = crew.ledger().taken;
        if taken != crew.ledger().log.len() {
            return Err(Failure::System("internal error: the queue has lost states".to_owned()).into());
        }
        // The others give back their memory meanwhile.
        crew.dismiss();
        self.check_temporal(true)
    }

    fn find_initial_states(&mut self) -> Result<(), Halt> {
        let (run, crew) = (self.run, self.crew);
        run.send(Event::ComputingInitialStates);
        while crew.ledger().parts_taken < run.program.initial_parts() {
            self.round(false)?;
        }
        let initial = crew.ledger().tally.initial;
        run.announce_initial_states(initial);
        Ok(())
    }

    /// Works with the others until something needs attention, and attends to it.
    fn round(&mut self, is_expanding: bool) -> Result<(), Halt> {
        let (run, crew) = (self.run, self.crew);
        crew.resume(is_expanding, self.duties.due().min(self.checkpoints.due));
        self.worker.work(true);
        crew.ledger().report(&mut self.findings)?;
        if let Some(halt) = crew.ledger().halt.clone() {
            return Err(halt);
        }
        let is_cancelled = run.is_cancelled();
        if self.checkpoints.is_due(run) || (is_cancelled && run.options.checkpoint_on_cancel) {
            self.write_checkpoint()?;
            self.checkpoints.restart(run);
        }
        if is_cancelled || crew.is_dismissed() {
            return Err(Halt::Cut(Cutoff::Cancelled));
        }
        run.cutoff().map_or(Ok(()), |cutoff| Err(Halt::Cut(cutoff)))?;
        self.duties.review(run, &mut self.worker.machine, &crew.ledger().tally).map_err(Halt::Cut)
    }

    fn write_checkpoint(&mut self) -> Result<(), Failure> {
        // A worker that has panicked has dismissed the crew, and may have left a job unfinished.
        let Some(others) = self.crew.call_roll() else { return Ok(()) };
        let ledger = &mut *self.crew.ledger();
        if ledger.parts_taken == 0 {
            return Ok(());
        }
        let registers = match self.run.program.is_order_sensitive() {
            true => self.all_registers(others),
            false => Vec::new(),
        };
        checkpoint::write(self.run, ledger, &registers)
    }

    fn all_registers(&self, others: Vec<Registers>) -> Vec<Registers> {
        [vec![self.worker.machine.registers()], others, self.retired.to_vec()].concat()
    }

    fn check_temporal(&mut self, complete: bool) -> Result<(), Halt> {
        let (run, ledger) = (self.run, &mut *self.crew.ledger());
        let Some((plan, graph)) = run.plan.as_ref().zip(ledger.graph.as_mut()) else { return Ok(()) };
        let (started, states, initial) = (run.elapsed(), graph.states(), ledger.tally.initial.distinct);
        ledger.next_temporal_check = states.saturating_mul(TEMPORAL_GROWTH);
        run.send(Event::CheckingTemporal { complete, branches: plan.branches(), states });
        graph.threads = if states < MIN_STATES_FOR_THREADS { 1 } else { run.workers };
        let violation = graph.check(initial).map_err(Failure::from)?;
        if let Some(violation) = &violation {
            let ids = violation.lasso.positions.iter().map(|position| position.state);
            let path: Result<Vec<u64>, _> = ids.map(|id| ledger.log.get(id).map(|link| link.0)).collect();
            match super::lasso::real_lasso(
                run,
                self.findings.replay(),
                &violation.lasso,
                &path.map_err(Failure::from)?,
            ) {
                Ok(finding) => self.findings.report(finding),
                // A larger graph may have a lasso that is real.
                Err(_) if !complete => {}
                Err(failure) => return Err(failure.into()),
            }
        } else if complete && !graph.is_complete().map_err(Failure::from)? {
            return Err(
                Failure::System("internal error: the graph of states is incomplete".to_owned()).into()
            );
        } else if complete && initial > 0 && !graph.has_fair_behavior(initial).map_err(Failure::from)? {
            run.warn(
                "No behavior satisfies the fairness conditions, so every temporal property holds vacuously. \
                 A constraint may cut off all the behaviors that do.",
            );
        }
        run.send(Event::CheckedTemporal { elapsed: run.elapsed() - started });
        if violation.is_some() && self.findings.counterexample().is_some() {
            Err(Halt::Found)
        } else {
            Ok(())
        }
    }

    /// `registers` are those of the other workers.
    pub(super) fn conclude(mut self, verdict: Verdict, registers: Vec<Registers>) -> Summary {
        self.worker.machine.host.all_registers = self.all_registers(registers);
        let (run, ledger, machine) = (self.run, self.crew.ledger(), &mut self.worker.machine);
        machine.host.statistics = ledger.statistics();
        let verdict = run.final_verdict(verdict, machine, &ledger.tally, self.findings.counterexample());
        if verdict == Verdict::Passed {
            ledger.storage.discard();
        }
        let verdict = ledger.journal.conclude(run, verdict);
        run.discard(self.worker.machine);
        let is_small = verdict == Verdict::Passed && ledger.log.len() <= MAX_STATES_FOR_DISTANCE;
        Summary {
            closest_fingerprints: is_small.then(|| self.crew.seen.closest_distance()).flatten(),
            resumable: ledger.storage.resumable(),
            ..run.summary(verdict, &ledger.tally, &ledger.levels)
        }
    }
}
