//! The course of a search, and all that needs it to stand still: traces, temporal checks, checkpoints.

use std::time::Duration;

use tlacheck_eval::{Machine, Registers};

use super::checkpoint::{self, ShareLabel};
use super::growth::GrowthWatch;
use super::lasso::real_lasso;
use super::state::{Halt, SearchState};
use super::stores::Stores;
use crate::event::{Cutoff, Event, Failure, Problem, Summary, Verdict};
use crate::findings::Findings;
use crate::options::{Mode, Order};
use crate::reduction::Advisor;
use crate::run::Run;
use crate::tally::Count;
use crate::timer::{PeriodicTasks, Timer};

/// However short the interval, the search gets this long between two checkpoints.
const SHORTEST_CHECKPOINT_INTERVAL: Duration = Duration::from_millis(1);

/// Temporal properties are checked again whenever the graph has grown by this factor.
const TEMPORAL_GROWTH: u64 = 4;

/// A smaller graph is decided sooner than threads start.
const MIN_STATES_FOR_THREADS: u64 = 2000;

/// Up to this many states, finding the closest two fingerprints takes no time worth noticing.
const MAX_STATES_FOR_DISTANCE: u64 = 100_000;

/// Moves batches through the stages. The leader runs on the thread of its first worker.
pub trait Driver {
    /// Does jobs: of the initial predicate while any of that is left, and else of the frontier. It
    /// must return once the leader is needed, or soon after the run has lasted `until`. Nothing is
    /// under way then, unless the search has halted.
    fn advance(&mut self, state: &mut SearchState, until: Duration) -> Result<(), Failure>;

    /// The first worker's machine.
    fn machine(&mut self) -> &mut Machine;

    /// The fingerprints of the states from an initial one to the one with this id.
    fn path(&mut self, id: u64) -> Result<Vec<u64>, Failure>;

    /// The registers of each worker.
    fn registers(&mut self) -> Result<Vec<Registers>, Failure>;

    /// As [`Driver::registers`], when there will be no more jobs. It may be called again.
    fn stop(&mut self) -> Result<Vec<Registers>, Failure> {
        self.registers()
    }

    /// Has the other hosts save their shares of a checkpoint. Returns how many hosts there are.
    fn save_other_shares(&mut self, _label: &ShareLabel) -> Result<u64, Failure> {
        Ok(1)
    }

    /// Has the other hosts remove their older checkpoints.
    fn drop_older_shares(&mut self) -> Result<(), Failure> {
        Ok(())
    }

    /// Has the other hosts remove all their files.
    fn discard_other_shares(&mut self) -> Result<(), Failure> {
        Ok(())
    }

    /// The smallest distance between two fingerprints, if all are at hand.
    fn closest_fingerprints(&self) -> Option<u64> {
        None
    }
}

/// Where a search starts: at nothing, or at a checkpoint.
pub struct Start {
    pub state: SearchState,
    /// The number of that checkpoint, or 0.
    pub(super) checkpoint: u64,
    /// Those of each worker at that checkpoint.
    pub registers: Vec<Registers>,
}

impl Start {
    pub fn afresh(run: &Run<'_>) -> Start {
        Start { state: SearchState::new(run), checkpoint: 0, registers: Vec::new() }
    }
}

struct Leader<'a, 'r> {
    run: &'r Run<'r>,
    stores: &'a Stores,
    driver: &'a mut dyn Driver,
    state: SearchState,
    findings: Findings<'r>,
    periodic_tasks: PeriodicTasks,
    growth: GrowthWatch,
    advisor: Advisor,
    checkpoint_timer: Timer,
    last_checkpoint: u64,
    /// Every state has been expanded, with all its successors.
    is_exhausted: bool,
    recovered_registers: Vec<Registers>,
}

/// Runs a search to its end. `stores` are those of this host.
pub fn lead<'r>(run: &'r Run<'r>, stores: &Stores, start: Start, driver: &mut dyn Driver) -> Summary {
    let interval = run.options.checkpoint_interval.filter(|interval| !interval.is_zero() && can_save(run));
    let mut leader = Leader {
        run,
        stores,
        driver,
        state: start.state,
        findings: Findings::new(run),
        periodic_tasks: PeriodicTasks::new(run),
        growth: GrowthWatch::new(),
        advisor: Advisor::new(run),
        checkpoint_timer: Timer::every(interval.map(|interval| interval.max(SHORTEST_CHECKPOINT_INTERVAL))),
        last_checkpoint: start.checkpoint,
        is_exhausted: false,
        recovered_registers: start.registers,
    };
    let outcome = leader.search().or_else(|halt| leader.check_partial_graph(halt));
    let verdict = outcome.map_or_else(Halt::verdict, |()| Verdict::Passed);
    let verdict = leader.final_verdict(verdict).unwrap_or_else(Verdict::Failed);
    leader.summary(verdict)
}

