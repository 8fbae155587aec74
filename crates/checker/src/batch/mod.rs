//! The work on a batch of states, apart from where they come from and where they go.
//!
//! A batch is expanded, its successors are screened by the constraints, the caller says which of
//! them are new, and then all is examined in the order in which one thread would have met it.

mod blocks;
mod examine;
mod graph;
mod observed;
mod screen;
mod stepwise;

use std::ops::Range;

use tlacheck_eval::{BehaviorPoint, Changes, Check, EvalError, Machine, Segment, Successors, Value};

pub(crate) use self::graph::InitialTruths;
use crate::checks::StateChecks;
use crate::distinct_estimator::DistinctEstimator;
use crate::event::{GraphPart, Phase, Problem};
use crate::liveness::PackedChunk;
use crate::run::Run;
use crate::store::codec::{Decode, Encode};
use crate::store::{LogEntry, QueueEntry};
use crate::tally::Tally;
use crate::trace::BehaviorState;

/// Something wrong, whose trace is still to be rebuilt.
#[derive(Clone, Debug, Encode, Decode)]
pub(crate) struct Discovery {
    pub(crate) problem: Problem,
    /// The id of the stored state that the behavior goes through, with that state.
    pub(crate) parent: Option<(u64, BehaviorState)>,
    /// The state after it, or the initial state.
    pub(crate) last: Option<BehaviorState>,
    /// The search cannot go on.
    pub(crate) is_final: bool,
}

/// What the examination of a batch has found.
#[derive(Default, Encode, Decode)]
pub(crate) struct BatchResult {
    /// The level of the successors.
    pub(crate) level: u64,
    pub(crate) tally: Tally,
    pub(crate) discoveries: Vec<Discovery>,
    pub(crate) printed: Vec<String>,
    pub(crate) exit_requested: bool,
    pub(crate) liveness: Option<PackedChunk>,
    pub(crate) graph: Option<GraphPart>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum SuccessorStatus {
    Seen,
    New,
    /// Outside a constraint.
    Excluded,
}

pub(crate) struct Batch<'r> {
    run: &'r Run<'r>,
    width: usize,
    /// The level of the successors: 1 if they are initial states, which have no parents.
    level: u64,
    /// The variables of the parents, one after another.
    parents: Vec<Value>,
    parent_count: usize,
    first_id: u64,
    /// The parents that have been expanded and are yet to be examined.
    expanded: Range<usize>,
    /// For each of those, where its successors end and how many middle states it had.
    ends: Vec<(usize, u64)>,
    pub(crate) successors: Successors,
    /// For each successor, its parent among the expanded ones. Empty for initial states.
    origins: Vec<u32>,
    statuses: Vec<SuccessorStatus>,
    /// The successors that are outside a constraint.
    excluded: Vec<u32>,
    /// Of those, the ones whose variables have not been checked against the invariants already.
    unchecked: Vec<u32>,
    /// The fingerprints of some excluded states that have been.
    recently_excluded: Vec<u64>,
    /// Where steps are checked, whether each successor is the end of a step that came up before.
    repeats: Vec<bool>,
    /// How many of the successors have been examined.
    reached: usize,
    /// The error that cut the successors short, with the one at fault if that exists.
    failure: Option<(Problem, Option<BehaviorState>)>,
    tally: Tally,
    /// The new states of the last examination, and their variables one after another.
    pub(crate) links: Vec<LogEntry>,
    new_cells: Vec<Value>,
    initial_truths: InitialTruths,
    /// The hashes of values that this worker has reported for coverage.
    reported: Vec<DistinctEstimator>,
    /// Every stored state is known to satisfy the invariants and constraints.
    pub(crate) trusts_parents: bool,
    pub(crate) records_graph: bool,
    /// The constraints can tell apart states or steps that have the same fingerprint.
    screens_all: bool,
    /// What is checked of a step depends on its two states alone.
    steps_are_plain: bool,
}

