//! `-dumpTrace`: a counterexample as a file.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::{Map, Value, json};
use tlacheck_checker::event::{Ending, Trace};
use tlacheck_eval::{ActionLabel, Datum};

use crate::encode::Encoding;
use crate::layout::{is_name, wrapped};
use crate::run::{Run, shown};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TraceFormat {
    /// TLC's JSON.
    Json,
    /// A TLA+ module.
    Tla,
    /// The Informal Trace Format of Apalache and Quint.
    Itf,
}

impl TraceFormat {
    /// The contents for the file at `path`. The trace has at least one state.
    pub fn render(self, run: &Run, trace: &Trace, path: &Path) -> String {
        match self {
            TraceFormat::Json => format!("{}\n", tlc_json(run, trace)),
            TraceFormat::Tla => module(run, trace, path),
            TraceFormat::Itf => format!("{:#}\n", itf(run, trace)),
        }
    }
}

/// The index of the state that follows the last, and the action unless the step stutters.
fn closing_step(trace: &Trace) -> Option<(usize, Option<&ActionLabel>)> {
    match &trace.ending {
        Ending::Finite | Ending::SameView { .. } => None,
        Ending::Stuttering => Some((trace.states.len() - 1, None)),
        Ending::BackTo { index, action } => Some((*index, Some(action))),
    }
}

fn tlc_json(run: &Run, trace: &Trace) -> Value {
    let numbered = |index: usize| json!([index + 1, Encoding::Tlc.bindings(shown(&trace.states[index]))]);
    let count = trace.states.len();
    let forward = (1..count).map(|to| (to - 1, trace.states[to].action.as_ref(), to));
    let back = closing_step(trace).map(|(to, action)| (count - 1, action, to));
    let step = |(from, action, to)| json!([numbered(from), tlc_action(run, action), numbered(to)]);
    let steps = Value::from_iter(forward.chain(back).map(step));
    let names: Vec<&String> = shown(&trace.states[0]).iter().map(|(name, _)| name).collect();
    json!({ "counterexample": { "action": steps, "state": Value::from_iter((0..count).map(numbered)) }, "vars": names })
}

fn tlc_action(run: &Run, action: Option<&ActionLabel>) -> Value {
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

/// The variables themselves, not an alias: other tools replay these states.
fn itf(run: &Run, trace: &Trace) -> Value {
    let states = trace.states.iter().enumerate().map(|(index, state)| {
        let mut about = json!({ "index": index });
        if let Some(action) = &state.action {
            about["action"] = action.to_string().into();
        }
        let mut encoded = Map::from_iter([("#meta".to_owned(), about)]);
        encoded.extend(Encoding::Itf.bindings(&state.variables));
        encoded
    });
    let mut encoded = json!({
        "#meta": { "format": "ITF", "source": format!("{}.tla", run.name), "description": "Written by tlacheck" },
        "params": [],
        "vars": Vec::from_iter(trace.states[0].variables.iter().map(|(name, _)| name)),
        "states": Value::from_iter(states),
    });
    if let Some((index, _)) = closing_step(trace) {
        encoded["loop"] = index.into();
    }
    encoded
}

/// A module that stands alone: its constants are the model values that it mentions.
fn module(run: &Run, trace: &Trace, path: &Path) -> String {
    let stem = path.file_stem().and_then(|stem| stem.to_str()).filter(|stem| is_name(stem));
    let name = stem.map_or_else(|| format!("{}_Trace", run.name), str::to_owned);
    let states: Vec<Datum> = trace.states.iter().map(|state| Datum::Record(shown(state).clone())).collect();
    let mut constants = BTreeSet::new();
    states.iter().for_each(|state| collect_model_values(state, &mut constants));

    let mut text = format!("---- MODULE {name} ----\nEXTENDS Integers, Sequences, TLC\n");
    if !constants.is_empty() {
        text += &format!("CONSTANTS {}\n", Vec::from_iter(constants).join(", "));
    }
    let entries = trace.states.iter().zip(&states).zip(1..).map(|((state, record), number): (_, usize)| {
        let action =
            state.action.as_ref().map_or_else(|| "Initial predicate".to_owned(), ToString::to_string);
        format!("  \\* {number}: {action}\n  {}", wrapped(record).replace('\n', "\n  "))
    });
    text += &format!("\nTrace == <<\n{}\n>>\n", entries.collect::<Vec<_>>().join(",\n"));
    let loops_to = closing_step(trace).map_or(0, |(index, _)| index + 1);
    text + &format!(
        "\n\\* The number of the state that follows the last, or 0 if none does.\nLoopsTo == {loops_to}\n====\n"
    )
}

fn collect_model_values<'a>(value: &'a Datum, names: &mut BTreeSet<&'a str>) {
    let inside: Vec<&Datum> = match value {
        Datum::ModelValue(name) => return names.extend([name.as_str()]),
        Datum::Set(elements) | Datum::Tuple(elements) => elements.iter().collect(),
        Datum::Record(fields) => fields.iter().map(|(_, value)| value).collect(),
        Datum::Function(pairs) => pairs.iter().flat_map(|(key, value)| [key, value]).collect(),
        Datum::Boolean(_) | Datum::Integer(_) | Datum::String(_) | Datum::Symbolic(_) => return,
    };
    inside.into_iter().for_each(|value| collect_model_values(value, names));
}