fn can_save(run: &Run<'_>) -> bool {
    matches!(run.options.mode, Mode::BreadthFirst)
}

impl Leader<'_, '_> {
    fn search(&mut self) -> Result<(), Halt> {
        let run = self.run;
        self.state.open_graph(run, &self.stores.storage)?;
        if self.last_checkpoint > 0 {
            run.send(Event::Recovered(self.state.progress(run)));
            self.state.journal.recall(run).into_iter().for_each(|finding| self.findings.report(finding));
            self.checkpoint_timer.restart(run);
        }
        if let Some(plan) = run.plan.as_ref().filter(|_| self.state.graph.is_some()) {
            run.send(Event::TemporalBranches(plan.branches()));
            // A loaded trace is followed with a view of its own, which merges nothing.
            let follows_trace = !run.options.supplied.trace.states.is_empty();
            if run.program.has_view() && !follows_trace {
                run.warn("A VIEW merges states, which can hide a violation of a temporal property.");
            }
        }
        if self.state.states_taken() == 0 {
            self.find_initial_states()?;
        }
        while self.state.states_left() > 0 {
            if self.state.is_temporal_check_due() {
                self.check_temporal(false)?;
            }
            self.round()?;
        }
        if self.state.tally.unexpanded() > 0 || !self.state.is_idle() {
            return Err(Failure::internal("some states have not been expanded").into());
        }
        self.is_exhausted = true;
        // The other workers give back their memory meanwhile.
        self.driver.stop()?;
        self.check_temporal(true)
    }

    fn find_initial_states(&mut self) -> Result<(), Halt> {
        self.run.send(Event::ComputingInitialStates);
        while !self.state.parts_left().is_empty() {
            self.round()?;
        }
        let Count { generated, distinct } = self.state.tally.initial;
        self.run.send(Event::InitialStates { generated, distinct });
        if distinct == 0 {
            self.run
                .warn("There is no initial state within the constraints, so every property holds vacuously.");
        }
        if self.state.is_exit_requested { Err(Halt::Cut(Cutoff::SpecRequest)) } else { Ok(()) }
    }

    /// Lets the workers go on until something needs attention, and attends to it.
    fn round(&mut self) -> Result<(), Halt> {
        let run = self.run;
        let until = self
            .periodic_tasks
            .due()
            .min(self.checkpoint_timer.due)
            .min(self.growth.due)
            .min(self.advisor.due);
        let advanced = self.driver.advance(&mut self.state, until);
        advanced.unwrap_or_else(|failure| self.state.fail(failure));
        self.report_discoveries()?;
        self.state.halt.clone().map_or(Ok(()), Err)?;
        let cutoff = run.cutoff();
        self.growth.review(run, &self.stores.samples, &self.state.levels, cutoff.is_some());
        let is_interrupted = cutoff == Some(Cutoff::Cancelled) && run.options.checkpoint_on_cancel;
        if self.checkpoint_timer.is_due(run) || (is_interrupted && can_save(run)) {
            self.write_checkpoint()?;
            self.checkpoint_timer.restart(run);
        }
        cutoff.map_or(Ok(()), |cutoff| Err(Halt::Cut(cutoff)))?;
        if self.state.states_left() > 0 || !self.state.parts_left().is_empty() {
            self.advisor.attend(run, self.state.tally.total.generated);
        }
        self.driver.machine().host.statistics = self.state.statistics();
        self.periodic_tasks.review(run, self.driver.machine(), &self.state.tally).map_err(Halt::Cut)
    }

    fn report_discoveries(&mut self) -> Result<(), Failure> {
        for discovery in std::mem::take(&mut self.state.discoveries) {
            let path = discovery.parent.as_ref().map(|parent| self.driver.path(parent.0)).transpose()?;
            let finding = self.findings.replay().finding(discovery, &path.unwrap_or_default());
            self.is_exhausted =
                matches!(finding.problem, Problem::Deadlock) && self.state.tally.unexpanded() == 0;
            self.state.journal.note(&finding);
            self.findings.report(finding);
        }
        Ok(())
    }

