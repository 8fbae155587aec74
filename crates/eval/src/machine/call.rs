//! Calls of routines, and of the expressions that symbolic filters and functions hold.
//!
//! Every slot has one fixed place, so a call saves the slots that its body writes.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Machine;
use super::argument::ArgumentCode;
use super::marker::is_delayed;
use super::postponed::complete_routine;
use super::sets::MAX_OPERATIONS;
use super::stack::with_stack;
use super::value_code::ValueCode;
use crate::ir::{Effect, NodeId, NodeOrAct, Op, RoutineId, Slot, SlotKind, SlotSet};
use crate::value::{EvalResult, SymbolicShape, Value};

/// How deeply calls may nest.
const MAX_RECURSION: usize = 100_000;

#[derive(Default)]
pub(super) struct CallState {
    routines: Vec<Option<Rc<Callable>>>,
    /// By the body, and the slot that it takes an element in.
    closures: FxHashMap<(NodeId, Option<Slot>), Rc<Callable>>,
    depth: usize,
    /// How many delayed arguments, filters and functions with effects have been made.
    pub(super) closures_with_effects: i64,
    /// The last fault ends the evaluation even where another would be put aside.
    pub(super) is_fatal: bool,
}

pub(super) struct Callable {
    pub(super) parameters: Vec<Slot>,
    /// The lazy slots among the parameters, each with what fills it.
    pub(super) lazy: Vec<(Slot, NodeId)>,
    /// Slots whose values may belong to other captured values.
    stale: Vec<Slot>,
    saved: Vec<Slot>,
    /// The captured states may be another step than the loaded one.
    compares_states: bool,
    pub(super) node: NodeId,
    pub(super) body: ValueCode,
}

impl Machine {
    pub(super) fn call(&mut self, routine: RoutineId, arguments: &[ArgumentCode]) -> EvalResult {
        let callable = self.routine(routine)?;
        self.with_arguments(routine, arguments, |this, base| {
            this.invoke(&callable, base, |this| callable.body.run(this))
        })
    }

    /// Runs `call` one level deeper, with the arguments on the stack above the base that it gets.
    pub(super) fn with_arguments<T>(
        &mut self,
        routine: RoutineId,
        arguments: &[ArgumentCode],
        call: impl FnOnce(&mut Self, usize) -> EvalResult<T>,
    ) -> EvalResult<T> {
        if self.calls.depth >= MAX_RECURSION {
            self.calls.is_fatal = true;
            let name = &self.program.ir[routine].name;
            return Err(self
                .heap
                .fail(format!("The recursion of {name} is more than {MAX_RECURSION} calls deep.")));
        }
        self.spend_fuel(8)?;
        let base = self.heap.stack.len();
        for argument in arguments {
            let value = argument.pass(self)?;
            self.heap.stack.push(value);
        }
        self.calls.depth += 1;
        let result = with_stack(|| call(self, base));
        self.calls.depth -= 1;
        result
    }

    /// Runs `body` with the slots of `callable` set. Takes the arguments from the stack above `base`.
    #[inline]
    pub(super) fn invoke(
        &mut self,
        callable: &Callable,
        base: usize,
        body: impl FnOnce(&mut Self) -> EvalResult,
    ) -> EvalResult {
        let saved = self.heap.stack.len();
        self.heap.stack.extend(callable.saved.iter().map(|slot| self.state.slots[slot.0 as usize]));
        for (index, &parameter) in callable.parameters.iter().enumerate() {
            self.set_slot(parameter, self.heap.stack[base + index]);
        }
        for &slot in &callable.stale {
            self.set_slot(slot, Value::UNSET);
        }
        let changed = self.state.changed;
        if callable.compares_states {
            self.state.compare_states();
        }
        let result = body(self);
        self.state.changed = changed;
        for (index, &slot) in callable.saved.iter().enumerate() {
            self.set_slot(slot, self.heap.stack[saved + index]);
        }
        self.heap.stack.truncate(base);
        result
    }

    pub(super) fn routine(&mut self, id: RoutineId) -> EvalResult<Rc<Callable>> {
        if let Some(Some(callable)) = self.calls.routines.get(id.0 as usize) {
            return Ok(Rc::clone(callable));
        }
        complete_routine(self, id)?;
        let ir = &self.program.ir;
        let Some(body @ NodeOrAct::Value(node)) = ir[id].body else {
            return Err(self.heap.fail(format!("{} is used before it is defined.", ir[id].name)));
        };
        let parameters = ir[id].parameters.clone();
        let saved = parameters.iter().copied().chain(ir.bound_within(body)).collect();
        self.calls.routines.resize(ir.routine_count(), None);
        let callable = Rc::new(Callable {
            parameters,
            lazy: Vec::new(),
            stale: Vec::new(),
            saved,
            compares_states: false,
            node,
            body: self.generator().cached_code(node),
        });
        self.calls.routines[id.0 as usize] = Some(Rc::clone(&callable));
        Ok(callable)
    }

