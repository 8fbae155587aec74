//! Making tests: a few behaviors that together take every step of the state graph.
//!
//! ```text
//! search -> graph -> required steps -> flow -> walks -> tests -> replay
//! ```
//!
//! The search checks the model first. `graph` then numbers its states and steps, and `goals` says which
//! steps are required. A walk must leave a state as often as it arrives, unless it starts or ends there.
//! `flow` adds the repetitions that make this true with the fewest starts, and `walks` follows them.
//! `cutter` turns the walks into tests, and `replay` evaluates those again to get their values.

mod bounds;
mod cutter;
mod flow;
mod goals;
mod graph;
mod graph_builder;
mod replay;
mod state_table;
mod steps;
#[cfg(test)]
mod tests;
mod walks;

use std::io;

use tlacheck_checker::event::{Cutoff, Event, Failure, Finding, Phase, Problem, Summary, Trace, Verdict};
use tlacheck_checker::options::{Mode, Options, Order};
use tlacheck_checker::run::Run;
use tlacheck_checker::search::search_locally;
use tlacheck_checker::store::{Budget, Storage, StoreError};
use tlacheck_eval::{ActionLabel, Bindings, Changes, EvalError, Naming};
use tlacheck_semantic::Checks;

use self::cutter::{Cutter, TestWriter};
use self::flow::Flow;
use self::goals::Goals;
use self::graph::Graph;
use self::replay::Replay;
use crate::Session;

/// What the tests must reach.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cover {
    #[default]
    Steps,
    States,
    Actions,
}

#[derive(Clone, Copy, Debug)]
pub struct TestRules {
    pub cover: Cover,
    /// A test has more steps only where no shorter behavior gets that far.
    pub max_length: u64,
}

impl Default for TestRules {
    fn default() -> Self {
        TestRules { cover: Cover::default(), max_length: 1000 }
    }
}

/// One state of a test, and how it was reached.
#[derive(Clone, Copy, Debug)]
pub struct TestStep<'a> {
    /// For the first state, the name of the initial predicate.
    pub action: &'a ActionLabel,
    pub variables: &'a Bindings,
    /// The variables that may differ from those of the step before, also in another test.
    pub changes: Changes,
}

/// Takes the tests as they are made. An error ends the run.
pub trait TestSink: Send {
    fn step(&mut self, step: TestStep<'_>) -> io::Result<()>;
    fn end_test(&mut self) -> io::Result<()>;
}

/// A number of tests, and of the steps in all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SuiteSize {
    pub tests: u64,
    pub steps: u64,
}

#[derive(Clone, Debug, Default)]
pub struct SuiteSummary {
    pub cover: Cover,
    /// Those of the graph. Two steps differ in their states, their action or its arguments.
    pub states: u64,
    pub steps: u64,
    /// How many actions have a step, and the names of the others.
    pub actions: u64,
    pub never_enabled: Vec<String>,
    pub size: SuiteSize,
    pub longest: u64,
    /// No tests that reach as much and keep to the same length can be fewer, or have fewer steps.
    pub lower_bound: SuiteSize,
}

/// Why the tests end early.
#[derive(Debug)]
enum Stop {
    Cut(Cutoff),
    Failed(Failure),
    Evaluation(Box<EvalError>),
}

impl From<StoreError> for Stop {
    fn from(error: StoreError) -> Stop {
        Stop::Failed(error.into())
    }
}

impl From<EvalError> for Stop {
    fn from(error: EvalError) -> Stop {
        Stop::Evaluation(Box::new(error))
    }
}

/// Says whether the run must end.
type Watch<'a> = &'a dyn Fn() -> Result<(), Stop>;

