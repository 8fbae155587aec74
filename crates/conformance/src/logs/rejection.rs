//! Finding out what came nearest to an entry that no behavior explains.

use std::cell::RefCell;

use itertools::Itertools;
use tlacheck_checker::rejection::{ClosestStep, Mismatch, Rejection};
use tlacheck_checker::run::Run;
use tlacheck_eval::{
    ActionLabel, BehaviorPoint, Datum, Machine, NamedSteps, NearMisses, StateAt, StepQuery, Successors,
    Value, differences,
};

use super::candidates::Candidates;
use super::entry::{Entry, EntryKind};
use super::vocabulary::Vocabulary;

/// How many states are compared with the entry part by part. Of the others, only whole keys are counted.
const MAX_COMPARED: usize = 512;

/// In how many states the actions are evaluated again, to find the conjuncts that fail.
const MAX_EXPLAINED: usize = 8;

const MAX_POSSIBLE: usize = 1000;

const INITIAL_CHUNK: usize = 1024;

/// The step that is most like the entry so far.
#[derive(Default)]
struct Closest {
    compared: usize,
    /// How many logged keys disagree.
    wrong_keys: usize,
    step: Option<ClosestStep>,
    /// The index of the state that it starts from.
    from: usize,
    /// The variables that the log has something of, with that in place of what the step gives.
    logged: Vec<Option<Datum>>,
}

impl Closest {
    fn consider(
        &mut self,
        machine: &mut Machine,
        entry: &Entry,
        state: &[Value],
        (from, action): (usize, Option<ActionLabel>),
    ) {
        let wrong_keys = entry.parts.iter().filter(|part| !part.agrees(machine, state)).count();
        let is_tie = wrong_keys == self.wrong_keys && self.compared < MAX_COMPARED;
        if self.step.is_some() && wrong_keys >= self.wrong_keys && !is_tie {
            return;
        }
        self.compared += 1;
        let (logged, mismatches) = compare(machine, entry, state);
        if self.step.as_ref().is_none_or(|best| !is_tie || mismatches.len() < best.mismatches.len()) {
            let step = Some(ClosestStep { action, mismatches });
            *self = Closest { compared: self.compared, wrong_keys, step, from, logged };
        }
    }
}

/// The logged variables of `state` as the log has them, and where they differ from `state`.
fn compare(machine: &mut Machine, entry: &Entry, state: &[Value]) -> (Vec<Option<Datum>>, Vec<Mismatch>) {
    let (mut patched, mut whole) = (state.to_vec(), Vec::new());
    for part in &entry.parts {
        if part.agrees(machine, state) {
            continue;
        }
        let variable = &mut patched[part.place.variable];
        match machine.as_logged(*variable, &part.place.path, part.logged).filter(|value| value != variable) {
            Some(value) => *variable = value,
            None => {
                let logged = machine.interpret(part.logged, None).unwrap_or(part.logged);
                whole.push(Mismatch {
                    path: machine.text(part.key).unwrap_or_default().to_owned(),
                    logged: Some(machine.datum(logged)),
                    expected: part.value_in(machine, state).map(|value| machine.datum(value)),
                    is_element: false,
                });
            }
        }
    }
    let changes = differences(&machine.bindings(state), &machine.bindings(&patched));
    let is_logged = |variable: usize| entry.parts.iter().any(|part| part.place.variable == variable);
    let logged = patched
        .iter()
        .enumerate()
        .map(|(variable, &value)| is_logged(variable).then(|| machine.datum(value)));
    (logged.collect(), changes.into_iter().map(Mismatch::of).chain(whole).collect())
}

