//! One thread's random behaviors.

mod steering;

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use crossbeam_channel::{Receiver, Sender};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tlacheck_eval::{BehaviorPoint, EvalError, Machine, Registers, Successors};

use self::steering::{CHECKS, recall};
use super::SimulationState;
use super::checks::{enter, forget};
use super::cohort::{Cohort, MIN_BEHAVIORS};
use super::path::BehaviorPath;
use super::report::{BehaviorRange, Lengths, WalkReport, Witness};
use super::starts::Starts;
use super::temporal::TemporalMonitor;
use crate::checks::StateChecks;
use crate::event::{Failure, Phase, Problem};
use crate::observer::Task;
use crate::tally::entry;
use crate::trace::BehaviorState;

/// After generating this many states, a behavior pauses to report and to free memory.
const STATES_BETWEEN_PAUSES: u64 = 1 << 15;

/// How often `-generate` draws from an action whose successors the constraints keep excluding.
const MAX_DRAWS: usize = 32;

/// Under `-continue`, nearly every cohort may meet a violation.
const MAX_FAILED_COHORTS: u32 = 4;

/// Why a behavior ends before its depth.
enum Stop {
    /// The constraints allow no step, or there is none and that is no error.
    Stuck,
    /// The last state of the path shows it.
    Found(Box<Problem>),
    /// The run is ending, and the behavior need not be finished.
    Abandoned,
}

fn failed(during: Phase) -> impl FnOnce(EvalError) -> Stop {
    |error| Stop::Found(Box::new(Problem::Evaluation { during, error }))
}

pub(super) struct Walker<'r> {
    shared: &'r SimulationState<'r>,
    machine: Machine,
    random: Xoshiro256PlusPlus,
    path: BehaviorPath,
    monitor: Option<TemporalMonitor>,
    successors: Successors,
    /// The indexes of the successors within the constraints.
    allowed: Vec<usize>,
    /// All actions. Those that have been tried in this state come first.
    actions: Vec<usize>,
    keeps_history: bool,
    is_observed: bool,
    report: WalkReport,
    reported_at: Instant,
    /// Of all behaviors of this walker.
    lengths: Lengths,
    failed_cohorts: u32,
}

