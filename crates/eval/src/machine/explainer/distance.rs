//! How far a branch of an action is from making a step.

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;

use super::readings::value_of;
use super::walk::{Branch, is_guard};
use crate::ir::{ActId, ActKind, Binary, Op, Slot};
use crate::machine::{Machine, with_stack};
use crate::value::{EvalResult, Tag, Value};

/// How many variables a branch is taken to get wrong in the conjuncts that it does not come to.
const UNTRIED_VARIABLES: usize = 1000;

/// The least is the nearest. A step looks most like the action that would make the same changes.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Distance {
    wrong_variables: usize,
    wrong_parts: usize,
    false_guards: usize,
    held: Reverse<usize>,
}

impl Distance {
    /// For a next state that is given, in whole or in part.
    pub(super) fn of(machine: &mut Machine, branch: &Branch) -> Distance {
        let wrong_variables = if branch.is_cut_short { UNTRIED_VARIABLES } else { 0 };
        let mut distance = Distance { wrong_variables, held: Reverse(branch.held), ..Distance::default() };
        for &(act, _) in &branch.failures {
            if is_guard(&machine.program, act) {
                distance.false_guards += 1;
                continue;
            }
            let base = machine.heap.stack.len();
            let pairs = unequal_values(machine, act).map_err(|fault| machine.discard(fault, base));
            let pairs = pairs.unwrap_or_default();
            distance.wrong_variables += pairs.len().max(1);
            distance.wrong_parts +=
                pairs.into_iter().map(|(a, b)| unequal_parts(machine, a, b)).sum::<usize>().max(1);
        }
        distance
    }

    /// Where nothing is known of the next state, it only counts how far a branch has come.
    pub(super) fn by_progress(branch: &Branch) -> Distance {
        Distance { false_guards: branch.failures.len(), held: Reverse(branch.held), ..Distance::default() }
    }
}

/// The two sides of each equation in a false conjunct.
fn unequal_values(machine: &mut Machine, act: ActId) -> EvalResult<Vec<(Value, Value)>> {
    let program = Arc::clone(&machine.program);
    Ok(match program.ir[act].kind {
        ActKind::Assign(slot, value) => vec![(value_of(machine, value)?, machine.slot(slot))],
        ActKind::Keep(ref pairs) => {
            changed_pairs(machine, pairs).map(|&(new, old)| (machine.slot(new), machine.slot(old))).collect()
        }
        ActKind::Test(test) if matches!(program.ir[test].op, Op::Binary(Binary::Equal)) => {
            let sides = &program.ir[test].operands;
            vec![(value_of(machine, sides[0])?, value_of(machine, sides[1])?)]
        }
        _ => Vec::new(),
    })
}

/// Those of the variables of an `UNCHANGED` that have another value in the next state.
pub(super) fn changed_pairs<'a>(
    machine: &'a Machine,
    pairs: &'a [(Slot, Slot)],
) -> impl Iterator<Item = &'a (Slot, Slot)> {
    pairs.iter().filter(|&&(new, old)| ![Value::UNSET, machine.slot(old)].contains(&machine.slot(new)))
}

/// About as many as [`crate::differences`] would list. It compares handles, and uses up fuel.
fn unequal_parts(machine: &mut Machine, a: Value, b: Value) -> usize {
    let is_alike = a.tag() == b.tag() && matches!(a.tag(), Tag::Set | Tag::Function);
    if a == b || !is_alike || machine.fuel == 0 {
        return usize::from(a != b);
    }
    let heap = &machine.heap;
    machine.fuel = machine.fuel.saturating_sub((heap.len(a) + heap.len(b)) as u64);
    if a.is(Tag::Set) {
        let shared = heap.parts(a).iter().chain(heap.parts(b)).duplicates().count();
        return heap.len(a) + heap.len(b) - 2 * shared;
    }
    let pairs = match (heap.domain(a), heap.domain(b)) {
        (first, second) if first != second => vec![(first, second)],
        _ => heap.parts(a).iter().copied().zip(heap.parts(b).iter().copied()).collect(),
    };
    pairs.into_iter().map(|(a, b)| with_stack(|| unequal_parts(machine, a, b))).sum()
}
