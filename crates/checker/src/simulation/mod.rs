//! Random behaviors on many threads, with the result of one.
//!
//! Behavior number `k` draws its random numbers from the seed, the aril and `k` alone. The leader
//! hands out ranges of numbers and reads the reports in their order, so the counts and the first
//! violation do not depend on the number of workers.

mod checks;
mod cohort;
mod export;
mod leader;
mod path;
mod report;
mod shorten;
mod starts;
mod temporal;
mod walker;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed, Ordering::SeqCst};
use std::thread::{Scope, ScopedJoinHandle};

use crossbeam_channel::{Receiver, Sender};
use rand::{RngCore, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};
use tlacheck_eval::{Check, Machine, Registers, Simulated};

use self::leader::SimulationLeader;
pub use self::report::{BehaviorRange, WalkReport};
use self::starts::Starts;
use self::walker::Walker;
use crate::event::{Event, Failure, Summary};
use crate::options::Simulation;
use crate::run::{self, Run};

/// A cohort reports nothing until its behaviors have ended, so they must not be long.
const MAX_COHORT_DEPTH: u64 = 10_000;

/// What the leader and the walkers share.
struct SimulationState<'r> {
    run: &'r Run<'r>,
    how: &'r Simulation,
    starts: Starts,
    /// What the assumptions and the initial predicate have left in the registers.
    registers: Registers,
    /// No behavior from this number on is needed.
    end: AtomicU64,
    /// For `TLCGet`. It is exact only with one worker.
    generated: AtomicU64,
    has_lost_workers: AtomicBool,
}

impl<'r> SimulationState<'r> {
    /// Lists the initial states, and also returns the report on them.
    fn new(run: &'r Run<'r>, how: &'r Simulation) -> (SimulationState<'r>, WalkReport) {
        if let Some(plan) = &run.plan {
            run.send(Event::TemporalBranches(plan.branches()));
        }
        run.send(Event::ComputingInitialStates);
        let (mut machine, mut initial) = (run.machine(), WalkReport::default());
        machine.host.simulated = Some(Simulated::default());
        let shared = SimulationState {
            run,
            how,
            starts: Starts::find(run, &mut machine, &mut initial),
            registers: machine.registers(),
            end: AtomicU64::new(how.behaviors.unwrap_or(u64::MAX)),
            generated: AtomicU64::new(initial.tally.total.generated),
            has_lost_workers: AtomicBool::new(false),
        };
        (shared, initial)
    }

    fn start_walkers<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        first: usize,
        jobs: &Receiver<BehaviorRange>,
    ) -> Result<Vec<ScopedJoinHandle<'scope, Registers>>, Failure> {
        let workers = (first..first + self.run.workers).zip(std::iter::repeat(jobs.clone()));
        workers
            .map(|(worker, jobs)| run::spawn(scope, move || Walker::new(self, worker).work(&jobs)))
            .collect()
    }

    fn machine(&self, worker: usize) -> Machine {
        let mut machine = self.run.machine();
        machine.set_registers(&self.registers);
        machine.host.seeds_by_state = false;
        machine.skip_fingerprints();
        machine.host.draws = self.how.generate;
        let steps = vec![0; self.run.program.places.len()];
        machine.host.simulated = Some(Simulated { worker, steps, ..Simulated::default() });
        machine
    }

    /// The random numbers of a behavior, and the seed of those that its spec draws.
    fn random_numbers(&self, behavior: u64) -> (Xoshiro256PlusPlus, u64) {
        let seed = mix(mix(mix(self.run.program.settings.seed) ^ self.how.aril) ^ behavior);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let spec_seed = random.next_u64();
        (random, spec_seed)
    }

    /// Whether nothing needs a behavior's earlier states, so that many can be made at once.
    fn allows_cohorts(&self, machine: &mut Machine) -> bool {
        use Check::*;
        let (SimulationState { run, how, .. }, program) = (self, &self.run.program);
        let keeps_nothing = run.plan.is_none() && how.file.is_none() && how.action_pairs.is_none();
        let is_plain = !how.generate && !program.settings.coverage && !run.is_observed();
        keeps_nothing
            && is_plain
            && how.depth <= MAX_COHORT_DEPTH
            && u16::try_from(program.actions.len()).is_ok()
            && matches!(self.starts, Starts::Listed(_))
            && [PossibleState, PossibleStep].into_iter().all(|check| program.predicates(check).is_empty())
            && machine.expands_blocks()
            && [Invariant, Constraint, ActionProperty, ActionConstraint]
                .into_iter()
                .all(|check| machine.block_variables(check).is_some())
    }

    fn is_needed(&self, behavior: u64) -> bool {
        behavior < self.end.load(Relaxed) && !self.run.is_cancelled()
    }

    fn end_at(&self, behavior: u64) {
        self.end.fetch_min(behavior, Relaxed);
    }
}