impl<'r> Batch<'r> {
    pub(crate) fn new(run: &'r Run<'r>, initial_truths: InitialTruths) -> Batch<'r> {
        let program = &run.program;
        let has = |check: Check| !program.predicates(check).is_empty();
        let is_opaque = program.is_reduced() || !program.is_function_of_state(Check::Constraint);
        Batch {
            run,
            width: program.variables.len(),
            level: 1,
            parents: Vec::new(),
            parent_count: 0,
            first_id: 0,
            expanded: 0..0,
            ends: Vec::new(),
            successors: Successors::default(),
            origins: Vec::new(),
            statuses: Vec::new(),
            excluded: Vec::new(),
            unchecked: Vec::new(),
            recently_excluded: Vec::new(),
            repeats: Vec::new(),
            reached: 0,
            steps_are_plain: [Check::ActionProperty, Check::TemporalStep]
                .into_iter()
                .all(|check| program.is_function_of_state(check)),
            failure: None,
            tally: Tally::default(),
            links: Vec::new(),
            new_cells: Vec::new(),
            initial_truths,
            reported: vec![DistinctEstimator::default(); program.variables.len()],
            trusts_parents: true,
            records_graph: false,
            screens_all: [Check::ActionConstraint, Check::PossibleState, Check::PossibleStep]
                .into_iter()
                .any(has)
                || (has(Check::Constraint) && is_opaque),
        }
    }

    /// Prepares for initial states, which the caller puts into [`Batch::successors`].
    pub(crate) fn begin_initial(&mut self) {
        (self.level, self.parent_count, self.expanded, self.failure) = (1, 0, 0..0, None);
    }

    /// Takes states of one level, with consecutive ids, as the parents.
    pub(crate) fn begin(&mut self, machine: &mut Machine, entries: &[QueueEntry]) {
        self.parents.clear();
        (self.level, self.first_id) = (entries[0].level + 1, entries[0].first_id);
        (self.expanded, self.failure) = (0..0, None);
        self.parent_count = entries.iter().map(|entry| entry.segment.states as usize).sum();
        if let Err(error) =
            entries.iter().try_for_each(|entry| machine.dequeue(&entry.segment, &mut self.parents))
        {
            self.parent_count = 0;
            self.fail(error);
        }
    }

    /// Takes over the parents that `other` has yet to expand, or goes on with its initial states.
    pub(crate) fn resume(&mut self, other: &Batch<'_>) {
        let done = other.expanded.end;
        self.parents.clear();
        self.parents.extend_from_slice(&other.parents[done * self.width..other.parent_count * self.width]);
        (self.level, self.parent_count) = (other.level, other.parent_count - done);
        (self.first_id, self.expanded, self.failure) = (other.first_id + done as u64, 0..0, None);
        (self.trusts_parents, self.records_graph) = (other.trusts_parents, other.records_graph);
    }

    /// Notes that generating the successors has ended in an error.
    pub(crate) fn fail(&mut self, error: EvalError) {
        let during = if self.level == 1 { Phase::Init } else { Phase::Next };
        self.failure = Some((Problem::Evaluation { during, error }, None));
    }

    /// The id of the next parent to expand, if there is one.
    pub(crate) fn next_parent(&self) -> Option<u64> {
        (self.expanded.end < self.parent_count && self.failure.is_none())
            .then_some(self.first_id + self.expanded.end as u64)
    }

    /// Expands one parent, and more until there are `limit` successors.
    pub(crate) fn expand(&mut self, machine: &mut Machine, limit: usize) {
        self.successors.awaits_orbits =
            self.screens_all && self.run.program.has_symmetry() && !self.records_graph;
        while self.next_parent().is_some() {
            let waiting = &self.parents[self.expanded.end * self.width..];
            let mut done = |end: usize, middles: u64| {
                self.origins.resize(end, self.ends.len() as u32);
                self.ends.push((end, middles));
                self.expanded.end += 1;
            };
            if !machine
                .expand_block((waiting, self.level - 1), limit, &mut self.successors, |end| done(end, 0))
            {
                let point =
                    BehaviorPoint { state: &waiting[..self.width], level: self.level - 1, action: None };
                let outcome = machine.expand(point, &mut self.successors);
                done(self.successors.len(), std::mem::take(&mut self.successors.middles));
                if let Err(error) = outcome {
                    self.fail(error);
                }
            }
            if self.successors.len() >= limit {
                break;
            }
        }
    }

    /// Some of the new states of the last examination.
    pub(crate) fn segment(&self, machine: &mut Machine, states: Range<usize>) -> Segment {
        machine.enqueue(states.len(), &self.new_cells[states.start * self.width..states.end * self.width])
    }

    #[inline]
    fn checks<'a>(&'a mut self, machine: &'a mut Machine) -> StateChecks<'a> {
        StateChecks { machine, tally: &mut self.tally }
    }

    fn checks_steps(&self) -> bool {
        self.level > 1 && (self.has(Check::ActionProperty) || self.run.plan.is_some())
    }

    fn has(&self, check: Check) -> bool {
        !self.run.program.predicates(check).is_empty()
    }

    /// The parent with this index among the expanded ones.
    #[inline]
    fn parent(&self, index: usize) -> BehaviorPoint<'_> {
        let state = &self.parents[(self.expanded.start + index) * self.width..][..self.width];
        BehaviorPoint { state, level: self.level - 1, action: None }
    }

    #[inline]
    fn successor(&self, index: usize) -> BehaviorPoint<'_> {
        let action = (self.level > 1).then(|| self.successors.action(index));
        BehaviorPoint { state: self.successors.state(index, self.width), level: self.level, action }
    }

    #[inline]
    fn changes(&self, index: usize) -> Changes {
        if self.level > 1 && self.trusts_parents { self.successors.changes(index) } else { Changes::ALL }
    }
}

fn visit(machine: &Machine, point: BehaviorPoint<'_>) -> BehaviorState {
    BehaviorState { variables: machine.bindings(point.state), action: point.action }
}
