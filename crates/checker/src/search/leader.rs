//! The worker that also does what needs the search to stand still.

use std::time::Duration;

use tlacheck_eval::{Check, Registers};

use super::crew::Crew;
use super::ledger::{Halt, TEMPORAL_GROWTH};
use super::worker::Worker;
use crate::event::{Cutoff, Event, Failure, Finding, Summary, Trace, Verdict};
use crate::replay::Replay;
use crate::run::Run;

/// How often `_PERIODIC` is evaluated.
const PERIODIC_INTERVAL: Duration = Duration::from_secs(60);

/// Up to this many states, finding the closest two fingerprints takes no time worth noticing.
const MAX_STATES_FOR_DISTANCE: u64 = 100_000;

pub(super) struct Leader<'r> {
    run: &'r Run<'r>,
    crew: &'r Crew<'r>,
    worker: Worker<'r>,
    replay: Option<Replay<'r>>,
    /// The trace of the last finding.
    counterexample: Option<Trace>,
    coverage: Timer,
    periodic: Timer,
}

/// Something that is done at intervals of the run's time, or never.
struct Timer {
    interval: Duration,
    due: Duration,
}

impl Timer {
    fn every(interval: Option<Duration>) -> Timer {
        let interval = interval.filter(|interval| !interval.is_zero()).unwrap_or(Duration::MAX);
        Timer { interval, due: interval }
    }

    /// Does `duty` if it is due. The next interval starts when that has ended.
    fn when_due<T>(&mut self, run: &Run<'_>, duty: impl FnOnce() -> T) -> Option<T> {
        let result = (run.elapsed() >= self.due).then(duty)?;
        self.due = run.elapsed().saturating_add(self.interval);
        Some(result)
    }
}

