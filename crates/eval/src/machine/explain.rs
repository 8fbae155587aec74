//! Turning a fault or a false predicate into something a person can follow.

use tlacheck_syntax::Span;

use super::Machine;
use crate::ir::{Body, Loop, NodeId, Op, ScopeId, ScopeKind};
use crate::value::{Fault, FaultReport, Outcome, Tag, Value};
use crate::{Bindings, CallSite, Culprit, Datum, EvalError};

/// Of a longer chain of calls, only this many at each end are kept.
const SHOWN_CALLS: usize = 12;

/// How many bound names are shown, from the innermost.
const SHOWN_BINDINGS: usize = 24;

/// Of a bound value, only this many parts are kept.
const SHOWN_PARTS: usize = 400;

/// Where the pending fault arose, and the calls that it has left since.
#[derive(Clone, Default)]
pub(super) struct Trail {
    origin: Option<Body>,
    slots: Vec<Value>,
    /// Innermost first.
    callers: Vec<Body>,
    /// The fault will be discarded, so nothing is recorded.
    pub(super) is_muted: bool,
}

/// A fault that has been put aside.
#[derive(Clone)]
pub(super) struct Suspended(FaultReport, Trail);

impl Machine {
    /// Blames `origin` for the outcome's fault, unless something inside it is to blame.
    #[inline]
    pub(super) fn at<T>(&mut self, origin: impl Into<Body>, outcome: Outcome<T>) -> Outcome<T> {
        outcome.map_err(|fault| self.blame(origin.into(), fault))
    }

    #[cold]
    pub(super) fn blame(&mut self, origin: Body, fault: Fault) -> Fault {
        if self.trail.origin.is_none() && !self.trail.is_muted {
            self.trail.origin = Some(origin);
            self.trail.slots.clone_from(&self.slots);
        }
        fault
    }

    /// Notes that the fault has come out of a call or a shared definition.
    #[cold]
    pub(super) fn leave(&mut self, caller: Body, fault: Fault) -> Fault {
        if self.trail.origin.is_some() {
            self.trail.callers.push(caller);
        }
        self.blame(caller, fault)
    }

    /// Takes the fault, and cuts the stack back to `base`.
    pub(super) fn suspend(&mut self, fault: Fault, base: usize) -> Suspended {
        self.heap.stack.truncate(base);
        self.calls.is_fatal = false;
        let fresh = Trail { is_muted: self.trail.is_muted, ..Trail::default() };
        Suspended(self.heap.take_fault(fault), std::mem::replace(&mut self.trail, fresh))
    }

    pub(super) fn resume(&mut self, Suspended(report, trail): Suspended) -> Fault {
        self.trail = trail;
        self.heap.raise(report)
    }

    pub(super) fn discard(&mut self, fault: Fault, base: usize) {
        self.suspend(fault, base);
    }

    pub(super) fn error(&mut self, fault: Fault) -> EvalError {
        let Suspended(FaultReport { kind, message }, trail) = self.suspend(fault, 0);
        let culprit = trail.origin.map(|origin| {
            let slots = std::mem::replace(&mut self.slots, trail.slots);
            self.fit_slots();
            self.epoch += 1;
            let culprit = self.culprit(origin, &trail.callers);
            self.slots = slots;
            self.fit_slots();
            self.epoch += 1;
            culprit
        });
        EvalError { kind, message, culprit }
    }

    fn place(&self, body: Body) -> (Span, Option<ScopeId>) {
        let ir = &self.program.ir;
        match body {
            Body::Value(node) => (ir[node].span, ir[node].scope),
            Body::Action(act) => (ir[act].span, ir[act].scope),
        }
    }

