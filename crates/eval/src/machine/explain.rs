//! Finding the place, the calls and the bound values that explain a fault or a false predicate.

use tlacheck_syntax::Span;

use super::Machine;
use super::marker::is_delayed;
use crate::ir::{Loop, NodeId, NodeOrAct, Op, ScopeId, ScopeKind, Slot};
use crate::value::{EvalResult, Tag, Value};
use crate::{Bindings, CallSite, Culprit, Datum};

/// Of a longer chain of calls, only this many at each end are kept.
const SHOWN_CALLS: usize = 12;

/// How many bound names are shown, from the innermost.
const SHOWN_BINDINGS: usize = 24;

/// Of a bound value, only this many parts are kept.
const SHOWN_PARTS: usize = 400;

pub(super) fn location_of(machine: &Machine, body: NodeOrAct) -> (Span, Option<ScopeId>) {
    let ir = &machine.program.ir;
    match body {
        NodeOrAct::Value(node) => (ir[node].span, ir[node].scope),
        NodeOrAct::Action(act) => (ir[act].span, ir[act].scope),
    }
}

pub(super) fn culprit(machine: &mut Machine, origin: NodeOrAct, callers: &[NodeOrAct]) -> Culprit {
    let (span, scope) = location_of(machine, origin);
    Culprit { span, calls: calls(machine, origin, callers), bindings: bound_values(machine, scope) }
}

/// The calls that lead to `origin`, outermost first. `callers` come innermost first.
pub(super) fn calls(machine: &Machine, origin: NodeOrAct, callers: &[NodeOrAct]) -> Vec<CallSite> {
    let ir = &machine.program.ir;
    let mut calls = Vec::new();
    for (depth, &body) in [origin].iter().chain(callers).enumerate() {
        let (span, scope) = location_of(machine, body);
        let callee = match body {
            _ if depth == 0 => None,
            NodeOrAct::Value(node) => match ir[node].op {
                Op::Use(name) => Some(&ir.names[name as usize]),
                Op::Call(routine) => Some(&ir[routine].name),
                _ => None,
            },
            NodeOrAct::Action(_) => None,
        };
        calls.extend(callee.map(|name| CallSite { operator: name.clone(), span }));
        for link in std::iter::successors(scope, |&link| ir[link].parent) {
            if let ScopeKind::Call(span) = ir[link].kind {
                calls.push(CallSite { operator: ir.names[ir[link].name as usize].clone(), span });
            }
        }
    }
    calls.dedup();
    if calls.len() > 2 * SHOWN_CALLS {
        calls.drain(SHOWN_CALLS..calls.len() - SHOWN_CALLS);
    }
    calls.reverse();
    calls
}

fn bound_values(machine: &mut Machine, scope: Option<ScopeId>) -> Bindings {
    let program = std::sync::Arc::clone(&machine.program);
    let ir = &program.ir;
    let mut bindings = Bindings::new();
    for link in std::iter::successors(scope, |&link| ir[link].parent) {
        if bindings.len() == SHOWN_BINDINGS {
            break;
        }
        let name = &ir.names[ir[link].name as usize];
        let ScopeKind::Binding(Some(node)) = ir[link].kind else { continue };
        if bindings.iter().all(|(inner, _)| inner != name)
            && let Some(value) = bound_value(machine, node)
        {
            bindings.push((name.clone(), shown_datum(machine, value)));
        }
    }
    bindings.reverse();
    bindings
}

/// The value that `node` gives to a name, if it has one and is safe to evaluate.
pub(super) fn bound_value(machine: &mut Machine, node: NodeId) -> Option<Value> {
    let ir = &machine.program.ir;
    // A delayed argument may have an effect, or no end.
    let is_delayed = ir.slots_read(&ir[node].inputs).iter().any(|&slot| is_delayed(machine.slot(slot)));
    if is_delayed || !ir.is_pure(&ir[node].inputs) {
        return None;
    }
    let base = machine.heap.stack.len();
    let value = machine.generator().plain_code(node).run(machine).map_err(|it| machine.discard(it, base));
    value.ok().filter(|value| !value.is(Tag::Marker))
}

