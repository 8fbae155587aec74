//! Arguments that are evaluated only if they are needed, and only at the points that are needed.
//!
//! A delayed argument is a closure in the heap: a serial number, the node, and the values of the
//! slots that the node reads. A slot refers to it by a marker. The heap keeps each closure once, with
//! its value when that is known, so a marker is as good a key for a cache as a value.

use smallvec::SmallVec;

use super::LazyEvaluator;
use crate::ir::{NodeId, Slot};
use crate::machine::marker::{closure_of, delays_effect};
use crate::machine::stack::with_stack;
use crate::value::{EvalResult, SymbolicShape, Tag, Value};

impl LazyEvaluator<'_> {
    /// A marker that stands for the value that `node` has now.
    pub(in crate::machine) fn delay(&mut self, node: NodeId) -> EvalResult {
        let callable = self.machine.closure(node, None);
        for &(slot, value) in &callable.lazy {
            // The closure and the code around it then share one evaluation.
            if self.machine.slot(slot) == Value::UNSET && value != node {
                let marker = with_stack(|| self.delay(value))?;
                self.machine.set_slot(slot, marker);
                // The slot may outlive a round of a loop, and a marker keeps nothing alive.
                self.machine.heap.pin();
            }
        }
        let mut parts: SmallVec<[Value; 8]> = SmallVec::new();
        parts.extend([Value::ZERO, self.machine.heap.integer(node.0.into())?]);
        parts.extend(callable.parameters.iter().map(|&slot| self.machine.slot(slot)));
        let ir = &self.machine.program.ir;
        let is_pure = ir.is_pure(&ir[node].inputs)
            && !parts[2..].iter().any(|&part| delays_effect(&self.machine.heap, part));
        loop {
            if !is_pure {
                self.machine.calls.closures_with_effects += 1;
                parts[0] = self.machine.heap.integer(self.machine.calls.closures_with_effects)?;
            }
            let closure = self.machine.heap.symbolic(SymbolicShape::Lambda, &parts)?;
            // The compiler's machine may have used the same serial number.
            if is_pure || self.machine.heap.listing(closure).is_none() {
                return Ok(Value::tagged(Tag::Marker, closure.index()));
            }
        }
    }

    /// Replaces the delayed argument in `slot` by its value.
    #[cold]
    pub(in crate::machine) fn force_slot(&mut self, slot: Slot) -> EvalResult {
        self.delayed_at(self.machine.slot(slot), &[]).inspect(|&value| self.machine.set_slot(slot, value))
    }

    /// The part of a delayed value at `path`. Each part is evaluated once.
    pub(super) fn delayed_at(&mut self, marker: Value, path: &[Value]) -> EvalResult {
        if marker == Value::UNSET {
            return Err(self.machine.heap.fail("The argument has no value."));
        }
        let closure = closure_of(marker);
        if let Some(whole) = self.machine.heap.listing(closure) {
            return self.machine.follow(whole, path);
        }
        let node = NodeId(self.machine.heap.number(self.machine.heap.part(closure, 1))? as u32);
        let memo = match path {
            [] => closure,
            _ if self.has_points(node) => {
                let parts: SmallVec<[Value; 4]> =
                    std::iter::once(marker).chain(path.iter().copied()).collect();
                self.machine.heap.symbolic(SymbolicShape::Lambda, &parts)?
            }
            _ => return self.delayed_at(marker, &[]).and_then(|whole| self.machine.follow(whole, path)),
        };
        if let Some(known) = self.machine.heap.listing(memo) {
            return Ok(known);
        }
        self.machine.spend_fuel(8)?;
        let (callable, base, fuel) =
            (self.machine.closure(node, None), self.machine.heap.stack.len(), self.machine.fuel);
        let value = self.machine.enter_closure(closure, &callable, base, |machine| match path {
            [] => callable.body.run(machine),
            _ => machine.lazy().point(node, path),
        })?;
        let whole_cost = path.is_empty().then(|| fuel - self.machine.fuel);
        self.machine.generator().note_need(node, whole_cost);
        self.machine.heap.remember_listing(memo, value);
        Ok(value)
    }
}
