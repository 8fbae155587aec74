//! _LoadedTrace: whether a state is the one that a trace file has.

use std::sync::Arc;

use serde_json::Value as Json;

use super::{Native, OperatorArgument};
use crate::machine::Machine;
use crate::value::{EvalResult, Heap, Value};
use crate::{Datum, Recorded};

pub(super) const NATIVES: &[Native] = &[Native::new("PositionAt", position), Native::new("Fits", fits)];

fn position(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let steps = usize::try_from(machine.heap.number(arguments[0])?.saturating_sub(1)).ok();
    let index = steps.and_then(|steps| machine.program.settings.supplied.trace.index_after(steps));
    machine.heap.integer(index.map_or(0, |index| index as i64 + 1))
}

fn fits(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let supplied = Arc::clone(&machine.program.settings.supplied);
    let heap = &mut machine.heap;
    let index = usize::try_from(heap.number(arguments[0])?.saturating_sub(1)).ok();
    let state = heap.sequence(arguments[1])?.to_vec();
    for (variable, recorded) in index.and_then(|index| supplied.trace.states.get(index)).into_iter().flatten()
    {
        let value = *state.get(*variable).ok_or_else(|| heap.expected("a whole state", arguments[1]))?;
        if !is_recorded(heap, value, recorded)? {
            return Ok(Value::FALSE);
        }
    }
    Ok(Value::TRUE)
}

impl Machine {
    /// Whether a state has the values that a trace file has for it.
    pub fn is_recorded(&mut self, state: &[Value], recorded: &[(usize, Recorded)]) -> bool {
        recorded.iter().all(|(variable, value)| {
            self.attempt(u64::MAX, |this| is_recorded(&mut this.heap, state[*variable], value)) == Some(true)
        })
    }
}

/// Unlike `=`, it takes values of different kinds.
fn is_recorded(heap: &mut Heap, value: Value, recorded: &Recorded) -> EvalResult<bool> {
    Ok(match recorded {
        Recorded::Exact(datum) => heap.datum(value) == *datum || heap.import(datum)? == value,
        Recorded::Json(json) => is_written_as(&heap.datum(value), json),
    })
}

/// Elements and keys may come in any order, since the writer had its own order of strings.
fn is_written_as(value: &Datum, json: &Json) -> bool {
    let in_order = |elements: &[Datum], array: &[Json]| {
        elements.len() == array.len() && elements.iter().zip(array).all(|(a, b)| is_written_as(a, b))
    };
    let has = |key: &str, value: &Datum| json.get(key).is_some_and(|member| is_written_as(value, member));
    match (value, json) {
        (Datum::Boolean(truth), Json::Bool(other)) => truth == other,
        (Datum::Integer(number), Json::Number(other)) => other.as_i64() == Some(*number),
        (Datum::String(text) | Datum::ModelValue(text) | Datum::Symbolic(text), Json::String(other)) => {
            text == other
        }
        (Datum::Tuple(elements), Json::Array(array)) => in_order(elements, array),
        (Datum::Tuple(elements), Json::Object(members)) => elements.is_empty() && members.is_empty(),
        (Datum::Set(elements), Json::Array(array)) if elements.len() == array.len() => {
            in_order(elements, array)
                || elements.iter().all(|element| array.iter().any(|item| is_written_as(element, item)))
        }
        (Datum::Record(fields), Json::Object(members)) => {
            fields.len() == members.len() && fields.iter().all(|(name, value)| has(name, value))
        }
        (Datum::Function(pairs), Json::Object(members)) if pairs.len() == members.len() => {
            pairs.iter().all(|(key, value)| match key {
                Datum::String(text) => has(text, value),
                _ => members.iter().any(|(text, member)| is_key(key, text) && is_written_as(value, member)),
            })
        }
        _ => false,
    }
}

/// A key is TLA+ text, in which the writer may have ordered fields and elements differently.
fn is_key(key: &Datum, text: &str) -> bool {
    fn parts(text: &str) -> Vec<&str> {
        let mut parts: Vec<&str> = text.split([',', '[', ']', '{', '}']).map(str::trim).collect();
        parts.sort_unstable();
        parts
    }
    let ours = key.to_string();
    ours == text || matches!(key, Datum::Record(_) | Datum::Set(_)) && parts(&ours) == parts(text)
}
