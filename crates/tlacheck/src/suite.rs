//! Making tests for a program from a model.

use std::sync::mpsc::{self, SyncSender};
use std::{fmt, io, thread};

use tlacheck_conformance::suite::{self as raw, SuiteSummary, TestRules, TestSink};
use tlacheck_eval::{ActionLabel, Bindings, Changes};
use tlacheck_report::{TestEncoder, TestFormat, suite_sentences};

use crate::event::Cancel;
use crate::model::Model;
use crate::options::Options;
use crate::session::RunError;
use crate::value::Value;

/// What the tests must reach.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cover {
    /// Every step of the state graph: each action, with each of its arguments, in each state.
    #[default]
    Steps,
    /// Every state.
    States,
    /// Every action, once.
    Actions,
}

impl Cover {
    fn raw(self) -> raw::Cover {
        match self {
            Cover::Steps => raw::Cover::Steps,
            Cover::States => raw::Cover::States,
            Cover::Actions => raw::Cover::Actions,
        }
    }
}

/// Which tests to make. By default they take every step.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TestOptions {
    rules: TestRules,
    options: Options,
    cancel: Cancel,
}

impl TestOptions {
    /// The defaults.
    pub fn new() -> Self {
        TestOptions::default()
    }

    /// What the tests must reach.
    pub fn cover(mut self, cover: Cover) -> Self {
        self.rules.cover = cover.raw();
        self
    }

    /// The most steps in a test, unless no shorter behavior gets as far. The default is 1000.
    pub fn max_length(mut self, steps: u64) -> Self {
        self.rules.max_length = steps;
        self
    }

    /// The workers, the memory and the other settings of the run.
    pub fn options(self, options: Options) -> Self {
        TestOptions { options, ..self }
    }

    /// This switch ends the tests early, with a [`RunError`].
    pub fn cancel(self, cancel: &Cancel) -> Self {
        TestOptions { cancel: cancel.clone(), ..self }
    }
}

/// A behavior of the model. It displays as lines of JSON, which are also a [`Log`](crate::Log).
#[derive(Clone, Debug)]
pub struct Test {
    number: u64,
    /// The initial state, and then the steps.
    states: Vec<TestStep>,
}

impl Test {
    /// Its number, from 1. The same model and options give the same tests.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The state in which it starts. Its action is `Init`.
    pub fn initial(&self) -> &TestStep {
        &self.states[0]
    }

    /// The steps after the initial state.
    pub fn steps(&self) -> &[TestStep] {
        &self.states[1..]
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut encoder, mut text) = (TestEncoder::new(TestFormat::Lines, "", self.number), Vec::new());
        for TestStep { action, variables } in &self.states {
            encoder
                .step(raw::TestStep { action, variables, changes: Changes::ALL }, &mut text)
                .map_err(|_| fmt::Error)?;
        }
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

/// An action with its arguments, and the state after it. It displays as `Put(k1, 2)`.
#[derive(Clone, Debug)]
pub struct TestStep {
    action: ActionLabel,
    variables: Bindings,
}

impl TestStep {
    /// The name of the action.
    pub fn action(&self) -> &str {
        &self.action.name
    }

    /// The action's parameters with their values, and then the values that its `\E` chose.
    pub fn arguments(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        self.action.arguments.iter().map(|(name, value)| (name.as_str(), Value::new(value)))
    }

    /// The value of one argument.
    pub fn argument(&self, name: &str) -> Option<Value<'_>> {
        self.arguments().find(|(other, _)| *other == name).map(|(_, value)| value)
    }

    /// The variables with their values after the step, in the order of declaration.
    pub fn variables(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        self.variables.iter().map(|(name, value)| (name.as_str(), Value::new(value)))
    }

    /// The value of one variable after the step.
    pub fn get(&self, variable: &str) -> Option<Value<'_>> {
        self.variables().find(|(name, _)| *name == variable).map(|(_, value)| value)
    }
}

impl fmt::Display for TestStep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.action.fmt(f)
    }
}

/// How many tests there were. It displays as the command prints it.
#[derive(Clone, Debug)]
pub struct TestSummary(SuiteSummary);

impl TestSummary {
    /// The number of tests, and of the steps in all of them.
    pub fn size(&self) -> (u64, u64) {
        (self.0.size.tests, self.0.size.steps)
    }

    /// No tests that reach as much, and keep to the same length, can have a smaller [`size`](Self::size).
    pub fn lower_bound(&self) -> (u64, u64) {
        (self.0.lower_bound.tests, self.0.lower_bound.steps)
    }

    /// The number of states in the state graph, and of distinct steps.
    pub fn graph_size(&self) -> (u64, u64) {
        (self.0.states, self.0.steps)
    }

    /// The names of the actions that have no step, and so are in no test.
    pub fn never_enabled(&self) -> &[String] {
        &self.0.never_enabled
    }
}

impl fmt::Display for TestSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        suite_sentences(&self.0).iter().try_for_each(|sentence| writeln!(f, "{sentence}"))
    }
}

/// Gathers each test, and hands it to the caller's thread.
struct Collector {
    test: Test,
    finished: SyncSender<Test>,
}

impl TestSink for Collector {
    fn step(&mut self, step: raw::TestStep<'_>) -> io::Result<()> {
        self.test.states.push(TestStep { action: step.action.clone(), variables: step.variables.clone() });
        Ok(())
    }

    fn end_test(&mut self) -> io::Result<()> {
        let next = Test { number: self.test.number + 1, states: Vec::new() };
        // The caller stops listening only by a panic.
        self.finished
            .send(std::mem::replace(&mut self.test, next))
            .map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Model {
    /// Makes a few behaviors that together take every step, and gives each to `run_test` on this thread.
    /// They are made as they are needed, so `run_test` may panic to fail a Rust test at once.
    ///
    /// It fails if the model violates an invariant, or if not all tests could be made.
    pub fn tests(&self, how: &TestOptions, run_test: impl FnMut(Test)) -> Result<TestSummary, RunError> {
        let (finished, tests) = mpsc::sync_channel(1);
        let mut collector = Collector { test: Test { number: 1, states: Vec::new() }, finished };
        thread::scope(move |scope| {
            let maker = scope.spawn(move || {
                self.in_quiet_session(&how.options, &how.cancel, |it| {
                    raw::generate(it, how.rules, Some(&mut collector))
                })
            });
            tests.into_iter().for_each(run_test);
            tlacheck_checker::run::join(maker).map(TestSummary)
        })
    }
}
