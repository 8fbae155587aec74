//! Showing a debugger each step of an evaluation. Only a program that was compiled with
//! [`crate::DebuggingSettings`] has the code for that.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use tlacheck_semantic::SymbolId;
use tlacheck_syntax::Span;

use super::Machine;
use super::explain::bound_value;
use crate::ir::{ScopeId, ScopeKind, SlotKind};
use crate::value::EvalResult;
use crate::{Datum, Value};

/// How many steps the value of a bound name may take.
const BINDING_FUEL: u64 = 1 << 20;

pub trait Probe {
    /// A break ends the evaluation with an error. Some more events may come meanwhile.
    fn notify(&mut self, event: ProbeEvent, inspector: &mut Inspector<'_>) -> ControlFlow<()>;
}

/// Each `Enter` is matched by a `Leave`, and each `Pass` by a `Resume`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProbeEvent {
    Enter(Span, Construct),
    /// The innermost action holds, and evaluation goes on with what follows it.
    Pass,
    /// Evaluation is back in the action that passed last, to look for another way in which it holds.
    Resume,
    Leave(Yield),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    /// The use of a definition. What is entered next is its body, or an argument.
    Call,
    /// A literal, a constant or a variable. Its span may be that of its definition.
    Atom,
    Expression,
    /// A part of an action that has other actions as its parts.
    Compound,
    /// A test or an assignment.
    Conjunct,
}

/// What an expression has come to. An action is true if it has passed at least once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    True,
    False,
    Value,
    Error,
}

#[derive(Default)]
pub(super) struct Probing {
    pub(super) probe: Option<Rc<RefCell<dyn Probe>>>,
    /// Of the innermost expression that has been entered.
    pub(super) scope: Option<ScopeId>,
}

/// A parameter or a bound variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BoundValue {
    pub symbol: SymbolId,
    pub value: Datum,
    /// It reads no variable, so it has the same value when it is primed.
    pub is_constant: bool,
}

/// What a probe can see.
pub struct Inspector<'a> {
    machine: &'a mut Machine,
    value: Option<Value>,
}

impl Inspector<'_> {
    /// The value of the expression that is being left.
    pub fn value(&self) -> Option<Datum> {
        self.value.map(|value| self.machine.heap.datum(value))
    }

    /// The values that the action, or the initial predicate, has given to the variables so far.
    pub fn assigned(&self) -> Vec<Option<Datum>> {
        let machine = &*self.machine;
        let values = machine.program.layout.next_slots().map(|slot| machine.slot(slot));
        values.map(|value| (value != Value::UNSET).then(|| machine.heap.datum(value))).collect()
    }

    /// The names that are bound here or in the callers, outermost first. Do not call it for an event
    /// that passes an error on. It evaluates the names, so some later events may not happen.
    pub fn bound_values(&mut self) -> Vec<BoundValue> {
        let machine = &mut *self.machine;
        let (slots, stack) = (machine.state.slots.clone(), std::mem::take(&mut machine.heap.stack));
        let values = scope_values(machine);
        (machine.state.slots, machine.heap.stack) = (slots, stack);
        machine.fit_slots();
        values
    }

    /// As [`Inspector::bound_values`], but slower, and without any effect on later events.
    pub fn bound_values_on_copy(&self) -> Vec<BoundValue> {
        let mut copy = Machine::new(&self.machine.program, self.machine.budget);
        (copy.heap, copy.state.slots) = (self.machine.heap.clone(), self.machine.state.slots.clone());
        (copy.state.changed, copy.probing.scope) = (self.machine.state.changed, self.machine.probing.scope);
        scope_values(&mut copy)
    }
}

/// Tells the probe, which sees nothing of what it has evaluated itself.
pub(super) fn notify(machine: &mut Machine, event: ProbeEvent, value: Option<Value>) -> ControlFlow<()> {
    let Some(probe) = machine.probing.probe.take() else { return ControlFlow::Continue(()) };
    let flow = probe.borrow_mut().notify(event, &mut Inspector { machine, value });
    machine.probing.probe = Some(probe);
    flow
}

/// Ends the evaluation if the probe has asked for that.
pub(super) fn stop_if_asked(machine: &mut Machine, flow: ControlFlow<()>) -> EvalResult<()> {
    if flow.is_continue() {
        return Ok(());
    }
    machine.calls.is_fatal = true;
    Err(machine.heap.fail("The debugger has ended the evaluation."))
}

fn scope_values(machine: &mut Machine) -> Vec<BoundValue> {
    let (program, fuel) = (Arc::clone(&machine.program), machine.fuel);
    let (ir, mut values) = (&program.ir, Vec::<BoundValue>::new());
    let is_variable = |kind: &SlotKind| matches!(kind, SlotKind::Current | SlotKind::Assignable(_));
    for link in std::iter::successors(machine.probing.scope, |&link| ir[link].parent) {
        let symbol = SymbolId(ir[link].name);
        machine.fuel = BINDING_FUEL;
        if let ScopeKind::Binding(Some(node)) = ir[link].kind
            && values.iter().all(|inner| inner.symbol != symbol)
            && let Some(value) =
                machine.attempt(BINDING_FUEL, |machine| Ok(bound_value(machine, node))).flatten()
        {
            let (value, is_constant) =
                (machine.listed_datum(value), !ir.reads(&ir[node].inputs, is_variable));
            values.push(BoundValue { symbol, value, is_constant });
        }
    }
    machine.fuel = fuel;
    values.reverse();
    values
}