impl<'r> Leader<'r> {
    pub(super) fn new(run: &'r Run<'r>, crew: &'r Crew<'r>) -> Leader<'r> {
        Leader {
            run,
            crew,
            worker: Worker::new(run, crew),
            replay: None,
            counterexample: None,
            coverage: Timer::every(run.options.coverage),
            periodic: Timer::every(run.model.checks.periodic.as_ref().map(|_| PERIODIC_INTERVAL)),
        }
    }

    pub(super) fn explore(&mut self) -> Verdict {
        match self.search() {
            Err(Halt::Failed(failure)) => Verdict::Failed(failure),
            _ if self.counterexample.is_some() => Verdict::Found,
            Err(Halt::Found) => Verdict::Found,
            Err(Halt::Cut(cutoff)) => Verdict::Incomplete(cutoff),
            Ok(()) => Verdict::Passed,
        }
    }

    fn search(&mut self) -> Result<(), Halt> {
        let (run, crew) = (self.run, self.crew);
        if let Some(plan) = &run.plan {
            run.send(Event::TemporalBranches(plan.branches()));
            if run.program.is_reduced() {
                run.warn(
                    "SYMMETRY and VIEW merge states, which can hide a violation of a temporal property.",
                );
            }
        }
        run.send(Event::ComputingInitialStates);
        while crew.ledger().parts_taken < run.program.initial_parts() {
            self.round(false)?;
        }
        let initial = crew.ledger().tally.initial;
        run.send(Event::InitialStates { generated: initial.generated, distinct: initial.distinct });
        if initial.distinct == 0 {
            run.warn("There is no initial state within the constraints, so every property holds vacuously.");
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
        self.check_temporal(true)
    }

    /// Works with the others until something needs attention, and attends to it.
    fn round(&mut self, is_expanding: bool) -> Result<(), Halt> {
        let (run, crew) = (self.run, self.crew);
        crew.resume(is_expanding, self.coverage.due.min(self.periodic.due));
        self.worker.work(true);
        self.report_discoveries()?;
        if let Some(halt) = crew.ledger().halt.clone() {
            return Err(halt);
        }
        if run.is_cancelled() || crew.is_dismissed() {
            return Err(Halt::Cut(Cutoff::Cancelled));
        }
        self.coverage.when_due(run, || {
            run.send(Event::Coverage(Box::new(crew.ledger().tally.coverage(&run.program))))
        });
        let machine = &mut self.worker.machine;
        match self.periodic.when_due(run, || machine.holds(Check::Periodic, 0)) {
            Some(Ok(false)) => Err(Halt::Cut(Cutoff::SpecRequest)),
            Some(Err(error)) => {
                run.warn(format!("The _PERIODIC predicate has no value. {}", error.message));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn report_discoveries(&mut self) -> Result<(), Failure> {
        let discoveries = std::mem::take(&mut self.crew.ledger().discoveries);
        for discovery in discoveries {
            let path =
                discovery.parent.as_ref().map(|parent| self.crew.ledger().path(parent.0)).transpose()?;
            let finding = self.replay().finding(discovery, &path.unwrap_or_default());
            self.report(finding);
        }
        Ok(())
    }

    fn replay(&mut self) -> &mut Replay<'r> {
        self.replay.get_or_insert_with(|| Replay::new(self.run))
    }

    fn report(&mut self, finding: Finding) {
        self.counterexample = Some(finding.trace.clone());
        self.run.send(Event::Found(Box::new(finding)));
    }

    fn check_temporal(&mut self, complete: bool) -> Result<(), Halt> {
        let (run, ledger) = (self.run, &mut *self.crew.ledger());
        let Some((plan, graph)) = run.plan.as_ref().zip(ledger.graph.as_mut()) else { return Ok(()) };
        let (started, states, initial) = (run.elapsed(), graph.states(), ledger.tally.initial.distinct);
        ledger.next_temporal_check = states.saturating_mul(TEMPORAL_GROWTH);
        run.send(Event::CheckingTemporal { complete, branches: plan.branches(), states });
        let violation = graph.check(initial).map_err(Failure::from)?;
        if let Some(violation) = &violation {
            let ids = violation.lasso.positions.iter().map(|position| position.state);
            let path: Result<Vec<u64>, _> = ids.map(|id| ledger.log.get(id).map(|link| link.0)).collect();
            match super::lasso::real_lasso(
                run,
                self.replay(),
                &violation.lasso,
                &path.map_err(Failure::from)?,
            ) {
                Ok(finding) => self.report(finding),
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
        if violation.is_some() && self.counterexample.is_some() { Err(Halt::Found) } else { Ok(()) }
    }

    /// `registers` are those of the other workers.
    pub(super) fn conclude(mut self, mut verdict: Verdict, registers: Vec<Registers>) -> Summary {
        let (run, ledger, machine) = (self.run, self.crew.ledger(), &mut self.worker.machine);
        machine.host.all_registers = [vec![machine.registers()], registers].concat();
        machine.host.statistics = ledger.statistics();
        machine.host.printed.clear();
        let has_ended =
            matches!(verdict, Verdict::Passed | Verdict::Found | Verdict::Incomplete(Cutoff::SpecRequest));
        if has_ended && !run.check_postconditions(machine, &ledger.tally, self.counterexample.as_ref()) {
            verdict = Verdict::Found;
        }
        if verdict == Verdict::Passed {
            ledger.storage.discard();
        }
        let is_small = verdict == Verdict::Passed && ledger.log.len() <= MAX_STATES_FOR_DISTANCE;
        Summary {
            progress: ledger.progress(run),
            levels: ledger.levels.clone(),
            coverage: ledger.tally.coverage(&run.program),
            outdegree: ledger.tally.outdegree(),
            closest_fingerprints: is_small.then(|| self.crew.seen.closest_distance()).flatten(),
            resumable: ledger.storage.resumable().filter(|_| verdict != Verdict::Passed),
            ..Summary::of(verdict)
        }
    }
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Halt {
        Halt::Failed(failure)
    }
}
