//! Random behaviors on many threads, with the result of one.
//!
//! Behavior number `k` draws its random numbers from the seed, the aril and `k` alone. The leader
//! hands out ranges of numbers and reads the reports in their order, so the counts and the first
//! violation do not depend on the number of workers.

mod export;
mod judge;
mod leader;
mod path;
mod report;
mod shorten;
mod starts;
mod temporal;
mod walker;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rand::{RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;
use tlacheck_eval::{Machine, Registers, Simulated};

use self::leader::Leader;
use self::report::Report;
use self::starts::Starts;
use self::walker::Walker;
use crate::event::{Event, Failure, Summary};
use crate::options::Simulation;
use crate::run::{self, Run};

/// What the leader and the walkers share.
struct Shared<'r> {
    run: &'r Run<'r>,
    how: &'r Simulation,
    starts: Starts,
    /// What the assumptions and the initial predicate have left in the registers.
    registers: Registers,
    /// No behavior from this number on is needed.
    end: AtomicU64,
    /// For `TLCGet`. It is exact only with one worker.
    generated: AtomicU64,
}

impl Shared<'_> {
    fn machine(&self, worker: usize) -> Machine {
        let mut machine = self.run.machine();
        machine.set_registers(&self.registers);
        machine.host.seeds_by_state = false;
        machine.host.draws = self.how.generate;
        let steps = vec![0; self.run.program.places.len()];
        machine.host.simulated = Some(Simulated { worker, steps, ..Simulated::default() });
        machine
    }

    fn is_needed(&self, behavior: u64) -> bool {
        behavior < self.end.load(Relaxed) && !self.run.is_cancelled()
    }

    fn end_at(&self, behavior: u64) {
        self.end.fetch_min(behavior, Relaxed);
    }
}

pub(crate) fn simulate(run: &Run<'_>, how: &Simulation) -> Summary {
    if let Some(plan) = &run.plan {
        run.send(Event::TemporalBranches(plan.branches()));
    }
    run.send(Event::ComputingInitialStates);
    let (mut machine, mut initial) = (run.machine(), Report::default());
    machine.host.simulated = Some(Simulated::default());
    let starts = Starts::find(run, &mut machine, &mut initial);
    let shared = Shared {
        run,
        how,
        starts,
        registers: machine.registers(),
        end: AtomicU64::new(how.behaviors.unwrap_or(u64::MAX)),
        generated: AtomicU64::new(initial.tally.total.generated),
    };
    drop(machine);
    walk(&shared, initial).unwrap_or_else(Summary::failed)
}

fn walk(shared: &Shared<'_>, initial: Report) -> Result<Summary, Failure> {
    std::thread::scope(|scope| {
        let (jobs, inbox) = crossbeam_channel::unbounded();
        let walkers = (0..shared.run.workers).map(|worker| {
            let inbox = inbox.clone();
            run::spawn(scope, move || Walker::new(shared, worker).work(&inbox))
        });
        let walkers = walkers.collect::<Result<Vec<_>, _>>()?;
        drop(inbox);
        let mut leader = Leader::new(shared);
        let halt = leader.lead(initial, jobs);
        shared.end_at(0);
        Ok(leader.conclude(halt, walkers.into_iter().map(run::join).collect()))
    })
}

/// A bijection that spreads each bit over the whole word.
fn mix(word: u64) -> u64 {
    SplitMix64::seed_from_u64(word).next_u64()
}