/// `stuck` has the states before the entry. The caller says which log and line this is.
pub(super) fn explain(
    run: &Run<'_>,
    names: &Vocabulary<'_>,
    machine: &mut Machine,
    entry: &Entry,
    stuck: &Candidates,
) -> Rejection {
    if stuck.is_empty() {
        return Rejection { closest: closest_initial_state(machine, entry), ..Rejection::default() };
    }
    let (mut closest, mut steps) = (Closest::default(), NamedSteps::default());
    for from in 0..stuck.len() {
        let point = stuck.point(from);
        if machine.named_steps(point, &entry.queries, &mut steps).is_ok() {
            for step in 0..steps.len() {
                let (state, label) =
                    (steps.successors.state(step, point.state.len()), machine.step_label(&steps, step));
                closest.consider(machine, entry, state, (from, Some(label)));
            }
        }
    }
    let states = if closest.step.is_some() {
        closest.from..closest.from + 1
    } else {
        0..stuck.len().min(MAX_EXPLAINED)
    };
    let tried = states
        .map(|from| (from, near_misses(run, names, machine, entry, stuck.point(from), &closest.logged)));
    let held = |misses: &NearMisses| misses.nearest.first().map(|miss| miss.held);
    let (from, mut misses) = tried.rev().max_by_key(|(_, misses)| held(misses)).unwrap_or_default();
    // The closest step says these in the log's terms.
    if let (Some(_), EntryKind::NamedStep) = (&closest.step, entry.kind) {
        let failures = misses.nearest.iter_mut().flat_map(|miss| &mut miss.failures);
        failures
            .filter(|it| !it.mismatches.is_empty())
            .for_each(|it| (it.mismatches, it.readings) = Default::default());
    }
    Rejection {
        state: Some(machine.bindings(stuck.point(from).state)),
        has_other_states: stuck.len() > 1,
        possible: if closest.step.is_some() {
            Vec::new()
        } else {
            possible(names, machine, entry, stuck.point(from))
        },
        closest: closest.step,
        misses,
        ..Rejection::default()
    }
}

fn closest_initial_state(machine: &mut Machine, entry: &Entry) -> Option<ClosestStep> {
    let (mut closest, mut states) = (Closest::default(), Successors::default());
    let (parts, width) = (machine.program().initial_parts(), machine.program().variables.len());
    let mut consider = |machine: &mut Machine, states: &mut Successors| {
        (0..states.len())
            .for_each(|index| closest.consider(machine, entry, states.state(index, width), (0, None)));
        states.clear();
        true
    };
    machine.initial_states(0..parts, INITIAL_CHUNK, &mut states, &mut consider).ok()?;
    consider(machine, &mut states);
    closest.step
}

fn near_misses(
    run: &Run<'_>,
    names: &Vocabulary<'_>,
    machine: &mut Machine,
    entry: &Entry,
    from: BehaviorPoint<'_>,
    next: &[Option<Datum>],
) -> NearMisses {
    let Some(mut explainer) = run.explainer() else { return NearMisses::default() };
    let (variables, machine) = (machine.bindings(from.state), RefCell::new(machine));
    let is_wanted = |label: &ActionLabel| is_logged(names, &mut machine.borrow_mut(), entry, label);
    let mut misses = explainer.near_misses(
        StateAt { variables: &variables, level: from.level, action: None },
        next,
        &is_wanted,
    );
    misses.nearest.retain(|miss| !miss.failures.is_empty() && miss.step.actions.iter().all(is_wanted));
    NearMisses { left_out: 0, ..misses }
}

/// Whether the entry's step may lie inside this action.
fn is_logged(names: &Vocabulary<'_>, machine: &mut Machine, entry: &Entry, label: &ActionLabel) -> bool {
    // Any other name is that of a helper.
    let Ok(inside) = names.action(&label.name) else { return true };
    let fits = |query: &StepQuery| {
        inside.iter().any(|other| other.action == query.action)
            && query.logged.iter().all(|&(index, logged)| {
                let name = &names.call(query).arguments[index].name;
                let given = label.arguments.iter().find(|(other, _)| other == name);
                given
                    .and_then(|(_, datum)| machine.value(datum))
                    .is_none_or(|value| machine.agrees(logged, value))
            })
    };
    entry.kind == EntryKind::AnyStep || entry.queries.iter().any(fits)
}

/// The steps that a state has, those of the entry's action first.
fn possible(
    names: &Vocabulary<'_>,
    machine: &mut Machine,
    entry: &Entry,
    from: BehaviorPoint<'_>,
) -> Vec<ActionLabel> {
    let mut steps = NamedSteps::default();
    if machine.named_steps(from, &names.every_action, &mut steps).is_err() {
        return Vec::new();
    }
    let is_other = |&step: &usize| entry.queries.iter().all(|query| query.action != steps.action(step));
    let labels = (0..steps.len()).sorted_by_key(is_other).map(|step| machine.step_label(&steps, step));
    labels.unique_by(ToString::to_string).take(MAX_POSSIBLE).collect()
}
