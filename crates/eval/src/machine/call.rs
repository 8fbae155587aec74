//! Calls of routines, and of the expressions that symbolic filters and functions hold.
//!
//! Every slot has one fixed place, so a call saves the slots that its body writes.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Machine;
use super::codegen::Code;
use super::explain::Suspended;
use super::symbolic::MAX_OPERATIONS;
use crate::ir::{Body, NodeId, Op, RoutineId, Slot, SlotKind, SlotSet};
use crate::value::{Outcome, Shape, Tag, Value};

/// How deeply calls may nest.
const MAX_RECURSION: usize = 100_000;

/// More than the deepest chain of closures or nest of values takes between two calls.
const STACK_MARGIN: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Calls {
    routines: Vec<Option<Rc<Callable>>>,
    closures: FxHashMap<NodeId, Rc<Callable>>,
    depth: usize,
    /// The errors of arguments, which count only if the routine reads them.
    deferred: Vec<Suspended>,
    /// The last fault ends the evaluation even if it comes from an argument.
    pub(super) is_fatal: bool,
}

struct Callable {
    parameters: Vec<Slot>,
    /// Lazy slots whose values may belong to other captured values.
    stale: Vec<Slot>,
    saved: Vec<Slot>,
    /// The captured states may be another step than the loaded one.
    compares_states: bool,
    body: Code,
}

pub(super) fn with_stack<T>(run: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_MARGIN, 8 * STACK_MARGIN, run)
}

impl Machine {
    pub(super) fn call(&mut self, routine: RoutineId, arguments: &[Code]) -> Outcome {
        let callable = self.routine(routine)?;
        self.with_arguments(routine, arguments, |this, base| this.invoke(&callable, base))
    }

    /// Runs `call` one level deeper, with the arguments on the stack above the base that it gets.
    pub(super) fn with_arguments<T>(
        &mut self,
        routine: RoutineId,
        arguments: &[Code],
        call: impl FnOnce(&mut Self, usize) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.calls.depth >= MAX_RECURSION {
            self.calls.is_fatal = true;
            let name = &self.program.ir[routine].name;
            return Err(self
                .heap
                .fail(format!("The recursion of {name} is more than {MAX_RECURSION} calls deep.")));
        }
        self.burn(8)?;
        let (base, deferred) = (self.heap.stack.len(), self.calls.deferred.len());
        for (index, argument) in arguments.iter().enumerate() {
            let value = match argument.run(self) {
                Ok(value) => value,
                Err(fault) if self.calls.is_fatal || self.fuel == 0 => return Err(fault),
                Err(fault) => {
                    let error = self.suspend(fault, base + index);
                    self.calls.deferred.push(error);
                    Value::tagged(Tag::Marker, self.calls.deferred.len())
                }
            };
            self.heap.stack.push(value);
        }
        self.calls.depth += 1;
        let result = with_stack(|| call(self, base));
        self.calls.depth -= 1;
        self.calls.deferred.truncate(deferred);
        result
    }

    /// The fault of reading a parameter that holds `marker`.
    #[cold]
    pub(super) fn deferred_fault(&mut self, marker: Value) -> crate::value::Fault {
        match marker.index().checked_sub(1).and_then(|index| self.calls.deferred.get(index)) {
            Some(error) => self.resume(error.clone()),
            None => self.heap.fail("The argument has no value."),
        }
    }

    /// Takes the arguments from the stack above `base`.
    fn invoke(&mut self, callable: &Callable, base: usize) -> Outcome {
        let saved = self.heap.stack.len();
        self.heap.stack.extend(callable.saved.iter().map(|slot| self.slots[slot.0 as usize]));
        for (index, &parameter) in callable.parameters.iter().enumerate() {
            self.set_slot(parameter, self.heap.stack[base + index]);
        }
        for &slot in &callable.stale {
            self.set_slot(slot, Value::UNSET);
        }
        let changed = self.changed;
        if callable.compares_states {
            self.compare_states();
        }
        let result = callable.body.run(self);
        self.changed = changed;
        for (index, &slot) in callable.saved.iter().enumerate() {
            self.set_slot(slot, self.heap.stack[saved + index]);
        }
        self.heap.stack.truncate(base);
        result
    }

    fn routine(&mut self, id: RoutineId) -> Outcome<Rc<Callable>> {
        if let Some(Some(callable)) = self.calls.routines.get(id.0 as usize) {
            return Ok(Rc::clone(callable));
        }
        let ir = &self.program.ir;
        let Some(body @ Body::Value(node)) = ir[id].body else {
            return Err(self.heap.fail(format!("{} is used before it is defined.", ir[id].name)));
        };
        let parameters = ir[id].parameters.clone();
        let saved = parameters.iter().copied().chain(ir.bound_within(body)).collect();
        self.calls.routines.resize(ir.routine_count(), None);
        let callable = Rc::new(Callable {
            parameters,
            stale: Vec::new(),
            saved,
            compares_states: false,
            body: self.cached_code(node),
        });
        self.calls.routines[id.0 as usize] = Some(Rc::clone(&callable));
        Ok(callable)
    }

    /// The filter or function `node` over `domain`, as a symbolic value with what its body reads.
    pub(super) fn enclose(&mut self, shape: Shape, node: NodeId, domain: Value) -> Outcome {
        let callable = self.closure(node);
        let mut parts = vec![domain, self.heap.integer(node.0.into())?];
        // The body may consult a captured set many times for each element, so nesting multiplies.
        for &slot in &callable.parameters[1..] {
            parts.push(self.simplified(self.slot(slot), 1)?);
        }
        let closure = self.heap.symbolic(shape, &parts)?;
        self.simplified(closure, MAX_OPERATIONS)
    }

    /// The body of a symbolic filter or function, for one element of its domain.
    pub(super) fn apply_closure(&mut self, closure: Value, element: Value) -> Outcome {
        let node = NodeId(self.heap.number(self.heap.part(closure, 1))? as u32);
        let callable = self.closure(node);
        let base = self.heap.stack.len();
        self.heap.stack.push(element);
        self.heap.push_parts(closure, 2..self.heap.len(closure));
        // The captured variables stand in for those of the current state meanwhile.
        self.epoch += 1;
        let value = with_stack(|| self.invoke(&callable, base));
        self.epoch += 1;
        value
    }

    fn closure(&mut self, node: NodeId) -> Rc<Callable> {
        if let Some(callable) = self.calls.closures.get(&node) {
            return Rc::clone(callable);
        }
        let ir = &self.program.ir;
        let (Op::Loop(_, element), body) = (&ir[node].op, ir[node].operands[1]) else {
            unreachable!("only a loop is enclosed");
        };
        let is_captured = |slot: &Slot| {
            slot != element && !matches!(ir[*slot], SlotKind::Effect(_) | SlotKind::Captures(_))
        };
        let captured = ir.slots_read(&ir[body].inputs).into_iter().filter(is_captured);
        let parameters: Vec<Slot> = std::iter::once(*element).chain(captured).collect();
        let stale = ir.forced_within(Body::Value(body));
        let saved: SlotSet =
            parameters.iter().chain(&stale).copied().chain(ir.bound_within(Body::Value(body))).collect();
        let (stale, saved) = (stale.into_iter().collect(), saved.into_iter().collect());
        let compares_states = ir.has_operator(body.into(), |op| matches!(op, Op::Unchanged(_)));
        let callable =
            Rc::new(Callable { parameters, stale, saved, compares_states, body: self.cached_code(body) });
        self.calls.closures.insert(node, Rc::clone(&callable));
        callable
    }
}
