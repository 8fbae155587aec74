//! A counterexample in TLC's JSON.

use serde_json::{Value, json};
use tlacheck_checker::event::Trace;
use tlacheck_eval::ActionLabel;

use super::steps;
use crate::encode::Encoding;
use crate::run_info::{RunInfo, shown};

pub(super) fn document(run: &RunInfo, trace: &Trace) -> Value {
    let numbered = |index: usize| json!([index + 1, Encoding::Tlc.bindings(shown(&trace.states[index]))]);
    let count = trace.states.len();
    let step = |(from, action, to)| json!([numbered(from), action_object(run, action), numbered(to)]);
    let steps = Value::from_iter(steps(trace).map(step));
    let names: Vec<&String> = shown(&trace.states[0]).iter().map(|(name, _)| name).collect();
    json!({ "counterexample": { "action": steps, "state": Value::from_iter((0..count).map(numbered)) }, "vars": names })
}

fn action_object(run: &RunInfo, action: Option<&ActionLabel>) -> Value {
    let Some(action) = action else { return json!({ "name": "Stuttering" }) };
    let location = run.sources.location(action.span);
    let mut encoded = json!({
        "name": action.name,
        "location": {
            "beginLine": location.first.line,
            "beginColumn": location.first.column,
            "endLine": location.last.line,
            "endColumn": location.last.column,
            "module": location.module,
        },
    });
    if !action.arguments.is_empty() {
        encoded["context"] = Encoding::Tlc.bindings(&action.arguments).into();
        encoded["parameters"] = action.arguments.iter().map(|(name, _)| name.as_str()).collect();
    }
    encoded
}
