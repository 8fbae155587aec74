//! What walkers are asked for, and what they tell the leader.

use std::ops::Range;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use rustc_hash::FxHashMap;
use tlacheck_eval::Machine;

use crate::event::{Ending, Problem};
use crate::store::codec::{Decode, Encode};
use crate::tally::Tally;
use crate::trace::BehaviorState;

/// How many reports of a job may wait for the leader.
const WAITING_REPORTS: usize = 4;

/// The job of a walker.
pub struct BehaviorRange {
    pub behaviors: Range<u64>,
    /// A long job sends several. Dropping this ends the job.
    pub reports: Sender<WalkReport>,
}

impl BehaviorRange {
    pub fn new(behaviors: Range<u64>) -> (BehaviorRange, Receiver<WalkReport>) {
        let (reports, receiver) = crossbeam_channel::bounded(WAITING_REPORTS);
        (BehaviorRange { behaviors, reports }, receiver)
    }
}

/// A behavior that shows a problem.
#[derive(Encode, Decode)]
pub(super) struct Witness {
    pub(super) problem: Problem,
    pub(super) behavior: Vec<BehaviorState>,
    pub(super) ending: Ending,
}

impl Witness {
    pub(super) fn finite(problem: Problem, behavior: Vec<BehaviorState>) -> Witness {
        Witness { problem, behavior, ending: Ending::Finite }
    }

    /// Whether the run ends with it, even if it continues past violations.
    pub(super) fn is_fatal(&self) -> bool {
        matches!(self.problem, Problem::Evaluation { .. })
    }
}

/// How often an action has followed another, or the initial predicate.
pub(super) type Pairs = FxHashMap<(Option<usize>, usize), u64>;

#[derive(Default, Encode, Decode)]
pub struct WalkReport {
    pub(super) tally: Tally,
    pub(super) lengths: Lengths,
    pub(super) pairs: Pairs,
    pub(super) printed: Vec<String>,
    pub(super) witnesses: Vec<Witness>,
    /// Behaviors with their numbers, if they are to be written to files.
    pub(super) behaviors: Vec<(u64, Vec<BehaviorState>)>,
    pub(super) exit_requested: bool,
    /// A behavior has been ended because it did not fit in memory.
    pub(super) overflowed: bool,
    /// The message of a failure of the system.
    pub(super) failure: Option<String>,
    /// The walker is faster with long jobs.
    pub(super) wants_cohorts: bool,
    pub(super) took: Duration,
}

impl WalkReport {
    /// Takes over what `machine` has gathered.
    pub(super) fn collect(&mut self, machine: &mut Machine) {
        self.tally.counters = machine.take_counts();
        self.printed.append(&mut machine.host.printed);
        self.exit_requested = machine.host.exit_requested;
    }
}

/// The numbers of states in behaviors. The sums are exact, so their order does not matter.
#[derive(Clone, Copy, Default, Encode, Decode)]
pub(super) struct Lengths {
    pub(super) count: u64,
    pub(super) longest: u64,
    sum: u128,
    squares: u128,
}

impl Lengths {
    pub(super) fn of(length: u64) -> Lengths {
        Lengths { count: 1, longest: length, sum: length.into(), squares: u128::from(length).pow(2) }
    }

    pub(super) fn add(&mut self, other: Lengths) {
        self.count += other.count;
        self.longest = self.longest.max(other.longest);
        self.sum += other.sum;
        self.squares += other.squares;
    }

    pub(super) fn mean(&self) -> f64 {
        self.sum as f64 / self.count.max(1) as f64
    }

    pub(super) fn variance(&self) -> f64 {
        (self.squares as f64 / self.count.max(1) as f64 - self.mean().powi(2)).max(0.0)
    }
}
