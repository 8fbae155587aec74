//! Numbering the states and the steps of a model that has been checked.
//!
//! The search cannot do this on its way. It does not tell apart the steps that differ only in their
//! arguments, and it keeps no number for a state that it has seen.

use tlacheck_checker::event::Failure;
use tlacheck_checker::run::Run;
use tlacheck_checker::store::{Column, Queue, QueueEntry, Storage, StoreError};
use tlacheck_eval::{BehaviorPoint, Changes, Check, FailedPredicate, Machine, Successors, Value};
use tlacheck_syntax::Diagnostic;

use super::graph::{Graph, State, Step};
use super::state_table::StateTable;
use super::steps::DistinctSteps;
use super::{Stop, Watch};
use crate::segment_column::SegmentColumn;

/// How many new states go into one entry of the queue.
const BATCH: usize = 1024;

/// A few numbers above this have other meanings.
const MAX_NUMBER: usize = u32::MAX as usize - 16;

pub(super) struct StoredGraph {
    states: Column<State>,
    steps: Column<Step>,
    first_steps: Column<u32>,
    initial_count: usize,
    initial_states: SegmentColumn,
}

impl StoredGraph {
    /// The graph, and the values of its initial states.
    pub(super) fn view(&mut self) -> Result<(Graph<'_>, &mut SegmentColumn), StoreError> {
        let graph = Graph {
            states: self.states.as_slice()?,
            initial_states: self.initial_count,
            steps: self.steps.as_slice()?,
            first_steps: self.first_steps.as_slice()?,
        };
        Ok((graph, &mut self.initial_states))
    }
}

struct Builder<'a> {
    graph: StoredGraph,
    numbers: StateTable,
    queue: Queue,
    /// The variables of the new states that are not yet in the queue, and how many those are.
    new_cells: Vec<Value>,
    new_count: usize,
    width: usize,
    /// A state that has a number is within the constraints, however it is reached.
    trusts_numbers: bool,
    watch: Watch<'a>,
}

/// The search has found `expected` states.
pub(super) fn build(
    run: &Run<'_>,
    storage: &Storage,
    expected: u64,
    watch: Watch<'_>,
) -> Result<StoredGraph, Stop> {
    let program = &run.program;
    let mut builder = Builder {
        graph: StoredGraph {
            states: Column::open(storage, "states")?,
            steps: Column::open(storage, "steps")?,
            first_steps: Column::open(storage, "first-steps")?,
            initial_count: 0,
            initial_states: SegmentColumn::open(storage, "initial")?,
        },
        numbers: StateTable::new(storage, expected as usize)?,
        queue: Queue::empty(storage),
        new_cells: Vec::new(),
        new_count: 0,
        width: program.variables.len(),
        trusts_numbers: !program.is_reduced() && program.is_function_of_state(Check::Constraint),
        watch,
    };
    let (mut machine, mut steps) = (run.machine(), DistinctSteps::new(program));
    machine.skip_output();
    builder.add_initial_states(&mut machine)?;
    // Here the steps come in another order, which decides the draws and the state that stands for a view.
    let may_differ = program.has_random_steps() || run.model.checks.view.is_some();
    let most = if may_differ && !program.reads_counts() { u64::MAX } else { expected };
    while let Some(entry) = builder.queue.pop_oldest()?.filter(|_| builder.graph.states.len() as u64 <= most)
    {
        watch()?;
        machine.trim();
        machine.host.printed.clear();
        builder.expand(&mut machine, &entry, &mut steps)?;
    }
    if most == expected && builder.graph.states.len() as u64 != expected {
        let error = Diagnostic::error("The model has no fixed state graph to make tests from.")
            .help("Its actions or its constraints read registers, the counts of the search, or Trace.");
        return Err(Stop::Failed(Failure::Model(error)));
    }
    builder.graph.first_steps.push(builder.graph.steps.len() as u32)?;
    Ok(builder.graph)
}