/// The workers of another host, which does [`work_for`] this one.
pub trait RemoteWorkers: Sync {
    fn count(&self) -> usize;

    /// Has them do jobs until there are no more, and returns their registers. On a failure it must
    /// call `on_failure` before it drops an unfinished job.
    fn work(
        &self,
        jobs: &Receiver<BehaviorRange>,
        on_failure: &(dyn Fn() + Sync),
    ) -> Result<Vec<Registers>, Failure>;

    /// Has them leave the rest of their jobs undone.
    fn stop(&self);
}

pub(crate) fn simulate(run: &Run<'_>, how: &Simulation) -> Summary {
    simulate_with(run, how, &[]).unwrap_or_else(Summary::failed)
}

pub fn simulate_with(
    run: &Run<'_>,
    how: &Simulation,
    hosts: &[&dyn RemoteWorkers],
) -> Result<Summary, Failure> {
    let (shared, initial) = SimulationState::new(run, how);
    let (shared, on_failure) = (&shared, &|| shared.has_lost_workers.store(true, SeqCst));
    std::thread::scope(|scope| {
        let (jobs, inbox) = crossbeam_channel::unbounded();
        let walkers = shared.start_walkers(scope, 0, &inbox)?;
        let remote = hosts.iter().zip(std::iter::repeat(inbox));
        let remote = remote.map(|(host, inbox)| run::spawn(scope, move || host.work(&inbox, on_failure)));
        let remote = remote.collect::<Result<Vec<_>, _>>()?;
        let mut leader = SimulationLeader::new(shared);
        let verdict =
            leader.lead(initial, &jobs, run.workers + hosts.iter().map(|host| host.count()).sum::<usize>());
        shared.end_at(0);
        hosts.iter().for_each(|host| host.stop());
        drop(jobs);
        let mut registers: Vec<Registers> = walkers.into_iter().map(run::join).collect();
        for host in remote {
            registers.extend(run::join(host)?);
        }
        Ok(leader.conclude(verdict, registers))
    })
}

/// Simulates for the leader on another host, and returns the workers' registers. `feed` sends the
/// jobs, and gets a function that ends them early.
pub fn work_for(
    run: &Run<'_>,
    how: &Simulation,
    first_worker: usize,
    feed: impl FnOnce(Sender<BehaviorRange>, &dyn Fn()) -> Result<(), Failure>,
) -> Result<Vec<Registers>, Failure> {
    let (shared, _) = SimulationState::new(run, how);
    std::thread::scope(|scope| {
        let (jobs, inbox) = crossbeam_channel::unbounded();
        let walkers = shared.start_walkers(scope, first_worker, &inbox)?;
        feed(jobs, &|| shared.end_at(0))?;
        Ok(walkers.into_iter().map(run::join).collect())
    })
}

/// A bijection that spreads each bit over the whole word.
fn mix(word: u64) -> u64 {
    SplitMix64::seed_from_u64(word).next_u64()
}