pub(super) fn shown_datum(machine: &mut Machine, value: Value) -> Datum {
    let listing = machine.attempt(u64::MAX, |machine| machine.sets().small_listing(value)).flatten();
    machine.heap.abridged(listing.unwrap_or(value), SHOWN_PARTS)
}

/// The innermost conjunct that makes `node` false in the loaded state.
pub(super) fn false_conjunct(machine: &mut Machine, mut node: NodeId) -> Option<Culprit> {
    let mut callers = Vec::new();
    while machine.program.ir.is_pure(&machine.program.ir[node].inputs) {
        match false_part(machine, node) {
            Ok(Some(part)) => {
                callers.extend(
                    matches!(machine.program.ir[node].op, Op::Use(_)).then_some(NodeOrAct::Value(node)),
                );
                node = part;
            }
            Ok(None) => break,
            Err(fault) => {
                machine.discard(fault, 0);
                return None;
            }
        }
    }
    callers.reverse();
    Some(culprit(machine, NodeOrAct::Value(node), &callers))
}

fn false_part(machine: &mut Machine, node: NodeId) -> EvalResult<Option<NodeId>> {
    Ok(match decision(machine, node, false)? {
        Decision::Part(part) | Decision::Branch { taken: part, .. } => Some(part),
        Decision::Elements(slot) => for_each_deciding_element(machine, node, slot, false, &mut |_| Ok(true))?
            .then(|| machine.program.ir[node].operands[1]),
        Decision::Negation(_) | Decision::Whole => None,
    })
}

/// What gives a formula its truth.
pub(super) enum Decision {
    /// A part that has the same truth.
    Part(NodeId),
    Negation(NodeId),
    Branch {
        condition: NodeId,
        taken: NodeId,
    },
    /// Any element in this slot for which the quantifier's body has the same truth.
    Elements(Slot),
    /// No part alone.
    Whole,
}

pub(super) fn holds(machine: &mut Machine, node: NodeId) -> EvalResult<bool> {
    machine.generator().plain_code(node).test(machine, node)
}

/// `node` has the value `truth`, which matters only for a junction or a quantifier.
pub(super) fn decision(machine: &mut Machine, node: NodeId, truth: bool) -> EvalResult<Decision> {
    let (op, operands) = (machine.program.ir[node].op.clone(), machine.program.ir[node].operands.clone());
    Ok(match (op, truth) {
        (Op::Use(_) | Op::Force(_), _) => Decision::Part(operands[0]),
        (Op::Let(slots), _) => {
            slots.into_iter().for_each(|slot| machine.set_slot(slot, Value::UNSET));
            Decision::Part(operands[0])
        }
        (Op::Not, _) => Decision::Negation(operands[0]),
        (Op::If, _) => {
            let taken = operands[if holds(machine, operands[0])? { 1 } else { 2 }];
            Decision::Branch { condition: operands[0], taken }
        }
        (Op::And, true) if operands.len() == 1 => Decision::Part(operands[0]),
        (Op::And, false) | (Op::Or, true) => {
            for part in operands {
                if holds(machine, part)? == truth {
                    return Ok(Decision::Part(part));
                }
            }
            Decision::Whole
        }
        (Op::Loop(Loop::Forall, slot), false) | (Op::Loop(Loop::Exists, slot), true) => {
            Decision::Elements(slot)
        }
        _ => Decision::Whole,
    })
}

/// Calls `visit` for each of [`Decision::Elements`], until it says to stop. Says whether it has.
pub(super) fn for_each_deciding_element(
    machine: &mut Machine,
    quantifier: NodeId,
    slot: Slot,
    truth: bool,
    visit: &mut dyn FnMut(&mut Machine) -> EvalResult<bool>,
) -> EvalResult<bool> {
    let operands = machine.program.ir[quantifier].operands.clone();
    let domain = machine.generator().plain_code(operands[0]).run(machine)?;
    let mut elements = machine.elements(domain)?;
    while let Some(element) = elements.next(machine)? {
        machine.set_slot(slot, element);
        if holds(machine, operands[1])? == truth && visit(machine)? {
            return Ok(true);
        }
    }
    Ok(false)
}
