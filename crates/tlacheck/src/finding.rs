//! An error in a model, and the behavior that shows it.

use std::fmt;

use tlacheck_checker::event::{self as raw, Ending, Problem};
use tlacheck_syntax::Sources;

use crate::value::Value;

/// An error in a model. It displays as the command prints it: headline, trace and explanation.
#[derive(Clone, Debug)]
pub struct Finding {
    kind: FindingKind,
    names: Vec<String>,
    headline: String,
    description: String,
    trace: Vec<State>,
    loop_start: Option<usize>,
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
            trace: finding.trace.states.iter().map(State::new).collect(),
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
    variables: tlacheck_eval::Bindings,
}

impl State {
    fn new(state: &raw::TraceState) -> State {
        State { action: state.action.as_ref().map(ToString::to_string), variables: state.variables.clone() }
    }

    /// The action that led here, with its arguments, such as `Pour(1, 2)`. An initial state has none.
    pub fn action(&self) -> Option<&str> {
        self.action.as_deref()
    }

    /// The variables with their values, in the order of declaration.
    pub fn variables(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        self.variables.iter().map(|(name, value)| (name.as_str(), Value::new(value)))
    }

    /// The value of one variable.
    pub fn get(&self, variable: &str) -> Option<Value<'_>> {
        self.variables().find(|(name, _)| *name == variable).map(|(_, value)| value)
    }
}
