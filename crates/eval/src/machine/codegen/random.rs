//! The code of actions whose branches are tried in a random order, until one gives a state.

use rand::Rng;
use smallvec::SmallVec;

use super::CodeGenerator;
use crate::Value;
use crate::ir::{ActId, ActKind, Slot};
use crate::machine::Machine;
use crate::machine::action_code::{ActionCode, Continuation};
use crate::plan::ActionContext;
use crate::value::{EvalResult, SymbolicShape, Tag};

/// A set up to this size is shuffled. Of a larger one, this many elements are drawn before all
/// are tried in order.
const MAX_DRAWS: u64 = 4096;

/// The end of an action that stops at its first state.
pub(super) fn first_only() -> ActionCode {
    ActionCode::new(|machine, then| then(machine).map(|_| true))
}

impl CodeGenerator<'_> {
    /// The step of an action, if it is one that branches.
    pub(super) fn random_step(
        &mut self,
        id: ActId,
        context: &ActionContext,
        next: &ActionCode,
    ) -> Option<ActionCode> {
        Some(match self.program.ir[id].kind.clone() {
            ActKind::Any(parts) => {
                let branches: Vec<ActionCode> =
                    parts.iter().map(|&part| self.step(part, context, next.clone())).collect();
                ActionCode::new(move |machine, then| {
                    shuffled(machine, branches.len(), |machine, index| branches[index].run(machine, then))
                })
            }
            ActKind::Exists(slot, set, body) => {
                let (set, body) = (self.cached_code(set), self.step(body, context, next.clone()));
                ActionCode::new(move |machine, then| {
                    let set = set.run(machine)?;
                    try_elements(machine, id, set, slot, &body, then)
                })
            }
            ActKind::AssignIn(slot, set) => {
                let (set, next) = (self.cached_code(set), next.clone());
                ActionCode::new(move |machine, then| match (set.run(machine)?, machine.slot(slot)) {
                    (set, Value::UNSET) => {
                        let stop = try_elements(machine, id, set, slot, &next, then);
                        machine.set_slot(slot, Value::UNSET);
                        stop
                    }
                    (set, assigned) => {
                        let holds = machine.contains(set, assigned);
                        Ok(machine.at(id, holds)? && next.run(machine, then)?)
                    }
                })
            }
            _ => return None,
        })
    }
}

/// Tries the numbers below `count` in a random order, until `attempt` says to stop.
fn shuffled(
    machine: &mut Machine,
    count: usize,
    mut attempt: impl FnMut(&mut Machine, usize) -> EvalResult<bool>,
) -> EvalResult<bool> {
    let mut untried: SmallVec<[usize; 16]> = (0..count).collect();
    while !untried.is_empty() {
        let index = untried.swap_remove(machine.host.random.random_range(0..untried.len()));
        if attempt(machine, index)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn try_elements(
    machine: &mut Machine,
    id: ActId,
    set: Value,
    slot: Slot,
    body: &ActionCode,
    then: Continuation<'_>,
) -> EvalResult<bool> {
    let attempt = |machine: &mut Machine, element: Value| {
        machine.set_slot(slot, element);
        body.run(machine, then)
    };
    let size = machine.sets().size(set);
    if let Some(size @ ..=MAX_DRAWS) = machine.at(id, size)? {
        return shuffled(machine, size as usize, |machine, index| {
            let element = machine.element_at(set, index as u64);
            let element = machine.at(id, element)?;
            attempt(machine, element)
        });
    }
    for _ in 0..MAX_DRAWS {
        let element = draw_element(machine, set);
        if let Some(element) = machine.at(id, element)?
            && attempt(machine, element)?
        {
            return Ok(true);
        }
    }
    let elements = machine.elements(set);
    let mut elements = machine.at(id, elements)?;
    while let Some(element) = elements.next(machine).map_err(|fault| machine.blame(id.into(), fault))? {
        if attempt(machine, element)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A random element, built from random parts so that the set need not be listed. Nothing if
/// the set is empty or infinite, or if a filter has rejected the draw.
fn draw_element(machine: &mut Machine, set: Value) -> EvalResult<Option<Value>> {
    let shape = machine.heap.as_set(set)?.is(Tag::Symbolic).then(|| machine.heap.shape(set));
    match shape {
        Some(SymbolicShape::PowerSet) => {
            let whole = machine.heap.part(set, 0);
            let Some(whole) = machine.sets().listing(whole)? else { return Ok(None) };
            let mut elements = machine.heap.parts(whole).to_vec();
            elements.retain(|_| machine.host.random.random());
            machine.heap.set(elements).map(Some)
        }
        Some(shape @ (SymbolicShape::Functions | SymbolicShape::Product)) => {
            let domain = machine.heap.part(set, 0);
            let Some(domain) = machine.sets().listing(domain)? else { return Ok(None) };
            let mut pairs = Vec::new();
            for key in 0..machine.heap.len(domain) {
                let range = machine.heap.part(set, if shape == SymbolicShape::Product { key + 1 } else { 1 });
                let Some(value) = draw_element(machine, range)? else { return Ok(None) };
                pairs.push((machine.heap.part(domain, key), value));
            }
            machine.heap.function(pairs).map(Some)
        }
        _ => match (machine.sets().size(set)?, shape) {
            (Some(size @ 1..), _) => {
                let number = machine.host.random.random_range(0..size);
                machine.element_at(set, number).map(Some)
            }
            (None, Some(SymbolicShape::Filter | SymbolicShape::Difference | SymbolicShape::Intersection)) => {
                let Some(element) = draw_element(machine, machine.heap.part(set, 0))? else {
                    return Ok(None);
                };
                Ok(machine.contains(set, element)?.then_some(element))
            }
            _ => Ok(None),
        },
    }
}