    fn culprit(&mut self, origin: Body, callers: &[Body]) -> Culprit {
        let ir = &self.program.ir;
        let mut calls = Vec::new();
        for (depth, &body) in [origin].iter().chain(callers).enumerate() {
            let (span, scope) = self.place(body);
            let callee = match body {
                _ if depth == 0 => None,
                Body::Value(node) => match ir[node].op {
                    Op::Use(name) => Some(&ir.names[name as usize]),
                    Op::Call(routine) => Some(&ir[routine].name),
                    _ => None,
                },
                Body::Action(_) => None,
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
        let (span, scope) = self.place(origin);
        Culprit { span, bindings: self.bound_values(scope), calls }
    }

    fn bound_values(&mut self, scope: Option<ScopeId>) -> Bindings {
        let program = std::sync::Arc::clone(&self.program);
        let ir = &program.ir;
        let mut bindings = Bindings::new();
        for link in std::iter::successors(scope, |&link| ir[link].parent) {
            if bindings.len() == SHOWN_BINDINGS {
                break;
            }
            let name = &ir.names[ir[link].name as usize];
            let ScopeKind::Binding(Some(node)) = ir[link].kind else { continue };
            if bindings.iter().all(|(inner, _)| inner != name)
                && let Some(value) = self.bound_value(node)
            {
                bindings.push((name.clone(), self.shown_datum(value)));
            }
        }
        bindings.reverse();
        bindings
    }

    /// The value that `node` gives to a name, if it has one and is safe to evaluate.
    pub(super) fn bound_value(&mut self, node: NodeId) -> Option<Value> {
        let ir = &self.program.ir;
        // A delayed argument may have an effect, or no end.
        let is_delayed = ir.slots_read(&ir[node].inputs).iter().any(|&slot| self.is_delayed(self.slot(slot)));
        if is_delayed || !ir.is_pure(&ir[node].inputs) {
            return None;
        }
        let value = self.plain_code(node).run(self).map_err(|fault| self.discard(fault, 0));
        value.ok().filter(|value| !value.is(Tag::Marker))
    }

    fn shown_datum(&mut self, value: Value) -> Datum {
        let listing = self.attempt(u64::MAX, |this| this.small_listing(value)).flatten();
        self.heap.abridged(listing.unwrap_or(value), SHOWN_PARTS)
    }

    /// The innermost conjunct that makes `node` false in the loaded state.
    pub(super) fn false_conjunct(&mut self, mut node: NodeId) -> Option<Culprit> {
        let mut callers = Vec::new();
        while self.program.ir.is_pure(&self.program.ir[node].inputs) {
            match self.false_part(node) {
                Ok(Some(part)) => {
                    callers
                        .extend(matches!(self.program.ir[node].op, Op::Use(_)).then_some(Body::Value(node)));
                    node = part;
                }
                Ok(None) => break,
                Err(fault) => {
                    self.discard(fault, 0);
                    return None;
                }
            }
        }
        callers.reverse();
        Some(self.culprit(Body::Value(node), &callers))
    }

    fn false_part(&mut self, node: NodeId) -> Outcome<Option<NodeId>> {
        let (op, operands) = (self.program.ir[node].op.clone(), self.program.ir[node].operands.clone());
        let holds = |this: &mut Self, part: NodeId| this.plain_code(part).test(this, part);
        match op {
            Op::Use(_) | Op::Force(_) => Ok(Some(operands[0])),
            Op::Let(slots) => {
                slots.into_iter().for_each(|slot| self.set_slot(slot, Value::UNSET));
                Ok(Some(operands[0]))
            }
            Op::If => Ok(Some(operands[if holds(self, operands[0])? { 1 } else { 2 }])),
            Op::And => {
                for conjunct in operands {
                    if !holds(self, conjunct)? {
                        return Ok(Some(conjunct));
                    }
                }
                Ok(None)
            }
            Op::Loop(Loop::Forall, slot) => {
                let domain = self.plain_code(operands[0]).run(self)?;
                let mut elements = self.elements(domain)?;
                while let Some(element) = elements.next(self)? {
                    self.set_slot(slot, element);
                    if !holds(self, operands[1])? {
                        return Ok(Some(operands[1]));
                    }
                }
                Ok(None)
            }
            _ => Ok(None),
        }
    }
}
