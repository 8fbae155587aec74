//! The code of `EXCEPT`.

use super::CodeGenerator;
use crate::Value;
use crate::ir::{NodeId, Op, Slot};
use crate::machine::Machine;
use crate::machine::value_code::ValueCode;
use crate::value::{EvalResult, SymbolicShape, Tag};

/// `!path = new`, where the slot holds `@`.
pub(in crate::machine) struct ExceptCode {
    path: Vec<ValueCode>,
    slot: Slot,
    new: ValueCode,
}

impl ExceptCode {
    /// What takes the place of `old`, which lies `depth` keys along the path. A path that leads
    /// outside a domain changes nothing.
    pub(in crate::machine) fn apply(&self, machine: &mut Machine, old: Value, depth: usize) -> EvalResult {
        let Some(key) = self.path.get(depth) else {
            machine.set_slot(self.slot, old);
            return self.new.normal(machine);
        };
        let key = key.normal(machine)?;
        if old.is(Tag::Function) {
            let Some(position) = machine.heap.position(old, key)? else { return Ok(old) };
            let value = self.apply(machine, machine.heap.part(old, position), depth + 1)?;
            return machine.heap.replace(old, position, value);
        }
        let Some(inner) = machine.lookup(old, key)? else { return Ok(old) };
        let value = self.apply(machine, inner, depth + 1)?;
        machine.heap.symbolic(SymbolicShape::Except, &[old, key, value])
    }
}

/// Applies the updates in order, without making a value of the function between them.
fn apply_all(machine: &mut Machine, function: Value, updates: &[ExceptCode]) -> EvalResult {
    if updates.len() == 1 || !function.is(Tag::Function) {
        return updates.iter().try_fold(function, |function, update| update.apply(machine, function, 0));
    }
    let base = machine.heap.stack.len();
    machine.heap.push_parts(function, 0..machine.heap.len(function));
    for update in updates {
        let key = update.path[0].normal(machine)?;
        if let Some(position) = machine.heap.position(function, key)? {
            let value = update.apply(machine, machine.heap.stack[base + position], 1)?;
            machine.heap.stack[base + position] = value;
        }
    }
    machine.heap.pop_function(machine.heap.domain(function), base)
}

impl CodeGenerator<'_> {
    /// The last update of the `EXCEPT` that `node` is, if it is one.
    pub(in crate::machine) fn update_code(&mut self, node: NodeId, parent: NodeId) -> Option<ExceptCode> {
        let program = self.program;
        let (&Op::Except(slot), [_, path @ .., new]) = (&program.ir[node].op, &program.ir[node].operands[..])
        else {
            return None;
        };
        let path = path.iter().map(|&key| self.operand_code(key, parent)).collect();
        Some(ExceptCode { path, slot, new: self.cached_code(*new) })
    }

    pub(super) fn except_code(&mut self, id: NodeId) -> ValueCode {
        let (mut updates, mut function) = (Vec::new(), id);
        while let Some(update) = self.update_code(function, id) {
            updates.push(update);
            function = self.program.ir[function].operands[0];
        }
        updates.reverse();
        let function = self.operand_code(function, id);
        ValueCode::new(move |machine| {
            let value = function.run(machine).and_then(|function| apply_all(machine, function, &updates));
            machine.at(id, value)
        })
    }
}
