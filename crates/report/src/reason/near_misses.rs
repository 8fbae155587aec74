//! Actions that cannot be taken, each with the conjunct that stops it.

use tlacheck_eval::{Evidence, NearMiss, NearMisses, Outcome};

use super::evidence::{assignment, mismatch, reading};
use super::{Line, Places, at_most};
use crate::numbers::plural;
use crate::step::{StepName, is_long};

/// How many instances of an action are shown for one guard, and how many values for each.
const MAX_INSTANCES: usize = 5;
const MAX_VALUES: usize = 6;

/// Values that are longer together get a line each.
const MAX_JOINED_LENGTH: usize = 90;

/// At most `limit` entries. The instances of an action that one guard stops are one entry.
pub(crate) fn near_miss_lines(misses: &NearMisses, limit: usize, places: Places<'_>) -> Vec<Line> {
    let mut groups: Vec<Vec<&NearMiss>> = Vec::new();
    for miss in &misses.nearest {
        match groups.iter_mut().find(|group| stop_alike(group[0], miss)) {
            Some(group) => group.push(miss),
            None => groups.push(vec![miss]),
        }
    }
    let mut lines: Vec<Line> = groups.iter().take(limit).flat_map(|group| entry(group, places)).collect();
    if let others @ 1.. = misses.left_out + groups.iter().skip(limit).map(Vec::len).sum::<usize>() {
        lines.push(Line::new(0, format!("... and {others} more action{}", plural(others as u64))));
    }
    lines
}

fn stop_alike(a: &NearMiss, b: &NearMiss) -> bool {
    let ([first], [second]) = (&a.failures[..], &b.failures[..]) else { return false };
    a.step.action().name == b.step.action().name
        && (first.culprit.span, &first.outcome) == (second.culprit.span, &second.outcome)
}

fn entry(group: &[&NearMiss], places: Places<'_>) -> Vec<Line> {
    let [only] = group else { return instances(group, places) };
    let mut name = StepName::of(&only.step);
    let mut lines = Vec::new();
    for failure in &only.failures {
        let subject = if lines.is_empty() { &name.call } else { "and it" };
        lines.push(Line::new(usize::from(!lines.is_empty()), format!("{subject} {}", need(failure, places))));
        lines.extend(joined(2, "", values(only, &name, failure)));
        name.values.clear();
    }
    if lines.is_empty() {
        lines.push(Line::new(0, format!("{} can be taken", name.call)));
    }
    lines
}

fn instances(group: &[&NearMiss], places: Places<'_>) -> Vec<Line> {
    let heading = format!("{} {}", group[0].step.action().name, need(&group[0].failures[0], places));
    let mut lines = vec![Line::new(0, heading)];
    for miss in group.iter().take(MAX_INSTANCES) {
        let name = StepName::of(&miss.step);
        lines.extend(joined(2, &name.call, values(miss, &name, &miss.failures[0])));
    }
    lines.extend(
        (group.len() > MAX_INSTANCES)
            .then(|| Line::new(2, format!("... and {} more", group.len() - MAX_INSTANCES))),
    );
    lines
}

/// What follows the name of the action that `failure` stops.
pub(super) fn need(failure: &Evidence, places: Places<'_>) -> String {
    let conjunct = places.quote(failure.culprit.span);
    match &failure.outcome {
        Outcome::False => format!("needs {conjunct}"),
        Outcome::True => format!("needs the opposite of {conjunct}"),
        Outcome::Empty => format!("has nothing to choose in {conjunct}"),
        Outcome::Error(message) => format!("has no value for {conjunct}. {message}"),
    }
}

/// The values of a step and of its false conjunct, less those that its name shows.
fn values(miss: &NearMiss, name: &StepName, failure: &Evidence) -> Vec<String> {
    let is_told = |binding: &&(String, _)| {
        miss.step.choices.contains(binding)
            || miss.step.action().arguments.contains(binding)
            || (is_long(&binding.1) && name.name_of(&binding.1).is_some())
    };
    let named = name.values.iter().chain(failure.culprit.bindings.iter().filter(|it| !is_told(it)));
    named.map(|(name, value)| assignment(name, value)).chain(facts(failure)).collect()
}

/// How the next state is wrong, or else what the conjunct compares and reads.
pub(super) fn facts(failure: &Evidence) -> Vec<String> {
    if !failure.mismatches.is_empty() {
        return failure.mismatches.iter().map(mismatch).collect();
    }
    let operands = failure.operands.iter().map(|(name, value)| assignment(name, value));
    operands.chain(failure.readings.iter().map(reading)).collect()
}

/// `values` after `label`, on one line if they are short.
pub(super) fn joined(depth: usize, label: &str, values: Vec<String>) -> Vec<Line> {
    let all = values.join("; ");
    if all.len() <= MAX_JOINED_LENGTH {
        let separator = if label.is_empty() || all.is_empty() { "" } else { ": " };
        let text = [label, separator, &all].concat();
        return Vec::from_iter((!text.is_empty()).then(|| Line::new(depth, text)));
    }
    let heading = (!label.is_empty()).then(|| Line::new(depth, format!("{label}:")));
    let depth = depth + usize::from(heading.is_some());
    let lines = values.into_iter().map(|value| Line::new(depth, value)).collect();
    heading.into_iter().chain(at_most(MAX_VALUES, lines)).collect()
}