    /// The other hosts save their shares first, so all have the leader's newest checkpoint at any time.
    fn write_checkpoint(&mut self) -> Result<(), Failure> {
        let Leader { run, stores, .. } = *self;
        if self.state.items_taken() == 0 {
            return Ok(());
        }
        let name = stores.storage.name()?;
        run.send(Event::CheckpointStarted(name.clone()));
        let registers = match run.program.is_order_sensitive() {
            true => self.driver.registers().map(|registers| self.with_retired(registers))?,
            false => Vec::new(),
        };
        let label = ShareLabel::new(run, &self.state, &name, self.last_checkpoint + 1);
        let shares = self.driver.save_other_shares(&label)?;
        checkpoint::save_first_share(run, stores, &mut self.state, &registers, (label, shares))?;
        self.last_checkpoint += 1;
        stores.drop_older_checkpoints()?;
        self.driver.drop_older_shares()?;
        run.send(Event::CheckpointWritten(name));
        Ok(())
    }

    /// Adds the registers of the workers that the run had before a recovery, and no longer has.
    fn with_retired(&self, mut registers: Vec<Registers>) -> Vec<Registers> {
        registers.extend(self.recovered_registers.iter().skip(registers.len()).cloned());
        registers
    }

    /// A search that is cut short on purpose still reports a lasso among the states that it has.
    fn check_partial_graph(&mut self, halt: Halt) -> Result<(), Halt> {
        if matches!(halt, Halt::Cut(Cutoff::SpecRequest | Cutoff::TimeLimit)) && self.state.states_taken() > 0
        {
            self.check_temporal(false)?;
        }
        Err(halt)
    }

    fn check_temporal(&mut self, complete: bool) -> Result<(), Halt> {
        let (run, state) = (self.run, &mut self.state);
        let Some((plan, graph)) = run.plan.as_ref().zip(state.graph.as_mut()) else { return Ok(()) };
        let (started, states) = (run.elapsed(), graph.states());
        // In any other order, the graph has a list of the initial states.
        let initial = if run.options.order == Order::ByLevels { state.tally.initial.distinct } else { 0 };
        state.next_temporal_check = states.saturating_mul(TEMPORAL_GROWTH);
        run.send(Event::CheckingTemporal { complete, branches: plan.branches(), states });
        graph.threads = if states < MIN_STATES_FOR_THREADS { 1 } else { run.workers };
        let violation = graph.check(initial).map_err(Failure::from)?;
        if let Some(violation) = &violation {
            let path = violation.lasso.positions.iter().map(|position| graph.fingerprint(position.state));
            let path = path.collect::<Result<Vec<u64>, _>>().map_err(Failure::from)?;
            match real_lasso(run, self.findings.replay(), violation, &path) {
                Ok(finding) => self.findings.report(finding),
                // A larger graph may have a lasso that is real.
                Err(_) if !complete => {}
                Err(failure) => return Err(failure.into()),
            }
        } else if complete && !graph.is_complete().map_err(Failure::from)? {
            return Err(Failure::internal("the graph of states is incomplete").into());
        } else if complete && states > 0 && !graph.has_fair_behavior(initial).map_err(Failure::from)? {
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

    /// Checks the postconditions, and removes the files of a run that has passed.
    fn final_verdict(&mut self, verdict: Verdict) -> Result<Verdict, Failure> {
        let registers = self.driver.stop();
        if let Verdict::Failed(failure) = verdict {
            return Err(failure);
        }
        let registers = self.with_retired(registers?);
        if !self.run.is_cancelled() {
            self.advisor.check_symmetry(
                self.run,
                self.state.tally.total.generated,
                matches!(verdict, Verdict::Found),
            );
        }
        let machine = self.driver.machine();
        (machine.host.all_registers, machine.host.statistics) = (registers, self.state.statistics());
        let verdict =
            self.run.final_verdict(verdict, machine, &self.state.tally, self.findings.counterexample());
        if let Some(furthest) =
            self.state.furthest.as_ref().filter(|_| verdict == Verdict::Found && self.is_exhausted)
        {
            furthest.report(self.run, self.state.distinct(), self.findings.counterexample());
        }
        if verdict == Verdict::Passed {
            self.driver.discard_other_shares()?;
            self.stores.discard();
        }
        Ok(verdict)
    }

    fn summary(self, verdict: Verdict) -> Summary {
        let (run, state) = (self.run, &self.state);
        let (verdict, collision_factor) =
            (state.journal.conclude(run, verdict), run.program.collision_factor());
        // The distance says nothing of fingerprints that are not uniform.
        let is_measured = verdict == Verdict::Passed
            && state.distinct() <= MAX_STATES_FOR_DISTANCE
            && collision_factor == 1.0;
        Summary {
            progress: state.progress(run),
            levels: state.levels.clone(),
            coverage: state.tally.coverage(&run.program),
            outdegree: state.tally.outdegree(),
            closest_fingerprints: is_measured.then(|| self.driver.closest_fingerprints()).flatten(),
            collision_factor,
            resumable: self.stores.storage.resumable(),
            ..Summary::of(verdict)
        }
    }
}