    /// The filter or function `node` over `domain`, as a symbolic value with what its body reads.
    pub(super) fn enclose(&mut self, shape: SymbolicShape, node: NodeId, domain: Value) -> EvalResult {
        let callable = self.loop_closure(node);
        // With an effect, it may answer otherwise each time. A serial number keeps caches from mixing them up.
        let is_pure = self.program.ir.is_pure(&self.program.ir[callable.node].inputs);
        self.calls.closures_with_effects += i64::from(!is_pure);
        let serial = if is_pure { 0 } else { self.calls.closures_with_effects };
        let mut parts = vec![domain, self.heap.integer(serial << 32 | i64::from(node.0))?];
        // The body may consult a captured set many times for each element, so nesting multiplies.
        for &slot in &callable.parameters[1..] {
            let captured = self.slot(slot);
            parts.push(self.sets().simplified(captured, 1)?);
        }
        if parts.iter().any(|&part| is_delayed(part)) {
            // A marker does not keep its delayed argument alive.
            self.heap.pin();
        }
        let closure = self.heap.symbolic(shape, &parts)?;
        self.sets().simplified(closure, MAX_OPERATIONS)
    }

    /// The body of a symbolic filter or function, for one element of its domain.
    pub(super) fn apply_closure(&mut self, closure: Value, element: Value) -> EvalResult {
        let node = NodeId(self.heap.number(self.heap.part(closure, 1))? as u32);
        let callable = self.loop_closure(node);
        let base = self.heap.stack.len();
        self.heap.stack.push(element);
        self.enter_closure(closure, &callable, base, |this| callable.body.run(this))
    }

    /// Runs `body` with the values that `closure` has captured, after those on the stack above `base`.
    pub(super) fn enter_closure(
        &mut self,
        closure: Value,
        callable: &Callable,
        base: usize,
        body: impl FnOnce(&mut Self) -> EvalResult,
    ) -> EvalResult {
        self.heap.push_parts(closure, 2..self.heap.len(closure));
        // The captured variables stand in for those of the current state meanwhile.
        self.state.epoch += 1;
        let value = with_stack(|| self.invoke(callable, base, body));
        self.state.epoch += 1;
        value
    }

    fn loop_closure(&mut self, node: NodeId) -> Rc<Callable> {
        let node = &self.program.ir[node];
        let Op::Loop(_, element) = node.op else { unreachable!("only a loop is enclosed") };
        self.closure(node.operands[1], Some(element))
    }

    /// Its parameters are `element`, and then all else that `body` reads.
    pub(super) fn closure(&mut self, body: NodeId, element: Option<Slot>) -> Rc<Callable> {
        if let Some(callable) = self.calls.closures.get(&(body, element)) {
            return Rc::clone(callable);
        }
        let ir = &self.program.ir;
        let is_captured = |slot: &Slot| {
            Some(*slot) != element && !matches!(ir[*slot], SlotKind::Effect(_) | SlotKind::Captures(_))
        };
        let captured = ir.slots_read(&ir[body].inputs).into_iter().filter(is_captured);
        let mut parameters: Vec<Slot> = element.into_iter().chain(captured).collect();
        let mut stale = ir.forced_within(NodeOrAct::Value(body));
        if element.is_none() {
            // An error message must not show the values that another call has left in these.
            stale.extend(ir.slots_in_scope(body).into_iter().filter(|slot| !parameters.contains(slot)));
        }
        let saved: SlotSet =
            parameters.iter().chain(&stale).copied().chain(ir.bound_within(NodeOrAct::Value(body))).collect();
        // To evaluate these again could give other values.
        let mut lazy = ir.outer_forces(body.into());
        lazy.retain(|&(slot, node)| {
            element.is_none()
                && ir.is_kept(slot, node)
                && ir.has_effect(&ir[node].inputs, &Effect::ORDERED)
                && stale.remove(&slot)
        });
        parameters.extend(lazy.iter().map(|entry| entry.0));
        let callable = Rc::new(Callable {
            parameters,
            lazy,
            stale: stale.into_iter().collect(),
            saved: saved.into_iter().collect(),
            compares_states: ir.has_operator(body.into(), |op| matches!(op, Op::Unchanged(_))),
            node: body,
            body: self.generator().cached_code(body),
        });
        self.calls.closures.insert((body, element), Rc::clone(&callable));
        callable
    }
}
