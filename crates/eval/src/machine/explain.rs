//! Finding the place, the calls and the bound values that explain a fault or a false predicate.

use tlacheck_syntax::Span;

use super::Machine;
use super::marker::is_delayed;
use crate::ir::{Loop, NodeId, NodeOrAct, Op, ScopeId, ScopeKind};
use crate::value::{EvalResult, Tag, Value};
use crate::{Bindings, CallSite, Culprit, Datum};

/// Of a longer chain of calls, only this many at each end are kept.
const SHOWN_CALLS: usize = 12;

/// How many bound names are shown, from the innermost.
const SHOWN_BINDINGS: usize = 24;

/// Of a bound value, only this many parts are kept.
const SHOWN_PARTS: usize = 400;

fn location_of(machine: &Machine, body: NodeOrAct) -> (Span, Option<ScopeId>) {
    let ir = &machine.program.ir;
    match body {
        NodeOrAct::Value(node) => (ir[node].span, ir[node].scope),
        NodeOrAct::Action(act) => (ir[act].span, ir[act].scope),
    }
}

pub(super) fn culprit(machine: &mut Machine, origin: NodeOrAct, callers: &[NodeOrAct]) -> Culprit {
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
    let (span, scope) = location_of(machine, origin);
    Culprit { span, bindings: bound_values(machine, scope), calls }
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
    let value = machine.generator().plain_code(node).run(machine).map_err(|fault| machine.discard(fault, 0));
    value.ok().filter(|value| !value.is(Tag::Marker))
}

fn shown_datum(machine: &mut Machine, value: Value) -> Datum {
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
    let (op, operands) = (machine.program.ir[node].op.clone(), machine.program.ir[node].operands.clone());
    let holds =
        |machine: &mut Machine, part: NodeId| machine.generator().plain_code(part).test(machine, part);
    match op {
        Op::Use(_) | Op::Force(_) => Ok(Some(operands[0])),
        Op::Let(slots) => {
            slots.into_iter().for_each(|slot| machine.set_slot(slot, Value::UNSET));
            Ok(Some(operands[0]))
        }
        Op::If => Ok(Some(operands[if holds(machine, operands[0])? { 1 } else { 2 }])),
        Op::And => {
            for conjunct in operands {
                if !holds(machine, conjunct)? {
                    return Ok(Some(conjunct));
                }
            }
            Ok(None)
        }
        Op::Loop(Loop::Forall, slot) => {
            let domain = machine.generator().plain_code(operands[0]).run(machine)?;
            let mut elements = machine.elements(domain)?;
            while let Some(element) = elements.next(machine)? {
                machine.set_slot(slot, element);
                if !holds(machine, operands[1])? {
                    return Ok(Some(operands[1]));
                }
            }
            Ok(None)
        }
        _ => Ok(None),
    }
}