impl Builder<'_> {
    fn add_initial_states(&mut self, machine: &mut Machine) -> Result<(), Stop> {
        let (parts, mut states, mut outcome) =
            (machine.program().initial_parts(), Successors::default(), Ok(()));
        for first in (0..parts).step_by(BATCH) {
            machine.trim();
            machine.initial_states(
                first..parts.min(first + BATCH as u64),
                BATCH,
                &mut states,
                &mut |machine, states| {
                    outcome = self.add_initial(machine, states);
                    outcome.is_ok()
                },
            )?;
            std::mem::replace(&mut outcome, Ok(()))?;
            self.add_initial(machine, &mut states)?;
        }
        self.graph.initial_count = self.graph.states.len();
        Ok(())
    }

    fn add_initial(&mut self, machine: &mut Machine, states: &mut Successors) -> Result<(), Stop> {
        (self.watch)()?;
        for (index, &fingerprint) in states.fingerprints.iter().enumerate() {
            let point = BehaviorPoint { state: states.state(index, self.width), level: 1, action: None };
            machine.load(point);
            if self.numbers.get(fingerprint).is_none() && allows(machine, Check::Constraint)? {
                self.add_state(point, fingerprint)?;
                self.graph.initial_states.push(&machine.encode(1, point.state))?;
            }
        }
        states.clear();
        self.enqueue(machine, 1)
    }

    fn expand(
        &mut self,
        machine: &mut Machine,
        entry: &QueueEntry,
        steps: &mut DistinctSteps,
    ) -> Result<(), Stop> {
        let mut cells = Vec::new();
        machine.decode(&entry.segment, &mut cells)?;
        for offset in 0..entry.segment.states as usize {
            let from = BehaviorPoint {
                state: &cells[offset * self.width..][..self.width],
                level: entry.level,
                action: None,
            };
            self.graph.first_steps.push(self.graph.steps.len() as u32)?;
            steps.make(machine, from, None)?;
            for &index in &steps.indexes {
                let ((action, fingerprint), successors) = (steps.end(index), &steps.named.successors);
                let state = successors.state(index, self.width);
                let to =
                    BehaviorPoint { state, level: from.level + 1, action: Some(successors.action(index)) };
                if let Some(target) = self.target(machine, from, to, fingerprint)? {
                    self.graph.steps.push(Step {
                        source: (entry.first_id as usize + offset) as u32,
                        target,
                        action,
                    })?;
                }
            }
            if self.new_count >= BATCH {
                self.enqueue(machine, entry.level + 1)?;
            }
        }
        self.enqueue(machine, entry.level + 1)
    }

    /// The number of the state that a step leads to, unless a constraint rules the step out.
    #[inline]
    fn target(
        &mut self,
        machine: &mut Machine,
        from: BehaviorPoint<'_>,
        to: BehaviorPoint<'_>,
        fingerprint: u64,
    ) -> Result<Option<u32>, Stop> {
        if self.graph.steps.len().max(self.graph.states.len()) > MAX_NUMBER {
            let message = "The graph has more than 4 billion steps, which is too many for tests.";
            return Err(Stop::Failed(Failure::System(message.to_owned())));
        }
        let known = self.numbers.get(fingerprint);
        if known.is_none() || !self.trusts_numbers {
            machine.load(to);
            if !allows(machine, Check::Constraint)? {
                return Ok(None);
            }
        }
        if !machine.program().predicates(Check::ActionConstraint).is_empty() {
            machine.load(from);
            machine.load_next(to);
            if !allows(machine, Check::ActionConstraint)? {
                return Ok(None);
            }
        }
        known.map_or_else(|| self.add_state(to, fingerprint), Ok).map(Some)
    }

    /// The step that leads to it is the next one that is added.
    fn add_state(&mut self, point: BehaviorPoint<'_>, fingerprint: u64) -> Result<u32, Stop> {
        let (number, parent_step) = (self.graph.states.len() as u32, self.graph.steps.len() as u32);
        self.numbers.insert(fingerprint, number)?;
        self.graph.states.push(State { fingerprint, parent_step, depth: point.level as u32 - 1 })?;
        self.new_cells.extend_from_slice(point.state);
        self.new_count += 1;
        Ok(number)
    }

    fn enqueue(&mut self, machine: &mut Machine, level: u64) -> Result<(), Stop> {
        let count = std::mem::take(&mut self.new_count);
        if count > 0 {
            let (first_id, segment) =
                ((self.graph.states.len() - count) as u64, machine.encode(count, &self.new_cells));
            self.queue.push(QueueEntry { first_id, level, segment })?;
            self.new_cells.clear();
        }
        Ok(())
    }
}

fn allows(machine: &mut Machine, check: Check) -> Result<bool, Stop> {
    match machine.check(check, Changes::ALL) {
        Ok(()) => Ok(true),
        Err(FailedPredicate { error, .. }) => error.map_or(Ok(false), |error| Err(Stop::Evaluation(error))),
    }
}
