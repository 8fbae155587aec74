//! An error in a model, and the behavior that shows it.

use std::fmt;

use tlacheck_checker::event::{self as raw, Ending, Problem};
use tlacheck_eval::Bindings;
use tlacheck_syntax::Sources;

use crate::change::Change;
use crate::reason::Reason;
use crate::value::{Value, named_values};

/// An error in a model. It displays as the command prints it: headline, trace and explanation.
#[derive(Clone, Debug)]
pub struct Finding {
    kind: FindingKind,
    names: Vec<String>,
    headline: String,
    description: String,
    trace: Vec<State>,
    loop_start: Option<usize>,
    closing_step: Option<Box<Step>>,
    reason: Option<Box<Reason>>,
}

/// What a [`Finding`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FindingKind {
    /// An `ASSUME` is false.
    Assumption,
    /// A state has no successor.
    Deadlock,
    /// An invariant is false in the last state.
    Invariant,
    /// The behavior violates a `PROPERTY`.
    Property,
    /// A condition on the whole run is false.
    Postcondition,
    /// An expression has no value, or an `Assert` failed.
    Evaluation,
}

impl Finding {
    pub(crate) fn new(finding: &raw::Finding, sources: &Sources) -> Finding {
        let kind = match finding.problem {
            Problem::Assumption { .. } => FindingKind::Assumption,
            Problem::Deadlock => FindingKind::Deadlock,
            Problem::Invariant { .. } => FindingKind::Invariant,
            Problem::InitialProperty { .. } | Problem::ActionProperty { .. } | Problem::Temporal { .. } => {
                FindingKind::Property
            }
            Problem::Postcondition { .. } | Problem::NeverPossible { .. } => FindingKind::Postcondition,
            Problem::Evaluation { .. } => FindingKind::Evaluation,
        };
        Finding {
            kind,
            names: tlacheck_report::formula_names(&finding.problem),
            headline: tlacheck_report::headline(finding, sources),
            description: tlacheck_report::describe(finding, sources),
            trace: (0..finding.trace.states.len()).map(|index| State::new(finding, index)).collect(),
            closing_step: Step::new(finding, finding.trace.states.len()).map(Box::new),
            reason: Reason::new(finding, sources).map(Box::new),
            loop_start: match finding.trace.ending {
                Ending::Finite | Ending::SameView { .. } => None,
                Ending::Stuttering => finding.trace.states.len().checked_sub(1),
                Ending::BackTo { index, .. } => Some(index),
            },
        }
    }

    /// What it is about.
    pub fn kind(&self) -> FindingKind {
        self.kind
    }

    /// The names of the formulas that are violated or have no value, if they have names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// What is wrong, such as `Invariant TypeOK is violated.`
    pub fn headline(&self) -> &str {
        &self.headline
    }

    /// The states from an initial one to the error. Empty if no state is involved.
    pub fn trace(&self) -> &[State] {
        &self.trace
    }

    /// For an infinite behavior, the index in [`Finding::trace`] of the state that follows the last.
    pub fn loop_start(&self) -> Option<usize> {
        self.loop_start
    }

    /// The step from the last state to the one at [`Finding::loop_start`], unless it stutters.
    pub fn closing_step(&self) -> Option<&Step> {
        self.closing_step.as_deref()
    }

    /// Why an invariant or a property is violated, or why no action is enabled, if that could be found.
    pub fn reason(&self) -> Option<&Reason> {
        self.reason.as_deref()
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}

/// One state of a trace.
#[derive(Clone, Debug)]
pub struct State {
    action: Option<String>,
    step: Option<Step>,
    variables: Bindings,
}

impl State {
    fn new(finding: &raw::Finding, index: usize) -> State {
        let raw::TraceState { action, variables, .. } = &finding.trace.states[index];
        let (action, step) = (action.as_ref().map(ToString::to_string), Step::new(finding, index));
        State { action, step, variables: variables.clone() }
    }

    /// The action that led here, with its arguments, such as `Pour(1, 2)`. An initial state has none.
    pub fn action(&self) -> Option<&str> {
        self.action.as_deref()
    }

    /// How it came from the state before. The first state has none.
    pub fn step(&self) -> Option<&Step> {
        self.step.as_ref()
    }

    /// The variables with their values, in the order of declaration.
    pub fn variables(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        named_values(&self.variables)
    }

    /// The value of one variable.
    pub fn get(&self, variable: &str) -> Option<Value<'_>> {
        self.variables().find(|(name, _)| *name == variable).map(|(_, value)| value)
    }
}

/// What one step of a trace chose, and what it changed.
#[derive(Clone, Debug)]
pub struct Step {
    action: Option<String>,
    choices: Bindings,
    changes: Vec<Change>,
}

impl Step {
    fn new(finding: &raw::Finding, index: usize) -> Option<Step> {
        let (label, detail) = (finding.trace.step(index)?.0, finding.step(index));
        Some(Step {
            action: detail.map(|detail| detail.action()).or(label).map(ToString::to_string),
            choices: detail.map(|detail| detail.choices.clone()).unwrap_or_default(),
            changes: finding.trace.changes(index).into_iter().map(Change).collect(),
        })
    }

    /// The innermost named action, with its arguments. [`State::action`] may be one around it, such as `Next`.
    pub fn action(&self) -> Option<&str> {
        self.action.as_deref()
    }

    /// The value that each `\E` chose, outermost first.
    pub fn choices(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        named_values(&self.choices)
    }

    /// The smallest parts of the variables that it changed.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }
}
