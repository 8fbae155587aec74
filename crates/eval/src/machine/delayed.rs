//! Arguments that are evaluated only if they are needed, and only at the points that are needed.
//!
//! A delayed argument is a closure in the heap: a serial number, the node, and the values of the
//! slots that the node reads. A slot refers to it by a marker. The heap keeps each closure once, with
//! its value when that is known, so a marker is as good a key for a cache as a value.

use smallvec::SmallVec;

use super::Machine;
use super::call::with_stack;
use crate::ir::{NodeId, Slot};
use crate::value::{Outcome, Shape, Tag, Value};

fn closure_of(marker: Value) -> Value {
    Value::tagged(Tag::Symbolic, marker.index())
}

impl Machine {
    /// A marker that stands for the value that `node` has now.
    pub(super) fn delay(&mut self, node: NodeId) -> Outcome {
        let callable = self.closure(node, None);
        for &(slot, value) in &callable.lazy {
            // The closure and the code around it then share one evaluation.
            if self.slot(slot) == Value::UNSET && value != node {
                let marker = with_stack(|| self.delay(value))?;
                self.set_slot(slot, marker);
            }
        }
        let mut parts: SmallVec<[Value; 8]> = SmallVec::new();
        parts.extend([Value::ZERO, self.heap.integer(node.0.into())?]);
        parts.extend(callable.parameters.iter().map(|&slot| self.slot(slot)));
        let ir = &self.program.ir;
        let is_pure =
            ir.is_pure(&ir[node].inputs) && !parts[2..].iter().any(|&part| self.delays_effect(part));
        loop {
            if !is_pure {
                self.calls.delayed_effects += 1;
                parts[0] = self.heap.integer(self.calls.delayed_effects)?;
            }
            let closure = self.heap.symbolic(Shape::Lambda, &parts)?;
            // The compiler's machine may have used the same serial number.
            if is_pure || self.heap.listing(closure).is_none() {
                return Ok(Value::tagged(Tag::Marker, closure.index()));
            }
        }
    }

    pub(super) fn is_delayed(&self, value: Value) -> bool {
        value.is(Tag::Marker) && value != Value::UNSET
    }

    /// Whether `value` is a delayed argument that is not pure.
    pub(super) fn delays_effect(&self, value: Value) -> bool {
        self.is_delayed(value) && self.heap.part(closure_of(value), 0) != Value::ZERO
    }

    /// Replaces the delayed argument in `slot` by its value.
    #[cold]
    pub(super) fn force_slot(&mut self, slot: Slot) -> Outcome {
        self.delayed_at(self.slot(slot), &[]).inspect(|&value| self.set_slot(slot, value))
    }

    /// The part of a delayed value at `path`. Each part is evaluated once.
    pub(super) fn delayed_at(&mut self, marker: Value, path: &[Value]) -> Outcome {
        if marker == Value::UNSET {
            return Err(self.heap.fail("The argument has no value."));
        }
        let closure = closure_of(marker);
        if let Some(whole) = self.heap.listing(closure) {
            return self.follow(whole, path);
        }
        let node = NodeId(self.heap.number(self.heap.part(closure, 1))? as u32);
        let memo = match path {
            [] => closure,
            _ if self.has_points(node) => {
                let parts: SmallVec<[Value; 4]> =
                    std::iter::once(marker).chain(path.iter().copied()).collect();
                self.heap.symbolic(Shape::Lambda, &parts)?
            }
            _ => return self.delayed_at(marker, &[]).and_then(|whole| self.follow(whole, path)),
        };
        if let Some(known) = self.heap.listing(memo) {
            return Ok(known);
        }
        self.burn(8)?;
        let (callable, base, fuel) = (self.closure(node, None), self.heap.stack.len(), self.fuel);
        let value = self.enter_closure(closure, &callable, base, |this| match path {
            [] => callable.body.run(this),
            _ => this.point(node, path),
        })?;
        self.note_need(node, path.is_empty().then(|| fuel - self.fuel));
        self.heap.remember_listing(memo, value);
        Ok(value)
    }
}