/// Checks the model's invariants, and then gives its tests to `sink`. Without one, it only counts them.
/// Returns nothing unless all tests were made. The events then say why.
pub fn generate(
    session: Session<'_>,
    rules: TestRules,
    sink: Option<&mut dyn TestSink>,
) -> Option<SuiteSummary> {
    let checks = Checks {
        properties: Vec::new(),
        postconditions: Vec::new(),
        possible: Vec::new(),
        ..session.model.checks.clone()
    };
    let options = Options {
        naming: Some(Naming::default()),
        mode: Mode::BreadthFirst,
        order: Order::ByLevels,
        // A test may end where the model does.
        check_deadlock: false,
        seed: session.options.seed.or(Some(0)),
        checkpoint_interval: None,
        checkpoint_on_cancel: false,
        recover: None,
        // The graph needs the memory that the search gives back.
        ends_process: false,
        ..session.options.clone()
    };
    let mut suite = None;
    session.run(checks, &options, |run| {
        let searched = search_locally(run);
        if searched.verdict != Verdict::Passed {
            return searched;
        }
        let verdict = match make_tests(run, rules, searched.progress.distinct, sink) {
            Ok(summary) => {
                suite = Some(summary);
                Verdict::Passed
            }
            Err(Stop::Cut(cutoff)) => Verdict::Incomplete(cutoff),
            Err(Stop::Failed(failure)) => Verdict::Failed(failure),
            Err(Stop::Evaluation(error)) => {
                let problem = Problem::Evaluation { during: Phase::Next, error: *error };
                run.send(Event::Found(Box::new(Finding::new(problem, Trace::default()))));
                Verdict::Found
            }
        };
        Summary { verdict, ..searched }
    });
    suite
}

fn make_tests(
    run: &Run<'_>,
    rules: TestRules,
    states: u64,
    sink: Option<&mut dyn TestSink>,
) -> Result<SuiteSummary, Stop> {
    if run.program.has_random_steps() {
        run.warn("The actions draw random values, so the tests take only the steps that were drawn.");
    }
    // There is no seen set from here on.
    let budget = Budget { columns: run.budget.columns + run.budget.seen, seen: 0, ..run.budget };
    let storage = Storage::new(&run.options.runs_folder, budget);
    let watch = || run.cutoff().map_or(Ok(()), |cutoff| Err(Stop::Cut(cutoff)));
    let mut stored = graph_builder::build(run, &storage, states, &watch)?;
    let (graph, initial_states) = stored.view()?;
    tracing::debug!(elapsed = ?run.elapsed(), states = graph.states.len(), steps = graph.steps.len(), "made the graph");
    let mut replay = sink.map(|sink| Replay::new(run, graph, initial_states, sink));
    let writer = replay.as_mut().map(|replay| replay as &mut dyn TestWriter);
    let summary = cover(graph, &storage, rules, writer, &watch)?;
    tracing::debug!(elapsed = ?run.elapsed(), "made the tests");
    Ok(SuiteSummary { never_enabled: steps::never_enabled(&run.program, graph), ..summary })
}

/// All that needs only the graph, and nothing of TLA+.
fn cover(
    graph: Graph<'_>,
    storage: &Storage,
    rules: TestRules,
    writer: Option<&mut dyn TestWriter>,
    watch: Watch<'_>,
) -> Result<SuiteSummary, Stop> {
    let goals = Goals::new(graph, storage, rules.cover)?;
    let arrivals = graph.arrivals(storage)?;
    let mut flow = Flow::new(graph, &arrivals, storage, goals.required_steps(storage)?)?;
    flow.connect(watch)?;
    let lower_bound = bounds::lower_bound(graph, storage, rules.cover, &flow)?;
    let mut cutter = Cutter::new(graph, goals, rules.max_length, writer, watch);
    walks::follow(graph, &arrivals, storage, flow.finish(), &mut cutter)?;
    let (size, longest) = cutter.finish()?;
    let by_length = lower_bound.steps.div_ceil(longest.max(rules.max_length).max(1));
    Ok(SuiteSummary {
        cover: rules.cover,
        states: graph.states.len() as u64,
        steps: graph.steps.len() as u64,
        actions: graph.actions().len() as u64,
        never_enabled: Vec::new(),
        size,
        longest,
        lower_bound: SuiteSize { tests: lower_bound.tests.max(by_length), ..lower_bound },
    })
}
