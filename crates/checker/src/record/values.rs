//! Values and violations, to and from their stored form.

use tlacheck_eval::{Bindings, Datum};

use super::format::{SavedViolation, State, Value};
use crate::event::{Ending, Finding, Problem, TraceState};
use crate::run::Run;
use crate::trace::BehaviorState;

impl From<&Datum> for Value {
    fn from(datum: &Datum) -> Value {
        match datum {
            Datum::Boolean(truth) => Value::Boolean(*truth),
            Datum::Integer(number) => Value::Integer(*number),
            Datum::String(text) => Value::String(text.clone()),
            Datum::ModelValue(name) => Value::Model(name.clone()),
            Datum::Set(elements) => Value::Set(elements.iter().map(Value::from).collect()),
            Datum::Tuple(elements) => Value::Tuple(elements.iter().map(Value::from).collect()),
            Datum::Record(bindings) => Value::Record(fields(bindings)),
            Datum::Function(mapping) => Value::Function(pairs(mapping)),
            Datum::Symbolic(text) => Value::Symbolic(text.clone()),
        }
    }
}

impl From<&Value> for Datum {
    fn from(value: &Value) -> Datum {
        match value {
            Value::Boolean(truth) => Datum::Boolean(*truth),
            Value::Integer(number) => Datum::Integer(*number),
            Value::String(text) => Datum::String(text.clone()),
            Value::Model(name) => Datum::ModelValue(name.clone()),
            Value::Set(elements) => Datum::Set(elements.iter().map(Datum::from).collect()),
            Value::Tuple(elements) => Datum::Tuple(elements.iter().map(Datum::from).collect()),
            Value::Record(bindings) => Datum::Record(fields(bindings)),
            Value::Function(mapping) => Datum::Function(pairs(mapping)),
            Value::Symbolic(text) => Datum::Symbolic(text.clone()),
        }
    }
}

fn fields<'a, A, B: From<&'a A>>(fields: &'a [(String, A)]) -> Vec<(String, B)> {
    fields.iter().map(|(name, value)| (name.clone(), value.into())).collect()
}

pub(super) fn pairs<'a, A, B: From<&'a A>>(pairs: &'a [(A, A)]) -> Vec<(B, B)> {
    pairs.iter().map(|(key, value)| (key.into(), value.into())).collect()
}

impl SavedViolation {
    pub(super) fn new(name: &str, is_of_step: bool, states: &[TraceState]) -> SavedViolation {
        let state = |state: &TraceState| State {
            action: state.action.as_ref().map(ToString::to_string),
            variables: fields(&state.variables),
        };
        SavedViolation { name: name.to_owned(), is_of_step, states: states.iter().map(state).collect() }
    }

    pub(super) fn finding(&self, run: &Run<'_>) -> Finding {
        let visit = |state: &State| {
            let variables: Bindings = fields(&state.variables);
            let mut labels = run.program.actions.iter().map(|action| action.label.to_string());
            let action = state.action.as_ref().and_then(|saved| labels.position(|label| label == *saved));
            BehaviorState { variables, action }
        };
        let (name, culprit) = (self.name.clone(), None);
        let problem = match self.is_of_step {
            true => Problem::ActionProperty { name, culprit },
            false => Problem::Invariant { name, culprit },
        };
        let behavior: Vec<BehaviorState> = self.states.iter().map(visit).collect();
        Finding::new(problem, run.trace(&behavior, Ending::Finite))
    }
}
