//! Choosing the branch in which each action comes nearest to a step, and saying what stops it.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use tlacheck_semantic::Model;
use tlacheck_syntax::Span;

use super::distance::{Distance, changed_pairs};
use super::operands::{Operands, mismatches};
use super::readings::{Readings, value_of, variable_in};
use super::scopes::{contains, values};
use super::walk::{Branch, OnFailure, Walk, WalkRules};
use super::witnesses::{bare_evidence, witnesses};
use crate::ir::{ActId, ActKind, Effect, Inputs, ScopeId, Slot};
use crate::machine::Machine;
use crate::value::Value;
use crate::{ActionLabel, Evidence, NearMiss, NearMisses, Outcome, StepDetail};

/// Of the false conjuncts of a branch, this many are explained.
const MAX_EXPLAINED: usize = 3;

/// How many instances of one action are kept.
const MAX_INSTANCES: usize = 64;

/// The near misses of the actions that have been tried so far.
#[derive(Default)]
pub(super) struct Ranking {
    found: Vec<(Distance, NearMiss)>,
    left_out: usize,
}

impl Ranking {
    /// Adds the nearest branch of each named action in `root`, for the states that are loaded.
    pub(super) fn add(
        &mut self,
        model: &Model,
        machine: &mut Machine,
        label: &ActionLabel,
        root: (ActId, Option<ScopeId>),
        wanted: &dyn Fn(&ActionLabel) -> bool,
    ) {
        let is_given = machine.program.layout.next_slots().any(|slot| machine.slot(slot) != Value::UNSET);
        let nearest: RefCell<IndexMap<Option<Span>, (Distance, NearMiss)>> = RefCell::default();
        let is_complete = Cell::new(true);
        let end = |machine: &mut Machine, branch: &Branch| {
            let distance =
                if is_given { Distance::of(machine, branch) } else { Distance::by_progress(branch) };
            let name = branch.actions.last().map(|action| action.declaration);
            if branch
                .failures
                .iter()
                .any(|failure| !is_repeatable(machine, &machine.program.ir[failure.0].inputs))
            {
                is_complete.set(false);
            } else if nearest.borrow().get(&name).is_none_or(|known| distance < known.0) {
                let miss = near_miss(model, machine, label, branch);
                if machine.fuel > 0 {
                    nearest.borrow_mut().insert(name, (distance, miss));
                }
            }
            false
        };
        let on_failure = if is_given { OnFailure::Continue } else { OnFailure::End };
        if let Err(fault) = Walk::run(model, machine, root, WalkRules { on_failure, wanted, end: &end }) {
            machine.discard(fault, 0);
            is_complete.set(false);
        }
        self.left_out += usize::from(!is_complete.get());
        self.found.extend(nearest.into_inner().into_values());
    }

    pub(super) fn finish(mut self) -> NearMisses {
        self.found.sort_by_key(|(distance, _)| *distance);
        let (count, mut instances) = (self.found.len(), FxHashMap::<String, usize>::default());
        let nearest = self.found.into_iter().map(|(_, miss)| miss).filter(|miss| {
            let count = instances.entry(miss.step.action().name.clone()).or_default();
            *count += 1;
            *count <= MAX_INSTANCES
        });
        let nearest: Vec<NearMiss> = nearest.collect();
        NearMisses { left_out: self.left_out + count - nearest.len(), nearest }
    }
}

/// Whether what reads this has the value that it had in the run.
pub(super) fn is_repeatable(machine: &Machine, inputs: &Inputs) -> bool {
    !machine.program.ir.has_effect(inputs, &[Effect::Random, Effect::Registers, Effect::Statistics])
}

pub(super) fn step_detail(
    model: &Model,
    machine: &mut Machine,
    label: &ActionLabel,
    branch: &Branch,
) -> StepDetail {
    let mut actions = [std::slice::from_ref(label), &branch.actions].concat();
    // An instance's definition stands for the one of the same name in its module.
    actions.dedup_by(|inner, outer| {
        outer.name.rsplit('!').next() == Some(&inner.name) && outer.arguments.len() >= inner.arguments.len()
    });
    StepDetail { actions, choices: values(model, machine, &branch.choices) }
}

fn near_miss(model: &Model, machine: &mut Machine, label: &ActionLabel, branch: &Branch) -> NearMiss {
    // A later conjunct may have no value only because an earlier one is false.
    let is_telling = |(index, (_, outcome)): &(usize, &(ActId, Outcome))| {
        *index == 0 || !matches!(outcome, Outcome::Error(_))
    };
    let failures = branch.failures.iter().enumerate().filter(is_telling).take(MAX_EXPLAINED);
    let failures = failures.map(|(_, (act, outcome))| evidence(model, machine, *act, outcome)).collect();
    NearMiss { step: step_detail(model, machine, label, branch), held: branch.held, failures }
}

/// Why a conjunct of an action does not hold.
fn evidence(model: &Model, machine: &mut Machine, id: ActId, outcome: &Outcome) -> Evidence {
    let program = Arc::clone(&machine.program);
    let act = &program.ir[id];
    if let (Some(guard), Outcome::False) = (act.guard, outcome)
        && let Some(witness) = witnesses(model, machine, guard.holds, 1).pop()
    {
        return witness;
    }
    let mut evidence = bare_evidence(model, machine, id.into(), outcome.clone());
    let differences = |machine: &Machine, slot: Slot, wanted: Value| {
        let name = variable_in(&program, slot).map_or("", |variable| variable.0);
        mismatches(machine, &format!("{name}'"), [wanted, machine.slot(slot)])
    };
    let mut readings = Readings::new(model);
    match act.kind {
        ActKind::Assign(slot, value)
            if let Some(wanted) = machine.attempt(u64::MAX, |machine| value_of(machine, value)) =>
        {
            evidence.mismatches = differences(machine, slot, wanted);
        }
        ActKind::Keep(ref pairs) => {
            let changed = changed_pairs(machine, pairs);
            evidence.mismatches =
                changed.flat_map(|&(new, old)| differences(machine, new, machine.slot(old))).collect();
        }
        ActKind::AssignIn(slot, set) => {
            match machine.slot(slot) {
                Value::UNSET if *outcome == Outcome::False => evidence.outcome = Outcome::Empty,
                _ => readings.add_variable(machine, slot),
            }
            evidence.operands = Operands::of_set(model, machine, set, act.span);
            readings.add(machine, set);
        }
        ActKind::Exists(_, set, _) => {
            // The body has no part in it.
            if contains(act.span, program.ir[set].span) {
                evidence.culprit.span.end = program.ir[set].span.end;
            }
            readings.add(machine, set);
        }
        _ => readings.add_inputs(machine, &act.inputs),
    }
    Evidence { readings: readings.finish(), ..evidence }
}
