//! A counterexample as the JSON that `script/behavior.js` reads.

use indexmap::{IndexMap, IndexSet};
use serde_json::{Value, json};
use tlacheck_checker::event::{Ending, Finding};
use tlacheck_eval::{ActionLabel, Change, ChangeKind, Datum, Extent, Member, Path};
use tlacheck_syntax::{Sources, Span};

use super::arrows::arrows;
use super::lanes::lanes;
use super::steps::Step;
use super::values::{ValueId, ValueTable};
use crate::explain::place;
use crate::layout::lookup;
use crate::reason::marks;

const MAX_SOURCE_LINES: usize = 80;

/// An action is shown from its name on if that is at most this many lines above.
const MAX_HEAD_LINES: u32 = 3;

/// The text for a `script` element, unless the finding has no trace.
pub(super) fn script_data(finding: &Finding, steps: &[Step<'_>], sources: &Sources) -> Option<String> {
    let trace = &finding.trace;
    let last = trace.states.len().checked_sub(1)?;
    // An alias may have other fields in other states.
    let variables = steps.iter().flat_map(|step| step.after).map(|(name, _)| name.as_str()).collect();
    let mut encoder = Encoder { sources, variables, values: ValueTable::default(), actions: IndexMap::new() };
    let states = encoder.states(&steps[..=last]);
    let lanes = lanes(steps);
    let lane = |step: usize| lanes.of_steps.get(step).copied().flatten();
    let encoded =
        Value::from_iter(steps.iter().enumerate().map(|(index, step)| encoder.step(step, lane(index))));
    let arrows = if lanes.names.is_empty() { Vec::new() } else { arrows(steps) };
    let arrows = Value::from_iter(arrows.iter().map(|arrow| {
        let value = encoder.values.add(&arrow.message);
        json!({ "from": arrow.from, "to": arrow.to, "value": value, "isTaken": arrow.is_taken })
    }));
    let blamed = Value::from_iter(marks(finding).into_iter().filter_map(|(step, reading)| {
        let path = match reading.extent {
            Extent::Whole => reading.path.clone(),
            Extent::Element | Extent::Key => reading.path.child(reading.value.clone()),
        };
        Some(json!({ "step": step, "path": encoder.path(&path)? }))
    }));
    let loop_start = match trace.ending {
        Ending::Finite => None,
        Ending::Stuttering => Some(last),
        Ending::SameView { index } | Ending::BackTo { index, .. } => Some(index),
    };
    let fields = [
        ("variables", encoder.variables.iter().copied().collect()),
        ("values", encoder.values.to_json()),
        ("sources", encoder.actions.into_values().collect()),
        ("states", json!(states)),
        ("steps", encoded),
        ("lanes", json!(lanes.names)),
        ("arrows", arrows),
        ("blamed", blamed),
        ("loopStart", json!(loop_start)),
        ("firstShown", json!(loop_start.unwrap_or(last))),
    ];
    // Without a `<`, no string can end the element or open a comment in it.
    Some(Value::from_iter(fields).to_string().replace('<', "\\u003c"))
}

struct Encoder<'a> {
    sources: &'a Sources,
    variables: IndexSet<&'a str>,
    values: ValueTable,
    /// The source of each action.
    actions: IndexMap<Span, Value>,
}

impl Encoder<'_> {
    /// For each state, the value of each variable.
    fn states(&mut self, steps: &[Step<'_>]) -> Vec<Vec<Option<ValueId>>> {
        let mut states: Vec<Vec<Option<ValueId>>> = Vec::new();
        for step in steps {
            let ids = self.variables.iter().enumerate().map(|(index, name)| {
                let earlier = states.last().and_then(|ids| lookup(step.before, name).zip(ids[index]));
                Some(self.values.add_after(lookup(step.after, name)?, earlier))
            });
            states.push(ids.collect());
        }
        states
    }

    fn step(&mut self, step: &Step<'_>, lane: Option<usize>) -> Value {
        json!({
            "state": step.state,
            "lane": lane,
            "title": step.call.as_ref().or(step.note.as_ref()),
            "note": step.call.as_ref().and(step.note.as_ref()),
            "actions": Value::from_iter(step.actions.iter().map(|action| self.action(action))),
            "choices": self.bindings(step.choices),
            "changes": Value::from_iter(step.changes.iter().map(|change| self.change(change))),
        })
    }

    fn bindings(&mut self, bindings: &[(String, Datum)]) -> Value {
        bindings.iter().map(|(name, value)| json!([name, self.values.add(value)])).collect()
    }

    fn action(&mut self, action: &ActionLabel) -> Value {
        let entry = self.actions.entry(action.span);
        let index = entry.index();
        entry.or_insert_with(|| source(action, self.sources));
        json!({ "name": action.name, "parameters": self.bindings(&action.arguments), "source": index })
    }

    fn path(&mut self, path: &Path) -> Option<Value> {
        let variable = json!(self.variables.get_index_of(path.variable.as_str())?);
        Some(
            [variable]
                .into_iter()
                .chain(path.keys.iter().map(|key| self.values.segment(key).into()))
                .collect(),
        )
    }

    fn change(&mut self, Change { path, kind }: &Change) -> Value {
        let mut change = match kind {
            ChangeKind::Replaced { old, new } => {
                json!({ "kind": "replaced", "old": self.values.add(old), "value": self.values.add(new) })
            }
            ChangeKind::Added(member) => self.member("added", member),
            ChangeKind::Removed(member) => self.member("removed", member),
        };
        change["path"] = self.path(path).into();
        change["label"] = path.to_string().into();
        change
    }

    fn member(&mut self, kind: &str, member: &Member) -> Value {
        let values = &mut self.values;
        match member {
            Member::Element(value) => {
                json!({ "kind": kind, "member": values.segment(value), "value": values.add(value) })
            }
            Member::Item { index, value } => {
                json!({ "kind": kind, "member": index.to_string(), "value": values.add(value), "isItem": true })
            }
            Member::Entry { key, value } => {
                json!({ "kind": kind, "member": values.segment(key), "key": values.add(key), "value": values.add(value) })
            }
        }
    }
}

/// The whole lines of an action, without the indentation that they share.
fn source(action: &ActionLabel, sources: &Sources) -> Value {
    let (span, name) = (sources.written(action.span), sources.written(action.declaration));
    let file = sources.file(span.file);
    let line = |offset: u32| file.position(offset).line;
    let has_head = name.file == span.file
        && name.start <= span.start
        && line(span.start) - line(name.start) <= MAX_HEAD_LINES;
    let first = line(if has_head { name.start } else { span.start }) as usize;
    let count = line(span.end) as usize + 1 - first;
    let lines = Vec::from_iter(file.text.lines().skip(first - 1).take(count.min(MAX_SOURCE_LINES)));
    let indents = lines
        .iter()
        .filter(|line| !line.trim().is_empty())
        .map(|line| line.len() - line.trim_start_matches(' ').len());
    let indent = indents.min().unwrap_or(0);
    json!({
        "place": place(span, sources),
        "firstLine": first,
        "lines": Value::from_iter(lines.iter().map(|line| line.get(indent..).unwrap_or_default())),
        "linesLeftOut": count.saturating_sub(MAX_SOURCE_LINES),
    })
}
