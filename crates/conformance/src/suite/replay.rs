//! Evaluating a test step by step, to get the values that the graph does not keep.
//!
//! Under a `SYMMETRY` or a `VIEW`, the graph has one state for many. A test goes on from the state that it
//! is really in, so it is a behavior of the spec in any case.

use std::io;

use tlacheck_checker::event::Failure;
use tlacheck_checker::run::Run;
use tlacheck_eval::{ActionLabel, BehaviorPoint, Bindings, Changes, Machine, Value};
use tlacheck_syntax::Diagnostic;

use super::cutter::TestWriter;
use super::graph::Graph;
use super::steps::DistinctSteps;
use super::{Stop, TestSink, TestStep};
use crate::segment_column::SegmentColumn;

pub(super) struct Replay<'a, 's> {
    graph: Graph<'a>,
    initial_states: &'a mut SegmentColumn,
    sink: &'s mut dyn TestSink,
    machine: Machine,
    steps: DistinctSteps,
    initial_label: Option<ActionLabel>,
    /// The last state that the sink has got, in both forms.
    state: Vec<Value>,
    variables: Bindings,
    level: u64,
}

impl<'a, 's> Replay<'a, 's> {
    pub(super) fn new(
        run: &Run<'_>,
        graph: Graph<'a>,
        initial_states: &'a mut SegmentColumn,
        sink: &'s mut dyn TestSink,
    ) -> Self {
        let (program, mut machine) = (&run.program, run.machine());
        machine.skip_output();
        let initial_label = program.init_place.as_ref().map(|place| ActionLabel {
            name: crate::initial_name(program).to_owned(),
            arguments: Vec::new(),
            ..place.label
        });
        let (steps, state, variables) = (DistinctSteps::new(program), Vec::new(), Vec::new());
        Replay { graph, initial_states, sink, machine, steps, initial_label, state, variables, level: 0 }
    }

    fn write(&mut self, action: &ActionLabel, state: Vec<Value>) -> Result<(), Stop> {
        let mut changes = Changes::between(&self.state, &state);
        if self.variables.is_empty() {
            (self.variables, changes) = (self.machine.bindings(&state), Changes::ALL);
        }
        for (index, &value) in state.iter().enumerate().filter(|&(index, _)| changes.includes(index)) {
            self.variables[index].1 = self.machine.datum(value);
        }
        (self.state, self.level) = (state, self.level + 1);
        self.machine.host.printed.clear();
        if self.machine.is_full() {
            let segment = self.machine.encode(1, &std::mem::take(&mut self.state));
            self.machine.trim();
            self.machine.decode(&segment, &mut self.state)?;
        }
        self.sink.step(TestStep { action, variables: &self.variables, changes }).map_err(unwritable)
    }
}

impl TestWriter for Replay<'_, '_> {
    fn begin(&mut self, initial_state: usize) -> Result<(), Stop> {
        let mut state = Vec::new();
        self.machine.decode(&self.initial_states.get(initial_state)?, &mut state)?;
        let label =
            self.initial_label.clone().ok_or_else(|| Stop::Failed(Failure::internal("there is no Init")))?;
        self.level = 0;
        self.write(&label, state)
    }

    fn step(&mut self, step: usize) -> Result<(), Stop> {
        let (graph, wanted) = (self.graph, self.graph.steps[step]);
        let from = BehaviorPoint { state: &self.state, level: self.level, action: None };
        self.steps.make(&mut self.machine, from, Some(wanted.action))?;
        let end = (wanted.action, graph.states[graph.target(step)].fingerprint);
        // The steps that differ only in their arguments come in the same order each time.
        let before =
            graph.steps[graph.steps_from(graph.source(step)).start..step].iter().filter(|it| **it == wanted);
        let mut alike = self.steps.indexes.iter().copied().filter(|&index| self.steps.end(index) == end);
        let index = alike.nth(before.count()).ok_or_else(lost_step)?;
        let state = self.steps.named.successors.state(index, self.state.len()).to_vec();
        self.write(&self.machine.step_label(&self.steps.named, index), state)
    }

    fn end(&mut self) -> Result<(), Stop> {
        self.sink.end_test().map_err(unwritable)
    }
}

fn lost_step() -> Stop {
    let error =
        Diagnostic::error("A step of the state graph cannot be taken in a test that gets to its state.")
            .help(
                "This happens if a VIEW or a SYMMETRY merges states with different steps, \
         or if the actions read the level or registers.",
            );
    Stop::Failed(Failure::Model(error))
}

fn unwritable(error: io::Error) -> Stop {
    Stop::Failed(Failure::System(format!("Cannot write the tests: {error}")))
}
