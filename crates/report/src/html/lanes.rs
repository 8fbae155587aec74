//! Which process takes each step. TLA+ has no processes, so this goes by the shape of the values.

use std::collections::HashSet;

use indexmap::IndexSet;
use tlacheck_eval::{Bindings, Datum};

use super::steps::Step;
use crate::layout::lookup;

/// More lanes would be too narrow to read.
const MAX_PROCESSES: usize = 16;

/// Empty unless the trace has several processes.
#[derive(Default)]
pub(super) struct Lanes {
    /// A last lane without a name has the steps of no process.
    pub(super) names: Vec<Option<String>>,
    /// The lane of each step that has an action.
    pub(super) of_steps: Vec<Option<usize>>,
}

pub(super) fn lanes(steps: &[Step<'_>]) -> Lanes {
    let Some(last) = steps.last() else { return Lanes::default() };
    let tables = Vec::from_iter(tables(steps[0].after).chain(tables(last.after)));
    // A process is most often what variables are indexed by, as in `pc[p]`.
    let keys: IndexSet<&Datum> = tables.iter().flat_map(|(_, keys)| keys).collect();
    let Some(mut processes) = named_processes(steps, &keys) else { return Lanes::default() };
    let named: HashSet<&Datum> = processes.iter().flatten().copied().collect();
    let per_process = tables.iter().filter(|(_, keys)| keys.iter().any(|key| named.contains(key)));
    let per_process: HashSet<&str> = per_process.map(|(variable, _)| *variable).collect();
    for (process, step) in processes.iter_mut().zip(steps) {
        *process = process
            .or_else(|| only_changed_process(step, &per_process))
            .or_else(|| keys.get(&process_at_label(step)?).copied());
    }
    let mut order: IndexSet<&Datum> = processes.iter().flatten().copied().collect();
    order.sort_by_cached_key(|process| (keys.get_index_of(process), process.to_string()));
    if order.len() > MAX_PROCESSES {
        return Lanes::default();
    }
    let lane = |(process, step): (&Option<&Datum>, &Step<'_>)| {
        let own = process.and_then(|process| order.get_index_of(process));
        own.or((!step.actions.is_empty()).then_some(order.len()))
    };
    let of_steps = Vec::from_iter(processes.iter().zip(steps).map(lane));
    let mut names = Vec::from_iter(order.iter().map(|process| Some(name(process))));
    names.extend(of_steps.contains(&Some(order.len())).then_some(None));
    if names.len() < 2 { Lanes::default() } else { Lanes { names, of_steps } }
}

/// The process that each step names, by the first rule that finds one for any step.
fn named_processes<'a>(steps: &[Step<'a>], keys: &IndexSet<&Datum>) -> Option<Vec<Option<&'a Datum>>> {
    let by = |rule: &dyn Fn(&Step<'a>) -> Option<&'a Datum>| {
        Some(Vec::from_iter(steps.iter().map(rule))).filter(|found| found.iter().any(Option::is_some))
    };
    let is_key = |value: &&Datum| keys.contains(*value);
    // A number may as well be an index of a log.
    let is_name = |value: &&Datum| !matches!(value, Datum::Integer(_));
    let is_model_value = |value: &&Datum| matches!(value, Datum::ModelValue(_));
    by(&|step| step.arguments().filter(is_name).find(is_key))
        .or_else(|| by(&|step| step.arguments().find(is_key)))
        .or_else(|| by(&|step| step.chosen().find(is_key)))
        .or_else(|| by(&|step| step.arguments().chain(step.chosen()).find(is_model_value)))
}

/// The variables that are functions on simple values, each with its keys.
fn tables(state: &Bindings) -> impl Iterator<Item = (&str, Vec<Datum>)> {
    state.iter().filter_map(|(variable, value)| {
        let keys = Vec::from_iter(value.entries()?.into_iter().map(|(key, _)| key));
        let is_simple =
            |key: &Datum| matches!(key, Datum::ModelValue(_) | Datum::String(_) | Datum::Integer(_));
        keys.iter().all(is_simple).then_some((variable.as_str(), keys))
    })
}

/// For a step such as `Receive(m)`: the one process whose part of the variables it changes.
fn only_changed_process<'a>(step: &'a Step<'_>, per_process: &HashSet<&str>) -> Option<&'a Datum> {
    let paths = step.changes.iter().map(|change| &change.path);
    let mut keys = paths
        .filter(|path| per_process.contains(path.variable.as_str()))
        .filter_map(|path| path.keys.first());
    keys.next().filter(|first| keys.all(|other| other == *first))
}

/// A PlusCal process that stays at its label changes no part of `pc`. It is the one that is at that label.
fn process_at_label(step: &Step<'_>) -> Option<Datum> {
    let label = Datum::String(step.actions.last()?.name.clone());
    let mut there = lookup(step.before, "pc")?.entries()?.into_iter().filter(|(_, at)| **at == label);
    there.next().filter(|_| there.next().is_none()).map(|(process, _)| process)
}

fn name(process: &Datum) -> String {
    match process {
        Datum::String(text) => text.clone(),
        other => other.to_string(),
    }
}