impl<'r> Walker<'r> {
    pub(super) fn new(shared: &'r SimulationState<'r>, worker: usize) -> Walker<'r> {
        let program = &shared.run.program;
        Walker {
            shared,
            machine: shared.machine(worker),
            random: Xoshiro256PlusPlus::seed_from_u64(0),
            path: BehaviorPath::new(program.variables.len()),
            monitor: shared.run.plan.as_ref().map(|plan| TemporalMonitor::new(program, plan)),
            successors: Successors::default(),
            allowed: Vec::new(),
            actions: Vec::new(),
            keeps_history: program.reads_history(),
            is_observed: shared.run.is_observed(),
            report: WalkReport::default(),
            reported_at: Instant::now(),
            lengths: Lengths::default(),
            failed_cohorts: 0,
        }
    }

    /// Works until there are no more jobs.
    pub(super) fn work(mut self, jobs: &Receiver<BehaviorRange>) -> Registers {
        let shared = self.shared;
        for BehaviorRange { behaviors, reports } in jobs {
            self.reported_at = Instant::now();
            self.machine.host.statistics.generated = shared.generated.load(Relaxed);
            let alone = if self.walk_together(behaviors.clone()) { 0..0 } else { behaviors };
            for number in alone.take_while(|&number| shared.is_needed(number)) {
                if !self.behavior(number, &reports) {
                    shared.end_at(number + 1);
                }
            }
            self.send(&reports);
        }
        self.machine.registers()
    }

    /// Makes all these behaviors as a cohort, or else none of them.
    fn walk_together(&mut self, behaviors: Range<u64>) -> bool {
        if behaviors.end - behaviors.start < MIN_BEHAVIORS || !self.uses_cohorts() {
            return false;
        }
        let Some(report) = Cohort::new(self.shared, &mut self.machine, behaviors).walk() else {
            self.failed_cohorts += 1;
            return false;
        };
        self.report = report;
        true
    }

    fn uses_cohorts(&mut self) -> bool {
        self.failed_cohorts < MAX_FAILED_COHORTS && self.shared.allows_cohorts(&mut self.machine)
    }

    fn send(&mut self, reports: &Sender<WalkReport>) {
        let mut report = std::mem::take(&mut self.report);
        report.wants_cohorts = self.uses_cohorts();
        report.collect(&mut self.machine);
        report.took = std::mem::replace(&mut self.reported_at, Instant::now()).elapsed();
        self.shared.generated.fetch_add(report.tally.total.generated, Relaxed);
        // The leader stops listening when it needs no more.
        let _ = reports.send(report);
    }

    /// Makes and checks the behavior with this number, and says whether the run goes on.
    fn behavior(&mut self, number: u64, reports: &Sender<WalkReport>) -> bool {
        self.prepare(number);
        let stop = self.start(number).and_then(|()| self.walk(number, reports)).err();
        if self.path.len() > 0 {
            self.lengths.add(Lengths::of(self.path.len()));
            self.report.lengths.add(Lengths::of(self.path.len()));
        }
        let witness = match stop {
            Some(Stop::Abandoned) => return false,
            Some(Stop::Found(problem)) => self.visits().map(|visits| Some(Witness::finite(*problem, visits))),
            Some(Stop::Stuck) | None => self.finish(number),
        };
        match witness {
            Ok(None) => !self.machine.host.exit_requested,
            Ok(Some(witness)) => {
                let goes_on = self.shared.run.options.continue_after_violation && !witness.is_fatal();
                self.report.witnesses.push(witness);
                goes_on && !self.machine.host.exit_requested
            }
            Err(failure) => {
                self.report.failure = Some(failure.message().to_owned());
                false
            }
        }
    }

    /// Leaves nothing of the earlier behaviors that could change this one.
    fn prepare(&mut self, number: u64) {
        let (run, (random, spec_seed)) = (self.shared.run, self.shared.random_numbers(number));
        self.random = random;
        self.actions.clear();
        self.actions.extend(0..run.program.actions.len());
        self.path.clear();
        self.machine.trim();
        forget(&mut self.machine);
        let host = &mut self.machine.host;
        host.reseed(spec_seed);
        // TLC's "diameter" counts the behaviors of a simulation.
        (host.statistics.behaviors, host.statistics.diameter) = (number + 1, number + 1);
        if let Some(simulated) = &mut host.simulated {
            simulated.mean_length = self.lengths.mean().round() as u64;
            simulated.length_variance = self.lengths.variance().round() as u64;
        }
    }

    fn start(&mut self, number: u64) -> Result<(), Stop> {
        if self.is_observed && self.steer(number)? { Ok(()) } else { self.start_at_random(number) }
    }

    fn start_at_random(&mut self, number: u64) -> Result<(), Stop> {
        let starts = &self.shared.starts;
        while self.is_wanted(number) {
            let state = starts.pick(&mut self.machine, &mut self.random, &mut self.successors);
            if let Some(state) = state.map_err(failed(Phase::Init))? {
                let point = BehaviorPoint { state: &state, level: 1, action: None };
                let mut checks = StateChecks { machine: &mut self.machine, tally: &mut self.report.tally };
                match if matches!(starts, Starts::Drawn) { checks.simulated_initial(point) } else { Ok(true) }
                {
                    Ok(true) => return self.arrive(point),
                    Ok(false) => {}
                    Err(problem) => {
                        self.path.push(point);
                        return Err(Stop::Found(problem));
                    }
                }
            }
            self.machine.trim();
        }
        Err(Stop::Abandoned)
    }

    fn is_wanted(&self, number: u64) -> bool {
        self.shared.is_needed(number) && !self.machine.host.exit_requested
    }

    fn walk(&mut self, number: u64, reports: &Sender<WalkReport>) -> Result<(), Stop> {
        let mut paused_at = self.machine.host.statistics.generated;
        while self.path.len() <= self.shared.how.depth {
            if !self.is_wanted(number) {
                return Err(Stop::Abandoned);
            }
            if !(self.is_observed && self.steer(number)?) {
                self.step()?;
            }
            if self.machine.host.statistics.generated - paused_at >= STATES_BETWEEN_PAUSES {
                paused_at = self.machine.host.statistics.generated;
                self.path.trim(&mut self.machine).map_err(failed(Phase::Next))?;
                self.send(reports);
                if self.path.bytes() + self.monitor.as_ref().map_or(0, TemporalMonitor::bytes) > self.room() {
                    self.report.overflowed = true;
                    break;
                }
            }
        }
        Ok(())
    }

    /// A simulation has no seen set, so its behaviors get that share of the memory.
    fn room(&self) -> usize {
        self.shared.run.budget.seen / self.shared.run.workers
    }

    /// Tries the actions in a random order, and takes a random successor of the first that has one.
    #[inline]
    fn step(&mut self) -> Result<(), Stop> {
        let mut has_successors = false;
        for tried in 0..self.actions.len() {
            let chosen = self.random.random_range(tried..self.actions.len());
            self.actions.swap(tried, chosen);
            let action = self.actions[tried];
            for _ in 0..if self.shared.how.generate { MAX_DRAWS } else { 1 } {
                self.expand(action)?;
                if !self.allowed.is_empty() {
                    return self.take(action);
                }
                if self.successors.is_empty() {
                    break;
                }
                has_successors = true;
            }
        }
        let is_deadlock = !has_successors && self.shared.run.checks_deadlock();
        Err(if is_deadlock { Stop::Found(Box::new(Problem::Deadlock)) } else { Stop::Stuck })
    }

    /// Generates and checks the successors by one action.
    #[inline]
    fn expand(&mut self, action: usize) -> Result<(), Stop> {
        self.successors.clear();
        self.allowed.clear();
        let from = self.path.last();
        if self.is_observed {
            let task = Task::Next(action..action + 1);
            self.shared.run.show(task, &mut self.machine, [Some(from), None], &mut recall(&self.path));
        }
        let outcome = self.machine.expand_by(action..action + 1, from, &mut self.successors);
        let mut checks = StateChecks { machine: &mut self.machine, tally: &mut self.report.tally };
        for index in 0..self.successors.len() {
            let state = self.successors.state(index, from.state.len());
            let to = BehaviorPoint { state, level: from.level + 1, action: Some(action) };
            if self.is_observed {
                self.shared.run.show_checks(
                    &CHECKS,
                    checks.machine,
                    (Some(from), to),
                    &mut recall(&self.path),
                );
            }
            match checks.simulated_step(from, to, self.successors.changes(index)) {
                Ok(true) => self.allowed.push(index),
                Ok(false) => {}
                Err(problem) => {
                    self.path.push(to);
                    return Err(Stop::Found(problem));
                }
            }
        }
        outcome.map_err(failed(Phase::Next))
    }

    #[inline]
    fn take(&mut self, action: usize) -> Result<(), Stop> {
        let (from, program) = (self.path.last(), &self.shared.run.program);
        entry(&mut self.report.tally.places, program.actions[action].place).distinct += 1;
        if self.shared.how.action_pairs.is_some() {
            *self.report.pairs.entry((from.action, action)).or_default() += 1;
        }
        let (index, level) = (self.allowed[self.random.random_range(0..self.allowed.len())], from.level + 1);
        let successors = std::mem::take(&mut self.successors);
        let state = successors.state(index, program.variables.len());
        let outcome = self.arrive(BehaviorPoint { state, level, action: Some(action) });
        self.successors = successors;
        outcome
    }

    /// Makes `point` the last state of the behavior.
    #[inline]
    fn arrive(&mut self, point: BehaviorPoint<'_>) -> Result<(), Stop> {
        enter(&mut self.machine, point, self.keeps_history);
        if self.shared.run.program.settings.coverage {
            for (variable, &value) in point.state.iter().enumerate() {
                entry(&mut self.report.tally.values, variable).insert(self.machine.hash(value));
            }
        }
        let outcome = match &mut self.monitor {
            Some(monitor) => monitor.add(&mut self.machine, point.action.map(|_| self.path.last()), point),
            None => Ok(()),
        };
        self.path.push(point);
        outcome.map_err(failed(Phase::Temporal))
    }

    /// Checks the temporal properties on a behavior that has ended, and keeps it for its file.
    fn finish(&mut self, number: u64) -> Result<Option<Witness>, Failure> {
        if let Some(violation) = self.monitor.as_mut().map(TemporalMonitor::check).transpose()?.flatten() {
            let (visits, program) = (self.visits()?, &self.shared.run.program);
            return Ok(self.monitor.as_ref().map(|monitor| monitor.witness(program, violation, &visits)));
        }
        if self.shared.how.file.is_some() {
            let visits = self.visits()?;
            self.report.behaviors.push((number, visits));
        }
        Ok(None)
    }

    fn visits(&mut self) -> Result<Vec<BehaviorState>, Failure> {
        self.path.visits(&mut self.machine).map_err(|error| Failure::System(error.message))
    }
}
